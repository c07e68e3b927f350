//! `[costs]`: the price of each outcome.

use super::document::table::Table;
use super::keys::{AMOUNT, PRICE, keys};
use super::known::Known;
use super::values::Amount;
use crate::error::Result;

keys! {
    #[derive(Debug, Clone, Copy, PartialEq, Default)]
    pub struct Costs {
        /// One person's day in isolation or quarantine.
        confined_day: f64 = PRICE.or(0.0),
        /// One infectious day with symptoms.
        symptomatic_day: f64 = PRICE.or(0.0),
        /// One infectious day without symptoms.
        asymptomatic_day: f64 = PRICE.or(0.0),
        /// One infection.
        infection: f64 = PRICE.or(0.0),
        /// One death.
        death: f64 = PRICE.or(0.0),
        /// One bed for one day.
        hospital_day: f64 = PRICE.or(0.0),
        /// One person vaccinated.
        vaccination: f64 = PRICE.or(0.0),
        /// One dose of a treatment.
        dose: f64 = PRICE.or(0.0),
        /// One class or place shut for one day.
        closed_day: f64 = PRICE.or(0.0),
        /// One test.
        test: f64 = PRICE.or(0.0),
        /// One contact reached.
        traced: f64 = PRICE.or(0.0),
        /// One person for one day of full lockdown.
        lockdown_day: f64 = PRICE.or(0.0),
        /// The same, times the level squared, so that harder lockdowns cost disproportionately more.
        lockdown_day_squared: f64 = PRICE.or(0.0),
        /// Active cases that can be cared for at once.
        capacity: Amount = AMOUNT.or(0.0),
        /// Each active case above `capacity` at the peak.
        over_capacity: f64 = PRICE.or(0.0),
        /// Whether a group, a type of test or a treatment has a price of its own.
        has_exceptions: bool => not_yet_known,
    }
}

fn not_yet_known(_: &Table, _: &str, _: &Known) -> Result<bool> {
    Ok(false)
}

impl Costs {
    pub fn are_set(&self) -> bool {
        *self != Self { capacity: self.capacity, ..Self::default() }
    }
}
