//! The one random generator of a run.

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};
use rand_distr::{Distribution, Poisson};

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// A chance over 1 counts as 1.
    pub fn chance(&mut self, chance: f64) -> bool {
        chance >= 1.0 || (chance > 0.0 && self.uniform() < chance)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    /// Any of `0..count` but `not`.
    pub fn another(&mut self, count: usize, not: usize) -> usize {
        let other = self.below(count - 1);
        other + usize::from(other >= not)
    }

    /// `amount` different numbers of `0..count`, in random order.
    pub fn distinct(&mut self, count: usize, amount: usize) -> Vec<usize> {
        rand::seq::index::sample(&mut self.0, count, amount).into_vec()
    }

    pub fn shuffled<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        items.shuffle(&mut self.0);
        items
    }

    pub fn draw<T>(&mut self, distribution: impl Distribution<T>) -> T {
        distribution.sample(&mut self.0)
    }

    pub fn poisson(&mut self, mean: f64) -> usize {
        if mean > 0.0 { self.draw(Poisson::new(mean).unwrap()) as usize } else { 0 }
    }
}
