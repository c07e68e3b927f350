//! The measured reproduction number: how many people the second generation infects.
//!
//! The first cases would mislead: nobody infected them, so tracing cannot get ahead of them, and
//! on a network none of their contacts is their own infector.

use crate::scenario::Day;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Generation {
    First,
    Second,
    Later,
}

impl Generation {
    #[inline]
    pub fn next(self) -> Self {
        if self == Self::First { Self::Second } else { Self::Later }
    }
}

#[derive(Clone, Default)]
pub struct Reproduction {
    cases: u64,
    offspring: u64,
    infectious_days: u64,
    days_seen: u64,
}

impl Reproduction {
    /// Notes an infection by someone of the given generation, `days_left` before the horizon.
    #[inline]
    pub fn record(
        &mut self,
        source: Generation,
        latent_days: Day,
        last_infectious: Day,
        days_left: Day,
    ) {
        match source {
            Generation::First => {
                self.cases += 1;
                self.infectious_days += (last_infectious - latent_days) as u64;
                self.days_seen += (last_infectious.min(days_left) - latent_days).max(0) as u64;
            }
            Generation::Second => self.offspring += 1,
            Generation::Later => {}
        }
    }

    /// Scaled up for infectious days past the horizon; NaN if no such day was seen.
    pub fn estimate(&self) -> f64 {
        self.offspring as f64 / self.cases as f64
            * (self.infectious_days as f64 / self.days_seen as f64)
    }
}
