//! Reads users' contact files. Where a file is ambiguous, it is refused with the setting that resolves it.

mod adjacency;
pub mod classes;
mod clock;
mod contact_file;
mod description;
mod gather;
mod id_column;
mod layout;
mod meetings;
mod network;
pub mod people;
pub mod rates;
mod records;
mod roles;
mod spans;
mod time_format;

use std::path::Path;

pub use contact_file::{ContactFile, Meeting, Stay};

use crate::error::Result;
use crate::files::reading::Purpose;
use crate::files::rows::Rows;
use crate::files::source::{LARGEST_FILE, Source};
use crate::scenario::FileSpec;

pub fn read(path: &Path, spec: &FileSpec) -> Result<ContactFile> {
    parse(&Source::open(path, LARGEST_FILE, Purpose::Contacts, spec.sheet.as_deref())?, spec)
}

pub fn parse(source: &Source, spec: &FileSpec) -> Result<ContactFile> {
    let read = || network::read(source, spec).unwrap_or_else(|| read_table(source, spec));
    let file = read().map_err(|error| error.at(&source.name))?;
    let mut reading = source.reading.clone();
    reading.layout = file.reading.layout;
    reading.absorb(file.reading);
    if !spec.class_columns.is_empty() && file.classes.is_none() {
        reading.warn("is a network or a matrix, so `class_columns` has no effect");
    }
    Ok(ContactFile { sha256: source.sha256.clone(), reading, ..file })
}

fn read_table(source: &Source, spec: &FileSpec) -> Result<ContactFile> {
    let rows = Rows::new(source)?;
    let mut file = match adjacency::read(&rows, spec)? {
        Some(file) => file,
        None => {
            let table = layout::table_of(&rows, spec)?;
            match layout::detect(&table, spec) {
                Ok(layout) => {
                    let roles = layout.roles.clone();
                    let mut file = records::read(&table, layout, spec, &[])?;
                    classes::add(&table, &roles, spec, &mut file)?;
                    file
                }
                Err(refusal) => adjacency::read_attendance(&rows, spec)?.ok_or(refusal)?,
            }
        }
    };
    if spec.id_attribute.is_some() {
        file.reading.warn("is a table, so `id_attribute` has no effect");
    }
    Ok(file)
}
