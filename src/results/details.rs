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

/// Before one of `NEEDS`, after a fit: how much of it the week after today takes.
pub const COMING_WEEK: &str = "coming_week.";
pub const NEEDS: [&str; 3] = ["tests", "doses", "days_away"];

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
    let past = OF_THE_PAST.iter().map(|outcome| format!("{PAST}{}", outcome.name()));
    let fitted = past.chain(NEEDS.map(|need| format!("{COMING_WEEK}{need}")));
    let by_strain =
        settings.strain_names().flat_map(|name| BY_STRAIN.map(|outcome| of_strain(name, outcome)));
    let mut names = Vec::from_iter(units.chain(by_strain));
    if is_fitted {
        names.extend(fitted);
    }
    names.into()
}

pub fn of_strain(strain: &str, outcome: Outcome) -> String {
    format!("{OF_STRAIN}{strain}.{}", outcome.name())
}

pub fn is_a_name(heading: &str) -> bool {
    [UNITS, PAST, COMING_WEEK, OF_STRAIN].iter().any(|start| heading.starts_with(start))
}

/// The details that follow a fit, in the order of their names.
pub fn around_today(days: &[DayCounts], today: Day, population: u32) -> Vec<f64> {
    let (today, people) = (today as usize, f64::from(population));
    let past = outcomes_of(&days[..=today], people);
    let week = &days[today..days.len().min(today + 8)];
    let coming = outcomes_of(week, people);
    let needs = [
        coming[Outcome::Tests],
        coming[Outcome::Doses] + week[week.len() - 1].vaccinated - week[0].vaccinated,
        week[1..].iter().fold(0.0, |sum, day| {
            sum + day.lockdown * people + (1.0 - day.lockdown) * day.confined
        }),
    ];
    OF_THE_PAST.map(|outcome| past[outcome]).into_iter().chain(needs).collect()
}
