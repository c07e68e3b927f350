//! One infection's curve of log10 viral load, over the days since it was caught.

use crate::random::Key;
use crate::scenario::{Day, ViralLoad};

/// No virus is left this many days after the last infectious day.
pub const LONGEST_SHEDDING: Day = 60;
/// Past any horizon.
const LATEST: f64 = 25_000.0;

pub struct Curve {
    start: f64,
    start_level: f64,
    peak_time: f64,
    peak: f64,
    /// The days in which it falls by `drop`.
    fall: f64,
    drop: f64,
    onset_lag: f64,
    infectious_above: f64,
}

impl Curve {
    pub fn draw(spec: &ViralLoad, key: Key, has_symptoms: bool) -> Self {
        let rises =
            (0..).map(|tried| spec.rise_delay_days + spec.rise_days.draw(key.with(1).with(tried)));
        let is_allowed =
            |rise: &f64| spec.longest_rise_days.is_none_or(|longest| *rise <= longest + 1e-9);
        let rise = rises.into_iter().find(is_allowed).unwrap_or_default();
        let (start, onset_lag) =
            (spec.start_days.draw(key.with(0)), spec.onset_days.draw(key.with(4)));
        let peak = spec.peak_level.draw(key.with(2)).max(spec.start_level);
        Self {
            start,
            start_level: spec.start_level,
            peak_time: start + rise,
            peak,
            fall: spec.fall_days.draw(key.with(3)) + if has_symptoms { onset_lag } else { 0.0 },
            drop: if peak > spec.infectious_above { peak - spec.infectious_above } else { 1.0 },
            onset_lag,
            infectious_above: spec.infectious_above,
        }
    }

    /// `None` while there is no virus.
    pub fn level(&self, day: Day) -> Option<f64> {
        let time = f64::from(day);
        let level = if time >= self.peak_time {
            let fallen =
                if time > self.peak_time { (time - self.peak_time) / self.fall } else { 0.0 };
            self.peak - self.drop * fallen
        } else {
            let risen = (time - self.start) / (self.peak_time - self.start);
            self.start_level + (self.peak - self.start_level) * risen
        };
        (time >= self.start && level >= 0.0).then_some(level)
    }

    /// What multiplies the chance of transmission.
    pub fn infectiousness(&self, day: Day) -> f64 {
        self.level(day).map_or(0.0, |level| (level - self.infectious_above).max(0.0))
    }

    /// The first and last infectious day.
    pub fn infectious_days(&self) -> (Day, Day) {
        let day_of = |time: f64| time.clamp(1.0, LATEST) as Day;
        let share_below =
            (self.infectious_above - self.start_level) / (self.peak - self.start_level);
        let crossing = self.start + (self.peak_time - self.start) * share_below.clamp(0.0, 1.0);
        let earliest = day_of(if crossing.is_nan() { self.start } else { crossing });
        let latest = day_of((self.peak_time + self.fall).ceil());
        // Only the days beside each crossing are in doubt.
        let is_infectious = |day: &Day| self.infectiousness(*day) > 0.0;
        let first = (earliest..=latest).take(3).find(is_infectious);
        let last = (earliest..=latest).rev().take(3).find(is_infectious);
        let at_peak = day_of(self.peak_time.ceil());
        first.zip(last).unwrap_or((at_peak, at_peak))
    }

    /// Whether or not it is an infectious day.
    pub fn onset(&self) -> Day {
        (self.peak_time + self.onset_lag).round().min(LATEST) as Day
    }
}
