//! How infectiousness varies between people, and over the days of an illness.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use rand_distr::{Distribution, Gamma};
use statrs::function::gamma::gamma_lr;

use super::timing::Timing;
use crate::random::{Key, Recent};
use crate::scenario::{Day, Disease, Landmark};

/// Where the days of an illness have no simple law, their mean is taken over this many.
const SAMPLED_ILLNESSES: u32 = 1 << 15;
const MOST_DAYS_READ: Day = 200;
const BANDS_A_UNIT: f64 = 16.0;

/// Each factor of transmission, and the mean days of an illness that have it.
type Levels = Arc<[(f64, f64)]>;

pub struct Infectiousness {
    /// With its shape.
    between_people: Option<(Gamma<f64>, f64)>,
    /// The last entry holds from then on.
    by_day: Vec<f64>,
    /// Where `by_day` starts, if not on the first infectious day.
    pub days_before_onset: Option<Day>,
    /// All that decides the levels, if they must be sampled.
    sampled: Option<Box<Disease>>,
    /// Without symptoms, and with.
    levels: [OnceLock<Levels>; 2],
}

impl Infectiousness {
    pub fn new(disease: &Disease) -> Self {
        let from_onset = disease.infectiousness_from == Landmark::Onset
            && disease.infectiousness_by_day.is_some();
        Self {
            days_before_onset: from_onset.then_some(disease.infectiousness_days_before),
            sampled: (from_onset || disease.viral_load.is_some())
                .then(|| Box::new(disease.without_risks())),
            levels: Default::default(),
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

    pub fn is_flat(&self) -> bool {
        matches!(self.by_day[..], [1.0]) && self.sampled.is_none()
    }

    /// Whether a day's factor takes more to know than the first infectious day.
    pub fn reads_courses(&self) -> bool {
        self.sampled.is_some()
    }

    pub fn peak(&self) -> f64 {
        self.by_day.iter().copied().fold(0.0, f64::max)
    }

    /// From the day on which the curve starts, which may be after an early infectious day.
    #[inline]
    pub fn on_day(&self, day: Day) -> f64 {
        self.by_day[(day.max(0) as usize).min(self.by_day.len() - 1)]
    }

    /// The mean infectious days, each weighted by what it makes of `chance`.
    pub fn effective_days(&self, timing: &Timing, has_symptoms: bool, chance: f64) -> f64 {
        let levels = self.levels[usize::from(has_symptoms)]
            .get_or_init(|| self.tabulate(timing, has_symptoms));
        levels.iter().fold(0.0, |total, (factor, days)| {
            total + days * factor * self.share_below_cap(chance * factor)
        })
    }

    fn tabulate(&self, timing: &Timing, has_symptoms: bool) -> Levels {
        thread_local!(static SAMPLED: Recent<(Box<Disease>, bool), Levels> = const { Recent::new() });
        if let Some(disease) = &self.sampled {
            let sample = || self.sample(timing, has_symptoms);
            return SAMPLED.with(|sampled| sampled.get_or((disease.clone(), has_symptoms), sample));
        }
        let (mean, mut days) =
            timing.period(has_symptoms, self.by_day.len() - 1).unwrap_or_default();
        days.push(days.iter().fold(mean, |left, days| left - days).max(0.0));
        self.by_day.iter().copied().zip(days).collect()
    }

    fn sample(&self, timing: &Timing, has_symptoms: bool) -> Levels {
        // For each band of factors: their sum over its days, and the days.
        let mut bands = BTreeMap::<i64, (f64, f64)>::new();
        for key in (0..SAMPLED_ILLNESSES).map(|number| Key::from_seed(0).with(number)) {
            let (days @ (first, last), curve) =
                (timing.infectious_days(key, has_symptoms), timing.curve(key, has_symptoms));
            let origin = timing.onset(key, days, 1.0) - self.days_before_onset.unwrap_or(0);
            // A very long illness is read at even steps.
            let step = (last - first) / MOST_DAYS_READ + 1;
            for day in (first..=last).step_by(step as usize) {
                let factor = curve
                    .as_ref()
                    .map_or_else(|| self.on_day(day - origin), |curve| curve.infectiousness(day));
                let weight = f64::from(step.min(last - day + 1)) / f64::from(SAMPLED_ILLNESSES);
                let band = bands.entry((factor * BANDS_A_UNIT) as i64).or_default();
                *band = (band.0 + factor * weight, band.1 + weight);
            }
        }
        bands.into_values().map(|(sum, days)| (sum / days, days)).collect()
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
