//! Durations, held as the distribution of whole days that they round to.

use super::{Day, dice::Dice, keys::Keys, maths};

/// Entry k is the chance of k days or fewer.
pub struct Duration(Vec<f64>);

impl Duration {
    pub fn fixed(days: f64) -> Duration {
        Duration::rounded(|x| f64::from(days < x))
    }

    pub fn read(mut keys: Keys) -> Duration {
        let dist = keys.text("dist").expect("`dist`");
        let lognormal = |mu: f64, sigma: f64| {
            Duration::rounded(|x| maths::normal_cdf((x.ln() - mu) / sigma.max(1e-12)))
        };
        if dist == "uniform" {
            let (min, max) = (keys.required("min"), keys.required("max"));
            return Duration::rounded(|x| if x <= min { 0.0 } else { (x - min) / (max - min) });
        }
        if let Some(mu) = keys.number("mu") {
            return lognormal(mu, keys.required("sigma"));
        }
        let mean = keys.required("mean");
        match (dist.as_str(), keys.number("sd")) {
            ("exponential", None) => Duration::rounded(|x| 1.0 - (-x / mean).exp()),
            ("geometric", None) => Duration::rounded(|x| 1.0 - (1.0 - 1.0 / mean).powf(x.floor())),
            (_, Some(sd)) if sd == 0.0 || sd < mean / 1000.0 => Duration::fixed(mean),
            ("normal", Some(sd)) => Duration::rounded(|x| maths::normal_cdf((x - mean) / sd)),
            ("gamma", Some(sd)) => {
                Duration::rounded(|x| maths::gamma_cdf((mean / sd).powi(2), x * mean / (sd * sd)))
            }
            ("lognormal", Some(sd)) => {
                let variance = (sd / mean).powi(2).ln_1p();
                lognormal(mean.ln() - variance / 2.0, variance.sqrt())
            }
            ("weibull", Some(sd)) => {
                let ln_moment = |order: f64, shape: f64| maths::ln_gamma(1.0 + order / shape);
                let shape = maths::bisect(0.02, 2000.0, |shape| {
                    ln_moment(2.0, shape) - 2.0 * ln_moment(1.0, shape)
                        > (sd / mean).powi(2).ln_1p()
                });
                let scale = mean / ln_moment(1.0, shape).exp();
                Duration::rounded(|x| 1.0 - (-(x / scale).powf(shape)).exp())
            }
            _ => panic!("the twin does not support this `{dist}` duration"),
        }
    }

    /// Halves round up, and whatever is negative counts as 0.
    fn rounded(chance_below: impl Fn(f64) -> f64) -> Duration {
        let chances = (0..100_000).map(|days| chance_below(f64::from(days) + 0.5));
        Duration(chances.take_while(|&chance| chance < 1.0 - 1e-12).collect())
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

    /// A draw conditioned on `least..=most`, or the nearer end if none can fall there.
    pub fn draw_between(&self, least: Day, most: Day, dice: &mut Dice) -> Day {
        let low = self.up_to(least - 1);
        self.quantile(low + dice.uniform() * (self.up_to(most) - low)).clamp(least, most)
    }
}
