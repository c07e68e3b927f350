//! `[disease]`: the course of one infection.

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::{Field, Table};
use super::keys::{
    CHANCE, DURATION, FromTable, days_from, factor, keys, number, of, or_default, section, switch,
};
use super::known::Known;
use super::test_types::Landmark;
use super::values::{Chance, Day};
use super::viral_load::ViralLoad;
use crate::error::Result;
use crate::random::Duration;

pub(super) const REPLACED_BY_VIRAL_LOAD: &str = "latent_days infectious_days symptomatic_days presymptomatic_days incubation_days infectiousness_by_day";

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Disease {
        spread: Spread,
        /// Lets spread speed up or slow down for reasons that you do not know. With 0.1, it moves by about 10% in a week.
        drift: Option<f64> = number(0.0, 3.0),
        /// Days after catching it on which someone cannot yet pass it on.
        latent_days: Duration = DURATION.usual("3") => unless_replaced,
        /// Days on which a case can pass it on; at least 1.
        infectious_days: Duration = DURATION.usual("7") => unless_replaced,
        /// In place of `infectious_days`: the days on which a case can pass it on once symptoms have started; at least 1.
        symptomatic_days: Option<Duration> = DURATION,
        /// Share of infections that bring symptoms.
        symptomatic: Chance = CHANCE.or(0.0),
        onset: Onset<Duration>,
        /// How people who never have symptoms differ.
        asymptomatic: Asymptomatic = section::<Asymptomatic>(),
        /// How alike cases are in spreading it. Under 1, a few cases cause most infections. Epidemiologists call it k.
        dispersion: Option<f64> = number(0.01, 1e4),
        /// How strongly a case spreads it on their first, second, ... infectious day, where 1 is full strength. The last holds from then on.
        infectiousness_by_day: Option<Vec<f64>> = of(Shape::Numbers(0.0, 100.0)),
        /// The day from which `infectiousness_by_day` counts; the first infectious day if left out.
        infectiousness_from: Landmark = of(Shape::Choice(&["infectious", "onset"])) => start_of_curve,
        /// With `"onset"`: it counts from this many days before.
        infectiousness_days_before: Day = days_from(0.0) => or_default,
        /// For specialists: the amount of virus on each day, in place of the periods, the onset and `infectiousness_by_day`.
        viral_load: Option<ViralLoad> = switch::<ViralLoad>(),
        /// Who needs a bed, when, and for how long.
        hospital: Option<Hospital> = switch::<Hospital>(),
        /// Share of infections that end in death.
        fatality: Chance = CHANCE.or(0.0),
        /// Days from the first infectious day to death; the last infectious day if left out or sooner.
        death_days: Option<Duration> = DURATION,
        /// Days wholly immune after recovery; for life if left out, unless immunity fades.
        immunity_days: Option<Duration> = DURATION,
        /// Immunity then fades by degrees, and halves in this many days.
        immunity_half_life_days: Option<f64> = number(0.1, 1e4),
        /// Multiplies the chances of admission and death for someone who has had the disease before.
        reinfection_severity: Option<f64> = number(0.0, 100.0) => factor_if_any,
        /// With `strains`: how far this first strain escapes the immunity that the others give.
        escape: Chance = CHANCE => or_default,
    }
    check is_timed_in_one_way
}

/// A period that another key replaces is never used.
fn unless_replaced(table: &Table, key: &str, _: &Known) -> Result<Duration> {
    if table.has("viral_load") || (key == "infectious_days" && table.has("symptomatic_days")) {
        return Ok(Duration::Fixed(1.0));
    }
    table.get(key)?.duration()
}

fn factor_if_any(table: &Table, key: &str, known: &Known) -> Result<Option<f64>> {
    table.has(key).then(|| factor(table, key, known)).transpose()
}

fn start_of_curve(table: &Table, key: &str, _: &Known) -> Result<Landmark> {
    let is_onset = table.read_optional(key, Field::choice)? == Some("onset");
    Ok(if is_onset { Landmark::Onset } else { Landmark::FirstInfectiousDay })
}

fn is_timed_in_one_way(disease: &Disease, table: &Table) -> Result<()> {
    if disease.symptomatic_days.is_some() {
        table.at_most_one_of("symptomatic_days", "infectious_days")?;
        table.at_most_one_of("symptomatic_days", "incubation_days")?;
    }
    if disease.viral_load.is_some() {
        let of_asymptomatic = table.get("asymptomatic")?.table()?.optional("infectious_days");
        if let Some(field) = REPLACED_BY_VIRAL_LOAD
            .split(' ')
            .find_map(|key| table.optional(key))
            .or(of_asymptomatic)
        {
            return Err(field.invalid("is replaced by disease.viral_load", "remove one of the two"));
        }
    }
    if disease.infectiousness_from == Landmark::Onset && !disease.times_every_onset() {
        let remedy = "set presymptomatic_days or incubation_days";
        return Err(table.get("infectiousness_from")?.invalid("needs a time of onset", remedy));
    }
    if disease.infectiousness_days_before > 0 && disease.infectiousness_from != Landmark::Onset {
        let field = table.get("infectiousness_days_before")?;
        return Err(field.invalid("counts back from onset", "add infectiousness_from = \"onset\""));
    }
    Ok(())
}

impl Disease {
    /// With only what decides the infectious days, and how they compare.
    pub fn without_risks(&self) -> Self {
        Self {
            spread: Spread::R0(0.0),
            drift: None,
            symptomatic: Chance::default(),
            asymptomatic: Asymptomatic { infectiousness: 1.0, ..self.asymptomatic.clone() },
            dispersion: None,
            hospital: None,
            fatality: Chance::default(),
            death_days: None,
            immunity_days: None,
            immunity_half_life_days: None,
            reinfection_severity: None,
            escape: Chance::default(),
            ..self.clone()
        }
    }

    /// Roughly the days from one infection to those that it causes.
    pub fn generation_days(&self) -> f64 {
        if let Some(load) = &self.viral_load {
            return load.start_days.mean() + load.rise_days.mean() + load.fall_days.mean() / 2.0;
        }
        let infectious = match (&self.symptomatic_days, &self.onset) {
            (Some(after), Onset::AfterFirstInfectiousDay(before)) => before.mean() + after.mean(),
            (after, _) => after.as_ref().unwrap_or(&self.infectious_days).mean(),
        };
        self.latent_days.mean() + (infectious + 1.0) / 2.0
    }

    /// Whether even someone without symptoms has a day on which they would have started.
    pub fn times_every_onset(&self) -> bool {
        self.onset != Onset::EvenHazard
            || self.symptomatic_days.is_some()
            || self.viral_load.is_some()
    }
}

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Asymptomatic {
        /// How easily they pass it on, beside someone with symptoms: 0.5 is half as easily.
        infectiousness: f64 = number(0.0, 100.0).or(1.0) => factor,
        /// Their days infectious; as everyone's if left out.
        infectious_days: Option<Duration> = DURATION,
    }
}

keys! {
    #[derive(Debug, Clone, PartialEq)]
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
            "The chance of passing it on to someone whom a case meets on one day. Give this or `r0`.",
        ),
        key(
            "r0",
            Shape::Number(0.0, 1000.0),
            "How many people one case infects, on average, where nobody is immune and nothing is done.",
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
#[derive(Debug, Clone, PartialEq)]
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
            "Days on which a case can pass it on before having any symptoms.",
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
