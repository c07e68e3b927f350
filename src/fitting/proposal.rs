//! Where a filter looks for the inputs. They are handled as normal scores, so every prior is a
//! standard normal, and a proposal is a mixture of normals.

use serde::{Deserialize, Serialize};

use super::normal::{log_sum, score_of};
use crate::random::Key;

/// The prior keeps this share, so that no weight can be more than its inverse.
const PRIOR_SHARE: f64 = 0.05;
/// Shares of the mixture, each with what it multiplies the posterior's SDs by.
const BROAD: (f64, f64) = (0.15, 2.0);
const CLOSE: (f64, f64) = (0.8, 1.25);
/// In place of the last, once the posterior's shape is known well.
const CLOSER: f64 = 1.1;
/// With this many effective draws for each input, half of `CLOSE` follows the posterior's bends.
const ENOUGH_FOR_BENDS: f64 = 25.0;
const BENDS: usize = 24;
/// The share of the posterior that shapes each of those parts.
const NEIGHBOURHOOD: f64 = 0.25;

/// Scores, with a weight.
pub type Weighted<'a> = (&'a [f64], f64);

#[derive(Clone, Serialize, Deserialize)]
struct Normal {
    mean: Vec<f64>,
    /// The rows of the Cholesky factor of its covariance.
    root: Vec<Vec<f64>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Proposal(Vec<(f64, Normal)>);

/// How many independent points these are worth. Their weights add up to 1.
pub fn effective(points: &[Weighted]) -> f64 {
    1.0 / points.iter().map(|(_, weight)| weight * weight).sum::<f64>()
}

/// The weighted mean and covariance.
pub fn moments(points: &[Weighted]) -> (Vec<f64>, Vec<Vec<f64>>) {
    let (dimensions, total) =
        (0..points[0].0.len(), points.iter().map(|point| point.1).sum::<f64>());
    let average = |value: &dyn Fn(&[f64]) -> f64| {
        points.iter().map(|(x, weight)| weight * value(x)).sum::<f64>() / total
    };
    let mean: Vec<f64> = dimensions.clone().map(|i| average(&|x| x[i])).collect();
    let row = |i: usize| {
        dimensions.clone().map(|j| average(&|x| (x[i] - mean[i]) * (x[j] - mean[j]))).collect()
    };
    let covariance = dimensions.clone().map(row).collect();
    (mean, covariance)
}

impl Normal {
    fn new(mean: Vec<f64>, covariance: impl Fn(usize, usize) -> f64) -> Self {
        let mut root: Vec<Vec<f64>> = Vec::new();
        for i in 0..mean.len() {
            let mut row: Vec<f64> = Vec::new();
            for (j, above) in root.iter().enumerate() {
                row.push((covariance(i, j) - dot(&row, above)) / above[j]);
            }
            row.push((covariance(i, i) - dot(&row, &row)).max(1e-12).sqrt());
            root.push(row);
        }
        Self { mean, root }
    }

    fn covariance(&self, i: usize, j: usize) -> f64 {
        dot(&self.root[i], &self.root[j])
    }

    fn squared_distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let mut solved = Vec::with_capacity(from.len());
        for (i, row) in self.root.iter().enumerate() {
            solved.push((to[i] - from[i] - dot(&solved, row)) / row[i]);
        }
        dot(&solved, &solved)
    }

    /// Without the constant that all normals share.
    fn log_density(&self, scores: &[f64]) -> f64 {
        let log_volume: f64 = self.root.iter().map(|row| libm::log(row[row.len() - 1])).sum();
        -0.5 * self.squared_distance(&self.mean, scores) - log_volume
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

impl Proposal {
    pub fn prior(dimensions: usize) -> Self {
        Self(vec![(1.0, Normal::new(vec![0.0; dimensions], |i, j| f64::from(i == j)))])
    }

    /// Around these points, whose weights add up to 1.
    /// The fewer they are, the more it keeps of this proposal's own spread.
    pub fn adapted(&self, points: &[Weighted]) -> Self {
        let ((mean, covariance), effective) = (moments(points), effective(points));
        let (dimensions, earlier) = (mean.len(), &self.0[self.0.len() - 1].1);
        let kept = 1.0 / effective.max(2.0);
        let around = |scale: f64| {
            Normal::new(mean.clone(), |i, j| {
                scale * scale * (covariance[i][j] + kept * earlier.covariance(i, j))
            })
        };
        let mut parts =
            vec![(PRIOR_SHARE, Self::prior(dimensions).0.remove(0).1), (BROAD.0, around(BROAD.1))];
        let is_known = effective >= ENOUGH_FOR_BENDS * dimensions as f64;
        let (mut share, close) = (CLOSE.0, around(if is_known { CLOSER } else { CLOSE.1 }));
        if dimensions > 1 && is_known {
            share /= 2.0;
            let weights = points.iter().map(|point| point.1);
            for centre in systematic(weights, BENDS, 0.5) {
                let mut near: Vec<_> = points
                    .iter()
                    .map(|point| (close.squared_distance(points[centre].0, point.0), *point))
                    .collect();
                near.sort_by(|one, other| one.0.total_cmp(&other.0));
                let mut taken = 0.0;
                let near = near.into_iter().map(|(_, point)| point).take_while(|point| {
                    taken += point.1;
                    taken - point.1 < NEIGHBOURHOOD
                });
                let (_, local) = moments(&Vec::from_iter(near));
                let covariance = |i: usize, j: usize| local[i][j] + kept * close.covariance(i, j);
                parts.push((
                    share / BENDS as f64,
                    Normal::new(points[centre].0.to_vec(), covariance),
                ));
            }
        }
        parts.push((share, close));
        Self(parts)
    }

    /// Points that each follow the proposal, and together cover it more evenly than chance would.
    pub fn draw(&self, count: usize, key: Key) -> Vec<Vec<f64>> {
        let dimensions = self.0[0].1.mean.len();
        // Roberts' sequence: steps by the powers of the root of x^(d+1) = x + 1.
        let root = (0..50).fold(2.0, |x, _| libm::pow(1.0 + x, 1.0 / (dimensions + 1) as f64));
        let steps: Vec<f64> =
            (1..=dimensions).map(|power| libm::pow(root, -(power as f64))).collect();
        let point = |(index, part): (usize, usize)| {
            let Normal { mean, root } = &self.0[part].1;
            let unit =
                |(axis, step): (u32, &f64)| (key.with(axis).unit() + index as f64 * step).fract();
            let scores: Vec<f64> = (0..).zip(&steps).map(unit).map(score_of).collect();
            mean.iter().zip(root).map(|(mean, row)| mean + dot(row, &scores)).collect()
        };
        let parts = systematic(self.0.iter().map(|part| part.0), count, key.with(-1).unit());
        parts.into_iter().enumerate().map(point).collect()
    }

    /// From its middle, squared.
    pub fn distance(&self, scores: &[f64]) -> f64 {
        let close = &self.0[self.0.len() - 1].1;
        close.squared_distance(&close.mean, scores)
    }

    /// The log of the prior's density over the proposal's.
    pub fn log_weight(&self, scores: &[f64]) -> f64 {
        let parts: Vec<f64> = self
            .0
            .iter()
            .map(|(share, part)| libm::log(*share) + part.log_density(scores))
            .collect();
        -0.5 * dot(scores, scores) - log_sum(parts.iter().copied())
    }
}

/// Picks `count` indexes in order, each as often as its weight deserves to within one. `offset`
/// is uniform on [0, 1). Some weight must be above 0.
pub fn systematic(
    weights: impl Iterator<Item = f64> + Clone,
    count: usize,
    offset: f64,
) -> Vec<usize> {
    let (scale, mut reached) = (count as f64 / weights.clone().sum::<f64>(), 0.0);
    let (mut picked, mut last) = (Vec::with_capacity(count), 0);
    for (index, weight) in weights.enumerate().filter(|(_, weight)| *weight > 0.0) {
        (reached, last) = (reached + weight * scale, index);
        while picked.len() < count && picked.len() as f64 + offset < reached {
            picked.push(index);
        }
    }
    picked.resize(count, last);
    picked
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weighted_draws_from_a_bent_proposal_give_back_the_prior() {
        let bent: Vec<[f64; 2]> = (-100..100)
            .map(|i| f64::from(i) / 100.0)
            .map(|x| [x, x * x + 0.1 * (x * 50.0).sin()])
            .collect();
        let points: Vec<Weighted> = bent.iter().map(|point| (&point[..], 1.0 / 200.0)).collect();
        let proposal = Proposal::prior(2).adapted(&points);
        assert_eq!(proposal.0.len(), BENDS + 3);
        let draws = proposal.draw(100_000, Key::from_seed(1));
        let weighted: Vec<Weighted> =
            draws.iter().map(|x| (&x[..], proposal.log_weight(x).exp() / 1e5)).collect();
        let (total, (mean, covariance)) =
            (weighted.iter().map(|point| point.1).sum::<f64>(), moments(&weighted));
        let errors = [
            total - 1.0,
            mean[0],
            mean[1],
            covariance[0][0] - 1.0,
            covariance[1][1] - 1.0,
            covariance[0][1],
        ];
        assert!(errors.iter().all(|error| error.abs() < 0.02), "{errors:?}");
    }
}
