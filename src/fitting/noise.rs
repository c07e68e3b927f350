//! The law of one count, given a run.

use libm::{exp, lgamma, log, log1p};
use rand_distr::{Distribution, Gamma, Poisson};
use statrs::function::beta::beta_reg;
use statrs::function::gamma::gamma_lr;

use super::normal::{log_sum, score_of};
use crate::random::{Key, binomial};
use crate::results::fit::level_of;

/// With both its parameters above this, the beta function converges too slowly, and is near normal.
const LARGE: f64 = 5000.0;

/// A guess never has less than this share of a Poisson count's variance.
const SHARPEST: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Law {
    Poisson {
        mean: f64,
    },
    NegativeBinomial {
        mean: f64,
        dispersion: f64,
    },
    /// Plus a Poisson background.
    Binomial {
        people: f64,
        chance: f64,
        background: f64,
    },
}

/// count x log(x), where no count makes any x harmless.
fn times_log(count: f64, x: f64) -> f64 {
    if count == 0.0 { 0.0 } else { count * log(x) }
}

/// The log of size (size + 1) ... (size + count - 1) x chance^count.
fn log_rising(size: f64, count: f64, chance: f64) -> f64 {
    match count {
        0.0 => 0.0,
        ..=16.0 if count.fract() == 0.0 => {
            log((0..count as u32).map(|step| (size + f64::from(step)) * chance).product())
        }
        _ => lgamma(size + count) - lgamma(size) + count * log(chance),
    }
}

fn log_poisson(count: f64, mean: f64) -> f64 {
    times_log(count, mean) - mean - lgamma(count + 1.0)
}

fn log_binomial(count: f64, people: f64, chance: f64) -> f64 {
    lgamma(people + 1.0) - lgamma(count + 1.0) - lgamma(people - count + 1.0)
        + times_log(count, chance)
        + times_log(people - count, 1.0 - chance)
}

fn beta_below(a: f64, b: f64, x: f64) -> f64 {
    if a.min(b) < LARGE {
        return beta_reg(a, b, x.clamp(0.0, 1.0));
    }
    let mean = a / (a + b);
    level_of((x - mean) / (mean * (1.0 - mean) / (a + b + 1.0)).sqrt())
}

/// The background counts that matter, given that there are at least `least`.
fn backgrounds(least: f64, most: f64, mean: f64) -> impl Iterator<Item = f64> + Clone {
    let reach = if mean > 0.0 { 12.0 + 8.0 * mean.sqrt() } else { 0.0 };
    let (first, last) =
        (least.max((mean - reach).min(most - reach)), most.min(least.max(mean) + reach));
    (first.max(0.0) as u64..=last as u64).map(|count| count as f64)
}

impl Law {
    pub fn mean(self) -> f64 {
        match self {
            Self::Poisson { mean } | Self::NegativeBinomial { mean, .. } => mean,
            Self::Binomial { people, chance, background } => people * chance + background,
        }
    }

    pub fn log_chance(self, count: f64) -> f64 {
        match self {
            _ if !self.mean().is_finite() => f64::NEG_INFINITY,
            Self::Poisson { mean } => log_poisson(count, mean),
            Self::NegativeBinomial { mean, dispersion } => {
                lgamma(count + dispersion)
                    - lgamma(dispersion)
                    - lgamma(count + 1.0)
                    - dispersion * log1p(mean / dispersion)
                    + times_log(count, mean / (mean + dispersion))
            }
            Self::Binomial { people, chance, background } => {
                let with = |extra| {
                    log_poisson(extra, background) + log_binomial(count - extra, people, chance)
                };
                log_sum(backgrounds((count - people).max(0.0), count, background).map(with))
            }
        }
    }

    pub fn chance_of_at_least(self, count: f64) -> f64 {
        let tail = match self {
            _ if count <= 0.0 => return 1.0,
            _ if !(self.mean() > 0.0 && self.mean().is_finite()) => return 0.0,
            Self::Poisson { mean } => gamma_lr(count, mean),
            Self::NegativeBinomial { mean, dispersion } => {
                beta_below(count, dispersion, mean / (mean + dispersion))
            }
            Self::Binomial { people, chance, background } => {
                let with = |extra: f64| {
                    let tail = match count - extra {
                        needed if needed <= 0.0 => 1.0,
                        needed if needed > people => 0.0,
                        needed => beta_below(needed, people - needed + 1.0, chance),
                    };
                    exp(log_poisson(extra, background)) * tail
                };
                backgrounds(0.0, f64::MAX, background).map(with).sum()
            }
        };
        tail.max(exp(self.log_chance(count))).min(1.0)
    }

    /// The log of how much less likely `count` is with this mean than with its own. It is never
    /// infinite, so it can guide a filter where the law itself would only refuse.
    pub fn closeness(self, count: f64) -> f64 {
        let (count, mean) = (count + 0.05, self.mean() + 0.05);
        match self {
            Self::NegativeBinomial { dispersion, .. } => {
                count * log(mean / count)
                    - (count + dispersion) * log((mean + dispersion) / (count + dispersion))
            }
            _ => count * log(mean / count) + count - mean,
        }
    }

    /// Roughly the log probability of `count`, but for a constant, if the mean is still to rise by an
    /// amount with the mean `rise` and this variance. It is finite if `rise` is above 0.
    pub fn rough_log_chance(self, count: f64, rise: f64, variance: f64) -> f64 {
        let mean = self.mean() + rise;
        // The count's variance, less a Poisson count's.
        let excess = variance
            + match self {
                Self::Poisson { .. } => 0.0,
                Self::NegativeBinomial { dispersion, .. } => mean * mean / dispersion,
                Self::Binomial { chance, .. } => -chance * mean,
            };
        if excess > 1e-6 * mean {
            let (size, chance) = (mean * mean / excess, excess / (mean + excess));
            return log_rising(size, count, chance) + size * log(1.0 - chance);
        }
        let scale = (1.0 + excess / mean).max(SHARPEST);
        let peak = times_log(count, count) - count;
        peak + (times_log(count, mean) - mean - peak) / scale
            - 0.5 * times_log(count.min(1.0), scale)
    }

    /// Standard normal, if the count follows this law. `key` breaks the ties of whole numbers.
    pub fn normal_score(self, count: f64, key: Key) -> f64 {
        -score_of(self.chance_of_at_least(count + 1.0) + key.unit() * exp(self.log_chance(count)))
    }

    pub fn draw(self, key: Key) -> f64 {
        let stream = &mut key.stream();
        let (counted, mean) = match self {
            Self::Poisson { mean } => (0, mean),
            Self::NegativeBinomial { mean, dispersion } => {
                (0, Gamma::new(dispersion, mean / dispersion).map_or(0.0, |law| law.sample(stream)))
            }
            Self::Binomial { people, chance, background } => {
                (binomial(stream.draw(), people as u32, chance), background)
            }
        };
        // The constructor refuses a mean of 0, whose draw is 0.
        f64::from(counted) + Poisson::new(mean).map_or(0.0, |law| law.sample(stream))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LAWS: [(Law, f64); 5] = [
        (Law::Poisson { mean: 4.0 }, 4.0),
        (Law::NegativeBinomial { mean: 6.0, dispersion: 2.0 }, 24.0),
        (Law::Binomial { people: 9.0, chance: 0.4, background: 0.0 }, 2.16),
        (Law::Binomial { people: 9.0, chance: 1.0, background: 0.5 }, 0.5),
        (Law::Binomial { people: 20.0, chance: 0.5, background: 90.0 }, 95.0),
    ];

    #[test]
    fn chances_add_up_to_the_stated_moments_and_tails() {
        for (law, variance) in LAWS {
            let (mut tail, mut mean, mut squares) = (0.0, 0.0, 0.0);
            for count in (0..300).rev().map(f64::from) {
                let chance = law.log_chance(count).exp();
                (tail, mean) = (tail + chance, mean + chance * count);
                squares += chance * (count - law.mean()).powi(2);
                assert!((law.chance_of_at_least(count) - tail).abs() < 1e-8, "{law:?} {count}");
            }
            assert!(
                (mean - law.mean()).abs() < 1e-6 && (squares - variance).abs() < 1e-5,
                "{law:?}"
            );
        }
    }

    #[test]
    fn drawn_counts_have_standard_normal_scores() {
        const DRAWS: u32 = 20_000;
        for (law, _) in LAWS {
            let key = |draw| Key::from_seed(1).with(draw);
            let scores = (0..DRAWS)
                .map(|draw| law.normal_score(law.draw(key(draw)), key(draw).named("ties")));
            let (sum, squares) = scores.fold((0.0, 0.0), |sums, z| (sums.0 + z, sums.1 + z * z));
            // Four standard errors.
            assert!((sum / f64::from(DRAWS)).abs() < 0.029, "{law:?}");
            assert!((squares / f64::from(DRAWS) - 1.0).abs() < 0.04, "{law:?}");
        }
    }

    #[test]
    fn a_guess_with_nothing_to_come_is_the_law_itself() {
        for (law, _) in &LAWS[..2] {
            for count in [0.0, 1.0, 7.0, 40.0] {
                let guess = law.rough_log_chance(count, 0.0, 0.0) - lgamma(count + 1.0);
                assert!((guess - law.log_chance(count)).abs() < 1e-9, "{law:?} {count}");
            }
        }
    }

    #[test]
    fn a_count_that_cannot_happen_has_no_chance() {
        let exact = Law::Binomial { people: 3.0, chance: 1.0, background: 0.0 };
        let none = Law::NegativeBinomial { mean: 0.0, dispersion: 5.0 };
        let chances = [(exact, 2.0), (exact, 3.0), (exact, 4.0), (none, 0.0), (none, 1.0)];
        assert_eq!(
            chances.map(|(law, count)| law.log_chance(count).exp()),
            [0.0, 1.0, 0.0, 1.0, 0.0]
        );
    }
}
