//! `[strains.NAME]`: another strain, as far as it differs from `[disease]`.

use super::disease::{Disease, Onset};
use super::document::schema::{KeySpec, Shape, key};
use super::document::table::Table;
use super::keys::{
    AMOUNT, CHANCE, DURATION, FromTable, factor, keys, named_tables, number, table_name,
};
use super::known::Known;
use super::values::{Amount, Chance, Day, MOST_DAYS};
use crate::error::Result;
use crate::random::Duration;

/// Each takes two bytes a person in a large outbreak.
const MOST_STRAINS: usize = 15;
const TIMING: &str =
    "latent_days infectious_days symptomatic_days presymptomatic_days incubation_days";

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Strain {
        name: String => table_name,
        arrival: Arrival,
        /// People who catch it that morning.
        first_cases: Amount = AMOUNT.required("10"),
        /// From that morning, the share of `population.imports` that are of this strain.
        share_of_imports: Chance = CHANCE.or(0.0),
        /// How easily it spreads, beside the first strain: 1.5 is 50% more easily.
        infectiousness: f64 = number(0.0, 100.0).or(1.0) => factor,
        /// How far it escapes the immunity that other strains give: 0 is not at all, and 100% wholly.
        escape: Chance = CHANCE.or(0.0),
        /// The share of vaccines' protection against infection that it escapes.
        vaccine_escape: Chance = CHANCE.or(0.0),
        /// Multiplies the chance of symptoms.
        symptoms: f64 = number(0.0, 100.0).or(1.0) => factor,
        /// Multiplies the chances of admission and death.
        severity: f64 = number(0.0, 100.0).or(1.0) => factor,
        /// In place of the disease's.
        latent_days: Option<Duration> = DURATION,
        /// In place of the disease's, or of its `symptomatic_days`.
        infectious_days: Option<Duration> = DURATION,
        /// In place of the disease's, or of its `infectious_days`.
        symptomatic_days: Option<Duration> = DURATION,
        onset: Onset<Duration>,
    }
}

/// The day on whose morning it comes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arrival(pub Day);

impl FromTable for Arrival {
    const KEYS: &'static [KeySpec] = &[
        key(
            "day",
            Shape::Whole(1.0, MOST_DAYS),
            "The day on whose morning it comes; day 1 if left out.",
        ),
        key("date", Shape::Text, "The same as a date; it needs the scenario's `start_date`."),
    ];

    fn read(table: &Table, known: &Known) -> Result<Self> {
        Ok(Self(known.dates.day(table, "day", "date")?.unwrap_or(1)))
    }
}

impl Strain {
    /// What results call the strain of `[disease]`.
    pub const FIRST: &str = "first";

    pub(super) fn read_all(top: &Table, known: &Known, first: &Disease) -> Result<Vec<Self>> {
        let strains: Vec<Self> = named_tables(top, "strains", known)?;
        if strains.len() > MOST_STRAINS {
            let message = format!("there are more than {MOST_STRAINS} strains");
            return Err(top.get("strains")?.fault(message, "use fewer"));
        }
        let mut each = strains.iter();
        top.read_named("strains", |table| {
            each.next().map_or(Ok(()), |one| one.check(table, first))
        })?;
        Ok(strains)
    }

    fn check(&self, table: &Table, first: &Disease) -> Result<()> {
        table.at_most_one_of("infectious_days", "symptomatic_days")?;
        let timed = TIMING.split(' ').find_map(|key| table.optional(key));
        let own = self.disease(first);
        if self.name == Self::FIRST {
            Err(table
                .fault("`first` is what results call the strain of [disease]", "use another name"))
        } else if let Some(field) = timed.filter(|_| first.viral_load.is_some()) {
            Err(field.invalid("is replaced by disease.viral_load", "remove one of the two"))
        } else if own.symptomatic_days.is_some() && matches!(own.onset, Onset::AfterInfection(_)) {
            let message = format!(
                "strain `{}` would have both symptomatic_days and incubation_days",
                self.name
            );
            Err(table.fault(message, "give it presymptomatic_days and symptomatic_days, or incubation_days and infectious_days"))
        } else {
            Ok(())
        }
    }

    /// The first strain's illness, with this one's timing.
    pub fn disease(&self, first: &Disease) -> Disease {
        let mut own = first.clone();
        if let Some(days) = &self.latent_days {
            own.latent_days = days.clone();
        }
        if let Some(days) = &self.infectious_days {
            (own.infectious_days, own.symptomatic_days) = (days.clone(), None);
        }
        own.symptomatic_days = self.symptomatic_days.clone().or(own.symptomatic_days);
        if self.onset != Onset::EvenHazard {
            own.onset = self.onset.clone();
        }
        own
    }
}
