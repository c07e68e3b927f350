//! Random values, as a scenario would state them.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn happens(&mut self, chance: f64) -> bool {
        self.0.random_bool(chance)
    }

    pub fn whole(&mut self, least: u32, most: u32) -> u32 {
        self.0.random_range(least..=most)
    }

    pub fn number(&mut self, least: f64, most: f64) -> f64 {
        (self.0.random_range(least..most) * 1000.0).round() / 1000.0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.whole(0, choices.len() as u32 - 1) as usize].clone()
    }

    pub fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        (1..items.len()).for_each(|last| items.swap(last, self.whole(0, last as u32) as usize));
        items
    }

    /// A fixed number of days, or any distribution with a mean in about that range.
    pub fn duration(&mut self, least: u32, most: u32) -> Value {
        let days = self.whole(least, most);
        let mean = f64::from(days) + 0.3;
        match self.whole(0, 13) {
            0 => json!({ "dist": "exponential", "mean": mean }),
            1 => json!({ "dist": "geometric", "mean": mean.max(1.0) }),
            2 => json!({ "dist": "uniform", "min": least, "max": most + 1 }),
            3..=6 => {
                let dist = self.pick(&["gamma", "normal", "weibull", "lognormal"]);
                json!({ "dist": dist, "mean": mean, "sd": mean * 0.4 })
            }
            _ => days.into(),
        }
    }

    /// An unrounded number in this range, or a distribution with its mean there.
    pub fn quantity(&mut self, least: f64, most: f64) -> Value {
        let mean = self.number(least, most);
        match self.whole(0, 3) {
            0 => mean.into(),
            1 => json!({ "dist": "uniform", "min": least, "max": most }),
            _ => {
                let dist = self.pick(&["gamma", "normal", "weibull", "lognormal"]);
                json!({ "dist": dist, "mean": mean, "sd": (most - least) * 0.4 })
            }
        }
    }

    /// A generator whose draws do not move this one's.
    pub fn split(&mut self) -> Self {
        Self::new(self.0.random())
    }

    /// Sets a key with this chance.
    pub fn sometimes<T: Into<Value>>(
        &mut self,
        chance: f64,
        table: &mut Value,
        key: &str,
        value: impl FnOnce(&mut Self) -> T,
    ) {
        if self.happens(chance) {
            table[key] = value(self).into();
        }
    }

    /// Sets some of these keys, which are chances, below 1.
    pub fn weaken(&mut self, table: &mut Value, keys: &[&str]) {
        for key in keys {
            self.sometimes(0.35, table, key, |dice| dice.number(0.3, 0.95));
        }
    }
}
