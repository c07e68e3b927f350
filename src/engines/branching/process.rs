//! Fay et al.'s branching process, and its exact moments.
//!
//! Each day a case has X contacts and infects each with chance rho. It is then detected with
//! chance nu, and otherwise recovers with chance 1/d. A detected case's new infections are each
//! traced with chance c. The paper's Eq. 3 draws the traced apart from the infected, and can go
//! negative; tracing only the infected keeps its mean.

use rand_distr::{Binomial, Distribution, Poisson, StandardNormal};

use crate::random::{Stream, Weighted};

/// Beyond this, counts are drawn from the normal law, whose error is then below rounding.
const EXACT_UP_TO: f64 = 1e12;

#[derive(Debug, Clone)]
pub enum ContactLaw {
    Poisson(f64),
    Binomial { trials: f64, chance: f64 },
    Listed(Weighted),
}

fn normal(stream: &mut Stream, mean: f64, variance: f64) -> f64 {
    let deviate: f64 = StandardNormal.sample(stream);
    (mean + deviate * variance.sqrt()).round().max(0.0)
}

fn poisson(stream: &mut Stream, mean: f64) -> f64 {
    if mean > EXACT_UP_TO {
        normal(stream, mean, mean)
    } else {
        Poisson::new(mean).map_or(0.0, |law| law.sample(stream))
    }
}

fn binomial(stream: &mut Stream, trials: f64, chance: f64) -> f64 {
    if trials > EXACT_UP_TO {
        return normal(stream, trials * chance, trials * chance * (1.0 - chance)).min(trials);
    }
    Binomial::new(trials as u64, chance.clamp(0.0, 1.0))
        .map_or(0.0, |law| law.sample(stream) as f64)
}

impl ContactLaw {
    pub fn mean(&self) -> f64 {
        match self {
            Self::Poisson(mean) => *mean,
            Self::Binomial { trials, chance } => trials * chance,
            Self::Listed(weights) => weights.mean_of(f64::from),
        }
    }

    fn variance(&self) -> f64 {
        let mean = self.mean();
        match self {
            Self::Poisson(_) => mean,
            Self::Binomial { chance, .. } => mean * (1.0 - chance),
            Self::Listed(weights) => weights.mean_of(|count| (f64::from(count) - mean).powi(2)),
        }
    }

    /// The mean of s^X.
    fn generating(&self, s: f64) -> f64 {
        match self {
            Self::Poisson(mean) => libm::exp(mean * (s - 1.0)),
            Self::Binomial { trials, chance } => {
                libm::exp(trials * libm::log1p(chance * (s - 1.0)))
            }
            Self::Listed(weights) => weights.mean_of(|count| libm::pow(s, count.into())),
        }
    }

    /// The contacts of this many cases together.
    fn total(&self, stream: &mut Stream, mut cases: f64) -> f64 {
        match self {
            Self::Poisson(mean) => poisson(stream, mean * cases),
            Self::Binomial { trials, chance } => binomial(stream, trials * cases, *chance),
            Self::Listed(weights) => (0..=weights.highest()).fold(0.0, |total, count| {
                let having = binomial(
                    stream,
                    cases,
                    weights.chance_between(count, count + 1)
                        / weights.chance_between(count, weights.choices()),
                );
                cases -= having;
                total + having * f64::from(count)
            }),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Process {
    pub contacts: ContactLaw,
    pub rho: f64,
    pub nu: f64,
    pub c: f64,
    pub d: f64,
}

/// What one day's cases come to.
pub struct Step {
    pub infected: f64,
    pub detected: f64,
    pub traced: f64,
    pub recovered: f64,
}

impl Process {
    pub fn step(&self, stream: &mut Stream, cases: f64) -> Step {
        let detected = binomial(stream, cases, self.nu);
        let [by_detected, by_others] = [detected, cases - detected].map(|group| {
            let contacts = self.contacts.total(stream, group);
            binomial(stream, contacts, self.rho)
        });
        Step {
            infected: by_detected + by_others,
            detected,
            traced: binomial(stream, by_detected, self.c),
            recovered: binomial(stream, cases - detected, 1.0 / self.d),
        }
    }

    pub fn still_ill(&self, stream: &mut Stream, cases: f64) -> f64 {
        binomial(stream, cases, 1.0 - 1.0 / self.d)
    }

    /// The mean number of tomorrow's cases for each of today's (Eq. 5).
    pub fn lambda(&self) -> f64 {
        self.rho * self.contacts.mean() * (1.0 - self.c * self.nu)
            + (1.0 - self.nu) * (1.0 - 1.0 / self.d)
    }

    /// Eq. 7.
    pub fn reproduction_number(&self) -> f64 {
        self.rho * self.contacts.mean() * self.d * (1.0 - self.c * self.nu)
            / (1.0 + self.nu * (self.d - 1.0))
    }

    /// The mean and variance of the contacts that are each taken with this chance.
    fn thinned(&self, chance: f64) -> (f64, f64) {
        (
            self.contacts.mean() * chance,
            self.contacts.variance() * chance * chance
                + self.contacts.mean() * chance * (1.0 - chance),
        )
    }

    /// The variance of tomorrow's cases for each of today's.
    pub fn variance_per_case(&self) -> f64 {
        let stays = 1.0 - 1.0 / self.d;
        let (detected, free) = (self.thinned(self.rho * (1.0 - self.c)), self.thinned(self.rho));
        let gap = free.0 + stays - detected.0;
        self.nu * detected.1
            + (1.0 - self.nu) * (free.1 + stays * (1.0 - stays))
            + self.nu * (1.0 - self.nu) * gap * gap
    }

    /// The paper's gamma, which treats three dependent terms as independent.
    pub fn paper_variance_per_case(&self) -> f64 {
        let removed = self.nu + (1.0 - self.nu) / self.d;
        self.thinned(self.rho).1
            + self.thinned(self.rho * self.c * self.nu).1
            + removed * (1.0 - removed)
    }

    /// The mean and variance of the cases after some steps (Eq. 8).
    pub fn moments(&self, cases: f64, steps: i32, variance_per_case: f64) -> (f64, f64) {
        let lambda = self.lambda();
        (0..steps).fold((cases, 0.0), |(mean, variance), _| {
            (lambda * mean, variance_per_case * mean + lambda * lambda * variance)
        })
    }

    /// The mean of s^(tomorrow's cases), for one case today.
    fn generating(&self, s: f64) -> f64 {
        let infecting = |chance: f64| self.contacts.generating(1.0 - chance * (1.0 - s));
        self.nu * infecting(self.rho * (1.0 - self.c))
            + (1.0 - self.nu) * infecting(self.rho) * (s + (1.0 - s) / self.d)
    }

    pub fn extinct_after(&self, cases: f64, steps: i32) -> f64 {
        libm::pow((0..steps).fold(0.0, |chance, _| self.generating(chance)), cases)
    }

    /// From the least root of the generating function, which lies above s below the root.
    pub fn extinct_ever(&self, cases: f64) -> f64 {
        if self.lambda() <= 1.0 && self.variance_per_case() > 0.0 {
            return 1.0;
        }
        let (mut low, mut high) = (0.0f64, 1.0);
        for _ in 0..60 {
            let middle = low.midpoint(high);
            if self.generating(middle) > middle { low = middle } else { high = middle }
        }
        libm::pow(low, cases)
    }
}
