//! Which policy is best, and which others cannot be told from it.

use super::policy_result::PolicyResult;
use super::study_results::Results;
use crate::engines::outcome::Outcome;
use crate::scenario::Settings;

pub struct Ranking<'a> {
    /// The outcome to minimise.
    pub goal: Outcome,
    /// Best first. Ties go to the one that loses less labour, then to the one written first.
    pub order: Vec<&'a PolicyResult>,
}

/// Cost where there are prices, and otherwise infections. The totals of runs that were stopped
/// cannot rank, so those go by the chance of losing control.
pub fn goal(settings: &Settings, policies: &[PolicyResult]) -> Outcome {
    match (share_stopped(settings, policies) > 0.0, settings.has_later_arrivals()) {
        (true, true) => Outcome::Stopped,
        (true, false) => Outcome::StillGoing,
        (false, _) if is_priced(settings, policies) => Outcome::Cost,
        (false, _) => Outcome::Infected,
    }
}

/// At any point, since a sweep may start from a price of 0.
fn is_priced(settings: &Settings, policies: &[PolicyResult]) -> bool {
    let costs_anything = |one: &PolicyResult| one.values(Outcome::Cost).any(|cost| cost > 0.0);
    settings.costs.are_set() || policies.iter().any(costs_anything)
}

fn share_stopped(settings: &Settings, policies: &[PolicyResult]) -> f64 {
    if settings.stop_at_infected.is_none() {
        return 0.0;
    }
    let all = || policies.iter().flat_map(|policy| policy.values(Outcome::Stopped));
    all().filter(|&stopped| stopped == 1.0).count() as f64 / all().count() as f64
}

impl Results {
    pub(crate) fn goal(&self) -> Outcome {
        goal(&self.settings, &self.policies)
    }

    pub(crate) fn is_priced(&self) -> bool {
        is_priced(&self.settings, &self.policies)
    }

    /// Of all runs, by `stop_at_infected`.
    pub(crate) fn share_stopped(&self) -> f64 {
        share_stopped(&self.settings, &self.policies)
    }

    /// One for each point and engine.
    pub(crate) fn rankings(&self) -> Vec<Ranking<'_>> {
        let goal = self.goal();
        self.groups().map(|group| Ranking::by(goal, group)).collect()
    }
}

impl<'a> Ranking<'a> {
    pub fn by(goal: Outcome, policies: impl IntoIterator<Item = &'a PolicyResult>) -> Self {
        let score = |policy: &'a PolicyResult| {
            (policy.summarise(goal).mean, policy.summarise(Outcome::LabourLost).mean, policy)
        };
        let mut scored: Vec<_> = policies.into_iter().map(score).collect();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        Self { goal, order: scored.into_iter().map(|(_, _, policy)| policy).collect() }
    }

    pub fn best(&self) -> &'a PolicyResult {
        self.order[0]
    }

    /// The others whose paired difference from the best is within noise.
    pub fn close_rivals(&self) -> Vec<&'a PolicyResult> {
        self.order[1..]
            .iter()
            .copied()
            .filter(|rival| rival.minus(self.best(), self.goal).is_within_noise())
            .collect()
    }
}

/// The points that no other beats on both counts, by rising x.
pub fn pareto_frontier(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut sorted: Vec<(f64, f64)> =
        points.iter().copied().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    sorted.dedup_by(|later, kept| later.1 >= kept.1);
    sorted
}
