//! One infection's viral load. Times are days since infection, and levels are log10 of the load.

use super::{Day, dice::Dice, illness::Stages, scenario::disease::ViralLoad};

pub struct Curve {
    start: f64,
    start_level: f64,
    peak: f64,
    peak_level: f64,
    fall_days: f64,
    onset_days: f64,
    infectious_above: f64,
}

impl Curve {
    pub fn draw(load: &ViralLoad, dice: &mut Dice) -> Curve {
        let start = load.start_days.draw(dice);
        let longest = load.longest_rise_days - load.rise_delay_days;
        Curve {
            start,
            start_level: load.start_level,
            peak: start + load.rise_delay_days + load.rise_days.draw_at_most(longest, dice),
            peak_level: load.peak_level.draw(dice).max(load.start_level),
            fall_days: load.fall_days.draw(dice),
            onset_days: load.onset_days.draw(dice),
            infectious_above: load.infectious_above,
        }
    }

    fn fall_days(&self, has_symptoms: bool) -> f64 {
        self.fall_days + if has_symptoms { self.onset_days } else { 0.0 }
    }

    /// `None` if there is no virus.
    pub fn level(&self, age: Day, has_symptoms: bool) -> Option<f64> {
        let (age, fall_days) = (f64::from(age), self.fall_days(has_symptoms));
        let level = if age < self.start || (age > self.peak && fall_days == 0.0) {
            return None;
        } else if age < self.peak {
            let risen = (age - self.start) / (self.peak - self.start);
            self.start_level + risen * (self.peak_level - self.start_level)
        } else if age == self.peak {
            self.peak_level
        } else {
            let excess = self.peak_level - self.infectious_above;
            let drop = if excess > 0.0 { excess } else { 1.0 };
            self.peak_level - drop * (age - self.peak) / fall_days
        };
        (level >= 0.0).then_some(level)
    }

    pub fn infectiousness(&self, age: Day, has_symptoms: bool) -> f64 {
        self.level(age, has_symptoms).map_or(0.0, |level| (level - self.infectious_above).max(0.0))
    }

    pub fn stages(&self, has_symptoms: bool) -> Stages {
        let fallen = (self.peak + self.fall_days(has_symptoms)).ceil() as Day;
        let mut infectious = (1..=fallen).filter(|&a| self.infectiousness(a, has_symptoms) > 0.0);
        let first = infectious.next().unwrap_or((self.peak.ceil() as Day).max(1));
        let last = infectious.next_back().unwrap_or(first);
        let onset = ((self.peak + self.onset_days).round() as Day).clamp(first, last);
        Stages { latent: first - 1, infectious: last - first + 1, before_onset: onset - first }
    }
}
