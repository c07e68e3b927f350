//! Carries a study's first runs on past its last day, to see whether its winner depends on that day.

use std::sync::Arc;

use super::varied_key::Variable;
use crate::error::Result;
use crate::results::Longer;
use crate::runner::Evaluated;
use crate::runner::evaluator::{Evaluator, OnFault};
use crate::runner::job::{Job, JobAt};
use crate::runner::sequels::Sequels;
use crate::scenario::{Day, MOST_DAYS, Scenario, Settings};

/// Enough for an outbreak that has barely begun to show what it will become.
const GENERATIONS: f64 = 8.0;
/// One run in this many goes on.
const SHARE_OF_RUNS: u32 = 10;
/// A small community's runs are cheap and differ widely, so it gets up to this many more.
const FEWEST_RUNS: (u32, u32) = (4, 40);
const PEOPLE_IN_FEWEST_RUNS: u32 = 400_000;

/// Where a study's first runs can be kept, if they are likely to be carried on.
pub(super) fn sequels(
    evaluator: &Evaluator,
    settings: &Settings,
    variables: &[Variable],
) -> Option<Arc<Sequels>> {
    let varied =
        variables.iter().filter(|variable| variable.key == "days").flat_map(Variable::extremes);
    let longest = longest(settings, varied.filter_map(|days| Scenario::json_of(&days).as_f64()));
    let extra_days = extra_days(settings, longest, 0);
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
    let longest = longest(settings, varied.filter_map(|(_, days)| days.as_f64()));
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

/// A value that is out of range is refused elsewhere.
fn longest(settings: &Settings, varied: impl Iterator<Item = f64>) -> Day {
    varied.fold(settings.days, |most, days| most.max(days.min(MOST_DAYS) as Day))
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

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    use super::*;
    use crate::results::Shard;
    use crate::runner::{Execution, Progress};
    use crate::study::Options;
    use crate::study::sweep::sweep_by;

    /// A run asks once a day whether to stop.
    struct DaysLived(AtomicU32);

    impl Progress for DaysLived {
        fn should_stop(&self) -> bool {
            self.0.fetch_add(1, Relaxed);
            false
        }
    }

    #[test]
    fn longer_runs_do_not_live_their_first_days_again() {
        let scenario = Scenario::from_text(
            "days = 60
            runs = 40
            population = { size = 300, imports.per_day = 0.3 }
            groups = { young.size = 100, old.costs.confined_day = 3 }
            disease = { r0 = { uncertain = 'uniform', min = 1, max = 2 }, latent_days = 2, infectious_days = 5, symptomatic = 0.5 }
            contacts.town = { kind = 'random', per_day = 8 }
            costs = { infection = 10, confined_day = 1 }
            policies = { none = {}, trace = { self_report = {}, tracing = {} } }",
        );
        for varied in ["days=50,70", "days=70,50", "policies.trace.tracing.recall=0.5,1"] {
            // A shard does its longer runs from their first day.
            let [carried_on, afresh] = [None, Some(Shard { index: 1, count: 1 })].map(|shard| {
                let (days, variables) = (DaysLived(0.into()), [Variable::parse(varied).unwrap()]);
                let (scenario, here) = (scenario.as_ref().unwrap(), Execution::here(&days));
                let results = sweep_by(scenario, &variables, &Options::default(), here, shard);
                let longer = results.unwrap().longer.unwrap().policies;
                let rows = longer.iter().map(|one| (&one.batch.outcomes, &one.batch.details));
                (format!("{:?}", Vec::from_iter(rows)), days.0.into_inner())
            });
            assert!(carried_on.0 == afresh.0, "{varied}");
            assert_eq!(afresh.1 - carried_on.1, 40 * 2 * 120, "{varied}");
        }
    }
}
