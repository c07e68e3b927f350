//! The main job: run every policy on the same luck, and compare them with the baseline.

use super::options::Options;
use super::{enough_runs, today};
use crate::error::{Error, Result};
use crate::fitting::with_start_date;
use crate::results::{Kind, Results, Shard};
use crate::runner::evaluator::Evaluator;
use crate::runner::job::{Job, select};
use crate::runner::{Execution, Progress, on_threads};
use crate::scenario::Scenario;

/// Runs the scenario's policies and compares them. A scenario with counts is fitted first.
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
    let scenario = &with_start_date(scenario)?;
    let (settings, evaluator) = (scenario.settings()?, Evaluator::new(scenario, execution, shard));
    enough_runs::refuse_shards(&settings, &evaluator)?;
    let job = |_| {
        Ok(Job {
            scenario: scenario.clone(),
            policies: options.policies.clone(),
            runs: None,
            // Engines are compared by their curves too.
            daily: options.daily || settings.engines.len() > 1,
            transmissions: options.transmissions,
            point: Vec::new(),
            sequel: None,
        })
    };
    let announce = |warnings: Vec<&Vec<String>>| evaluator.warn(warnings[0].iter().cloned());
    let found = on_threads(options.threads, || {
        today::start(&evaluator, scenario, &settings, &[], options)?;
        let choices = select(&settings, &options.policies).map_or(0, |policies| policies.len());
        let has_winner = settings.costs.are_set() && choices > 1;
        enough_runs::evaluate(&evaluator, (&settings, &[]), (1, &job), announce, has_winner)
    })?;
    let asked = options.asked(&settings)?;
    Ok(evaluator.finish(settings, asked, found, Kind::Comparison))
}
