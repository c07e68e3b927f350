//! Delimited text as rows of trimmed cells.

use crate::error::{Error, Result};

const LONGEST_LINE: usize = 1 << 20;
const MOST_ROWS: u64 = 100_000_000;
/// Layouts are told from this many rows, or from this much text if that is less.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 4 << 20;

pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

pub struct Table<'a> {
    name: &'a str,
    text: &'a str,
    /// `None` is any run of spaces.
    separator: Option<u8>,
    /// The first rows, without comments or empty rows.
    pub sample: Vec<Row>,
    /// The commonest number of cells in a row.
    pub width: usize,
    /// The comment lines above the first row, with their marks.
    pub comments: Vec<Row>,
}

/// What R, spreadsheets and databases write for a missing value. "Na" and "Nan" are also names.
pub fn is_missing(cell: &str) -> bool {
    matches!(cell, "" | "NA" | "N/A" | "n/a" | "#N/A" | "#NV" | "NaN" | "nan" | "null" | "NULL")
}

fn commonest(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    counts.chunk_by(|a, b| a == b).map(|same| (same.len(), same[0])).max().unwrap_or_default()
}

/// "#12" may be an id, so a mark starts a comment only above the data or before a space.
fn is_comment(first_cell: &str, is_above_data: bool) -> bool {
    let rest = first_cell.strip_prefix(['#', '%']);
    rest.is_some_and(|rest| {
        rest.is_empty()
            || rest.starts_with([' ', '#', '%'])
            || (is_above_data && !rest.starts_with(|c: char| c.is_ascii_digit()))
    })
}

impl<'a> Table<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Result<Self> {
        let mut table = Self {
            name,
            text,
            separator: None,
            sample: Vec::new(),
            width: 0,
            comments: Vec::new(),
        };
        let lines: Vec<&str> = text
            .lines()
            .filter(|line| !line.trim().is_empty() && !is_comment(line, true))
            .take(200)
            .collect();
        // The separator that most lines have equally many of, outside quotes. Commas come last, since they are also decimal marks.
        let steadiness = |separator: char| {
            commonest(
                lines
                    .iter()
                    .map(|line| {
                        line.split('"').step_by(2).map(|part| part.matches(separator).count()).sum()
                    })
                    .filter(|&count| count > 0),
            )
            .0
        };
        let best = [',', '|', ';', '\t']
            .into_iter()
            .map(|separator| (steadiness(separator), separator))
            .max_by_key(|(lines, _)| *lines);
        table.separator = best
            .filter(|(steady, _)| steady * 2 >= lines.len().max(1))
            .map(|(_, separator)| separator as u8);

        let (mut sample, mut comments, mut bytes) = (Vec::new(), Vec::new(), 0);
        table.scan(|line, cells| {
            let row = Row { line, cells: cells.iter().map(|&cell| cell.to_owned()).collect() };
            bytes += cells.iter().map(|cell| cell.len() + 1).sum::<usize>();
            match is_comment(cells[0], sample.is_empty()) {
                true if sample.is_empty() => comments.push(row),
                true => {}
                false => sample.push(row),
            }
            Ok(sample.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES)
        })?;
        if sample.is_empty() {
            return Err(
                Error::input("the file has no rows").remedy("check that this is the right file")
            );
        }
        let width = commonest(sample.iter().map(|row| row.cells.len())).1;
        Ok(Self { sample, width, comments, ..table })
    }

    pub fn separator_name(&self) -> &'static str {
        [(b',', "commas"), (b';', "semicolons"), (b'\t', "tabs"), (b'|', "bars")]
            .iter()
            .find(|(byte, _)| Some(*byte) == self.separator)
            .map_or("spaces", |(_, name)| name)
    }

    pub fn fault(&self, line: u64, message: impl Into<String>, remedy: impl Into<String>) -> Error {
        let quoted = self.text.lines().nth(line.saturating_sub(1) as usize).unwrap_or_default();
        Error::input(message).remedy(remedy).at(format!("{}:{line}", self.name)).quoting(quoted)
    }

    /// A number, with a point or a decimal comma. "1,234" could be either, unless semicolons show a European file.
    pub fn number(&self, cell: &str) -> Option<f64> {
        if let Ok(whole) = cell.parse::<i64>() {
            return Some(whole as f64);
        }
        let with_comma = || {
            let (whole, fraction) = cell.split_once(',')?;
            let may_be_thousands = fraction.len() == 3
                && whole.len() <= 3
                && whole != "0"
                && self.separator != Some(b';');
            format!("{whole}.{fraction}").parse().ok().filter(|_| !may_be_thousands)
        };
        cell.parse().ok().or_else(with_comma).filter(|number: &f64| number.is_finite())
    }

    /// Visits every row from this line on, but for comments.
    pub fn for_each(
        &self,
        first_line: u64,
        mut visit: impl FnMut(u64, &[&str]) -> Result<()>,
    ) -> Result<()> {
        self.scan(|line, cells| {
            if line < first_line || is_comment(cells[0], false) {
                Ok(true)
            } else {
                visit(line, cells).map(|()| true)
            }
        })
    }

    /// Visits the rows that are not empty, without empty cells past the usual width, while `visit` says to go on.
    fn scan(&self, mut visit: impl FnMut(u64, &[&str]) -> Result<bool>) -> Result<()> {
        let mut plain = Vec::new();
        for (number, line) in (1..).zip(self.text.lines()) {
            if number > MOST_ROWS {
                return Err(self.fault(
                    number,
                    format!("the file has more than {MOST_ROWS} rows"),
                    "add up each pair's contacts by day",
                ));
            }
            if line.len() > LONGEST_LINE {
                return Err(self.fault(
                    number,
                    "the line is longer than the limit of 1 MiB",
                    "check that this is the right file",
                ));
            }
            let mut finish = |cells: &[&str]| match cells.iter().rposition(|cell| !cell.is_empty())
            {
                Some(last) => visit(number, &cells[..cells.len().min(self.width).max(last + 1)]),
                None => Ok(true),
            };
            plain.clear();
            let go_on = if split_plain(line, self.separator, &mut plain) {
                finish(&plain)?
            } else {
                let cells = split_quoted(line, self.separator)
                    .or_else(|| is_comment(line, true).then(|| vec![line.to_owned()]));
                let cells = cells.ok_or_else(|| {
                    self.fault(
                        number,
                        "a quotation mark is not closed on this line",
                        "close it, or remove the line break inside the cell",
                    )
                })?;
                finish(&cells.iter().map(|cell| cell.trim()).collect::<Vec<_>>())?
            };
            if !go_on {
                break;
            }
        }
        Ok(())
    }
}

#[inline]
fn trimmed(cell: &str) -> &str {
    let is_bare = |end: Option<&u8>| end.is_none_or(u8::is_ascii_graphic);
    if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) {
        cell
    } else {
        cell.trim()
    }
}

/// False if the line has quotation marks, which need the slower way.
#[inline]
fn split_plain<'a>(line: &'a str, separator: Option<u8>, cells: &mut Vec<&'a str>) -> bool {
    let mut start = 0;
    for (at, &byte) in line.as_bytes().iter().enumerate() {
        if byte == b'"' {
            return false;
        }
        if separator.map_or(byte == b' ' || byte == b'\t', |separator| byte == separator) {
            if separator.is_some() || at > start {
                cells.push(trimmed(&line[start..at]));
            }
            start = at + 1;
        }
    }
    cells.push(trimmed(&line[start..]));
    true
}

/// As CSV, but allowing spaces around the quotes. `None` if one is not closed.
fn split_quoted(line: &str, separator: Option<u8>) -> Option<Vec<String>> {
    let (mut cells, mut cell, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut characters = line.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if is_quoted || cell.trim().is_empty() => is_quoted = !is_quoted,
            _ if is_quoted
                || !separator.map_or(c.is_whitespace(), |separator| c == char::from(separator)) =>
            {
                cell.push(c)
            }
            _ if separator.is_some() || !cell.is_empty() => cells.push(std::mem::take(&mut cell)),
            _ => {}
        }
    }
    cells.push(cell);
    (!is_quoted).then_some(cells)
}
