//! Reads users' contact files. Where a file is ambiguous, it is refused with the setting that resolves it.

mod clock;
mod dates;
mod gather;
mod layout;
mod matrix;
mod names;
pub mod people;
pub mod rates;
mod records;
mod table;
mod workbook;
mod xml;

use std::collections::BTreeMap;
use std::path::Path;

use super::recording::{Meeting, Stay};
use crate::error::{Error, Result};
use crate::scenario::FileSpec;
use crate::text;
use table::Table;

const LARGEST_FILE: u64 = 2 << 30;

#[derive(Debug)]
pub struct ContactFile {
    pub sha256: String,
    pub ids: Vec<String>,
    /// `None` for a static network.
    pub days: Option<u32>,
    /// Distinct, and in order of pair and then day. People are indexes into `ids`.
    pub meetings: Vec<Meeting>,
    /// For a visit log: distinct, and in order.
    pub stays: Vec<Stay>,
    /// Whether the meetings' weights are minutes.
    pub has_minutes: bool,
    pub reading: Reading,
}

/// How a file was understood.
#[derive(Debug, Default)]
pub struct Reading {
    pub layout: &'static str,
    pub notes: Vec<String>,
    /// Assumptions that the user should confirm.
    pub warnings: Vec<String>,
    /// Rows that gave no contact, by reason.
    pub dropped: BTreeMap<&'static str, u64>,
}

impl Reading {
    fn drop(&mut self, reason: &'static str, rows: u64) {
        if rows > 0 {
            *self.dropped.entry(reason).or_default() += rows;
        }
    }
}

/// A remedy that names a setting both as a scenario's key and as a flag of `inspect`.
fn setting(key: &str, value: &str) -> String {
    format!("{key} = {value} (for inspect, --{} {value})", key.replace('_', "-"))
}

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

/// The text of a file, whether it is plain, gzipped or a workbook.
fn content_of(bytes: Vec<u8>, sheet: Option<&str>, reading: &mut Reading) -> Result<String> {
    let bytes = text::unzip(bytes, LARGEST_FILE)?;
    if workbook::is_workbook(&bytes) {
        return workbook::as_text(&bytes, sheet, reading);
    }
    reading
        .warnings
        .extend(sheet.map(|_| "is not a workbook, so `sheet` has no effect".to_owned()));
    let text = text::decode(bytes)?;
    reading.warnings.extend(text.warning);
    Ok(text.content)
}

/// What R, spreadsheets and databases write for a missing value. "Na" and "Nan" are also names.
pub fn is_missing(cell: &str) -> bool {
    matches!(cell, "" | "NA" | "N/A" | "n/a" | "#N/A" | "#NV" | "NaN" | "nan" | "null" | "NULL")
}
