//! Turns one sheet of an xlsx workbook into delimited text, row for row.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use jiff::SignedDuration;
use jiff::civil::date;

use super::cells::position_of;
use super::reading::{Purpose, Reading, quoted};
use super::text::too_large;
use crate::error::{Error, Result, suggest};

/// Unpacked. A full sheet of a million rows takes about a quarter of this.
const LARGEST_WORKBOOK: u64 = 1 << 30;
const MOST_MERGED_CELLS: usize = 4 << 20;
/// Stands for a time of 00:00 until the whole sheet is known. XML has no such character.
const MIDNIGHT: char = '\0';

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is not an xlsx workbook that can be read: {cause}"))
        .remedy("save it as xlsx or CSV, without a password; or unpack it, if it is an archive")
}

/// The content of a zip archive that holds one file. Anything else stays as it is.
pub fn lone_file(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !is_zip(&bytes) {
        return Ok(bytes);
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(&bytes)).map_err(unreadable)?;
    if archive.len() != 1 {
        return Ok(bytes);
    }
    let mut content = Vec::new();
    let mut entry = archive.by_index(0).map_err(unreadable)?.take(LARGEST_WORKBOOK + 1);
    if entry.read_to_end(&mut content).map_err(unreadable)? as u64 > LARGEST_WORKBOOK {
        return Err(too_large(LARGEST_WORKBOOK));
    }
    Ok(content)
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

pub fn as_text(
    bytes: &[u8],
    wanted: Option<&str>,
    purpose: Purpose,
    reading: &mut Reading,
) -> Result<String> {
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names = || sheets.iter().map(|sheet| sheet.name.as_str());
    let candidates = match wanted {
        Some(wanted) => position_of(wanted, names()).map_or(&[][..], |at| &sheets[at..=at]),
        None => &sheets[..],
    };
    let mut found: Option<(&str, String)> = None;
    // A hidden sheet counts only if no other has anything on it.
    let (shown, hidden): (Vec<_>, Vec<_>) =
        candidates.iter().partition(|sheet| sheet.visible == SheetVisible::Visible);
    for sheets in [shown, hidden] {
        for sheet in if found.is_none() { sheets } else { Vec::new() } {
            let text = sheet_as_text(&mut workbook, &sheet.name)?;
            match &found {
                _ if text.trim().is_empty() => {}
                None => found = Some((&sheet.name, text)),
                Some((first, _)) => {
                    let all = names().collect::<Vec<_>>().join(", ");
                    let remedy = purpose.setting("sheet", &quoted(first));
                    return Err(Error::input(format!("the workbook has several sheets: {all}"))
                        .remedy(format!("name one: set {remedy}")));
                }
            }
        }
    }
    let (name, text) = found.ok_or_else(|| {
        Error::input("the workbook has no such sheet with anything on it")
            .remedy(suggest(wanted.unwrap_or_default(), names()))
    })?;
    reading.notes.push(format!("the sheet is `{name}`"));
    Ok(text)
}

fn sheet_as_text(workbook: &mut Workbook, name: &str) -> Result<String> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?;
    let last_rows: BTreeMap<(u32, u32), u32> =
        merged.iter().map(|region| (region.start, region.end.0)).collect();
    let counts_from_1904 = workbook.has_1904_epoch();
    let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut sheet, mut has_times) = (Sheet::default(), false);
    // A merged cell holds for every row that it covers. Across columns it is a title, and stays one.
    let mut repeats = BTreeMap::<(u32, u32), std::rc::Rc<str>>::new();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(unreadable)? {
        let Some(mut value) = written(cell.get_value(), counts_from_1904) else { continue };
        if let DataRef::DateTime(_) = cell.get_value() {
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            has_times |= value.contains(' ');
            if !value.contains(':') && format.is_some_and(|format| format.format_code.contains(':'))
            {
                value.push(MIDNIGHT);
            }
        }
        let (row, column) = cell.get_position();
        while let Some(entry) = repeats.first_entry().filter(|entry| *entry.key() <= (row, column))
        {
            let (at, value) = entry.remove_entry();
            if at != (row, column) {
                sheet.put(at, &value)?;
            }
        }
        sheet.put((row, column), &value)?;
        if let Some(&last) = last_rows.get(&(row, column)) {
            if repeats.len() + last.saturating_sub(row) as usize > MOST_MERGED_CELLS {
                return Err(unreadable("it has too many merged cells"));
            }
            let value = std::rc::Rc::<str>::from(value);
            repeats.extend((row + 1..=last).map(|row| ((row, column), value.clone())));
        }
    }
    repeats.into_iter().try_for_each(|(at, value)| sheet.put(at, &value))?;
    // pandas shows a time with every date, so midnight is meant only among other times.
    Ok(sheet.text.replace(MIDNIGHT, if has_times { " 00:00:00" } else { "" }))
}

#[derive(Default)]
struct Sheet {
    text: String,
    /// The row and column of the last cell.
    at: (u32, u32),
}

impl Sheet {
    fn put(&mut self, (row, column): (u32, u32), value: &str) -> Result<()> {
        if (row, column) < self.at || row >= 1 << 20 || column >= 1 << 14 {
            return Err(unreadable("a cell is out of place"));
        }
        let skipped = column - if row == self.at.0 { self.at.1 } else { 0 };
        self.text.extend(std::iter::repeat_n('\n', (row - self.at.0) as usize));
        self.text.extend(std::iter::repeat_n('\t', skipped as usize));
        if value.contains(['"', '\t', '\n', '\r']) {
            self.text += &format!("\"{}\"", value.replace('"', "\"\"").replace(['\n', '\r'], " "));
        } else {
            self.text += value;
        }
        self.at = (row, column);
        if self.text.len() as u64 > LARGEST_WORKBOOK {
            return Err(too_large(LARGEST_WORKBOOK));
        }
        Ok(())
    }
}

fn written(value: &DataRef, counts_from_1904: bool) -> Option<String> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => u8::from(*flag).to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(moment) => written_time(moment, counts_from_1904),
    })
}

/// To the nearest second, since a fraction of a day is seldom exact.
fn written_time(moment: &ExcelDateTime, counts_from_1904: bool) -> String {
    let days = moment.as_f64();
    if !(0.0..2e6).contains(&days) {
        return days.to_string();
    }
    let seconds = (days * 86_400.0).round() as i64;
    if days < 1.0 || moment.is_duration() {
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    let epoch = if counts_from_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
    let moment = epoch.at(0, 0, 0, 0).saturating_add(SignedDuration::from_secs(seconds));
    moment.strftime(if seconds % 86_400 == 0 { "%F" } else { "%F %T" }).to_string()
}
