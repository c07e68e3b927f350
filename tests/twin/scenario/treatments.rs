//! The keys of a treatment.

use super::{Day, NEVER, keys::Keys};

pub struct Treatment {
    pub name: String,
    pub uptake: f64,
    pub cost: Option<f64>,
    pub delay_days: Day,
    /// `None` is for good.
    pub days: Option<Day>,
    pub daily: bool,
    pub capacity: usize,
    pub stock: usize,
    pub against_infection: f64,
    pub against_symptoms: f64,
    pub against_spread: f64,
    pub against_severity: f64,
    pub aborts: f64,
    pub window_days: Day,
    pub ends_quarantine: bool,
}

impl Treatment {
    pub fn read(mut keys: Keys, people: usize) -> Treatment {
        Treatment {
            name: keys.name.clone(),
            uptake: keys.or("uptake", 1.0),
            cost: keys.number("cost"),
            delay_days: keys.days("delay_days").unwrap_or(0),
            days: keys.days("days"),
            daily: keys.flag("daily", false),
            capacity: keys.amount("capacity", people).unwrap_or(usize::MAX),
            stock: keys.amount("stock", people).unwrap_or(usize::MAX),
            against_infection: keys.or("against_infection", 0.0),
            against_symptoms: keys.or("against_symptoms", 0.0),
            against_spread: keys.or("against_spread", 0.0),
            against_severity: keys.or("against_severity", 0.0),
            aborts: keys.or("aborts", 0.0),
            window_days: keys.days("window_days").unwrap_or(NEVER),
            ends_quarantine: keys.flag("ends_quarantine", false),
        }
    }
}

pub fn treatment_named(treatments: &[Treatment], name: &str) -> usize {
    let position = treatments.iter().position(|treatment| treatment.name == name);
    position.unwrap_or_else(|| panic!("no treatment `{name}`"))
}
