//! The guided start: from a few plain answers to an ordinary, commented scenario.

mod answers;
mod arrival;
mod case_columns;
mod case_dates;
mod case_headings;
mod case_sheet;
mod case_table;
mod cases;
mod choices;
mod counts;
mod facts;
mod outbreak;
mod people;
mod places;
mod recording;
mod spread;
mod vaccinated;
mod writing;

use std::ops::RangeInclusive;
use std::path::Path;

pub use answers::{Answers, ContactFile};
pub use cases::Cases;
pub use facts::Facts;
pub use places::{PLACES, Place};

use crate::error::{Error, Result};
use arrival::Arrival;
use outbreak::Outbreak;
use people::People;
use vaccinated::Vaccinated;
use writing::Plan;

const YEARS: RangeInclusive<i16> = 1800..=2200;

pub struct Guided {
    pub scenario: String,
    /// How the answers were read, and what was assumed in place of any.
    pub notes: Vec<String>,
    /// Whom to tell.
    pub notice: Option<String>,
}

/// `folder` is where the scenario will be. An error's place is the question that it is about.
pub fn write(answers: &Answers, folder: &Path) -> Result<Guided> {
    let (place, facts) = (Place::named(&answers.setting)?, Facts::named(&answers.disease)?);
    if !YEARS.contains(&answers.today.year()) {
        let message = format!("{} is unlikely to be today", answers.today);
        return Err(Error::input(message).at("today").remedy("write the year in full"));
    }
    let mut notes = Vec::new();
    let people = People::read(answers, place, folder, &mut notes)?;
    notes.extend(place.unit_in_words(people.all()).filter(|_| people.recording.is_none()));
    let counts = answers.cases.read(answers.today, people.all(), facts.serial_days, &mut notes)?;
    let outbreak = counts.map(|counts| Outbreak::new(counts, &facts, people.all()));
    let arrival = Arrival::of(outbreak.as_ref(), &facts, people.all(), answers.today, &mut notes);
    let stated = Vaccinated::read(answers.vaccinated.as_deref(), &facts, place)?;
    let vaccinated = outbreak.map_or(stated, |known| stated.in_the_light_of(&known));
    notes.extend(vaccinated.note(&facts));
    let plan = Plan {
        place,
        facts: &facts,
        people: &people,
        vaccinated,
        arrival: &arrival,
        notes: &notes,
    };
    let scenario = spread::within_reach(&plan, folder)?;
    Ok(Guided { scenario, notice: plan.notice(), notes })
}
