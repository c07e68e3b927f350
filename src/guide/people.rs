//! How many there are, how many are vaccinated, and any file of their contacts.

use std::path::Path;

use super::answers::{Answers, ContactFile};
use super::facts::{Facts, Range};
use super::places::Place;
use crate::contacts::read_all;
use crate::error::{Error, Result, excerpt};
use crate::files::reading::{counted, quoted};
use crate::report::inspection::FRAME;
use crate::report::numbers::percent;
use crate::scenario::Scenario;

const FEWEST_PEOPLE: u32 = 10;
/// Beyond this a fit of individuals takes too long to wait for.
const MOST_PEOPLE: u32 = 1_000_000;
const STAFF_FOR_A_RESIDENT: f64 = 0.75;
const FEWEST_STAFF: u32 = 3;

pub struct People {
    /// Without a care home's staff.
    pub count: u32,
    pub staff: u32,
    pub vaccinated: Vaccinated,
    pub recording: Option<Recording>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Vaccinated {
    NoVaccine,
    Share(f64),
    Unknown(Range),
}

pub struct Recording {
    pub path: String,
    /// If its classes are used.
    pub class_columns: Option<String>,
    pub has_places: bool,
    /// Whether it is long enough to have weekends of its own.
    pub covers_a_week: bool,
}

impl People {
    pub fn read(
        answers: &Answers,
        place: &Place,
        facts: &Facts,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let vaccinated = Vaccinated::read(answers.vaccinated.as_deref(), facts, notes)?;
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
            if stated.is_some_and(|stated| stated != count) {
                notes.push(format!(
                    "The file's {count} people are used, and not the number that you gave."
                ));
            }
            if place.has_staff() {
                notes.push(
                    "The file does not say who are staff, so everyone has a resident's risks."
                        .to_owned(),
                );
            }
            return Ok(Self { count, staff: 0, vaccinated, recording: Some(recording) });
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
        Ok(Self { count, staff, vaccinated, recording: None })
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

impl Vaccinated {
    fn read(typed: Option<&str>, facts: &Facts, notes: &mut Vec<String>) -> Result<Self> {
        let share = typed.map(share).transpose()?;
        Ok(match (facts.habits.vaccinated, share) {
            (None, _) => {
                if share.is_some_and(|share| share > 0.0) {
                    notes.push(format!(
                        "There is no vaccine for {}, so the share vaccinated is not used.",
                        facts.disease.title()
                    ));
                }
                Self::NoVaccine
            }
            (Some(range), None) => {
                let [least, most] = range.map(percent);
                notes.push(format!("You gave no share vaccinated, so anything from {least} to {most} is allowed for."));
                Self::Unknown(range)
            }
            (_, Some(share)) => Self::Share(share),
        })
    }
}

fn share(typed: &str) -> Result<f64> {
    let text = typed.trim().replace(',', ".");
    let (digits, is_percent) =
        text.strip_suffix('%').map_or((&text[..], false), |digits| (digits, true));
    let (problem, remedy) = match (digits.trim().parse::<f64>(), is_percent) {
        (Ok(number), true) if number > 0.0 && number < 1.0 => (
            "is under one in a hundred",
            format!(
                "if you mean {}, write that; if next to nobody is vaccinated, 0%",
                percent(number)
            ),
        ),
        (Ok(number @ 0.0..=100.0), true) => return Ok(number.abs() / 100.0),
        (Ok(number @ 0.0..=1.0), false) => return Ok(number.abs()),
        (Ok(number @ 1.0..=100.0), false) => {
            ("is more than everyone", format!("for a percentage, write {number}%"))
        }
        _ => (
            "is not a share",
            "write one from 0% to 100%, or leave it out if you do not know".to_owned(),
        ),
    };
    Err(Error::input(format!("`{}` {problem}", excerpt(typed))).at("vaccinated").remedy(remedy))
}

impl Recording {
    /// With the number of people in it.
    fn read(given: &ContactFile, folder: &Path, notes: &mut Vec<String>) -> Result<(u32, Self)> {
        let mut scenario = Scenario::parse("contacts".to_owned(), folder.to_owned(), FRAME)?;
        let mut read_with = |key: &str, value: &str| {
            scenario.set_from("contacts", &format!("contacts.file.{key}"), &quoted(value))?;
            Result::Ok(read_all(&scenario.settings()?)?.0.remove(0))
        };
        let mut file = read_with("path", &given.path).map_err(|error| {
            let (_, [.., remedy]) = error.parts();
            let remedy = format!("give it headings such as time,a,b; or leave it out here, and add it to the scenario afterwards, where you can {}", remedy.unwrap_or("say how to read it"));
            if error.parts().1[1].is_some() { error.remedy(remedy) } else { error }
        })?;
        let offered = file.classes.as_ref().map(|classes| classes.columns.clone());
        let class_columns = offered.filter(|_| given.uses_classes);
        if let Some(columns) = &class_columns {
            file = read_with("class_columns", columns)?;
        }
        if !(FEWEST_PEOPLE as usize..=MOST_PEOPLE as usize).contains(&file.ids.len()) {
            let message =
                format!("{} has {}", given.path, counted(file.ids.len(), "person", "people"));
            return Err(Error::input(message)
                .at("contacts")
                .remedy("use a file of 10 to 1,000,000 people, or none"));
        }
        notes.push(file.in_one_line(&given.path));
        let used = file.classes.as_ref().filter(|_| class_columns.is_some());
        notes.extend(
            used.map(|classes| format!("Its own classes are used: {}", classes.examples())),
        );
        notes.extend(file.reading.warnings_about(&given.path).map(|warning| format!("{warning}.")));
        let recording = Self {
            path: given.path.clone(),
            class_columns,
            has_places: !file.stays.is_empty(),
            covers_a_week: file.days >= Some(7),
        };
        Ok((file.ids.len() as u32, recording))
    }
}
