//! The guided start's questions and answers.

use jiff::civil::Date;
use serde::Deserialize;
use serde_json::{Value, json};

use super::submission::{Assignments, Submission};
use super::uploads::{FileNames, Uploads};
use crate::error::{Error, Result, excerpt};
use crate::guide::{self, Answers, Cases, ContactFile, Facts, PLACES};
use crate::report::wording::capitalised;
use crate::scenario::LIBRARY;

/// Each as it was typed. Files go by their names in `files`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Replies {
    setting: String,
    disease: String,
    people: Option<String>,
    staff: Option<String>,
    vaccinated: Option<String>,
    cases: String,
    cases_file: Option<String>,
    contacts: Option<String>,
    uses_classes: bool,
    today: String,
    files: FileNames,
}

pub fn choices() -> Value {
    let settings = PLACES.iter().map(|place| {
        let label = capitalised(place.title.trim_start_matches("a "));
        json!({ "name": place.name, "label": label, "people": place.people, "usual_size": place.usual_size, "has_staff": place.has_staff() })
    });
    let diseases = LIBRARY.iter().map(|disease| {
        let habits = Facts::of(disease).habits;
        json!({
            "name": disease.name, "label": capitalised(disease.title()), "notice": disease.notice(),
            "has_vaccine": habits.vaccinated.is_some(), "illness_immunises": habits.illness_immunises,
        })
    });
    json!({ "settings": Value::from_iter(settings), "diseases": Value::from_iter(diseases) })
}

pub fn write(replies: Replies, uploads: &Uploads) -> Result<Value> {
    let Replies { setting, disease, people, staff, vaccinated, uses_classes, .. } = replies;
    let submission = Submission::open("", replies.files, &Assignments::new(), uploads)?;
    let mut names = replies.cases_file.iter().chain(&replies.contacts);
    names.try_for_each(|name| submission.check_path(name))?;
    let today: Date = replies.today.parse().map_err(|_| {
        let message = format!("`{}` is not a date", excerpt(&replies.today));
        Error::input(message).at("today").remedy("choose the day of your last count")
    })?;
    let folder = submission.scenario.folder();
    let cases = match replies.cases_file {
        Some(name) => Cases::File(folder.join(&name), name),
        None => Cases::Typed(replies.cases),
    };
    let contacts = replies.contacts.map(|path| ContactFile { path, uses_classes });
    let answers = Answers { setting, disease, people, staff, vaccinated, cases, contacts, today };
    let guided =
        guide::write(&answers, folder).map_err(|error| submission.without_folder(&error))?;
    Ok(json!({ "scenario": guided.scenario, "notes": guided.notes }))
}
