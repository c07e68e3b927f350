//! How many people there are, how many of them are staff, and any file of their contacts.

use std::path::Path;

use super::answers::Answers;
use super::places::Place;
use super::recording::Recording;
use crate::error::{Error, Result, excerpt};
use crate::files::reading::counted;

const FEWEST_PEOPLE: u32 = 10;
/// Beyond this a fit of individuals takes too long to wait for.
const MOST_PEOPLE: u32 = 1_000_000;
const STAFF_FOR_A_RESIDENT: f64 = 0.75;
const FEWEST_STAFF: u32 = 3;

pub struct People {
    /// Without a care home's staff.
    pub count: u32,
    pub staff: u32,
    pub recording: Option<Recording>,
}

impl People {
    pub fn read(
        answers: &Answers,
        place: &Place,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let stated = answers
            .people
            .as_deref()
            .map(|typed| number("people", typed, FEWEST_PEOPLE))
            .transpose()?;
        let staff = answers
            .staff
            .as_deref()
            .map(|typed| number("staff", typed, FEWEST_STAFF))
            .transpose()?;
        if staff.is_some() && (!place.has_staff() || answers.contacts.is_some()) {
            notes.push("Staff are counted apart only in a care home with no contact file, so their number is not used.".to_owned());
        }
        if let Some(file) = &answers.contacts {
            let (count, recording) = Recording::read(file, folder, notes)?;
            if !(FEWEST_PEOPLE..=MOST_PEOPLE).contains(&count) {
                let message =
                    format!("{} has {}", file.path, counted(count as usize, "person", "people"));
                return Err(Error::input(message)
                    .at("contacts")
                    .remedy("use a file of 10 to 1,000,000 people, or none"));
            }
            if stated.is_some_and(|stated| stated != count) {
                notes.push(format!(
                    "The file's {count} people are used, and not the number that you gave."
                ));
            }
            return Ok(Self { count, staff: 0, recording: Some(recording) });
        }
        let count = stated.unwrap_or(place.usual_size);
        if stated.is_none() {
            notes.push(format!(
                "You gave no size, so there are {}.",
                counted(count as usize, place.people, place.people)
            ));
        }
        let usual_staff = (f64::from(count) * STAFF_FOR_A_RESIDENT).round() as u32;
        if place.has_staff() && staff.is_none() {
            notes.push(format!("The {count} residents are taken to have {usual_staff} staff."));
        }
        let staff = if place.has_staff() { staff.unwrap_or(usual_staff) } else { 0 };
        Ok(Self { count, staff, recording: None })
    }

    pub fn all(&self) -> u32 {
        self.count + self.staff
    }
}

/// A number of people, perhaps with its thousands set apart.
fn number(question: &str, typed: &str, least: u32) -> Result<u32> {
    let groups = Vec::from_iter(typed.trim().split([',', ' ', '_', '\u{a0}', '\u{202f}', '\'']));
    let digits = groups[1..].iter().all(|group| group.len() == 3).then(|| groups.concat());
    let (problem, remedy) = match digits.and_then(|digits| digits.parse::<u128>().ok()) {
        Some(count) if count < least.into() => {
            ("is too few to simulate", format!("give at least {least}"))
        }
        Some(count) if count > MOST_PEOPLE.into() => (
            "is more than the guided start takes",
            "give at most 1,000,000. For more, start from the example `country`".to_owned(),
        ),
        Some(count) => return Ok(count as u32),
        None => ("is not a number of people", "write a whole number, such as 450".to_owned()),
    };
    Err(Error::input(format!("`{}` {problem}", excerpt(typed))).at(question).remedy(remedy))
}
