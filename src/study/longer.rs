//! Carries a study's first runs on past its last day, to see whether its winner depends on that day.

use std::sync::Arc;

use crate::error::Result;
use crate::results::Longer;
use crate::runner::Evaluated;
use crate::runner::evaluator::{Evaluator, OnFault};
use crate::runner::job::{Job, JobAt};
use crate::runner::sequels::Sequels;
use crate::scenario::{Day, MOST_DAYS, Settings};

/// Enough for an outbreak that has barely begun to show what it will become.
const GENERATIONS: f64 = 8.0;
/// One run in this many goes on.
const SHARE_OF_RUNS: u32 = 10;
/// A small community's runs are cheap and differ widely, so it gets up to this many more.
const FEWEST_RUNS: (u32, u32) = (4, 40);
const PEOPLE_IN_FEWEST_RUNS: u32 = 400_000;

/// Where a study's first runs can be kept, if they are likely to be carried on.
pub(super) fn foresee(evaluator: &Evaluator, settings: &Settings) -> Option<Arc<Sequels>> {
    let extra_days = extra_days(settings, settings.days, 0);
    // A shard's longer runs need not be among its own.
    (extra_days > 0 && !evaluator.is_a_shard()).then(|| Sequels::new(extra_days, runs_that_go_on))
}

/// `job_at` gives the study's own jobs, whose results are `found`. `None` if there is nothing to
/// check, or if the scenario cannot run for longer.
pub(super) fn carry_on(
    evaluator: &Evaluator,
    settings: &Settings,
    found: &Evaluated,
    (count, job_at): (usize, JobAt),
    sequels: Option<Arc<Sequels>>,
) -> Result<Option<Longer>> {
    let varied = found.policies.iter().flat_map(|one| &one.point).filter(|(key, _)| key == "days");
    let longest = varied
        .filter_map(|(_, days)| days.as_f64())
        .fold(settings.days, |most, days| most.max(days as Day));
    let extra_days = extra_days(settings, longest, evaluator.fit().map_or(0, |fit| fit.today.day));
    let matters = evaluator.is_a_shard() || Longer::can_matter(settings, &found.policies);
    if extra_days == 0 || settings.stop_at_infected.is_some() || !matters {
        return Ok(None);
    }
    let sequels = sequels.filter(|sequels| sequels.extra_days == extra_days);
    let job = |index| {
        let mut job = job_at(index)?;
        let own = job.scenario.settings()?;
        job.scenario.set_json("days", &(own.days + extra_days).into())?;
        let all = job.runs.unwrap_or(0..own.runs);
        let runs = all.start..all.start + runs_that_go_on(all.end - all.start, found.population);
        let sequel = sequels.as_ref().map(|sequels| sequels.taken_by(index));
        Ok(Job { runs: Some(runs), daily: false, transmissions: false, sequel, ..job })
    };
    let by_job = evaluator.evaluate(count, &job, OnFault::CarryOn, |_| {})?;
    let by_job: Result<Vec<Evaluated>> = by_job.into_iter().collect();
    let policies = by_job.ok().map(|all| all.into_iter().flat_map(|one| one.policies).collect());
    Ok(policies.map(|policies| Longer { extra_days, policies }))
}

fn runs_that_go_on(runs: u32, population: u32) -> u32 {
    let fewest = (PEOPLE_IN_FEWEST_RUNS / population).clamp(FEWEST_RUNS.0, FEWEST_RUNS.1);
    (runs / SHARE_OF_RUNS).max(fewest).min(runs)
}

fn extra_days(settings: &Settings, days: Day, today: Day) -> Day {
    let generations = (GENERATIONS * settings.disease.generation_days()).ceil() as Day;
    let wanted = settings.report.extra_days.unwrap_or((days - today).max(generations));
    wanted.min(MOST_DAYS as Day - days)
}
