//! `[disease]`: the course of one infection.

use super::document::table::{Field, Table};
use super::values::Chance;
use crate::error::Result;
use crate::random::Duration;

#[derive(Debug, Clone, PartialEq)]
pub struct Disease {
    pub spread: Spread,
    pub latent_days: Duration,
    pub infectious_days: Duration,
    pub symptomatic: Chance,
    pub onset: Onset<Duration>,
    pub asymptomatic_infectiousness: f64,
    pub asymptomatic_infectious_days: Option<Duration>,
    pub dispersion: Option<f64>,
    pub infectiousness_by_day: Option<Vec<f64>>,
    pub hospital: Option<Hospital>,
    pub fatality: Chance,
    pub immunity_days: Option<Duration>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spread {
    Transmission(Chance),
    R0(f64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hospital {
    pub share: Chance,
    pub delay_days: Duration,
    pub days: Duration,
}

/// When symptoms start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Onset<Days> {
    EvenHazard,
    AfterFirstInfectiousDay(Days),
    AfterInfection(Days),
}

impl Disease {
    pub(super) fn read(table: &Table) -> Result<Self> {
        let spread = match table.one_of("transmission", "r0")? {
            (transmission, true) => Spread::Transmission(transmission.chance()?),
            (r0, false) => Spread::R0(r0.number()?),
        };
        table.at_most_one_of("presymptomatic_days", "incubation_days")?;
        let presymptomatic = table
            .read_optional("presymptomatic_days", Field::duration)?
            .map(Onset::AfterFirstInfectiousDay);
        let incubation =
            table.read_optional("incubation_days", Field::duration)?.map(Onset::AfterInfection);
        let asymptomatic = table.get("asymptomatic")?.table()?;
        Ok(Self {
            spread,
            latent_days: table.get("latent_days")?.duration()?,
            infectious_days: table.get("infectious_days")?.duration()?,
            symptomatic: table.get("symptomatic")?.chance()?,
            onset: presymptomatic.or(incubation).unwrap_or(Onset::EvenHazard),
            asymptomatic_infectiousness: asymptomatic.get("infectiousness")?.factor()?,
            asymptomatic_infectious_days: asymptomatic
                .read_optional("infectious_days", Field::duration)?,
            dispersion: table.read_optional("dispersion", Field::number)?,
            infectiousness_by_day: table.read_optional("infectiousness_by_day", Field::numbers)?,
            hospital: table.read_switch("hospital", |hospital| {
                Ok(Hospital {
                    share: hospital.get("share")?.chance()?,
                    delay_days: hospital.get("delay_days")?.duration()?,
                    days: hospital.get("days")?.duration()?,
                })
            })?,
            fatality: table.get("fatality")?.chance()?,
            immunity_days: table.read_optional("immunity_days", Field::duration)?,
        })
    }
}
