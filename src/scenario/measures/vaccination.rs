//! `vaccination`: people are vaccinated, group by group.

use super::measure::{Measure, Surroundings, raised};
use crate::scenario::groups::listed_groups;
use crate::scenario::keys::{AMOUNT, CHANCE, TEXT, days_from, keys, number};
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
