//! How safe a choice is when inputs are uncertain, and which inputs it turns on.

use crate::engines::outcome::Outcome;
use crate::results::policy_result::PolicyResult;
use crate::results::statistics::Summary;

pub struct Robustness<'a> {
    /// For each policy: its share of runs as the best, and its mean excess over each run's best.
    pub policies: Vec<(f64, Summary)>,
    /// The most decisive first.
    pub inputs: Vec<Influence<'a>>,
}

pub struct Influence<'a> {
    pub name: &'a str,
    /// What learning this input before choosing would save (its partial value of information).
    pub value_of_knowing: f64,
    /// The best policy over the lowest and the highest third of its draws.
    pub best_when_low: &'a str,
    pub best_when_high: &'a str,
}

/// The index of the least value; the first of equals.
fn least(values: impl Iterator<Item = f64>) -> usize {
    values.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

/// `None` without uncertain inputs, or without a choice.
pub fn assess(group: &[PolicyResult], goal: Outcome) -> Option<Robustness<'_>> {
    if group.len() < 2 || group[0].inputs.is_empty() {
        return None;
    }
    let scores: Vec<Vec<f64>> = group.iter().map(|policy| policy.values(goal).collect()).collect();
    let (runs, looks) = (scores[0].len(), group[0].looks);
    let best: Vec<f64> = (0..runs)
        .map(|run| scores.iter().map(|policy| policy[run]).fold(f64::INFINITY, f64::min))
        .collect();
    let standing = |policy: &Vec<f64>| {
        let share_of_win = |run: usize| {
            f64::from(policy[run] == best[run])
                / scores.iter().filter(|other| other[run] == best[run]).count() as f64
        };
        (
            (0..runs).map(share_of_win).sum::<f64>() / runs as f64,
            Summary { looks, ..Summary::of((0..runs).map(|run| policy[run] - best[run])) },
        )
    };
    let totals = |runs: &[usize]| {
        scores.iter().map(|policy| runs.iter().map(|&run| policy[run]).sum()).collect::<Vec<f64>>()
    };
    let mut inputs = Vec::new();
    for (name, draws) in group[0].inputs.iter() {
        let mut order: Vec<usize> = (0..runs).collect();
        order.sort_by(|&a, &b| draws[a].total_cmp(&draws[b]));
        let overall = least(totals(&order).into_iter());
        // Each run is judged by the choice that the other runs of its bin would make. Letting it
        // vote on itself would credit an irrelevant input with foresight of the run's luck.
        let mut saved = 0.0;
        for bin in order
            .chunks(runs.div_ceil((runs as f64).cbrt().round().max(1.0) as usize))
            .filter(|bin| bin.len() > 1)
        {
            let totals = totals(bin);
            for &run in bin {
                saved += scores[overall][run]
                    - scores[least(
                        totals.iter().zip(&scores).map(|(total, policy)| total - policy[run]),
                    )][run];
            }
        }
        let [best_when_low, best_when_high] =
            [&order[..runs.div_ceil(3)], &order[runs - runs.div_ceil(3)..]].map(|third| {
                // A tie is no reason to change one's mind.
                let totals = totals(third);
                let best = least(totals.iter().copied());
                group[if totals[best] < totals[overall] { best } else { overall }].name()
            });
        inputs.push(Influence {
            name,
            value_of_knowing: (saved / runs as f64).max(0.0),
            best_when_low,
            best_when_high,
        });
    }
    inputs.sort_by(|a, b| b.value_of_knowing.total_cmp(&a.value_of_knowing));
    Some(Robustness { policies: scores.iter().map(standing).collect(), inputs })
}
