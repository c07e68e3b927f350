//! Independent filters as one sample, and how far they agree.

use super::filter::Filtered;
use super::normal::log_sum;
use super::proposal::{Weighted, effective};
use crate::engines::process::Present;
use crate::results::fit::Draw;

/// Stands for an error that the filters cannot measure.
const UNKNOWN_ERROR: f64 = 9.99;

pub struct Pool<'a> {
    pub filters: &'a [Filtered],
    /// Each filter's share: by its particles, and the probability that it gives the counts.
    shares: Vec<f64>,
    pub log_evidence: f64,
}

impl<'a> Pool<'a> {
    /// `None` if no particle of any survived.
    pub fn of(filters: &'a [Filtered]) -> Option<Self> {
        let log_mass = |filter: &Filtered| {
            if filter.draws.is_empty() {
                f64::NEG_INFINITY
            } else {
                filter.log_evidence + libm::log(filter.particles as f64)
            }
        };
        let total =
            Some(log_sum(filters.iter().map(log_mass))).filter(|total| total.is_finite())?;
        let shares = filters.iter().map(|filter| libm::exp(log_mass(filter) - total)).collect();
        let particles: usize = filters.iter().map(|filter| filter.particles).sum();
        Some(Self { filters, shares, log_evidence: total - libm::log(particles as f64) })
    }

    pub fn particles(&self) -> usize {
        self.filters.iter().map(|filter| filter.particles).sum()
    }

    /// With weights that add up to 1.
    pub fn draws(&self) -> impl Iterator<Item = (&'a Draw, Present, f64)> + Clone {
        let of_filter = |(filter, &share): (&'a Filtered, &f64)| {
            filter.draws.iter().map(move |(draw, present, weight)| (draw, *present, share * weight))
        };
        self.filters.iter().zip(&self.shares).flat_map(of_filter)
    }

    /// Each setting of the inputs once.
    pub fn settings(&self) -> Vec<Weighted<'a>> {
        let draws: Vec<_> = self.draws().filter(|draw| draw.2 > 0.0).collect();
        let by_setting = draws.chunk_by(|one, other| {
            (one.0.filter, one.0.setting) == (other.0.filter, other.0.setting)
        });
        by_setting
            .map(|same| (&same[0].0.scores[..], same.iter().map(|draw| draw.2).sum()))
            .collect()
    }

    pub fn effective_settings(&self) -> f64 {
        effective(&self.settings())
    }

    /// The jackknife's standard error, from what each filter's absence does to an estimate.
    fn jackknife(&self, shift_without: impl Fn(usize) -> f64) -> f64 {
        let count = self.filters.len() as f64;
        let squares: f64 =
            (0..self.filters.len()).map(|filter| shift_without(filter).powi(2)).sum();
        (squares * (count - 1.0) / count).sqrt().min(UNKNOWN_ERROR)
    }

    /// The standard error of a posterior mean, in posterior SDs.
    fn error_of(&self, value: impl Fn(&Draw, Present) -> f64) -> f64 {
        let mean: f64 =
            self.draws().map(|(draw, present, weight)| weight * value(draw, present)).sum();
        let variance: f64 = self
            .draws()
            .map(|(draw, present, weight)| weight * (value(draw, present) - mean).powi(2))
            .sum();
        if variance.sqrt() <= 1e-9 * mean.abs() {
            return 0.0;
        }
        self.jackknife(|filter| {
            let (draws, share) = (self.filters[filter].draws.iter(), self.shares[filter]);
            let departure: f64 =
                draws.map(|(draw, present, weight)| weight * (value(draw, *present) - mean)).sum();
            departure * share / (1.0 - share) / variance.sqrt()
        })
    }

    /// The largest over the inputs and today's state.
    pub fn error(&self, dimensions: usize) -> f64 {
        let of_inputs = (0..dimensions).map(|input| self.error_of(|draw, _| draw.scores[input]));
        let of_today =
            [self.error_of(|_, today| today.infected), self.error_of(|_, today| today.active)];
        of_inputs.chain(of_today).fold(0.0, f64::max)
    }

    pub fn log_evidence_error(&self) -> f64 {
        let particles = self.particles() as f64;
        self.jackknife(|filter| {
            libm::log(
                (1.0 - self.shares[filter])
                    / (1.0 - self.filters[filter].particles as f64 / particles),
            )
        })
    }
}
