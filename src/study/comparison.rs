//! The main job: run every policy on the same luck, and compare them with the baseline.

use crate::error::{Error, Result};
use crate::results::{Asked, Kind, Results, Shard};
use crate::runner::evaluator::{Evaluator, OnFault};
use crate::runner::job::{Job, select};
use crate::runner::{Execution, Progress, on_threads};
use crate::scenario::{Scenario, Settings};

/// How to run a scenario. None of these changes any figure.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The policies to run; all of them if empty.
    pub policies: Vec<String>,
    /// The number of threads; one for each core if `None`.
    pub threads: Option<usize>,
    /// Keep daily series, which `daily.csv` and the report's curves need. On by default.
    pub daily: bool,
    /// Keep a log of every infection, for `transmissions.csv`.
    pub transmissions: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { policies: Vec::new(), threads: None, daily: true, transmissions: false }
    }
}

impl Options {
    pub(super) fn asked(&self, settings: &Settings) -> Result<Asked> {
        let policies = select(settings, &self.policies)?;
        Ok(Asked {
            policies: policies.iter().map(|policy| policy.name.clone()).collect(),
            daily: self.daily,
            transmissions: self.transmissions,
        })
    }
}

/// Runs the scenario's policies and compares them.
pub fn run(scenario: &Scenario, options: &Options) -> std::result::Result<Results, Error> {
    compare(scenario, options, &())
}

pub fn compare(scenario: &Scenario, options: &Options, progress: &dyn Progress) -> Result<Results> {
    compare_by(scenario, options, Execution::here(progress), None)
}

pub(super) fn compare_by(
    scenario: &Scenario,
    options: &Options,
    execution: Execution,
    shard: Option<Shard>,
) -> Result<Results> {
    let (settings, evaluator) = (scenario.settings()?, Evaluator::new(scenario, execution, shard));
    let job = |_| {
        Ok(Job {
            scenario: scenario.clone(),
            policies: options.policies.clone(),
            runs: None,
            // Engines are compared by their curves too.
            daily: options.daily || settings.engines.len() > 1,
            transmissions: options.transmissions,
            point: Vec::new(),
        })
    };
    let announce = |warnings: Vec<&Vec<String>>| evaluator.warn(warnings[0].iter().cloned());
    let found = on_threads(options.threads, || {
        evaluator.evaluate(1, &job, OnFault::StopAll, announce)?.swap_remove(0)
    })?;
    let asked = options.asked(&settings)?;
    Ok(evaluator.finish(settings, asked, found, Kind::Comparison))
}
