//! How infectiousness varies between people, and over the days of an illness.

use rand_distr::{Distribution, Gamma};
use statrs::function::gamma::gamma_lr;

use crate::random::{DayTable, Key};
use crate::scenario::Disease;

pub struct Infectiousness {
    /// With its shape.
    between_people: Option<(Gamma<f64>, f64)>,
    /// From the first infectious day; the last entry holds from then on.
    pub by_day: Vec<f64>,
}

impl Infectiousness {
    pub fn new(disease: &Disease) -> Self {
        Self {
            between_people: disease
                .dispersion
                .and_then(|shape| Some((Gamma::new(shape, 1.0 / shape).ok()?, shape))),
            by_day: disease.infectiousness_by_day.clone().unwrap_or_else(|| vec![1.0]),
        }
    }

    /// One person's multiplier, with a mean of 1.
    #[inline]
    pub fn draw(&self, key: impl FnOnce() -> Key) -> f64 {
        self.between_people.as_ref().map_or(1.0, |(law, _)| law.sample(&mut key().stream()))
    }

    pub fn peak(&self) -> f64 {
        self.by_day.iter().copied().fold(0.0, f64::max)
    }

    /// The mean infectious days, each weighted by what it makes of `chance`.
    pub fn effective_days(&self, period: &DayTable, chance: f64) -> f64 {
        let (mut total, mut days_left) = (0.0, period.mean());
        for (day, &factor) in (0..).zip(&self.by_day) {
            let is_last = day as usize + 1 == self.by_day.len();
            let days =
                if is_last { days_left.max(0.0) } else { 1.0 - period.chance_of_at_most(day) };
            days_left -= days;
            total += days * factor * self.share_below_cap(chance * factor);
        }
        total
    }

    /// E[min(1, chance x multiplier)] / chance.
    fn share_below_cap(&self, chance: f64) -> f64 {
        match self.between_people {
            Some((_, shape)) if chance > 1e-6 => {
                let cap = shape / chance;
                gamma_lr(shape + 1.0, cap) + (1.0 - gamma_lr(shape, cap)) / chance
            }
            _ => 1.0 / chance.max(1.0),
        }
    }
}
