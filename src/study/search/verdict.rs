//! How the finalists of a search stand on their fresh runs.

use std::cmp::Ordering;

use super::aim::Aim;
use super::criterion::{Constraint, Statistic};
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

/// The result that should win in place of the first, if any. It beats the first beyond noise and is as
/// surely within the constraints, or it is surely within them and the first surely is not.
pub fn rightful_winner(aim: &Aim, results: &[PolicyResult]) -> Option<usize> {
    let is_within = |result: &PolicyResult, errors: f64| {
        aim.constraints.iter().all(|constraint| {
            let statistic = &constraint.statistic;
            constraint.shortfall(statistic.estimate(result.values(statistic.outcome)), errors)
                == 0.0
        })
    };
    let winner = &results[0];
    let [is_sure, may_be_within] =
        [SURE_ERRORS, -SURE_ERRORS].map(|errors| is_within(winner, errors));
    let displaces = |&index: &usize| {
        let is_as_sure = is_within(&results[index], SURE_ERRORS);
        let is_ahead = standing(aim, &results[index], winner) == Some(Ordering::Less);
        (is_ahead && (is_as_sure || !is_sure)) || (is_as_sure && !may_be_within)
    };
    let goal = |&index: &usize| judge_value(&aim.goal, &results[index]).0;
    (1..results.len()).filter(displaces).min_by(|one, other| goal(one).total_cmp(&goal(other)))
}
