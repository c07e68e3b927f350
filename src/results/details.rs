//! A run's figures beyond its outcomes, which only some scenarios have.

use std::sync::Arc;

use crate::engines::daily::{DayCounts, outcomes_of};
use crate::engines::outcome::{BY_STRAIN, Outcome};
use crate::engines::run::OF_STRAIN;
use crate::scenario::{Day, Settings};

/// Before the key of an own price: how many things it was paid on.
pub const UNITS: &str = "units.";
/// Before an outcome, after a fit: its value through today, before any policy took over.
pub const PAST: &str = "through_today.";

const OF_THE_PAST: [Outcome; 6] = [
    Outcome::Tests,
    Outcome::Confirmed,
    Outcome::Traced,
    Outcome::Doses,
    Outcome::Vaccinated,
    Outcome::LabourLost,
];

pub fn names(settings: &Settings, is_fitted: bool) -> Arc<[String]> {
    let units = settings.own_prices().map(|price| format!("{UNITS}{}", settings.key_of(price)));
    let past = OF_THE_PAST.iter().filter(|_| is_fitted);
    let by_strain =
        settings.strain_names().flat_map(|name| BY_STRAIN.map(|outcome| of_strain(name, outcome)));
    units.chain(by_strain).chain(past.map(|outcome| format!("{PAST}{}", outcome.name()))).collect()
}

pub fn of_strain(strain: &str, outcome: Outcome) -> String {
    format!("{OF_STRAIN}{strain}.{}", outcome.name())
}

pub fn is_a_name(heading: &str) -> bool {
    [UNITS, PAST, OF_STRAIN].iter().any(|start| heading.starts_with(start))
}

pub fn of_the_past(days: &[DayCounts], today: Day, population: u32) -> [f64; 6] {
    let totals = outcomes_of(&days[..=today as usize], population.into());
    OF_THE_PAST.map(|outcome| totals[outcome])
}
