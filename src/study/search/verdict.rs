//! How the finalists of a search stand on their fresh runs.

use std::cmp::Ordering;

use super::aim::Aim;
use super::criterion::{Constraint, MOST_MISJUDGED, Statistic};
use crate::results::{PolicyResult, Verdict};

/// One-sided 95% confidence.
const SURE_ERRORS: f64 = 1.645;

/// A statistic, and half the width of its 95% confidence interval.
pub fn judge_value(statistic: &Statistic, result: &PolicyResult) -> (f64, f64) {
    let estimate = statistic.estimate(result.values(statistic.outcome));
    (
        estimate.value,
        if statistic.level.is_none() {
            result.summarise(statistic.outcome).margin()
        } else {
            1.96 * estimate.se
        },
    )
}

pub fn judge(constraint: &Constraint, result: &PolicyResult) -> Verdict {
    let estimate = constraint.statistic.estimate(result.values(constraint.statistic.outcome));
    let [is_met, is_sure] =
        [0.0, SURE_ERRORS].map(|errors| constraint.shortfall(estimate, errors) == 0.0);
    Verdict {
        constraint: constraint.text.clone(),
        value: judge_value(&constraint.statistic, result),
        is_met,
        is_sure,
    }
}

/// How a finalist that meets the constraints compares with the winner; `Equal` is within noise.
pub fn standing(aim: &Aim, rival: &PolicyResult, winner: &PolicyResult) -> Option<Ordering> {
    let ((theirs, their_margin), (ours, our_margin)) =
        (judge_value(&aim.goal, rival), judge_value(&aim.goal, winner));
    let margin = if aim.goal.level.is_none() {
        rival.minus(winner, aim.goal.outcome).margin()
    } else {
        their_margin.hypot(our_margin)
    };
    let order =
        if (theirs - ours).abs() <= margin { Ordering::Equal } else { theirs.total_cmp(&ours) };
    aim.constraints.iter().all(|constraint| judge(constraint, rival).is_met).then_some(order)
}

/// The result that should win in place of the first, if any: one that meets the constraints when the
/// first does not, or one that is ahead and as surely within them.
///
/// A winner with a rare disaster among its runs has so wide an interval that nothing beats it beyond
/// noise, so being far ahead counts too.
pub fn rightful_winner(aim: &Aim, results: &[PolicyResult]) -> Option<usize> {
    let safety = |index: usize| {
        let verdicts = aim.constraints.iter().map(|constraint| judge(constraint, &results[index]));
        verdicts.fold((true, true), |(met, sure), one| (met && one.is_met, sure && one.is_sure))
    };
    let goal = |index: usize| judge_value(&aim.goal, &results[index]).0;
    let (is_met, is_sure) = safety(0);
    let displaces = |&index: &usize| {
        let (meets, surely) = safety(index);
        let is_ahead = goal(0) - goal(index) > MOST_MISJUDGED * goal(0).abs()
            || standing(aim, &results[index], &results[0]) == Some(Ordering::Less);
        meets && (!is_met || (is_ahead && (surely || !is_sure)))
    };
    (1..results.len()).filter(displaces).min_by(|&one, &other| goal(one).total_cmp(&goal(other)))
}
