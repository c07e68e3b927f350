//! `[disease]`: the course of one infection.

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::{Field, Table};
use super::keys::{CHANCE, DURATION, FromTable, factor, keys, number, of, section, switch};
use super::known::Known;
use super::values::Chance;
use crate::error::Result;
use crate::random::Duration;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Disease {
        spread: Spread,
        /// Lets transmission wander: the SD of the change in its logarithm over a week.
        drift: Option<f64> = number(0.0, 3.0),
        /// Days infected but not yet infectious.
        latent_days: Duration = DURATION.required("3"),
        /// Days infectious; at least 1.
        infectious_days: Duration = DURATION.required("7"),
        /// Share of infections that bring symptoms.
        symptomatic: Chance = CHANCE.or(0.0),
        onset: Onset<Duration>,
        /// How people who never have symptoms differ.
        asymptomatic: Asymptomatic = section::<Asymptomatic>(),
        /// Infectiousness varies between people as a gamma of this shape, k; lower means more
        /// superspreading.
        dispersion: Option<f64> = number(0.01, 1e4),
        /// Multiplies transmission on the first, second, ... infectious day. The last holds from
        /// then on.
        infectiousness_by_day: Option<Vec<f64>> = of(Shape::Numbers(0.0, 100.0)),
        /// Who needs a bed, when, and for how long.
        hospital: Option<Hospital> = switch::<Hospital>(),
        /// Share of infections that end in death.
        fatality: Chance = CHANCE.or(0.0),
        /// Days immune after recovery; for life if left out.
        immunity_days: Option<Duration> = DURATION,
    }
}

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Asymptomatic {
        /// Multiplies their chance of transmission.
        infectiousness: f64 = number(0.0, 100.0).or(1.0) => factor,
        /// Their days infectious; as everyone's if left out.
        infectious_days: Option<Duration> = DURATION,
    }
}

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Hospital {
        /// Share of infections that lead to admission.
        share: Chance = CHANCE.or(0.0),
        /// Days from the first infectious day to admission.
        delay_days: Duration = DURATION.or(0.0),
        /// Days in a bed; at least 1.
        days: Duration = DURATION.required("8"),
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spread {
    Transmission(Chance),
    R0(f64),
}

impl FromTable for Spread {
    const KEYS: &'static [KeySpec] = &[
        key(
            "transmission",
            Shape::Chance,
            "Chance that a day's contact infects. Give this or `r0`.",
        ),
        key(
            "r0",
            Shape::Number(0.0, 1000.0),
            "Transmission x mean daily contacts x mean infectious days.",
        ),
    ];

    fn read(table: &Table, _: &Known) -> Result<Self> {
        match table.one_of(Self::KEYS[0].name, Self::KEYS[1].name)? {
            (transmission, true) => transmission.chance().map(Self::Transmission),
            (r0, false) => r0.number().map(Self::R0),
        }
    }
}

/// When symptoms start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Onset<Days> {
    EvenHazard,
    AfterFirstInfectiousDay(Days),
    AfterInfection(Days),
}

impl FromTable for Onset<Duration> {
    const KEYS: &'static [KeySpec] = &[
        key(
            "presymptomatic_days",
            Shape::Duration,
            "Days from the first infectious day to symptoms.",
        ),
        key(
            "incubation_days",
            Shape::Duration,
            "Days from infection to symptoms; in place of `presymptomatic_days`.",
        ),
    ];

    fn read(table: &Table, _: &Known) -> Result<Self> {
        let [presymptomatic, incubation] = [0, 1].map(|index| Self::KEYS[index].name);
        table.at_most_one_of(presymptomatic, incubation)?;
        let days = |key| table.read_optional(key, Field::duration);
        let stated = days(presymptomatic)?.map(Self::AfterFirstInfectiousDay);
        Ok(stated.or(days(incubation)?.map(Self::AfterInfection)).unwrap_or(Self::EvenHazard))
    }
}
