//! Lengths of time that may vary between people.

use std::sync::Arc;

use rand_distr::{Distribution, Exp1, Gamma, StandardNormal};
use statrs::function::gamma::gamma_lr;

use crate::random::counts::Weighted;
use crate::random::key::Key;

#[derive(Debug, Clone, PartialEq)]
pub enum Duration {
    Fixed(f64),
    Exponential {
        mean: f64,
    },
    /// On 1, 2, 3, ...
    Geometric {
        mean: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
    },
    /// Negative draws count as 0.
    Normal {
        mean: f64,
        sd: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    Uniform {
        min: f64,
        max: f64,
    },
    /// On 0, 1, 2, ...
    Table(Arc<Weighted>),
}

fn standard_normal_below(z: f64) -> f64 {
    0.5 * libm::erfc(-z / std::f64::consts::SQRT_2)
}

impl Duration {
    pub fn gamma(mean: f64, sd: f64) -> Self {
        Self::Gamma { shape: (mean / sd) * (mean / sd), scale: sd * sd / mean }
    }

    pub fn lognormal(mean: f64, sd: f64) -> Self {
        let variance = libm::log1p((sd / mean) * (sd / mean));
        Self::Lognormal { mu: libm::log(mean) - variance / 2.0, sigma: variance.sqrt() }
    }

    /// The shape has no closed form, but the spread falls as it rises, so bisection finds it.
    pub fn weibull(mean: f64, sd: f64) -> Self {
        let wanted = libm::log1p((sd / mean) * (sd / mean));
        let (mut low, mut high) = (0.01f64, 1e5f64);
        for _ in 0..64 {
            let shape = (low * high).sqrt();
            let spread = libm::lgamma(1.0 + 2.0 / shape) - 2.0 * libm::lgamma(1.0 + 1.0 / shape);
            if spread > wanted { low = shape } else { high = shape }
        }
        Self::Weibull { shape: low, scale: mean / libm::tgamma(1.0 + 1.0 / low) }
    }

    /// Before any rounding to whole days.
    pub fn mean(&self) -> f64 {
        match *self {
            Self::Fixed(mean) | Self::Exponential { mean } | Self::Geometric { mean } => mean,
            Self::Gamma { shape, scale } => shape * scale,
            Self::Normal { mean, sd } => {
                let density =
                    libm::exp(-0.5 * (mean / sd) * (mean / sd)) / std::f64::consts::TAU.sqrt();
                mean * standard_normal_below(mean / sd) + sd * density
            }
            Self::Weibull { shape, scale } => scale * libm::tgamma(1.0 + 1.0 / shape),
            Self::Lognormal { mu, sigma } => libm::exp(mu + sigma * sigma / 2.0),
            Self::Uniform { min, max } => min.midpoint(max),
            Self::Table(ref chances) => chances.mean_of(f64::from),
        }
    }

    /// An unrounded draw, as a multiple of the mean; 0 if the mean is.
    pub fn in_means(&self, key: Key) -> f64 {
        match *self {
            Self::Fixed(days) => f64::from(days > 0.0),
            Self::Exponential { .. } => Exp1.sample(&mut key.stream()),
            _ => self.draw(key) / self.mean(),
        }
    }

    /// Unrounded.
    pub fn draw(&self, key: Key) -> f64 {
        let exponential = || -> f64 { Exp1.sample(&mut key.stream()) };
        let normal = || -> f64 { StandardNormal.sample(&mut key.stream()) };
        match *self {
            Self::Fixed(days) => days,
            Self::Exponential { mean } => mean * exponential(),
            Self::Geometric { mean } => 1.0 + (exponential() / -libm::log1p(-1.0 / mean)).floor(),
            Self::Gamma { shape, scale } => {
                Gamma::new(shape, scale).map_or(0.0, |law| law.sample(&mut key.stream()))
            }
            Self::Normal { mean, sd } => (mean + sd * normal()).max(0.0),
            Self::Weibull { shape, scale } => scale * libm::pow(exponential(), 1.0 / shape),
            Self::Lognormal { mu, sigma } => libm::exp(mu + sigma * normal()),
            Self::Uniform { min, max } => min + (max - min) * key.unit(),
            Self::Table(ref chances) => chances.draw(key).into(),
        }
    }

    /// The chance of a draw below `days`, which must be positive.
    pub fn chance_below(&self, days: f64) -> f64 {
        match *self {
            Self::Fixed(length) => f64::from(length < days),
            Self::Exponential { mean } => -libm::expm1(-days / mean),
            Self::Geometric { mean } => 1.0 - libm::pow(1.0 - 1.0 / mean, days.ceil() - 1.0),
            Self::Gamma { shape, scale } => gamma_lr(shape, days / scale),
            Self::Normal { mean, sd } => standard_normal_below((days - mean) / sd),
            Self::Weibull { shape, scale } => -libm::expm1(-libm::pow(days / scale, shape)),
            Self::Lognormal { mu, sigma } => standard_normal_below((libm::log(days) - mu) / sigma),
            Self::Uniform { min, max } => ((days - min) / (max - min)).clamp(0.0, 1.0),
            Self::Table(ref chances) => {
                chances.chance_between(0, chances.choices().min(days.ceil() as u32))
            }
        }
    }
}
