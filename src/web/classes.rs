//! The classes that a people file seems to name.

use serde::Deserialize;
use serde_json::{Value, json};

use super::submission::{Assignments, Submission};
use super::uploads::{FileNames, Uploads};
use crate::contacts::file::classes;
use crate::contacts::read_all;
use crate::error::Result;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WithFiles {
    scenario: String,
    files: FileNames,
}

pub fn of_people(asked: WithFiles, uploads: &Uploads) -> Result<Value> {
    let submission = Submission::open(&asked.scenario, asked.files, &Assignments::new(), uploads)?;
    let (_, people) = read_all(&submission.vet(&submission.scenario)?)
        .map_err(|error| submission.without_folder(&error))?;
    let found = people.as_ref().and_then(classes::among);
    Ok(found.map_or(
        json!({}),
        |found| json!({ "column": found.columns, "examples": found.examples() }),
    ))
}
