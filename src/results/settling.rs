//! Whether a study has had enough runs, for `runs = "auto"`. `docs/results.md` gives the rule.

use std::collections::BTreeMap;

use super::policy_result::{PolicyResult, pair_with_baseline};
use super::ranking::{Ranking, goal};
use super::statistics::Looks;
use super::study_results::{Kind, Results};
use crate::scenario::{Settings, is_a_choice};

/// Two are as good as each other if they differ by less than this share of the leader's figure.
pub const TRIFLE: f64 = 0.05;
/// The same for a chance, in which a share of nothing could never be shown.
const TRIFLING_CHANCE: f64 = 0.01;
/// A mean is near enough normal from this many runs for each unit of squared skewness (Cochran 1977).
const RUNS_FOR_SKEW: f64 = 25.0;

/// Runs times people at the first look. A small community's runs are cheap, and may turn on rare events.
const PEOPLE_IN_FIRST_RUNS: u64 = 500_000;
const FIRST_RUNS: (u32, u32) = (40, 250);

/// The least settled comes last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// There is nothing to rank, and the mean is known to within a trifle.
    Measured,
    Settled,
    Tied,
    Open,
}

impl Standing {
    pub fn name(self) -> &'static str {
        ["measured", "settled", "tied", "open"][self as usize]
    }
}

/// The runs so far at each look.
pub fn looks(population: u32, points: usize) -> impl Iterator<Item = u32> {
    let first = (PEOPLE_IN_FIRST_RUNS / u64::from(population) / points as u64) as u32;
    (0..Looks::MOST).map(move |look| first.clamp(FIRST_RUNS.0, FIRST_RUNS.1) << look)
}

/// The most that a comparison of this scenario can take.
pub fn most_runs(settings: &Settings) -> u32 {
    if settings.runs_are_automatic { FIRST_RUNS.1 << (Looks::MOST - 1) } else { settings.runs }
}

/// Widens their intervals, and pairs them with the baseline again.
pub fn allow_for_looks(policies: &mut [PolicyResult]) {
    policies.iter_mut().for_each(|policy| policy.looks = Looks::Several);
    policies.chunk_by_mut(|one, other| one.shares_draws_with(other)).for_each(pair_with_baseline);
}

/// That of the least settled situation. In each, every policy competes with every value of the choices.
pub fn standing(settings: &Settings, policies: &[PolicyResult]) -> Standing {
    let (goal, mut situations) = (goal(settings, policies), BTreeMap::<_, Vec<_>>::new());
    for policy in policies {
        let given = policy.point.iter().filter(|(key, _)| !is_a_choice(key, &settings.treatments));
        let values = Vec::from_iter(given.map(|(_, value)| value.to_string()));
        situations.entry((policy.engine.name(), values)).or_default().push(policy);
    }
    let each = situations.into_values().map(|rivals| of_ranking(&Ranking::by(goal, rivals)));
    each.max().unwrap_or(Standing::Open)
}

fn of_ranking(ranking: &Ranking) -> Standing {
    let (best, goal) = (ranking.best(), ranking.goal);
    let own = best.summarise(goal);
    let least = if goal.is_share() { TRIFLING_CHANCE } else { 0.0 };
    let trifle = (TRIFLE * own.mean.abs()).max(least);
    let against = |rival: &&PolicyResult| {
        let lead = rival.minus(best, goal);
        let gaps = Vec::from_iter(rival.values(goal).zip(best.values(goal)).map(|(a, b)| a - b));
        let doubt = lead.margin() * allowance(&gaps, best.is_deterministic);
        match () {
            _ if lead.mean > doubt => Standing::Settled,
            _ if lead.mean + doubt <= trifle => Standing::Tied,
            _ => Standing::Open,
        }
    };
    ranking.order[1..].iter().map(against).max().unwrap_or_else(|| {
        let values = Vec::from_iter(best.values(goal));
        let doubt = own.margin() * allowance(&values, best.is_deterministic);
        if doubt <= trifle { Standing::Measured } else { Standing::Open }
    })
}

/// What multiplies a margin before it is trusted: above 1 if a few runs far from the rest make it unsure itself.
fn allowance(values: &[f64], is_exact: bool) -> f64 {
    let runs = values.len() as f64;
    let mean = values.iter().sum::<f64>() / runs;
    let moment = |power| values.iter().map(|value| (value - mean).powi(power)).sum::<f64>() / runs;
    let needed = RUNS_FOR_SKEW * moment(3).powi(2) / moment(2).powi(3);
    if is_exact || needed.is_nan() { 1.0 } else { (needed / runs).sqrt().max(1.0) }
}

impl Results {
    /// `None` unless the study chose its own number of runs.
    pub(crate) fn standing(&self) -> Option<Standing> {
        let is_random = self.policies.iter().any(|policy| !policy.is_deterministic);
        (self.settings.runs_are_automatic && is_random && !matches!(self.kind, Kind::Search(_)))
            .then(|| standing(&self.settings, &self.policies))
    }
}
