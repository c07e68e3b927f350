//! The main job: run every policy on the same luck, and compare them with the baseline.

use super::batch::{Progress, on_threads};
use super::evaluation::{Evaluator, Job};
use super::results::{Kind, Results};
use crate::error::{Error, Result};
use crate::scenario::Scenario;

/// A run's row of outcomes takes about 200 bytes.
const MOST_ROWS: u64 = 20_000_000;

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

/// Runs the scenario's policies and compares them.
pub fn run(scenario: &Scenario, options: &Options) -> std::result::Result<Results, Error> {
    compare(scenario, options, &())
}

pub fn compare(scenario: &Scenario, options: &Options, progress: &dyn Progress) -> Result<Results> {
    let (settings, evaluator) = (scenario.settings()?, Evaluator::new(scenario, progress));
    // Engines are compared by their curves too.
    let daily = options.daily || settings.engines.len() > 1;
    let job = Job {
        policies: &options.policies,
        runs: None,
        daily,
        transmissions: options.transmissions,
        point: Vec::new(),
    };
    let announce = |warnings: &[String], runs| {
        check_size(runs)?;
        evaluator.warn(warnings.iter().cloned());
        progress.expect(runs);
        Ok(())
    };
    let policies = on_threads(options.threads, || evaluator.evaluate(scenario, &job, announce))?;
    evaluator.finish(settings, policies, Kind::Comparison)
}

pub fn check_size(runs: u64) -> Result<()> {
    if runs > MOST_ROWS {
        return Err(Error::input(format!("{runs} runs in all is over the limit of {MOST_ROWS}"))
            .remedy("use fewer runs, policies or points"));
    }
    Ok(())
}
