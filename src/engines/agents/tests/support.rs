//! Short ways to run a scenario, and to compare two sets of runs.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use super::generator::RandomScenario;
use crate::contacts::{Community, FileCache};
use crate::engines::agents::Agents;
use crate::engines::daily::SERIES;
use crate::engines::engine::{Engine, Request};
use crate::engines::outcome::{BY_GROUP, BY_STRAIN, Outcome};
use crate::engines::run::{OF_STRAIN, Run};
use crate::scenario::{EngineKind, Scenario};

/// One run's outcomes, `groups.GROUP.OUTCOME`, `by_strain.STRAIN.OUTCOME`, the sum of each `daily.SERIES`, and as
/// `timed.SERIES` the sum of the days on which events came.
pub type Figures = BTreeMap<String, f64>;

pub fn with_engine<T>(scenario: &Scenario, check: impl FnOnce(&Agents) -> T) -> T {
    prepare(scenario, true, check)
}

pub fn with_unlogged_engine<T>(scenario: &Scenario, check: impl FnOnce(&Agents) -> T) -> T {
    prepare(scenario, false, check)
}

fn prepare<T>(scenario: &Scenario, log_infections: bool, check: impl FnOnce(&Agents) -> T) -> T {
    let settings = scenario.settings().unwrap_or_else(|error| panic!("{error}"));
    let request = Request {
        engine: EngineKind::Agents,
        settings: &settings,
        community: &Community::prepare(&settings, &FileCache::default()).unwrap(),
        policies: &Vec::from_iter(&settings.policies),
        before: None,
        log_infections,
        should_stop: &|| false,
    };
    let engine = Agents::prepare(&request, &mut Vec::new());
    check(&engine.unwrap_or_else(|error| panic!("seed {}: {error}", settings.seed)))
}

pub fn with_random_engine<T>(random: &RandomScenario, check: impl FnOnce(&Agents) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    random.write(folder.path());
    with_engine(&Scenario::from_file(folder.path().join("scenario.toml")).unwrap(), check)
}

/// As text, in which NaN equals itself.
pub fn whole(Run { outcomes, days, by_group, infections, details, series, .. }: &Run) -> String {
    format!("{outcomes:?} {days:?} {by_group:?} {infections:?} {details:?} {series:?}")
}

/// For each policy, those of each run.
pub fn figures_of(engine: &Agents, runs: Range<u32>) -> Vec<Vec<Figures>> {
    let all = Mutex::new(vec![Vec::new(); engine.schedules.len()]);
    for run in runs {
        engine
            .run(run, &|policy, run| all.lock().unwrap()[policy].push(figures(engine, run)))
            .unwrap();
    }
    all.into_inner().unwrap()
}

fn figures(engine: &Agents, run: &Run) -> Figures {
    let outcomes = Outcome::ALL.iter().map(|&one| (one.name().to_owned(), run.outcomes[one]));
    let sums =
        SERIES.iter().map(|(name, of)| (format!("daily.{name}"), run.days.iter().map(of).sum()));
    let mut figures: Figures = outcomes.chain(sums).collect();
    for (name, of) in SERIES.iter().filter(|(name, _)| name.starts_with("new_")) {
        let timed = (0..).zip(&run.days).map(|(day, counts)| f64::from(day) * of(counts));
        figures.insert(format!("timed.{name}"), timed.sum());
    }
    let names = engine.model.settings.strain_names();
    let by_strain = Vec::from_iter(
        names.flat_map(|name| BY_STRAIN.map(|one| format!("{OF_STRAIN}{name}.{}", one.name()))),
    );
    figures.extend(by_strain.into_iter().rev().zip(run.details.iter().rev().copied()));
    figures
        .extend(run.series.iter().map(|(name, days)| (format!("daily.{name}"), days.iter().sum())));
    let by_outcome = run.by_group.chunks((run.by_group.len() / BY_GROUP.len()).max(1));
    for ((outcome, _), counts) in BY_GROUP.iter().zip(by_outcome) {
        for (group, &count) in engine.model.settings.groups.iter().zip(counts) {
            figures.insert(format!("groups.{}.{}", group.name, outcome.name()), count as f64);
        }
    }
    figures
}

/// By how many standard errors a figure is higher in `ones`; `None` if no two runs differ.
///
/// If both sets have one law, each run's difference is symmetric about 0. Their sum over the root of
/// their squares then has tails no heavier than about the normal law's, however skewed the figure.
pub fn z_value(name: &str, ones: &[Figures], others: &[Figures]) -> Option<f64> {
    let (mut sum, mut squares) = (0.0, 0.0);
    for (one, other) in ones.iter().zip(others).map(|(one, other)| (one[name], other[name])) {
        // A run without a value, as of `r`, counts as lower than any with one.
        let [one, other] = [one, other].map(|value| if value.is_nan() { -1.0 } else { value });
        if (one - other).abs() > 1e-9 * one.abs() {
            (sum, squares) = (sum + (one - other), squares + (one - other).powi(2));
        }
    }
    (squares > 0.0).then(|| sum / squares.sqrt())
}

/// The z value of each figure of `others` that varies, and those of them that disagree.
///
/// Among thousands of z values some are large by chance, so one beyond 3 is only a suspect. It
/// disagrees if it is beyond 4 the same way on fresh runs, four times as many. Chance alone does both
/// about once in ten million.
pub fn compare(
    runs: u32,
    sample: impl Fn(Range<u32>) -> [Vec<Figures>; 2],
) -> (BTreeMap<String, f64>, Vec<String>) {
    let [ones, others] = sample(0..runs);
    let with_z = |name: &String| Some((name.clone(), z_value(name, &ones, &others)?));
    let zs: BTreeMap<String, f64> = others[0].keys().filter_map(with_z).collect();
    let suspects: Vec<_> = zs.iter().filter(|(_, z)| z.abs() > 3.0).collect();
    let mut faults = Vec::new();
    if !suspects.is_empty() {
        let [ones, others] = sample(runs..5 * runs);
        for (name, first) in suspects {
            let z = z_value(name, &ones, &others).unwrap_or(0.0);
            if z * first.signum() > 4.0 {
                let [one, other] = [&ones, &others]
                    .map(|runs| runs.iter().map(|run| run[name]).sum::<f64>() / runs.len() as f64);
                faults.push(format!("{name} is {one:.2} against {other:.2} (z = {z:.1})"));
            }
        }
    }
    (zs, faults)
}
