//! Opens a file as text, however it was packed.

use std::path::Path;

use super::reading::{Purpose, Reading};
use super::{foreign, text, workbook};
use crate::error::{Error, Result};

pub const LARGEST_FILE: u64 = 2 << 30;

pub struct Source {
    pub name: String,
    pub sha256: String,
    /// A workbook's sheet has tabs between its cells.
    pub text: String,
    pub is_workbook: bool,
    pub purpose: Purpose,
    /// What opening it showed.
    pub reading: Reading,
}

impl Source {
    pub fn open(path: &Path, limit: u64, purpose: Purpose, sheet: Option<&str>) -> Result<Self> {
        Self::from_bytes(
            &path.display().to_string(),
            text::read_bytes(path, limit)?,
            purpose,
            sheet,
        )
    }

    pub fn from_bytes(
        name: &str,
        bytes: Vec<u8>,
        purpose: Purpose,
        sheet: Option<&str>,
    ) -> Result<Self> {
        let (sha256, mut reading) = (text::sha256(&bytes), Reading::default());
        let read = || {
            let bytes = workbook::lone_file(text::unzip(bytes, LARGEST_FILE)?)?;
            foreign::refuse_binary(&bytes)?;
            if workbook::is_zip(&bytes) {
                return Ok((workbook::as_text(&bytes, sheet, purpose, &mut reading)?, true));
            }
            if sheet.is_some() {
                reading.warn("is not a workbook, so `sheet` has no effect");
            }
            let text = text::decode(bytes)?;
            foreign::refuse_text(&text.content)?;
            reading.warnings.extend(text.warning);
            Ok((text.content, false))
        };
        let (text, is_workbook) = read().map_err(|error: Error| error.at(name))?;
        Ok(Self { name: name.to_owned(), sha256, text, is_workbook, purpose, reading })
    }

    pub fn fault(&self, line: u64, message: impl Into<String>, remedy: impl Into<String>) -> Error {
        let quoted = self.text.lines().nth(line.saturating_sub(1) as usize).unwrap_or_default();
        Error::input(message).remedy(remedy).at(format!("{}:{line}", self.name)).quoting(quoted)
    }
}
