//! A scenario that came over the network. It may name uploaded files, and no others.

use std::path::MAIN_SEPARATOR;

use serde_json::{Map, Value};
use tempfile::TempDir;

use super::limits::MOST_CHANGES;
use super::refusal::SCENARIO_NAME;
use super::uploads::{FileNames, Uploads};
use super::workload;
use crate::error::{Error, Result, excerpt};
use crate::scenario::{Scenario, Settings};

/// Dotted keys and their values, as after `--set`.
pub type Assignments = Map<String, Value>;

pub struct Submission {
    pub scenario: Scenario,
    files: FileNames,
    folder: TempDir,
}

/// A scenario's text, from a request that holds that or the scenario as JSON.
pub fn text_of(scenario: &Value) -> String {
    scenario.as_str().map_or_else(|| format!("{scenario:#}"), str::to_owned)
}

impl Submission {
    pub fn open(
        text: &str,
        mut files: FileNames,
        set: &Assignments,
        uploads: &Uploads,
    ) -> Result<Self> {
        if set.len() > MOST_CHANGES {
            return Err(Error::input(format!("`set` has more than {MOST_CHANGES} keys"))
                .remedy("write them in the scenario"));
        }
        let folder = uploads.folder_of(&mut files)?;
        let text = text.trim_start_matches('\u{feff}');
        let mut scenario = Scenario::parse(SCENARIO_NAME.into(), folder.path().to_owned(), text)?;
        for (key, value) in set {
            match value {
                Value::String(typed) => scenario.set_from(key, key, typed)?,
                _ => scenario.set_json(key, value)?,
            }
        }
        Ok(Self { scenario, files, folder })
    }

    /// Checks the scenario, or one made from it, without opening a file.
    pub fn vet(&self, scenario: &Scenario) -> Result<Settings> {
        self.check_paths(scenario)?;
        workload::check_as_written(scenario)?;
        let settings = scenario.settings()?;
        workload::check_community(&settings)?;
        Ok(settings)
    }

    pub fn check_paths(&self, scenario: &Scenario) -> Result<()> {
        let mut paths = Vec::new();
        scenario.clone().visit_paths(&mut |path| paths.push(path.clone()));
        paths.iter().try_for_each(|path| self.check_path(path))
    }

    pub fn check_path(&self, path: &str) -> Result<()> {
        if self.files.contains_key(path) {
            return Ok(());
        }
        Err(Error::input(format!("the file `{}` has not been uploaded", excerpt(path)))
            .remedy("upload it, again if the server has restarted: the app reads no file from the server's disk"))
    }

    /// The same error, naming files as the scenario does.
    pub fn without_folder(&self, error: &Error) -> Error {
        let folder = format!("{}{MAIN_SEPARATOR}", self.folder.path().display());
        let (message, details) = error.parts();
        let message = message.replace(&folder, "");
        let [place, quotation, remedy] = details.map(|text| Some(text?.replace(&folder, "")));
        let error =
            if error.is_bad_input() { Error::input(message) } else { Error::system(message) };
        let error = place.into_iter().fold(error, Error::at);
        let error = quotation.iter().fold(error, |error, line| error.quoting(line));
        remedy.into_iter().fold(error, Error::remedy)
    }
}
