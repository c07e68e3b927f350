//! `[treatments.NAME]`: a vaccine, immunoglobulin or course of drugs.

use super::document::table::Table;
use super::keys::{AMOUNT, CHANCE, FLAG, PRICE, days_from, keys, named_tables, table_name};
use super::known::Known;
use super::values::{Amount, Chance, Day};
use crate::error::Result;

/// An infection notes in one bit each that has made it milder.
const MOST_TREATMENTS: usize = u16::BITS as usize;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Treatment {
        name: String => table_name,
        /// Share of people who are willing to take it.
        uptake: Chance = CHANCE.or(1.0),
        /// Days without protection after the evening of a dose.
        delay_days: Day = days_from(0.0).or(0.0),
        /// Days for which it protects; for good if left out.
        days: Option<Day> = days_from(1.0),
        /// A course takes a dose for each of its `days`, and a further offer lengthens it.
        daily: bool = FLAG.or_flag(false),
        /// How much it cuts the chance of catching it.
        against_infection: Chance = CHANCE.or(0.0),
        /// Chance that an infection loses its symptoms.
        against_symptoms: Chance = CHANCE.or(0.0),
        /// How much it cuts the chance of passing it on, for those who still catch it.
        against_spread: Chance = CHANCE.or(0.0),
        /// Chance that an infection is spared admission and death.
        against_severity: Chance = CHANCE.or(0.0),
        /// The chance that a dose after exposure stops the infection before it takes hold.
        aborts: Chance = CHANCE.or(0.0),
        /// The days after exposure within which `aborts` and `ends_quarantine` apply; any if left out.
        window_days: Option<Day> = days_from(0.0),
        /// A dose frees a contact from quarantine.
        ends_quarantine: bool = FLAG.or_flag(false),
        /// Doses a day; no limit if left out.
        capacity: Option<Amount> = AMOUNT,
        /// Doses in the whole run; no limit if left out.
        stock: Option<Amount> = AMOUNT,
        /// The price of one dose; `costs.dose` if left out.
        cost: Option<f64> = PRICE,
    }
    check daily_course_ends
}

fn daily_course_ends(treatment: &Treatment, table: &Table) -> Result<()> {
    if treatment.daily && treatment.days.is_none() {
        return Err(table
            .get("daily")?
            .invalid("needs the length of a course", "add it, such as days = 10"));
    }
    Ok(())
}

impl Treatment {
    pub(super) fn read_all(top: &Table, known: &Known) -> Result<Vec<Self>> {
        if known.treatments.len() > MOST_TREATMENTS {
            let message = format!("there are more than {MOST_TREATMENTS} treatments");
            return Err(top.get("treatments")?.fault(message, "use fewer"));
        }
        named_tables(top, "treatments", known)
    }

    /// Whether it can make an infection milder.
    pub fn softens(&self) -> bool {
        self.against_symptoms.get() + self.against_severity.get() > 0.0
    }

    /// The doses in a daily course. `None` if it is a single dose.
    pub fn course_days(&self) -> Option<Day> {
        self.days.filter(|_| self.daily)
    }

    /// Whether something that happened this many days ago is within its window.
    pub fn is_in_time(&self, days_ago: Day) -> bool {
        self.window_days.is_none_or(|window| days_ago <= window)
    }
}

/// Reads a treatment's name, as its place in the scenario.
pub fn chosen_treatment(table: &Table, key: &str, known: &Known) -> Result<Option<usize>> {
    table.read_optional(key, |field| field.find(&field.text()?, &known.treatments, "treatments"))
}
