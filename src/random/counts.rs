//! Draws of whole numbers.

use rand_distr::{Binomial, Distribution, Poisson};

use crate::random::key::Key;

pub fn binomial(key: Key, trials: u32, chance: f64) -> u32 {
    Binomial::new(trials.into(), chance.clamp(0.0, 1.0))
        .map_or(0, |law| law.sample(&mut key.stream()) as u32)
}

/// How many of the `marked` are among `drawn` people taken at random from them and the `others`.
pub fn hypergeometric(key: Key, mut marked: u32, mut others: u32, mut drawn: u32) -> u32 {
    // Coins split everyone at random into a front and a back. The draw then ends in one of the two,
    // and near its edge, so few rounds are needed however many people there are.
    let (mut taken, mut stream) = (0, key.stream());
    while drawn > 0 && drawn < marked + others {
        let chance = f64::from(drawn) / f64::from(marked + others);
        let front = [marked, others].map(|count| binomial(stream.draw(), count, chance));
        if front[0] + front[1] <= drawn {
            (taken, drawn) = (taken + front[0], drawn - front[0] - front[1]);
            (marked, others) = (marked - front[0], others - front[1]);
        } else {
            [marked, others] = front;
        }
    }
    taken + if drawn > 0 { marked } else { 0 }
}

#[inline]
pub fn poisson(key: Key, mean: f64) -> u32 {
    const FEW: f64 = 30.0;
    if mean < FEW {
        // The chance of none is at least 1 - mean, which settles most draws of a small mean.
        let mut left = key.unit();
        if left < 1.0 - mean {
            return 0;
        }
        let (mut chance, mut count) = (libm::exp(-mean), 0);
        while left >= chance && chance > 1e-17 {
            (left, count) = (left - chance, count + 1);
            chance *= mean / f64::from(count);
        }
        return count;
    }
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

#[cfg(test)]
mod tests {
    use statrs::distribution::{Discrete, Hypergeometric};

    use super::*;

    #[test]
    fn hypergeometric_draws_follow_their_law() {
        const DRAWS: u32 = 20_000;
        for (marked, others, drawn) in [(3, 9, 5), (100, 900, 4), (6, 1, 6), (0, 5, 2), (4, 3, 7)] {
            let law = Hypergeometric::new((marked + others).into(), marked.into(), drawn.into());
            let draw = |index| hypergeometric(Key::from_seed(1).with(index), marked, others, drawn);
            let draws: Vec<u32> = (0..DRAWS).map(draw).collect();
            for value in 0..=drawn {
                let expected = f64::from(DRAWS) * law.unwrap().pmf(value.into());
                let seen = draws.iter().filter(|&&draw| draw == value).count() as f64;
                assert!((seen - expected).abs() <= 4.0 * expected.sqrt() + 1e-6, "{value}: {seen}");
            }
        }
        let large = hypergeometric(Key::from_seed(1), 20_000_000, 60_000_000, 400_000);
        assert!(large.abs_diff(100_000) < 1100, "four SDs: {large}");
        assert_eq!(hypergeometric(Key::from_seed(1), 5, 2, 100), 5);
    }
}
