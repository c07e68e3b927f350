//! The `events` engine: individuals in continuous time, with any waiting times.

mod agenda;
mod clocks;
mod outbreak;

use rayon::prelude::*;

pub use outbreak::{Outbreak, Waits};

use super::engine::{Engine, Request, ShouldStop};
use super::run::Run;
use super::seir::state::Rates;
use super::seir::translation::{Diary, Translated, translate};
use crate::error::Result;
use crate::random::{Duration, Key};
use crate::scenario::{EngineKind, LayerKind, LayerSpec, Policy, Settings};

/// The keys that no other engine honours.
pub const OWN_KEYS: &str = "population.staggered contacts.regular screening.wait_days";

pub struct Events<'a> {
    settings: &'a Settings,
    should_stop: ShouldStop<'a>,
    policies: Vec<(Translated, Waits)>,
}

impl<'a> Events<'a> {
    pub fn prepare(request: &Request<'a>, warnings: &mut Vec<String>) -> Result<Self> {
        let settings = request.settings;
        let translated = translate(
            request,
            &format!("disease.fatality disease.immunity_days {OWN_KEYS}"),
            warnings,
        )?;
        let is_regular =
            |layer: &LayerSpec| matches!(layer.kind, LayerKind::Random { regular: true, .. });
        if let Some(layer) = settings
            .layers
            .iter()
            .find(|layer| is_regular(layer))
            .filter(|_| settings.layers.len() > 1)
        {
            return Err(settings.cannot_honour(
                EngineKind::Events,
                &["contacts", &layer.name, "regular"],
                "regular contacts need a single layer",
            ));
        }
        let mut policies = Vec::new();
        for (translated, policy) in translated.into_iter().zip(request.policies) {
            let rates = Rates::from_values(&translated.course.regimen.parameters);
            if rates.theta0.is_infinite() {
                return Err(settings.cannot_honour(
                    EngineKind::Events,
                    &["policies", &policy.name, "screening", "wait_days"],
                    "make it more than 0",
                ));
            }
            if rates.theta0 > 0.0 && rates.theta > rates.theta0 * (1.0 + 1e-9) {
                warnings.push(format!("policy `{}`: the events engine shortens screening.wait_days to {:.3}, so that one test a case makes up the testing rate", policy.name, 1.0 / rates.theta));
            }
            policies.push((
                translated,
                waits_of(settings, policy, settings.layers.iter().any(is_regular)),
            ));
        }
        Ok(Self { settings, should_stop: request.should_stop, policies })
    }
}

fn waits_of(settings: &Settings, policy: &Policy, regular_contacts: bool) -> Waits {
    let or_memoryless =
        |days: Option<&Duration>| days.cloned().unwrap_or(Duration::Exponential { mean: 1.0 });
    Waits {
        latent: settings.disease.latent_days.clone(),
        infectious: settings.disease.infectious_days.clone(),
        test: or_memoryless(
            policy.screening.as_ref().and_then(|screening| screening.wait_days.as_ref()),
        ),
        trace: or_memoryless(policy.tracing.as_ref().map(|tracing| &tracing.delay_days)),
        release: policy.quarantine.order.days.clone(),
        immunity: or_memoryless(settings.disease.immunity_days.as_ref()),
        regular_contacts,
        staggered_start: settings.population.staggered,
    }
}

impl Engine for Events<'_> {
    fn run(&self, run: u32, finished: &(dyn Fn(usize, &Run) + Sync)) -> Result<()> {
        self.policies.par_iter().enumerate().for_each(|(index, (policy, waits))| {
            let mut outbreak =
                Outbreak::new(&policy.course, waits, Key::for_run(self.settings.seed, run));
            let mut diary = Diary::new(policy, self.settings);
            outbreak.run(
                Diary::times(self.settings).iter().take_while(|_| !(self.should_stop)()),
                &mut |state, rates| diary.record(state, rates, f64::NAN),
            );
            if !(self.should_stop)() {
                finished(index, &diary.finish(self.settings, outbreak.reproduction_number()));
            }
        });
        Ok(())
    }
}
