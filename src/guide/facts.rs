//! What the guide needs to know of a disease of the library.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::error::{Error, Result, excerpt, suggest};
use crate::scenario::{LIBRARY, LibraryDisease};

/// A least and a most.
pub type Range = [f64; 2];

/// The `[guide]` of a disease's file. All of it is assumed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Habits {
    /// From the first symptoms until a case is known.
    pub found_after_days: u32,
    /// How far back a case's contacts are sought.
    pub contact_days: u32,
    /// The share, for someone who does not know. `None` if there is no vaccine.
    pub vaccinated: Option<Range>,
    /// Whether having had it is as good as the vaccine, for life.
    #[serde(default)]
    pub illness_immunises: bool,
    /// Whether contacts are traced one by one, and not class by class.
    #[serde(default)]
    pub needs_close_contact: bool,
    /// Each person's daily chance of catching it elsewhere, while it is going round.
    pub outside_risk: Option<f64>,
    /// What guidance adds to the lengths and doses that a model can state.
    pub advice: String,
    pub choices: Vec<Choice>,
    #[serde(default)]
    pub risks: BTreeMap<Age, Risks>,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "lowercase")]
pub enum Age {
    Children,
    Adults,
    Frail,
}

/// For one infection.
#[derive(Deserialize, Clone, Copy)]
#[serde(deny_unknown_fields)]
pub struct Risks {
    pub admitted: Range,
    pub dying: Range,
}

pub struct Facts {
    pub disease: &'static LibraryDisease,
    pub habits: Habits,
    pub incubation_days: f64,
    pub serial_days: f64,
    pub isolation_days: u32,
    pub quarantine_days: u32,
    pub is_ever_fatal: bool,
    /// The vaccine's, against infection, at the middle of its range.
    pub protection: Option<f64>,
}

impl Facts {
    pub fn named(name: &str) -> Result<Self> {
        LibraryDisease::named(name).map(Self::of).ok_or_else(|| {
            let (all, part) = (LIBRARY.iter().map(|one| one.name), name.trim().to_lowercase());
            let is_meant = |one: &&LibraryDisease| {
                part.len() > 2
                    && (one.name.contains(&part) || one.title().to_lowercase().contains(&part))
            };
            let remedy = match Vec::from_iter(LIBRARY.iter().filter(is_meant).map(|one| one.name)) {
                meant if meant.is_empty() => suggest(name, all),
                meant => format!("did you mean `{}`?", meant.join("` or `")),
            };
            Error::input(format!("the library has no disease `{}`", excerpt(name)))
                .at("disease")
                .remedy(remedy)
        })
    }

    pub fn of(disease: &'static LibraryDisease) -> Self {
        let file = disease.file.to_json();
        let figure = |pointer: &str| {
            file.pointer(pointer).and_then(|value| value.as_f64()).expect("the library is tested")
        };
        Self {
            disease,
            habits: Habits::deserialize(&file["guide"]).expect("the library is tested"),
            incubation_days: figure("/published/incubation/mean"),
            serial_days: figure("/published/serial_interval/mean"),
            isolation_days: figure("/policy/isolation/days") as u32,
            quarantine_days: figure("/policy/quarantine/days") as u32,
            is_ever_fatal: file["disease"].get("fatality").is_some(),
            protection: file["treatments"].get("usual-vaccine").map(|_| {
                let end =
                    |end| figure(&format!("/treatments/usual-vaccine/against_infection/{end}"));
                end("min").midpoint(end("max"))
            }),
        }
    }
}

/// A policy that may make sense for a disease.
#[derive(Deserialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub enum Choice {
    CheckDaily,
    Quarantine,
    TestContacts,
    TestEveryone,
    SendHomeUnvaccinated,
    SendHomeUnvaccinatedContacts,
    Dose,
    DoseAndSendHome,
    Vaccinate,
    Antivirals,
    AntiviralsAndQuarantine,
    Antibiotics,
    Watch,
    WatchAndVaccinate,
}
