//! The guided start: from a few plain answers to an ordinary, commented scenario.

mod answers;
mod arrival;
mod cases;
mod choices;
mod facts;
mod people;
mod places;
mod spread;
mod writing;

use std::path::Path;

pub use answers::{Answers, ContactFile};
pub use cases::Cases;
pub use facts::Facts;
pub use places::{PLACES, Place};

use crate::error::Result;
use arrival::Arrival;
use people::People;
use writing::Plan;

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
    let mut notes = Vec::new();
    let people = People::read(answers, place, &facts, folder, &mut notes)?;
    let counts = answers.cases.read(answers.today, people.all(), &mut notes)?;
    let arrival = Arrival::of(counts, &facts, people.all(), answers.today, &mut notes);
    let plan = Plan { place, facts: &facts, people: &people, arrival: &arrival };
    let scenario = spread::within_reach(&plan, folder)?;
    Ok(Guided { scenario, notes, notice: plan.notice() })
}
