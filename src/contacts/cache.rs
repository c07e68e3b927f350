//! Reads a scenario's files and builds its population once, however many points of a study use them.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::file::ContactFile;
use super::file::people::{self, Attribute, People};
use super::file::rates::{self, RateFile};
use super::joining::{columns_named, file_layers, read_all};
use super::layers::recording::Recording;
use super::structure::Built;
use crate::error::Result;
use crate::files::reading::Purpose;
use crate::files::source::Source;
use crate::random::Key;
use crate::scenario::{FileSpec, LayerKind, MatrixFile, Rates, Settings, Structure};

/// The files of one scenario, with their people joined by id.
#[derive(Debug, Default, Clone)]
pub struct Files {
    /// Sorted.
    pub ids: Arc<[String]>,
    /// What results are split by.
    pub attributes: Vec<Attribute>,
    /// Every column of the people file.
    pub(in crate::contacts) columns: Vec<Attribute>,
    pub(super) matrices: Vec<(MatrixFile, RateFile)>,
    /// For each layer of the scenario that is a file, in order.
    pub recordings: Vec<Arc<Recording>>,
    pub warnings: Vec<String>,
    /// A line for each file, which says how it was read.
    pub readings: Vec<String>,
    hashes: Vec<(String, String)>,
}

/// All that decides how a scenario's files are read.
#[derive(PartialEq)]
struct Wanted {
    contacts: Vec<FileSpec>,
    matrices: Vec<MatrixFile>,
    /// The people file's path, sheet and column of ids.
    people: [Option<String>; 3],
    header: Option<bool>,
    columns: Vec<String>,
}

#[derive(Default)]
pub struct FileCache {
    files: Mutex<Vec<(Wanted, Arc<Files>)>>,
    /// Only the latest, since one may take half a gigabyte.
    built: Mutex<Option<(Blueprint, Arc<Site>)>>,
}

/// With the population and the seed.
type Blueprint = (Structure, u32, u64);
/// Locked while one thread builds on it, so that others can build elsewhere.
type Site = Mutex<Option<Arc<Built>>>;

impl FileCache {
    pub(super) fn load(&self, settings: &Settings) -> Result<Arc<Files>> {
        let population = &settings.population;
        let wanted = Wanted {
            contacts: file_layers(settings).map(|(_, spec)| spec.clone()).collect(),
            matrices: matrix_files(settings).map(|(_, spec)| spec.clone()).collect(),
            people: [&population.people, &population.sheet, &population.id_column]
                .map(Option::clone),
            header: population.header,
            columns: columns_named(settings).into_iter().map(str::to_owned).collect(),
        };
        let mut cache = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, files)) = cache.iter().find(|(known, _)| *known == wanted) {
            return Ok(Arc::clone(files));
        }
        let (read, people) = read_all(settings)?;
        let files = Arc::new(join(settings, &read, people)?);
        cache.push((wanted, Arc::clone(&files)));
        Ok(files)
    }

    pub(super) fn build(&self, settings: &Settings, size: u32) -> Result<Option<Arc<Built>>> {
        let Some(spec) = &settings.population.structure else { return Ok(None) };
        let wanted = (spec.clone(), size, settings.seed);
        let mut latest = self.built.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|(known, _)| *known != wanted);
        let site = Arc::clone(&latest.get_or_insert_with(|| (wanted, Arc::default())).1);
        drop(latest);
        let mut site = site.lock().unwrap_or_else(PoisonError::into_inner);
        if site.is_none() {
            let built = Built::new(spec, size, Key::from_seed(settings.seed).named("structure"))
                .map_err(|error| {
                    settings.resolved.locate_key(&["population", "structure"], error)
                })?;
            *site = Some(Arc::new(built));
        }
        Ok(site.clone())
    }

    /// Every file read so far: its path as written, and its SHA-256.
    pub fn hashes(&self) -> Vec<(String, String)> {
        let cache = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        cache
            .iter()
            .flat_map(|(_, files)| &files.hashes)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .cloned()
            .collect()
    }
}

/// Each such layer's name and file.
fn matrix_files(settings: &Settings) -> impl Iterator<Item = (&String, &MatrixFile)> {
    settings.layers.iter().filter_map(|layer| match &layer.kind {
        LayerKind::Matrix { rates: Rates::InFile(spec), .. } => Some((&layer.name, spec)),
        _ => None,
    })
}

fn join(settings: &Settings, read: &[ContactFile], people: Option<People>) -> Result<Files> {
    let mut files = Files::default();
    match people.zip(settings.population.people.as_ref()) {
        Some((people, path)) => {
            files.warnings.extend(people.reading.warnings_about(path));
            files.readings.push(people.in_one_line(path));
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
    add_classes(settings, read, &mut files)?;
    for (name, spec) in matrix_files(settings) {
        let (document, sheet) = (&settings.resolved, spec.sheet.as_deref());
        let file = Source::open(
            &document.folder.join(&spec.path),
            rates::LARGEST_FILE,
            Purpose::Matrix,
            sheet,
        )
        .and_then(|source| {
            rates::read(&source, spec.header).map_err(|error| error.at(&source.name))
        })
        .map_err(|error| document.locate_key(&["contacts", name, "path"], error))?;
        files.warnings.extend(file.reading.warnings_about(&spec.path));
        files.hashes.push((spec.path.clone(), file.sha256.clone()));
        files.matrices.push((spec.clone(), file));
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
        files.warnings.extend(file.reading.warnings_about(&spec.path));
        files.readings.push(file.in_one_line(&spec.path));
        files.hashes.push((spec.path.clone(), file.sha256.clone()));
    }
    Ok(files)
}

/// The classes that contact files give become a column, like those of the people file.
fn add_classes(settings: &Settings, read: &[ContactFile], files: &mut Files) -> Result<()> {
    const NAME: &str = "class";
    let classes_of = |file: &ContactFile| file.classes.as_ref()?.of_people.clone();
    let mut given = file_layers(settings)
        .zip(read)
        .filter_map(|((layer, _), file)| Some((layer, file, classes_of(file)?)));
    let Some((layer, file, classes)) = given.next() else { return Ok(()) };
    let is_listed = files.columns.iter().any(|column| column.name.eq_ignore_ascii_case(NAME));
    if let Some(second) = given.next().map(|(layer, ..)| layer).or(is_listed.then_some(layer)) {
        let path = ["contacts", second, "class_columns"];
        return Err(settings.fault(
            &path,
            "two files give people's classes",
            "remove `class_columns`",
        ));
    }
    let class_of = |id: &String| file.ids.binary_search(id).map_or("", |at| &classes[at][..]);
    let column = people::attribute_of(NAME.to_owned(), files.ids.iter().map(class_of).collect());
    files
        .attributes
        .extend((column.groups.len() <= people::MOST_REPORTED_VALUES).then(|| column.clone()));
    files.columns.push(column);
    Ok(())
}
