//! Reads users' contact files. Where a file is ambiguous, it is refused with the setting that resolves it.

mod clock;
mod contact_file;
mod gather;
mod layout;
mod matrix;
pub mod people;
pub mod rates;
mod records;
mod xml;

use std::path::Path;

pub use contact_file::{ContactFile, Meeting, Stay};

use crate::error::{Error, Result};
use crate::files::content::{LARGEST_FILE, content_of};
use crate::files::reading::Reading;
use crate::files::table::Table;
use crate::files::text;
use crate::scenario::FileSpec;

pub fn read(path: &Path, spec: &FileSpec) -> Result<ContactFile> {
    let bytes = text::read_bytes(path, LARGEST_FILE)?;
    parse(&path.display().to_string(), bytes, spec)
}

pub fn parse(name: &str, bytes: Vec<u8>, spec: &FileSpec) -> Result<ContactFile> {
    let (sha256, mut reading) = (text::sha256(&bytes), Reading::default());
    let read = || {
        let content = content_of(bytes, spec.sheet.as_deref(), &mut reading)?;
        if xml::is_xml(&content) {
            return xml::read(name, &content, spec, reading);
        }
        let table = Table::new(name, &content)?;
        reading.notes.push(format!("cells are separated by {}", table.separator_name()));
        match matrix::Matrix::detect(&table).filter(|_| spec.columns.is_none()) {
            Some(matrix) => matrix.read(&table, spec, reading),
            None => records::read(&table, spec, reading),
        }
    };
    Ok(ContactFile { sha256, ..read().map_err(|error: Error| error.at(name))? })
}
