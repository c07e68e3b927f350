//! Reads a scenario's files once, however many points of a study use them.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::file;
use super::file::ContactFile;
use super::file::people::{self, Attribute, People};
use super::file::rates::{self, RateFile};
use super::layers::recording::Recording;
use crate::error::{Error, Result, excerpt};
use crate::scenario::{FileSpec, LayerKind, Rates, Settings};

/// The files of one scenario, with their people joined by id.
#[derive(Debug, Default, Clone)]
pub struct Files {
    /// Sorted.
    pub ids: Arc<[String]>,
    /// What results are split by.
    pub attributes: Vec<Attribute>,
    /// Every column of the people file.
    pub(super) columns: Vec<Attribute>,
    /// By path.
    pub(super) matrices: Vec<(String, RateFile)>,
    /// For each layer of the scenario that is a file, in order.
    pub recordings: Vec<Arc<Recording>>,
    pub warnings: Vec<String>,
    hashes: Vec<(String, String)>,
}

type Wanted = (Vec<FileSpec>, Option<String>, Vec<String>);

#[derive(Default)]
pub struct FileCache(Mutex<Vec<(Wanted, Arc<Files>)>>);

impl FileCache {
    pub(super) fn load(&self, settings: &Settings) -> Result<Arc<Files>> {
        let wanted = (
            file_layers(settings).map(|(_, spec)| spec.clone()).collect(),
            settings.population.people.clone(),
            matrix_files(settings).map(|(_, path)| path.clone()).collect(),
        );
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, files)) = cache.iter().find(|(known, _)| *known == wanted) {
            return Ok(Arc::clone(files));
        }
        let (read, people) = read_all(settings)?;
        let files = Arc::new(join(settings, &read, people)?);
        cache.push((wanted, Arc::clone(&files)));
        Ok(files)
    }

    /// Every file read so far: its path as written, and its SHA-256.
    pub fn hashes(&self) -> Vec<(String, String)> {
        let cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        cache
            .iter()
            .flat_map(|(_, files)| &files.hashes)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .cloned()
            .collect()
    }
}

fn file_layers(settings: &Settings) -> impl Iterator<Item = (&String, &FileSpec)> {
    settings.layers.iter().filter_map(|layer| {
        if let LayerKind::File { spec, .. } = &layer.kind {
            Some((&layer.name, spec))
        } else {
            None
        }
    })
}

/// Each such layer's name and path.
fn matrix_files(settings: &Settings) -> impl Iterator<Item = (&String, &String)> {
    settings.layers.iter().filter_map(|layer| match &layer.kind {
        LayerKind::Matrix { rates: Rates::InFile(path), .. } => Some((&layer.name, path)),
        _ => None,
    })
}

/// Each file layer's file, and the people file, which must list everyone in them.
pub fn read_all(settings: &Settings) -> Result<(Vec<ContactFile>, Option<People>)> {
    let document = &settings.resolved;
    let read = |(name, spec): (&String, &FileSpec)| {
        file::read(&document.folder.join(&spec.path), spec)
            .map_err(|error| document.locate_key(&["contacts", name, "path"], error))
    };
    let files = file_layers(settings).map(read).collect::<Result<Vec<_>>>()?;
    let Some(path) = &settings.population.people else { return Ok((files, None)) };
    let locate = |error| document.locate_key(&["population", "people"], error);
    let has_contacts = |id: &str| {
        files.iter().any(|file| file.ids.binary_search_by(|other| other.as_str().cmp(id)).is_ok())
    };
    let people = people::read(&document.folder.join(path), has_contacts).map_err(locate)?;
    let unlisted: Vec<&String> = files
        .iter()
        .flat_map(|file| &file.ids)
        .filter(|id| people.ids.binary_search(id).is_err())
        .collect();
    if let Some(first) = unlisted.first() {
        let message = format!(
            "{} people have contacts but are not in {path}; the first is `{}`",
            unlisted.len(),
            excerpt(first)
        );
        return Err(locate(
            Error::input(message).remedy("add them. Ids are text, so 007 is not 7"),
        ));
    }
    Ok((files, Some(people)))
}

fn join(settings: &Settings, read: &[ContactFile], people: Option<People>) -> Result<Files> {
    let mut files = Files::default();
    match people.zip(settings.population.people.as_ref()) {
        Some((people, path)) => {
            files
                .warnings
                .extend(people.warnings.iter().map(|warning| format!("{path} {warning}")));
            files.hashes.push((path.clone(), people.sha256));
            (files.ids, files.columns) = (people.ids.into(), people.attributes);
            let is_reported =
                |column: &&Attribute| column.groups.len() <= people::MOST_REPORTED_VALUES;
            files.attributes = files.columns.iter().filter(is_reported).cloned().collect();
        }
        None => {
            files.ids = read
                .iter()
                .flat_map(|file| &file.ids)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .cloned()
                .collect()
        }
    }
    for (name, path) in matrix_files(settings) {
        let document = &settings.resolved;
        let file = rates::read(&document.folder.join(path))
            .map_err(|error| document.locate_key(&["contacts", name, "path"], error))?;
        files.warnings.extend(file.warnings.iter().map(|warning| format!("{path} {warning}")));
        files.hashes.push((path.clone(), file.sha256.clone()));
        files.matrices.push((path.clone(), file));
    }
    for ((name, spec), file) in file_layers(settings).zip(read) {
        if spec.contact_minutes.is_some() && !(file.has_minutes && spec.weighted) {
            let message = format!(
                "contacts.{name}.contact_minutes needs weighted = true, and a file whose time together is known"
            );
            return Err(settings.fault(
                &["contacts", name, "contact_minutes"],
                message,
                "set duration_unit, such as \"20 seconds\", or remove it",
            ));
        }
        let numbers: Vec<u32> = file
            .ids
            .iter()
            .map(|id| files.ids.partition_point(|other| other < id) as u32)
            .collect();
        files.recordings.push(Arc::new(Recording::new(
            file,
            spec,
            &numbers,
            files.ids.len() as u32,
        )));
        files
            .warnings
            .extend(file.reading.warnings.iter().map(|warning| format!("{} {warning}", spec.path)));
        let dropped: Vec<String> = file
            .reading
            .dropped
            .iter()
            .filter(|(reason, _)| **reason != "beyond the threshold")
            .map(|(reason, rows)| format!("{reason}: {rows}"))
            .collect();
        files.warnings.extend(
            (!dropped.is_empty()).then(|| {
                format!("{} has rows that were dropped ({})", spec.path, dropped.join(", "))
            }),
        );
        files.hashes.push((spec.path.clone(), file.sha256.clone()));
    }
    Ok(files)
}
