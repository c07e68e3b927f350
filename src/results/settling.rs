//! Whether a study has had enough runs, for `runs = "auto"`. `docs/results.md` gives the rule.

use std::collections::BTreeMap;

use super::policy_result::{PolicyResult, pair_with_baseline};
use super::ranking::{Ranking, goal};
use super::statistics::Looks;
use super::study_results::{Kind, Results};
use super::unseen;
use crate::engines::outcome::Outcome;
use crate::scenario::{Settings, is_a_choice};

/// Two are as good as each other if they differ by less than this share of the leader's figure.
pub const TRIFLE: f64 = 0.05;
/// The same for a chance, in which a share of nothing could never be shown.
const TRIFLING_CHANCE: f64 = 0.01;
/// A lead can be clear long before the leader's own figure is, which a finding quotes. This is the widest margin for it.
const ROUGHEST: f64 = 1.0 / 3.0;
/// A mean is near enough normal from this many runs for each unit of squared skewness (Cochran's rule).
const RUNS_FOR_SKEW: f64 = 25.0;

/// The runs so far at each look.
pub const LOOKS: [u32; Looks::MOST as usize] = [50, 150, 450, 1350, 4000];
/// No later look is taken if it would bring the work over this, which is some seconds of one core.
const MOST_WORK: f64 = 6e7;
/// In infections: the work of one run, and that of each of its days, contacts and tests.
const WORK_OF_RUN: f64 = 200.0;
const WORK_OF_DAY: f64 = 3.0;
const WORK: [(Outcome, f64); 3] =
    [(Outcome::Infected, 1.0), (Outcome::Traced, 0.5), (Outcome::Tests, 0.05)];
/// That of one person's part in a `response`, which any day with a new case may set off.
const WORK_OF_RESPONDING: f64 = 0.2;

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

/// Whether the study may go on to this many runs. Work is counted, not timed, so that it is the same anywhere.
pub fn can_afford(
    settings: &Settings,
    population: u32,
    policies: &[PolicyResult],
    runs: u32,
) -> bool {
    let days = f64::from(settings.days);
    let of_run = |policy: &PolicyResult| {
        let mean = |outcome| policy.summarise(outcome).mean.max(0.0);
        let events: f64 = WORK.iter().map(|&(outcome, each)| each * mean(outcome)).sum();
        let mut stages =
            settings.policy(&policy.name).into_iter().flat_map(|own| settings.stages_of(own));
        let responds = stages.any(|stage| stage.response.is_some());
        let responses = if responds { mean(Outcome::Confirmed).min(days) } else { 0.0 };
        let responding = WORK_OF_RESPONDING * responses * policy.people_or(population);
        WORK_OF_RUN + WORK_OF_DAY * days + events + responding
    };
    f64::from(runs) * policies.iter().map(of_run).sum::<f64>() <= MOST_WORK
}

/// The most runs that each policy can have, in a study of so many points.
pub fn most_runs(settings: &Settings, points: f64) -> u32 {
    let can_come = |runs: &u32| {
        f64::from(*runs) * points * settings.policies.len() as f64 * WORK_OF_RUN <= MOST_WORK
    };
    let automatic = LOOKS.into_iter().rfind(can_come).unwrap_or(LOOKS[0]);
    if settings.runs_are_automatic { automatic } else { settings.runs }
}

/// Widens their intervals, and pairs them with the baseline again.
pub fn allow_for_looks(policies: &mut [PolicyResult]) {
    policies.iter_mut().for_each(|policy| policy.looks = Looks::Several);
    policies.chunk_by_mut(|one, other| one.shares_draws_with(other)).for_each(pair_with_baseline);
}

/// That of the least settled situation. In each, every policy competes with every value of the choices.
pub fn standing(settings: &Settings, population: u32, policies: &[PolicyResult]) -> Standing {
    let (goal, mut situations) = (goal(settings, policies), BTreeMap::<_, Vec<_>>::new());
    for policy in policies {
        let given = policy.point.iter().filter(|(key, _)| !is_a_choice(key, &settings.treatments));
        let values = Vec::from_iter(given.map(|(_, value)| value.to_string()));
        situations.entry((policy.engine.name(), values)).or_default().push(policy);
    }
    let each = situations
        .into_values()
        .map(|rivals| of_ranking(&Ranking::by(goal, rivals), settings, population));
    each.max().unwrap_or(Standing::Open)
}

/// Whether a comparison's leader costs what is not yet known even roughly.
pub fn is_cost_rough(settings: &Settings, policies: &[PolicyResult]) -> bool {
    let is_rough = |rivals: &[PolicyResult]| {
        let cost =
            Ranking::by(Outcome::Cost, Vec::from_iter(rivals)).best().summarise(Outcome::Cost);
        cost.margin() > ROUGHEST * cost.mean
    };
    goal(settings, policies) == Outcome::Cost
        && policies[0].point.is_empty()
        && policies.chunk_by(|one, other| one.shares_draws_with(other)).any(is_rough)
}

fn of_ranking(ranking: &Ranking, settings: &Settings, population: u32) -> Standing {
    let (best, goal) = (ranking.best(), ranking.goal);
    let own = best.summarise(goal);
    let least = if goal.is_share() { TRIFLING_CHANCE } else { 0.0 };
    // The leader's figure may itself be too high.
    let surely = if best.is_deterministic { own.mean } else { own.mean - own.margin() };
    let trifle = (TRIFLE * surely).max(least);
    // Equations leave nothing unseen, so their point need not be read.
    let settings = settings.at(if best.is_deterministic { &[] } else { &best.point });
    let unseen = unseen::harm(best, goal, &settings, best.people_or(population));
    let against = |rival: &&PolicyResult| {
        let lead = rival.minus(best, goal);
        let gaps = Vec::from_iter(rival.values(goal).zip(best.values(goal)).map(|(a, b)| a - b));
        let doubt = lead.margin() * allowance(&gaps, best.is_deterministic) + unseen;
        match () {
            _ if lead.mean > doubt => Standing::Settled,
            _ if lead.mean + doubt <= trifle => Standing::Tied,
            _ => Standing::Open,
        }
    };
    ranking.order[1..].iter().map(against).max().unwrap_or_else(|| {
        let values = Vec::from_iter(best.values(goal));
        let doubt = own.margin() * allowance(&values, best.is_deterministic) + unseen;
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
            .then(|| standing(&self.settings, self.population, &self.policies))
    }
}
