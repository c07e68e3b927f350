//! The user's own file of contacts.

use std::path::Path;

use super::answers::ContactFile;
use crate::contacts::read_all;
use crate::error::Result;
use crate::files::reading::quoted;
use crate::report::inspection::FRAME;
use crate::scenario::Scenario;

pub struct Recording {
    pub path: String,
    /// If its classes are used.
    pub class_columns: Option<String>,
    pub has_places: bool,
    /// Whether it is long enough to have weekends of its own.
    pub covers_a_week: bool,
}

impl Recording {
    /// With the number of people in it.
    pub fn read(
        given: &ContactFile,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<(u32, Self)> {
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
