//! Carries a fit's draws on, under each policy.

use std::sync::Arc;

use super::measurement::Measurement;
use super::problem::{Setting, dispersion_key, measurements};
use super::replay::{Keys, relive, stepwise};
use crate::contacts::FileCache;
use crate::engines::{Run, ShouldStop};
use crate::error::Result;
use crate::random::Key;
use crate::results::details;
use crate::results::fit::Fit;
use crate::scenario::{Policy, Scenario, Settings, Template, Uncertain};

pub struct Futures<'a> {
    pub fit: Arc<Fit>,
    /// With the fit's own policy in force through today.
    template: Template,
    policies: &'a [&'a Policy],
    seed: u64,
}

impl<'a> Futures<'a> {
    pub fn new(
        fit: Arc<Fit>,
        scenario: &Scenario,
        policies: &'a [&'a Policy],
        settings: &Settings,
        population: u32,
    ) -> Result<Self> {
        if settings.days < fit.today.day {
            let message = format!(
                "days = {} ends the run before today, day {}",
                settings.days, fit.today.day
            );
            return Err(settings.fault(&["days"], message, "use more days"));
        }
        let is_fitted = |name: &str| fit.model["strains"].get(name).is_some();
        let mut strains = settings.strains.iter();
        if let Some(strain) =
            strains.find(|one| one.arrival.0 <= fit.today.day && !is_fitted(&one.name))
        {
            let message = format!(
                "strain `{}` comes by today, day {}, but the fit is without it",
                strain.name, fit.today.day
            );
            return Err(settings.fault(
                &["strains", &strain.name],
                message,
                "vary its day only among those after today",
            ));
        }
        let infected = fit.today.infected.median;
        if settings
            .stop_at_infected
            .is_some_and(|most| f64::from(most.people(population)) <= infected)
        {
            let message = format!(
                "stop_at_infected has been reached already: about {infected:.0} are infected today"
            );
            return Err(settings.fault(&["stop_at_infected"], message, "raise it, or remove it"));
        }
        Ok(Self {
            template: scenario.after(&fit.policy, fit.past_policy())?.template()?,
            fit,
            policies,
            seed: settings.seed,
        })
    }

    /// One future of every policy.
    pub fn run(
        &self,
        number: u32,
        (keeps_reports, keeps_log): (bool, bool),
        files: &FileCache,
        should_stop: ShouldStop,
        finished: &dyn Fn(usize, &Run),
    ) -> Result<()> {
        let (fit, draw) = (&*self.fit, self.fit.draw_for(number));
        let value =
            |input: &Uncertain| input.quantile(Fit::level_in(Some(fit), input, self.seed, number));
        // Some layers are laid out by the seed, and the past must stay as it was fitted.
        let settings = Settings { seed: fit.seed, ..self.template.with_values(value)? };
        let setting = Setting::new(settings, files)?;
        let settings = &setting.settings;
        let is_wanted =
            |policy: &&Policy| self.policies.iter().any(|wanted| wanted.name == policy.name);
        let policies: Vec<&Policy> = settings.policies.iter().filter(is_wanted).collect();
        let (engine, keys) =
            (setting.engine(&policies, keeps_log, should_stop)?, Keys::new(fit.seed, draw.filter));
        let stage = stepwise(&*engine)?.stage(keys.stage(draw.setting));
        let mut process = relive(&*stage, keys, draw, fit.today.day)?;

        let key = Key::for_run(self.seed, number);
        process.change_luck(key);
        let score_of = |index: usize| {
            let name = dispersion_key(&fit.series[index].data);
            Some(draw.scores[fit.inputs.iter().position(|input| input.pattern == name)?])
        };
        let data = fit.series.iter().map(|series| &series.data).filter(|_| keeps_reports);
        let measurements = measurements(settings, data, score_of);
        process.carry_on(&mut |policy, mut run, ledger| {
            let reports = |measurement: &Measurement| {
                measurement.reports(ledger, settings.days, key.named("reports"))
            };
            run.reports = measurements.iter().map(reports).collect();
            let near = details::around_today(&run.days, fit.today.day, setting.community.size);
            run.details.extend(near);
            finished(policy, &run);
        })
    }
}
