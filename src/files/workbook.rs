//! Turns one sheet of an xlsx workbook into delimited text, row for row.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use crate::error::{Error, Result, suggest};
use crate::files::reading::{Reading, setting};
use crate::files::text::too_large;

/// Unpacked. A full sheet of a million rows takes about a quarter of this.
const LARGEST_WORKBOOK: u64 = 1 << 30;

/// A zip archive, or the older xls, which gets a clear refusal.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is not an xlsx workbook that can be read: {cause}"))
        .remedy("save it as xlsx or CSV, without a password; or unpack it, if it is an archive")
}

/// An archive's own record of its sizes may lie, so the bytes are counted.
fn check_size(bytes: &[u8]) -> Result<()> {
    let (mut archive, mut total) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?, 0);
    for index in 0..archive.len() {
        let mut entry =
            archive.by_index(index).map_err(unreadable)?.take(LARGEST_WORKBOOK + 1 - total);
        total += std::io::copy(&mut entry, &mut std::io::sink()).map_err(unreadable)?;
        if total > LARGEST_WORKBOOK {
            return Err(too_large(LARGEST_WORKBOOK));
        }
    }
    Ok(())
}

pub fn as_text(bytes: &[u8], wanted: Option<&str>, reading: &mut Reading) -> Result<String> {
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let mut filled = Vec::new();
    for name in names.iter().filter(|name| wanted.is_none_or(|wanted| wanted == *name)) {
        let text = sheet_as_text(&mut workbook, name)?;
        if let Some((first, _)) = filled.first().filter(|_| !text.trim().is_empty()) {
            return Err(Error::input(format!(
                "the workbook has several sheets: {}",
                names.join(", ")
            ))
            .remedy(format!("set {}", setting("sheet", &format!("\"{first}\"")))));
        }
        filled.extend((!text.trim().is_empty()).then_some((name, text)));
    }
    let missing = || {
        Error::input("the workbook has no such sheet with anything on it")
            .remedy(suggest(wanted.unwrap_or_default(), names.iter().map(String::as_str)))
    };
    let (name, text) = filled.pop().ok_or_else(missing)?;
    reading.notes.push(format!("the sheet is `{name}`"));
    Ok(text)
}

fn sheet_as_text(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<String> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut text, mut at) = (String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(whole) => whole.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::Bool(flag) => u8::from(*flag).to_string(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                text.clone()
            }
            DataRef::SharedString(text) => (*text).to_owned(),
            DataRef::Error(error) => error.to_string(),
            DataRef::DateTime(moment) if !(0.0..3e6).contains(&moment.as_f64()) => {
                moment.as_f64().to_string()
            }
            DataRef::DateTime(moment) => {
                let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
                let date = if moment.as_f64() < 1.0 {
                    String::new()
                } else {
                    format!("{year}-{month:02}-{day:02} ")
                };
                format!("{date}{hour:02}:{minute:02}:{second:02}")
            }
        };
        let (row, column) = cell.get_position();
        if row < at.0 || (row == at.0 && column < at.1) || row >= 1 << 20 || column >= 1 << 14 {
            return Err(unreadable("a cell is out of place"));
        }
        text.extend(std::iter::repeat_n('\n', (row - at.0) as usize));
        text.extend(std::iter::repeat_n(
            '\t',
            (column - if row == at.0 { at.1 } else { 0 }) as usize,
        ));
        text += &if value.contains(['"', '\t', '\n', '\r']) {
            format!("\"{}\"", value.replace('"', "\"\"").replace(['\n', '\r'], " "))
        } else {
            value
        };
        at = (row, column);
        if text.len() as u64 > LARGEST_WORKBOOK {
            return Err(too_large(LARGEST_WORKBOOK));
        }
    }
    Ok(text)
}
