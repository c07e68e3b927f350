//! Which policy is best, and which others cannot be told from it.

use super::policy_result::PolicyResult;
use super::study_results::Results;
use crate::engines::outcome::Outcome;
use crate::scenario::Costs;

pub struct Ranking<'a> {
    /// The outcome to minimise.
    pub goal: Outcome,
    /// Best first. Ties go to the one that loses less labour, then to the one written first.
    pub order: Vec<&'a PolicyResult>,
}

/// Cost where there are prices, and otherwise infections.
pub fn goal_of(costs: &Costs) -> Outcome {
    if costs.are_set() { Outcome::Cost } else { Outcome::Infected }
}

impl Results {
    /// One for each point and engine.
    pub(crate) fn rankings(&self) -> Vec<Ranking<'_>> {
        self.groups().map(|group| Ranking::by(goal_of(&self.settings.costs), group)).collect()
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
