//! How a forecast did on the counts that came later.

use crate::results::counts::{Count, CountSeries};
use crate::results::fit::Score;

/// "Next week is like last week": the latest complete count a whole number of weeks earlier, or
/// else the latest count, scaled to the same days.
fn naive(counts: &[Count], later: &Count) -> Option<f64> {
    let mut complete = counts.iter().rev().filter(|count| !count.is_incomplete);
    let is_alike =
        |count: &&Count| (later.last - count.last) % 7 == 0 && count.days() == later.days();
    let earlier = complete.clone().take(14).find(is_alike).or_else(|| complete.next())?;
    Some(earlier.value * f64::from(later.days()) / f64::from(earlier.days()))
}

/// The share of the ranks that `value` could take among `sorted` which lie in their middle. Ties
/// would otherwise make a range of small counts cover more than it claims.
fn covered(sorted: &[f64], value: f64, middle: f64) -> f64 {
    let rank = |count: usize| count as f64 / (sorted.len() + 1) as f64;
    let (low, high) = (
        rank(sorted.partition_point(|&x| x < value)),
        rank(sorted.partition_point(|&x| x <= value) + 1),
    );
    (high.min(0.5 + middle / 2.0) - low.max(0.5 - middle / 2.0)).max(0.0) / (high - low)
}

/// The continuous ranked probability score: E|X - y| - E|X - X'| / 2.
fn crps(sorted: &[f64], value: f64) -> f64 {
    let size = sorted.len() as f64;
    let term = |(rank, x): (u32, &f64)| {
        (x - value).abs() / size - (2.0 * f64::from(rank) + 1.0 - size) * x / (size * size)
    };
    (0..).zip(sorted).map(term).sum()
}

/// `forecasts` has draws of each later count.
pub fn score(series: &CountSeries, mut forecasts: Vec<Vec<f64>>) -> Option<Score> {
    forecasts.iter_mut().for_each(|draws| draws.sort_by(f64::total_cmp));
    let counts = Some(series.later.len()).filter(|&counts| counts > 0)?;
    let mean = |of: &dyn Fn(&[f64], f64) -> f64| {
        forecasts
            .iter()
            .zip(&series.later)
            .map(|(sorted, count)| of(sorted, count.value))
            .sum::<f64>()
            / counts as f64
    };
    let naive_errors =
        series.later.iter().map(|later| Some((naive(&series.counts, later)? - later.value).abs()));
    Some(Score {
        counts,
        coverage_50: mean(&|sorted, value| covered(sorted, value, 0.5)),
        coverage_90: mean(&|sorted, value| covered(sorted, value, 0.9)),
        mean_error: mean(&|sorted, value| (sorted[sorted.len() / 2] - value).abs()),
        crps: mean(&crps),
        naive_error: naive_errors.sum::<Option<f64>>().map(|sum| sum / counts as f64),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_forecast_is_scored_as_by_hand() {
        let count = |day: i32, value| Count { first: day, last: day, value, is_incomplete: false };
        let counts = (1..=10).map(|day| count(day, day.into())).collect();
        let later = vec![count(11, 3.0), count(19, 9.0)];
        let series =
            CountSeries { name: String::new(), counts, later, step: Some(1), weekdays: None };
        let score = score(&series, vec![vec![4.0, 1.0, 2.0], vec![5.0; 3]]).unwrap();
        // Days 4 and 5 stand for days 11 and 19. The first CRPS is 4/3 - 2/3.
        assert_eq!((score.naive_error, score.mean_error, score.coverage_50), (Some(2.5), 2.5, 0.5));
        assert!((score.crps - (2.0 / 3.0 + 4.0) / 2.0).abs() < 1e-12);
    }
}
