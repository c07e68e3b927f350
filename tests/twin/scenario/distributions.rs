//! Numbers that differ between people, as a scenario writes them and before any rounding.

use super::{dice::Dice, keys::Keys, maths};
use rand::distr::weighted::WeightedIndex;
use rand_distr::{Gamma, LogNormal, Normal, Weibull};

pub enum Distribution {
    Fixed(f64),
    Uniform { min: f64, max: f64 },
    Geometric { mean: f64 },
    Normal { mean: f64, sd: f64 },
    Gamma { shape: f64, scale: f64 },
    LogNormal { mu: f64, sigma: f64 },
    Weibull { shape: f64, scale: f64 },
    Table { chances: Vec<f64> },
}

impl Distribution {
    pub fn read(mut keys: Keys) -> Distribution {
        let dist = keys.text("dist").expect("`dist`");
        if dist == "uniform" {
            return Self::Uniform { min: keys.required("min"), max: keys.required("max") };
        }
        if dist == "table" {
            return Self::Table { chances: keys.numbers("chances").expect("`chances`") };
        }
        if let Some(mu) = keys.number("mu") {
            return Self::LogNormal { mu, sigma: keys.required("sigma").max(1e-12) };
        }
        let mean = keys.required("mean");
        match (dist.as_str(), keys.number("sd")) {
            ("exponential", None) => Self::Weibull { shape: 1.0, scale: mean },
            ("geometric", None) => Self::Geometric { mean },
            (_, Some(sd)) if sd == 0.0 || sd < mean / 1000.0 => Self::Fixed(mean),
            ("normal", Some(sd)) => Self::Normal { mean, sd },
            ("gamma", Some(sd)) => {
                Self::Gamma { shape: (mean / sd).powi(2), scale: sd * sd / mean }
            }
            ("lognormal", Some(sd)) => {
                let variance = (sd / mean).powi(2).ln_1p();
                Self::LogNormal { mu: mean.ln() - variance / 2.0, sigma: variance.sqrt() }
            }
            ("weibull", Some(sd)) => {
                let ln_moment = |order: f64, shape: f64| maths::ln_gamma(1.0 + order / shape);
                let shape = maths::bisect(0.02, 2000.0, |shape| {
                    ln_moment(2.0, shape) - 2.0 * ln_moment(1.0, shape)
                        > (sd / mean).powi(2).ln_1p()
                });
                Self::Weibull { shape, scale: mean / ln_moment(1.0, shape).exp() }
            }
            _ => panic!("the twin does not support this `{dist}` distribution"),
        }
    }

    /// For an `x` halfway between two whole numbers.
    pub fn chance_below(&self, x: f64) -> f64 {
        match *self {
            Self::Fixed(value) => f64::from(value < x),
            Self::Uniform { min, .. } if x <= min => 0.0,
            Self::Uniform { min, max } => (x - min) / (max - min),
            Self::Geometric { mean } => 1.0 - (1.0 - 1.0 / mean).powf(x.floor()),
            Self::Normal { mean, sd } => maths::normal_cdf((x - mean) / sd),
            Self::Gamma { shape, scale } => maths::gamma_cdf(shape, x / scale),
            Self::LogNormal { mu, sigma } => maths::normal_cdf((x.ln() - mu) / sigma),
            Self::Weibull { shape, scale } => 1.0 - (-(x / scale).powf(shape)).exp(),
            Self::Table { ref chances } => {
                chances.iter().take(x.ceil() as usize).sum::<f64>() / chances.iter().sum::<f64>()
            }
        }
    }

    pub fn draw(&self, dice: &mut Dice) -> f64 {
        match *self {
            Self::Fixed(value) => value,
            Self::Uniform { min, max } => min + dice.uniform() * (max - min),
            Self::Geometric { mean } => (1..).find(|_| dice.chance(1.0 / mean)).unwrap().into(),
            Self::Normal { mean, sd } => dice.draw(Normal::new(mean, sd).unwrap()).max(0.0),
            Self::Gamma { shape, scale } => dice.draw(Gamma::new(shape, scale).unwrap()),
            Self::LogNormal { mu, sigma } => dice.draw(LogNormal::new(mu, sigma).unwrap()),
            Self::Weibull { shape, scale } => dice.draw(Weibull::new(scale, shape).unwrap()),
            Self::Table { ref chances } => dice.draw(WeightedIndex::new(chances).unwrap()) as f64,
        }
    }

    /// A draw conditioned on being at most `most`, or `most` itself if next to none is.
    pub fn draw_at_most(&self, most: f64, dice: &mut Dice) -> f64 {
        (0..10_000).map(|_| self.draw(dice)).find(|&value| value <= most).unwrap_or(most)
    }
}
