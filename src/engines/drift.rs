//! Transmission that wanders.

use rand_distr::{Distribution, StandardNormal};

use crate::random::Key;
use crate::scenario::{Day, Disease};

#[derive(Clone, Copy)]
pub struct Drift {
    daily_sd: f64,
    key: Key,
    sum: f64,
    /// What multiplies today's transmission.
    pub factor: f64,
}

impl Drift {
    pub fn new(disease: &Disease, luck: Key) -> Self {
        let daily_sd = disease.drift.unwrap_or(0.0) / 7f64.sqrt();
        Self { daily_sd, key: luck.named("drift"), sum: 0.0, factor: 1.0 }
    }

    pub fn change_luck(&mut self, luck: Key) {
        if self.daily_sd > 0.0 {
            self.key = luck.named("drift");
        }
    }

    pub fn begin_day(&mut self, today: Day) {
        if self.daily_sd > 0.0 {
            let step: f64 = StandardNormal.sample(&mut self.key.with(today).stream());
            self.sum += self.daily_sd * step;
            self.factor = libm::exp(self.sum).min(f64::MAX);
        }
    }
}
