//! `vaccination`: people are vaccinated, group by group.

use super::measure::{Measure, Surroundings, raised};
use crate::error::Result;
use crate::scenario::document::table::Table;
use crate::scenario::groups::listed_groups;
use crate::scenario::keys::{AMOUNT, CHANCE, TEXT, days_from, keys, number, table_name, whole};
use crate::scenario::values::{Amount, Chance, Day};

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Vaccination {
        /// People vaccinated each morning.
        per_day: Amount = AMOUNT.required("\"1%\""),
        /// The first morning.
        start_day: Day = days_from(1.0).or(1.0),
        /// The groups that are offered it, one after another; everyone at once if left out.
        groups: Vec<usize> = TEXT => listed_groups,
        /// Share of each group who accept.
        uptake: Chance = CHANCE.or(1.0),
        vaccine: Vaccine,
    }
}

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Vaccine {
        /// Days until it protects.
        delay_days: Day = days_from(0.0).or(0.0),
        /// How much it cuts the chance of catching it.
        against_infection: Chance = CHANCE.or(0.0),
        /// Share of admissions and deaths that it prevents among the infected.
        against_severity: Chance = CHANCE.or(0.0),
        /// Both halve in this many days; they last if left out.
        half_life_days: Option<f64> = number(0.1, 1e5),
    }
}

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Campaign {
        name: String => table_name,
        /// Which dose this is. A second is only for those who have had a first, of any vaccine.
        dose: usize = whole(1.0, 20.0).or(1.0),
        /// For a later dose: the least days since the one before.
        after_days: Option<Day> = days_from(1.0),
        vaccination: Vaccination,
    }
    check later_doses_wait
}

fn later_doses_wait(campaign: &Campaign, table: &Table) -> Result<()> {
    match (campaign.dose, campaign.after_days) {
        (1, Some(_)) => {
            Err(table.get("after_days")?.invalid("is for a later dose", "add dose = 2"))
        }
        (2.., None) => Err(table
            .get("dose")?
            .invalid("needs a wait after the dose before", "add it, such as after_days = 21")),
        _ => Ok(()),
    }
}

/// `vaccination`, which has no name, or one of `campaigns`.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub name: Option<&'a str>,
    pub dose: usize,
    pub after_days: Day,
    pub spec: &'a Vaccination,
}

impl Campaign {
    pub fn round(&self) -> Round<'_> {
        let (dose, after_days) = (self.dose, self.after_days.unwrap_or(0));
        Round { name: Some(&self.name), dose, after_days, spec: &self.vaccination }
    }
}

impl Measure for Campaign {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let name = format!("campaigns.{}", self.name);
        let warnings = self.vaccination.warnings(around).into_iter();
        warnings.map(|warning| warning.replacen("vaccination", &name, 1)).collect()
    }
}

impl Measure for Vaccination {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let Vaccine { against_infection, against_severity, .. } = self.vaccine;
        raised([
            (
                against_infection.get() + against_severity.get() == 0.0,
                "vaccination protects nobody: set against_infection or against_severity",
            ),
            (
                around.people(self.per_day) == 0
                    || self.uptake.get() == 0.0
                    || self.start_day > around.days,
                "vaccination reaches nobody: see its per_day, uptake and start_day",
            ),
        ])
    }
}
