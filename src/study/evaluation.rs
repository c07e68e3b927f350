//! Runs one scenario on its engines. Comparisons, sweeps and searches are all made of this.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::batch::{Collector, Progress};
use super::results::{Kind, Point, PolicyResult, Results};
use crate::contacts::{Community, FileCache};
use crate::engines::outcome::Outcome;
use crate::engines::{self, Engine, Extras, Request};
use crate::error::{Error, Result, suggest};
use crate::scenario::relevance::{self, Context};
use crate::scenario::{Policy, Scenario, Settings};

/// What to run of a scenario, and what to keep.
#[derive(Clone)]
pub struct Job<'a> {
    /// All of them if empty.
    pub policies: &'a [String],
    /// The scenario's own number from 0, if `None`.
    pub runs: Option<Range<u32>>,
    pub daily: bool,
    pub transmissions: bool,
    pub point: Point,
}

pub struct Evaluator<'a> {
    files: FileCache,
    pub progress: &'a dyn Progress,
    warnings: Mutex<Vec<String>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(scenario: &Scenario, progress: &'a dyn Progress) -> Self {
        let evaluator = Self { files: FileCache::default(), progress, warnings: Mutex::default() };
        evaluator.warn(scenario.reading_warning());
        evaluator
    }

    /// Passes each warning on, once.
    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        let mut said = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in warnings {
            if !said.contains(&warning) {
                self.progress.warn(&warning);
                said.push(warning);
            }
        }
    }

    /// `announce` hears the warnings and the number of runs before any run starts.
    pub fn evaluate(
        &self,
        scenario: &Scenario,
        job: &Job,
        announce: impl FnOnce(&[String], u64) -> Result<()>,
    ) -> Result<Vec<PolicyResult>> {
        let (settings, uncertain) = (scenario.settings()?, scenario.uncertain_inputs()?);
        let (policies, community) =
            (select(&settings, job.policies)?, Community::prepare(&settings, &self.files)?);
        let mut warnings = relevance::warnings(
            &settings,
            &policies,
            &Context {
                population: community.size,
                has_places: community.has_places(),
                files: community.files.recordings.len(),
            },
        );
        warnings.extend_from_slice(&community.files.warnings);
        let should_stop = || self.progress.should_stop();
        let prepare = |&engine: &&'static str| {
            engines::prepare(
                &Request {
                    engine,
                    settings: &settings,
                    community: &community,
                    policies: &policies,
                    log_infections: job.transmissions,
                    should_stop: &should_stop,
                },
                &mut warnings,
            )
        };
        let prepared = settings.engines.iter().map(prepare).collect::<Result<Vec<_>>>()?;
        let is_deterministic =
            |engine: &dyn Engine| engine.is_deterministic() && uncertain.is_empty();
        let runs_of = |engine: &dyn Engine| {
            if is_deterministic(engine) {
                0..1
            } else {
                job.runs.clone().unwrap_or(0..settings.runs)
            }
        };
        announce(
            &warnings,
            prepared.iter().map(|engine| (runs_of(&**engine).len() * policies.len()) as u64).sum(),
        )?;

        let mut results = Vec::new();
        for (&name, engine) in settings.engines.iter().zip(&prepared) {
            let collector =
                Collector::new(policies.len(), runs_of(&**engine), job.daily, self.progress);
            let batches = collector.gather(|number, finished| {
                if uncertain.is_empty() {
                    engine.run(number, finished);
                    return Ok(());
                }
                let settings = scenario.in_run(&uncertain, settings.seed, number)?;
                let (policies, community) =
                    (select(&settings, job.policies)?, Community::prepare(&settings, &self.files)?);
                let request = Request {
                    engine: name,
                    settings: &settings,
                    community: &community,
                    policies: &policies,
                    log_infections: job.transmissions,
                    should_stop: &should_stop,
                };
                engines::prepare(&request, &mut Vec::new())?.run(number, finished);
                Ok(())
            })?;
            let inputs = Scenario::draw_inputs(&uncertain, settings.seed, runs_of(&**engine));
            let result = |(index, batch): (usize, _)| PolicyResult {
                name: policies[index].name.clone(),
                engine: name,
                point: job.point.clone(),
                batch,
                is_deterministic: is_deterministic(&**engine),
                extras: if uncertain.is_empty() { engine.extras(index) } else { Extras::default() },
                inputs: inputs.clone(),
                files: Arc::clone(&community.files),
                differences: None,
            };
            let mut group: Vec<PolicyResult> =
                batches.into_iter().enumerate().map(result).collect();
            pair_with_baseline(&mut group, &settings.policies[settings.baseline].name);
            results.append(&mut group);
        }
        Ok(results)
    }

    /// `settings` are those that the results describe as a whole.
    pub fn finish(
        self,
        settings: Settings,
        policies: Vec<PolicyResult>,
        kind: Kind,
    ) -> Result<Results> {
        let Community { size, .. } = Community::prepare(&settings, &self.files)?;
        let warnings = self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Results {
            settings,
            population: size,
            inputs: self.files.hashes(),
            policies,
            warnings,
            kind,
        })
    }
}

pub fn select<'a>(settings: &'a Settings, wanted: &[String]) -> Result<Vec<&'a Policy>> {
    let names = || settings.policies.iter().map(|policy| policy.name.as_str());
    if let Some(unknown) = wanted.iter().find(|name| names().all(|known| known != *name)) {
        return Err(Error::input(format!("there is no policy `{unknown}`"))
            .at(&settings.resolved.name)
            .remedy(suggest(unknown, names())));
    }
    Ok(settings
        .policies
        .iter()
        .filter(|policy| wanted.is_empty() || wanted.contains(&policy.name))
        .collect())
}

pub fn pair_with_baseline(policies: &mut [PolicyResult], baseline: &str) {
    let Some(baseline) = policies.iter().position(|policy| policy.name == baseline) else { return };
    for index in 0..policies.len() {
        let differences = Outcome::ALL
            .iter()
            .map(|&outcome| policies[index].minus(&policies[baseline], outcome))
            .collect();
        policies[index].differences = Some(differences);
    }
}
