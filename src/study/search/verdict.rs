//! How the finalists of a search stand on their fresh runs.

use std::cmp::Ordering;

use super::aim::Aim;
use super::criterion::{Constraint, MOST_MISJUDGED, Statistic};
use crate::results::{PolicyResult, Verdict};

/// A statistic, and half the width of its 95% confidence interval: NaN if the runs cannot give one.
pub fn judge_value(statistic: &Statistic, result: &PolicyResult) -> (f64, f64) {
    let estimate = statistic.estimate(result.values(statistic.outcome));
    let margin = match statistic.level {
        None => result.summarise(statistic.outcome).margin(),
        Some(_) if is_unbounded(statistic, result) => f64::NAN,
        Some(_) => 1.96 * estimate.se,
    };
    (estimate.value, margin)
}

pub fn is_unbounded(statistic: &Statistic, result: &PolicyResult) -> bool {
    let known = result.values(statistic.outcome).filter(|value| !value.is_nan());
    is_noisy(result) && known.count() < statistic.fewest_runs()
}

fn is_noisy(result: &PolicyResult) -> bool {
    result.batch.outcomes.len() > 1
}

/// By how much a result misses all the constraints together; 0 if it meets them.
pub fn shortfall(aim: &Aim, result: &PolicyResult) -> f64 {
    let each = aim.constraints.iter().map(|limit| {
        limit.shortfall(limit.statistic.estimate(result.values(limit.statistic.outcome)), 0.0)
    });
    each.sum()
}

pub fn judge(constraint: &Constraint, result: &PolicyResult) -> Verdict {
    let values = || result.values(constraint.statistic.outcome);
    Verdict {
        constraint: constraint.text.clone(),
        value: judge_value(&constraint.statistic, result),
        is_met: constraint.shortfall(constraint.statistic.estimate(values()), 0.0) == 0.0,
        is_sure: constraint.is_surely_met(values()),
    }
}

/// How a finalist that meets the constraints compares with the winner; `Equal` is within noise.
pub fn standing(aim: &Aim, rival: &PolicyResult, winner: &PolicyResult) -> Option<Ordering> {
    let ((theirs, their_margin), (ours, our_margin)) =
        (judge_value(&aim.goal, rival), judge_value(&aim.goal, winner));
    // Pairs leave out the runs in which either has no value, so their gap need not be the means'.
    let paired = rival.minus(winner, aim.goal.outcome);
    let is_noise = match aim.goal.level {
        None if paired.margin().is_nan() => is_noisy(winner) || theirs == ours,
        None => paired.mean.abs() <= paired.margin() || paired.mean * (theirs - ours) < 0.0,
        Some(_) => {
            [rival, winner].iter().any(|result| is_unbounded(&aim.goal, result))
                || (theirs - ours).abs() <= their_margin.hypot(our_margin)
        }
    };
    let order = if is_noise { Ordering::Equal } else { theirs.total_cmp(&ours) };
    (shortfall(aim, rival) == 0.0).then_some(order)
}

/// The result that should win in place of the first, if any: one that meets the constraints when the
/// first does not, or one that is ahead and as surely within them. If all miss, it is the nearest.
///
/// A winner with a rare disaster among its runs has so wide an interval that nothing beats it beyond
/// noise, so being far ahead counts too.
pub fn rightful_winner(aim: &Aim, results: &[PolicyResult]) -> Option<usize> {
    let miss = |index: usize| shortfall(aim, &results[index]);
    let nearest = (0..results.len()).min_by(|&one, &other| miss(one).total_cmp(&miss(other)))?;
    if miss(nearest) > 0.0 {
        return Some(nearest).filter(|&index| index > 0);
    }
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
