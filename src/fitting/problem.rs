//! What is to be fitted: the past of a scenario, its unknown inputs, and the counts.

use super::data::Data;
use super::measurement::Measurement;
use crate::contacts::{Community, FileCache};
use crate::engines::{self, Engine, Request, ShouldStop};
use crate::error::Result;
use crate::results::counts::CountSeries;
use crate::results::fit::level_of;
use crate::scenario::{
    Day, EngineKind, Group, Noise, Observation, Policy, Quantity, Scenario, Settings, Template,
    Uncertain,
};

/// The median of a dispersion's prior, and the SD of its logarithm.
const DISPERSION_PRIOR: (f64, f64) = (10.0, 1.5);
/// Fewer counts than this cannot show their own scatter.
const LEAST_FOR_DISPERSION: usize = 3;
const MOST_INPUTS: usize = 30;

pub struct Problem<'a> {
    pub scenario: Scenario,
    /// With each input at its median.
    pub settings: Settings,
    pub community: Community,
    pub data: Data,
    pub template: Template,
    /// The series whose dispersion is fitted. Their scores follow those of the uncertain inputs.
    pub scattered: Vec<usize>,
    pub files: &'a FileCache,
    pub should_stop: ShouldStop<'a>,
}

/// A scenario with one value for each input.
pub struct Setting {
    pub settings: Settings,
    pub community: Community,
}

fn dispersion_at(score: f64) -> f64 {
    DISPERSION_PRIOR.0 * libm::exp(DISPERSION_PRIOR.1 * score.clamp(-6.0, 6.0))
}

fn fits_dispersion(spec: &Observation, data: &CountSeries) -> bool {
    spec.noise == Noise::NegativeBinomial
        && spec.dispersion.is_none()
        && data.counts.len() >= LEAST_FOR_DISPERSION
}

impl<'a> Problem<'a> {
    /// `scenario` has only the past.
    pub fn new(
        scenario: Scenario,
        data: Data,
        files: &'a FileCache,
        should_stop: ShouldStop<'a>,
    ) -> Result<Self> {
        let (settings, template) = (scenario.settings()?, scenario.template()?);
        if ![[EngineKind::Agents], [EngineKind::Ode]]
            .iter()
            .any(|engines| settings.engines == engines)
        {
            let message = "counts can be fitted on one engine, which must be agents or ode";
            return Err(settings.fault(
                &["engine"],
                message,
                "choose one of those, or remove [observed]",
            ));
        }
        engines::refuse_foreign_keys(settings.engines[0], &settings, &[&settings.policies[0]])?;
        let scattered = (0..data.series.len())
            .filter(|&index| fits_dispersion(&settings.observed[index], &data.series[index]));
        let problem = Self {
            scattered: scattered.collect(),
            scenario,
            community: Community::prepare(&settings, files)?,
            settings,
            data,
            template,
            files,
            should_stop,
        };
        problem.refuse_hopeless()?;
        Ok(problem)
    }

    /// Series that the scenario leaves at 0, and inputs that cannot be fitted.
    fn refuse_hopeless(&self) -> Result<()> {
        let (settings, disease) = (&self.settings, &self.settings.disease);
        let stages = settings.stages_of(&settings.policies[0]);
        let any_group = |has: fn(&Group) -> bool| settings.groups.iter().any(has);
        for spec in &settings.observed {
            let lack = match spec.series {
                Quantity::NewOnsets | Quantity::Symptomatic
                    if disease.symptomatic.get() == 0.0
                        && !any_group(|group| group.symptomatic.is_some()) =>
                {
                    ("nobody has symptoms".to_owned(), "set disease.symptomatic")
                }
                Quantity::NewAdmissions | Quantity::InHospital if disease.hospital.is_none() => (
                    "nobody is admitted".to_owned(),
                    "set disease.hospital, on the agents engine; or count new_infections, with `reported` and `delay_days`",
                ),
                Quantity::NewDeaths | Quantity::Dead
                    if disease.fatality.get() == 0.0
                        && !any_group(|group| group.fatality.is_some()) =>
                {
                    ("nobody dies".to_owned(), "set disease.fatality")
                }
                Quantity::Confirmed
                | Quantity::KnownCases
                | Quantity::Confined
                | Quantity::Tests
                | Quantity::Traced
                    if !stages.iter().any(|stage| stage.can_detect()) =>
                {
                    (
                        format!(
                            "the policy in force, `{}`, finds no cases",
                            settings.policies[0].name
                        ),
                        "give it self_report or screening, name another in fit.policy, or count new_onsets",
                    )
                }
                _ => continue,
            };
            let message =
                format!("observed.{} counts {}, but {}", spec.name, spec.series.name(), lack.0);
            return Err(settings.fault(&["observed", &spec.name, "series"], message, lack.1));
        }
        let of_data = ["first_day", "incomplete_days", "total", "counts"];
        let is_of_data = |input: &&Uncertain| {
            input.name.starts_with("observed.")
                && input.name.split('.').skip(2).any(|part| of_data.contains(&part))
        };
        if let Some(input) = self.template.uncertain.iter().find(is_of_data) {
            let path: Vec<&str> = input.name.split('.').collect();
            return Err(settings.fault(&path, format!("`{}` cannot be uncertain", input.name), "give it one value. If you do not know when infection came, make population.arrival_day uncertain"));
        }
        if self.dimensions() > MOST_INPUTS {
            return Err(settings.fault(
                &["observed"],
                format!("a fit can have at most {MOST_INPUTS} uncertain inputs"),
                "fix some",
            ));
        }
        Ok(())
    }

    pub fn dimensions(&self) -> usize {
        self.template.uncertain.len() + self.scattered.len()
    }

    /// Each input's name and pattern.
    pub fn names(&self) -> Vec<(String, String)> {
        let own =
            self.template.uncertain.iter().map(|input| (input.name.clone(), input.pattern.clone()));
        let dispersions =
            self.scattered.iter().map(|&index| dispersion_key(&self.data.series[index]));
        own.chain(dispersions.map(|key| (key.clone(), key))).collect()
    }

    pub fn value(&self, input: usize, score: f64) -> f64 {
        self.template
            .uncertain
            .get(input)
            .map_or_else(|| dispersion_at(score), |input| input.quantile(level_of(score)))
    }

    /// For runs that go no further than `last_day`.
    pub fn setting(&self, scores: &[f64], last_day: Day) -> Result<Setting> {
        let value = |input: &Uncertain| {
            let index =
                self.template.uncertain.iter().position(|known| known.pattern == input.pattern);
            input.quantile(level_of(scores[index.unwrap_or(0)]))
        };
        let settings = self.template.with_values(value)?;
        Setting::new(Settings { days: last_day + 1, ..settings }, self.files)
    }

    pub fn measurements(&self, settings: &Settings, scores: &[f64]) -> Vec<Measurement<'_>> {
        let score_of = |index: usize| {
            let place = self.scattered.iter().position(|&scattered| scattered == index)?;
            Some(scores[self.template.uncertain.len() + place])
        };
        measurements(settings, self.data.series.iter(), score_of)
    }
}

/// One for each series. `score_of` gives the score of its dispersion, if that is fitted.
pub fn measurements<'a>(
    settings: &Settings,
    data: impl Iterator<Item = &'a CountSeries>,
    score_of: impl Fn(usize) -> Option<f64>,
) -> Vec<Measurement<'a>> {
    let measure = |(index, (spec, data))| {
        Measurement::new(index, spec, data, score_of(index).map(dispersion_at))
    };
    settings.observed.iter().zip(data).enumerate().map(measure).collect()
}

pub fn dispersion_key(series: &CountSeries) -> String {
    format!("observed.{}.dispersion", series.name)
}

impl Setting {
    pub fn new(settings: Settings, files: &FileCache) -> Result<Self> {
        Ok(Self { community: Community::prepare(&settings, files)?, settings })
    }

    /// `policies` take over after today.
    pub fn engine<'a>(
        &'a self,
        policies: &'a [&'a Policy],
        log_infections: bool,
        should_stop: ShouldStop<'a>,
    ) -> Result<Box<dyn Engine + 'a>> {
        let Self { settings, community } = self;
        let before = Some(&settings.policies[settings.fit_policy]);
        let request = Request {
            engine: settings.engines[0],
            settings,
            community,
            policies,
            before,
            log_infections,
            should_stop,
        };
        engines::prepare(&request, &mut Vec::new())
    }
}
