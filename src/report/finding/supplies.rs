//! Why an average week may not be enough to plan by: measures that come and go, and supplies that run out.

use super::field::Candidate;
use crate::engines::outcome::Outcome;
use crate::report::numbers::{percent, plain};
use crate::results::Results;
use crate::scenario::{Policy, Settings};

/// A shortage in fewer outbreaks than this is not worth a word.
const OFTEN: f64 = 0.05;

pub fn remarks(results: &Results, candidate: &Candidate) -> Vec<String> {
    let settings = results.settings_at(&candidate.first().point);
    let Some(policy) = settings.policy(candidate.name()) else { return Vec::new() };
    let stages = settings.stages_of(policy);
    let varies = stages.iter().any(|stage| {
        stage != &stages[0] || stage.lockdown.is_some_and(|spec| spec.on_off.is_some())
    });
    let how_often = |outcome: Outcome, least: u32| {
        let share = candidate.average(|result| {
            let reached = result.values(outcome).filter(|&used| used >= least.into()).count();
            reached as f64 / result.batch.outcomes.len() as f64
        });
        (share >= OFTEN).then(|| percent((100.0 * share).round() / 100.0))
    };
    let tests = most_tests(&settings, &stages, results.population).and_then(|most| {
        let often = how_often(Outcome::PeakTests, most)?;
        Some(format!(
            "In {often} of outbreaks the limit of {} tests a day is reached, and anyone beyond it goes untested.",
            plain(most.into())
        ))
    });
    let doses = stock(&settings, &stages, results.population).and_then(|(name, enough)| {
        let often = how_often(Outcome::Doses, enough)?;
        Some(format!("In {often} of outbreaks the stock of the {name} runs out."))
    });
    let change =
        varies.then(|| "Its measures change over time, so some weeks take more.".to_owned());
    [change, tests, doses].into_iter().flatten().collect()
}

/// On one day, of all types. `None` if there is no limit.
fn most_tests(settings: &Settings, stages: &[&Policy], population: u32) -> Option<u32> {
    let of_stage = |stage: &&Policy| {
        let mut used = stage.tests_used();
        used.sort_unstable();
        used.dedup();
        let of_type =
            |test: Option<usize>| Some(settings.test_types[test?].capacity?.people(population));
        let of_types =
            used.into_iter().try_fold(0u32, |sum, test| Some(sum.saturating_add(of_type(test)?)));
        let in_all = stage.tests.capacity.map(|most| most.people(population));
        of_types.into_iter().chain(in_all).min().unwrap_or(u32::MAX)
    };
    stages.iter().map(of_stage).max().filter(|most| (1..u32::MAX).contains(most))
}

/// The one treatment that is given, and the doses after which its stock has no whole course left.
fn stock<'a>(
    settings: &'a Settings,
    stages: &[&Policy],
    population: u32,
) -> Option<(&'a str, u32)> {
    let all = settings.treatments.iter().enumerate();
    let given = all.filter(|(index, _)| stages.iter().any(|stage| stage.gives(*index)));
    let [(_, spec)] = Vec::from_iter(given)[..] else { return None };
    let course = spec.days.filter(|_| spec.daily).unwrap_or(1) as u32;
    Some((&spec.name, spec.stock?.people(population).saturating_sub(course - 1)))
}
