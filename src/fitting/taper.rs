//! How a filter's particles are shared over its days. As an outbreak grows each one costs more, so
//! unless the later counts also add more noise, the same work does more good on the earlier days.

use serde::{Deserialize, Serialize};

/// The share of its first particles that a filter keeps whatever they cost.
const LEAST_SHARE: f64 = 0.25;
/// Even a day that tells nothing is taken to add this much, since today's state must stay varied.
const LEAST_VARIANCE: f64 = 0.05;
/// Days on each side that are taken with a day, so that weekends and gaps do not count.
const REACH: usize = 3;

/// What one day was like in one filter.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Toll {
    /// The relative variance that it added to the weights.
    pub variance: f64,
    /// For one particle.
    pub work: f64,
}

/// For each day from 1, the share of the first particles that should live it. It never rises.
/// The least variance for some work has them in proportion to the root of variance over work.
pub fn shares<'a>(filters: impl Iterator<Item = &'a [Toll]> + Clone) -> Vec<f64> {
    let days = filters.clone().map(<[Toll]>::len).max().unwrap_or(0);
    let worth = |day: usize| {
        let near = day.saturating_sub(REACH)..days.min(day + REACH + 1);
        let tolls = filters.clone().filter(|tolls| tolls.len() == days);
        let (variance, work) =
            tolls.flat_map(|tolls| &tolls[near.clone()]).fold((0.0, 0.0), |sums, toll| {
                (sums.0 + toll.variance + LEAST_VARIANCE, sums.1 + toll.work)
            });
        (variance / work).sqrt()
    };
    let mut worths = Vec::from_iter((0..days).map(worth));
    for day in (1..days).rev() {
        worths[day - 1] = worths[day - 1].max(worths[day]);
    }
    worths.iter().map(|worth| (worth / worths[0]).max(LEAST_SHARE)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn particles_thin_out_only_where_work_outgrows_variance() {
        let shares_with = |variance: fn(f64) -> f64| {
            let toll =
                |day: i32| Toll { variance: variance(1.1f64.powi(day)), work: 1.1f64.powi(day) };
            shares([&Vec::from_iter((0..60).map(toll))[..]].into_iter())
        };
        let thinned = shares_with(|_| 1.0);
        assert!((thinned[14] / thinned[4] - 1.1f64.powi(-5)).abs() < 1e-12);
        assert_eq!((thinned[0], thinned[59]), (1.0, LEAST_SHARE));
        assert_eq!(shares_with(|work| work * work), [1.0; 60]);
    }
}
