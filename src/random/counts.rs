//! Draws of whole numbers.

use rand_distr::{Binomial, Distribution, Poisson};

use crate::random::key::Key;

pub fn binomial(key: Key, trials: u32, chance: f64) -> u32 {
    Binomial::new(trials.into(), chance.clamp(0.0, 1.0))
        .map_or(0, |law| law.sample(&mut key.stream()) as u32)
}

pub fn poisson(key: Key, mean: f64) -> u32 {
    // The constructor refuses a mean of 0, whose draw is 0.
    Poisson::new(mean).map_or(0, |law| law.sample(&mut key.stream()) as u32)
}

/// A choice among 0, 1, 2, ... in proportion to given weights.
#[derive(Debug, Clone, PartialEq)]
pub struct Weighted {
    /// `before[i]` is the chance of a choice below i; the last entry is 1.
    before: Vec<f64>,
}

impl Weighted {
    /// The weights must not be negative or all 0.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut total = 0.0;
        let mut before = vec![0.0];
        before.extend(weights.into_iter().map(|weight| {
            total += weight;
            total
        }));
        before.iter_mut().for_each(|sum| *sum /= total);
        Self { before }
    }

    pub fn choices(&self) -> u32 {
        self.before.len() as u32 - 1
    }

    pub fn chance_between(&self, from: u32, before: u32) -> f64 {
        self.before[before as usize] - self.before[from as usize]
    }

    /// The highest choice that can come up.
    pub fn highest(&self) -> u32 {
        self.before.partition_point(|&sum| sum < 1.0) as u32 - 1
    }

    pub fn mean_of(&self, value: impl Fn(u32) -> f64) -> f64 {
        (0..self.choices())
            .map(|choice| self.chance_between(choice, choice + 1) * value(choice))
            .sum()
    }

    pub fn draw(&self, key: Key) -> u32 {
        let unit = key.unit();
        self.before.partition_point(|&sum| sum <= unit) as u32 - 1
    }

    /// How often each choice comes up in `trials` draws.
    pub fn tally(&self, key: Key, mut trials: u32) -> impl Iterator<Item = u32> {
        (0..=self.highest()).map(move |choice| {
            let chance = self.chance_between(choice, choice + 1)
                / self.chance_between(choice, self.choices());
            let count = binomial(key.with(choice), trials, chance);
            trials -= count;
            count
        })
    }
}
