//! Durations, held as the distribution of whole days that they round to.

use super::{Day, dice::Dice, distributions::Distribution};

/// Entry k is the chance of k days or fewer.
pub struct Duration(Vec<f64>);

impl Duration {
    /// Halves round up, and whatever is negative counts as 0.
    pub fn rounded(distribution: Distribution) -> Duration {
        Duration::from_chances(|days| distribution.chance_below(f64::from(days) + 0.5))
    }

    /// The sum of two independent durations.
    pub fn plus(&self, other: &Duration) -> Duration {
        Duration::from_chances(|days| {
            (0..=days).map(|own| self.chance_of(own) * other.up_to(days - own)).sum()
        })
    }

    fn from_chances(up_to: impl Fn(Day) -> f64) -> Duration {
        Duration((0..100_000).map(up_to).take_while(|&chance| chance < 1.0 - 1e-12).collect())
    }

    pub fn at_least_one(mut self) -> Duration {
        match self.0.first_mut() {
            Some(chance_of_none) => *chance_of_none = 0.0,
            None => self.0.push(0.0),
        }
        self
    }

    /// The chance of lasting over 0, 1, 2, ... days, for as long as there is any.
    pub fn survival(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|chance| 1.0 - chance)
    }

    pub fn chance_of(&self, days: Day) -> f64 {
        self.up_to(days) - self.up_to(days - 1)
    }

    fn up_to(&self, days: Day) -> f64 {
        if days < 0 { 0.0 } else { *self.0.get(days as usize).unwrap_or(&1.0) }
    }

    pub fn is_fixed(&self) -> bool {
        self.0.iter().all(|&chance| chance == 0.0)
    }

    pub fn quantile(&self, quantile: f64) -> Day {
        self.0.partition_point(|&chance| chance <= quantile) as Day
    }

    pub fn draw(&self, dice: &mut Dice) -> Day {
        self.quantile(dice.uniform())
    }

    /// Conditioned on `least..=most`, or the nearer end if none can fall there.
    pub fn quantile_between(&self, quantile: f64, least: Day, most: Day) -> Day {
        let low = self.up_to(least - 1);
        self.quantile(low + quantile * (self.up_to(most) - low)).clamp(least, most)
    }
}
