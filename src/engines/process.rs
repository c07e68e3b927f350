//! A run that a fit can stop, copy and carry on. Nothing here knows of counts or of how they are fitted.

use serde::{Deserialize, Serialize};

use super::run::Run;
use crate::error::Result;
use crate::random::Key;
use crate::scenario::{Day, Settings};

/// An engine, with one value for each input, whose runs can be lived a day at a time.
pub trait Stepwise {
    /// Draws what runs may share: groups and graphs.
    fn stage(&self, key: Key) -> Box<dyn Stage + '_>;

    /// Whether two runs can differ.
    fn is_random(&self) -> bool;

    /// For an observed series that a ledger knows of in advance.
    fn lags(&self, _observed: usize) -> Option<Lags> {
        None
    }
}

/// What a ledger learns of a series on the day of an infection.
pub struct Lags {
    /// What one infection adds on its own day and each later one, in any unit.
    pub by_day: Vec<f64>,
    /// The variance that is left for each unit entered; 0 unless entries are only expected.
    pub scatter: f64,
}

pub trait Stage {
    /// At the end of day 0, under the policy in force through today.
    fn start(&self, key: Key) -> Box<dyn Process<'_> + '_>;
}

pub trait Process<'a> {
    fn advance_day(&mut self) -> Result<()>;

    /// All that is drawn from tomorrow on comes from `key`.
    fn change_luck(&mut self, key: Key);

    fn copy(&self) -> Box<dyn Process<'a> + 'a>;

    fn ledger(&self) -> &Ledger;

    /// Not on the last day.
    fn present(&mut self) -> Present;

    fn load(&self) -> Load;

    /// Hands a copy to each policy, and gives its index, its run and its ledger.
    fn carry_on(self: Box<Self>, finished: &mut dyn FnMut(usize, Run, &Ledger)) -> Result<()>;
}

/// The hidden state at the end of a day.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Present {
    /// So far.
    pub infected: f64,
    /// Latent or infectious on the next morning.
    pub active: f64,
    /// Those of them who have not been confirmed.
    pub undetected: f64,
    pub susceptible: f64,
}

/// Rough estimates, from counts alone, so that a fit's effort is the same on any machine.
#[derive(Clone, Copy)]
pub struct Load {
    pub bytes: f64,
    /// For the day just lived, in about microseconds.
    pub work: f64,
}

/// Each observed series by day, from day 0. Days to come hold what is already settled of them,
/// or expected.
#[derive(Clone, Default)]
pub struct Ledger {
    days: usize,
    values: Vec<f64>,
}

impl Ledger {
    pub fn new(settings: &Settings) -> Self {
        let days = settings.days as usize + 1;
        Self { days, values: vec![0.0; days * settings.observed.len()] }
    }

    pub fn is_kept(&self) -> bool {
        !self.values.is_empty()
    }

    pub fn series(&self, observed: usize) -> &[f64] {
        &self.values[observed * self.days..][..self.days]
    }

    /// Through a day. It changes if a value does, or moves to another day.
    pub fn checksum(&self, last: Day) -> f64 {
        let of_series = |series: &[f64]| {
            (1..=last + 1).zip(series).map(|(place, value)| f64::from(place) * value).sum::<f64>()
        };
        self.values.chunks(self.days).map(of_series).sum()
    }

    pub fn set(&mut self, observed: usize, day: Day, value: f64) {
        self.values[observed * self.days + day as usize] = value;
    }

    /// For a run that stops after `last`: states stay as they are, and nothing more happens.
    pub fn stand_still(&mut self, settings: &Settings, last: Day) {
        for (series, spec) in self.values.chunks_mut(self.days.max(1)).zip(&settings.observed) {
            let value = if spec.series.counts_events() { 0.0 } else { series[last as usize] };
            series[last as usize + 1..].fill(value);
        }
    }

    /// Days past the end are dropped.
    #[inline]
    pub fn add(&mut self, observed: usize, (first, last): (Day, Day), amount: f64) {
        let series = &mut self.values[observed * self.days..][..self.days];
        if first == last {
            return series.get_mut(first as usize).into_iter().for_each(|value| *value += amount);
        }
        let days = series.iter_mut().take((last as usize).saturating_add(1)).skip(first as usize);
        days.for_each(|value| *value += amount);
    }
}
