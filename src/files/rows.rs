//! Cuts delimited text into rows of trimmed cells.

use super::cells::{self, is_missing};
use super::source::Source;
use crate::error::{Error, Result};
use crate::memory;

const LONGEST_ROW: usize = 1 << 20;
const MOST_ROWS: u64 = 100_000_000;
const ROWS_BETWEEN_CLAIMS: u64 = 1 << 19;
/// What is kept of the rows so far is yet to be sorted and added up, which takes this much more.
const BYTES_A_ROW: f64 = 40.0;
/// Layouts are told from this many rows, or from this much text if that is less.
pub const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 4 << 20;
/// Text holds no zero byte, so this cuts no line.
const NO_SEPARATOR: u8 = 0;

#[derive(Clone)]
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }
}

pub struct Rows<'a> {
    pub source: &'a Source,
    /// `None` is any run of spaces.
    separator: Option<u8>,
    /// The first rows, without comments, empty rows, or empty cells at their ends.
    pub sample: Vec<Row>,
    /// The commonest number of cells in a row.
    pub width: usize,
    /// The comment lines above the first row, with their marks.
    pub comments: Vec<Row>,
}

/// How often the commonest count occurs, and what it is.
fn commonest(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    counts.chunk_by(|a, b| a == b).map(|same| (same.len(), same[0])).max().unwrap_or_default()
}

/// "#12" may be an id, so a mark starts a comment only above the data or before a space.
#[inline]
pub(super) fn is_comment(first_cell: &str, is_above_data: bool) -> bool {
    let rest = first_cell.strip_prefix(['#', '%']);
    rest.is_some_and(|rest| {
        rest.is_empty()
            || rest.starts_with([' ', '#', '%'])
            || (is_above_data
                && !rest.starts_with(|c: char| c.is_ascii_digit())
                && !is_missing(first_cell))
    })
}

/// A spreadsheet's first line may be `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_matches('"').as_bytes();
    let is_declared = line.len() > 4 && line[..4].eq_ignore_ascii_case(b"sep=");
    (is_declared && line[4].is_ascii() && line[4..].iter().all(|&byte| byte == line[4]))
        .then(|| line[4])
}

/// The first rows, with a letter in place of whatever is quoted.
fn outside_quotes(text: &str) -> Vec<String> {
    let (mut rows, mut row, mut is_quoted) = (Vec::new(), String::new(), false);
    for line in text[..text.floor_char_boundary(SAMPLE_BYTES)].lines() {
        if !is_quoted && (line.trim().is_empty() || is_comment(line, true)) {
            continue;
        }
        for c in line.chars() {
            let opens = !row.ends_with(char::is_alphanumeric) || row.ends_with('Q');
            match c {
                '"' if is_quoted || opens => {
                    is_quoted = !is_quoted;
                    row.push('Q');
                }
                _ if is_quoted => {}
                _ => row.push(c),
            }
        }
        if !is_quoted {
            rows.push(std::mem::take(&mut row));
        }
        if rows.len() == 200 {
            break;
        }
    }
    rows
}

/// The one that most rows have equally many of. Commas come last, since they are also decimal marks.
fn likely_separator(text: &str) -> Option<u8> {
    let rows = outside_quotes(text);
    let steadiness = |separator: char| {
        let counts = rows.iter().map(|row| row.matches(separator).count());
        commonest(counts.filter(|&count| count > 0)).0
    };
    let (steady, separator) = [',', '|', ';', '\t']
        .into_iter()
        .map(|separator| (steadiness(separator), separator))
        .max_by_key(|(steady, _)| *steady)?;
    // Titles may outnumber the rows of a short table.
    let titles = rows.iter().take_while(|row| !row.contains(separator)).count();
    let is_steady =
        steady * 2 >= rows.len().max(1) || (steady > 1 && steady * 2 > rows.len() - titles);
    let has_decimal_commas = |row: &String| {
        let is_plain = |word: &str| !word.contains(',') || cells::number(word, true).is_some();
        row.split_whitespace().count() > 2 && row.split_whitespace().all(is_plain)
    };
    // KONECT has a space between the ids, and tabs between the rest.
    let mixes_spaces = |row: &String| {
        row.split('\t').next().is_some_and(|first| first.trim().contains(' '))
            && row.split_whitespace().all(|word| word.parse::<f64>().is_ok())
    };
    let is_spaces = match separator {
        ',' => rows.iter().all(has_decimal_commas),
        '\t' => rows.iter().all(mixes_spaces),
        _ => false,
    };
    (is_steady && !is_spaces).then_some(separator as u8)
}

impl<'a> Rows<'a> {
    pub fn new(source: &'a Source) -> Result<Self> {
        let told = || declared_separator(&source.text).or_else(|| likely_separator(&source.text));
        Self::cut_at(source, if source.is_workbook { Some(b'\t') } else { told() })
    }

    /// Each line as one cell.
    pub fn uncut(source: &'a Source) -> Result<Self> {
        Self::cut_at(source, Some(NO_SEPARATOR))
    }

    fn cut_at(source: &'a Source, separator: Option<u8>) -> Result<Self> {
        let rows = Self { source, separator, sample: Vec::new(), width: 0, comments: Vec::new() };
        let (mut sample, mut comments, mut bytes) = (Vec::new(), Vec::new(), 0);
        let first_line = 1 + u64::from(declared_separator(&source.text).is_some());
        rows.scan(first_line, |line, cells| {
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
        // One-cell rows are titles and notes, unless the list has hardly any others.
        let widths = || sample.iter().map(|row| row.cells.len());
        let wide = commonest(widths().filter(|&width| width > 1));
        let width = if wide.0 > 1 { wide.1 } else { commonest(widths()).1 };
        Ok(Self { sample, width, comments, ..rows })
    }

    pub fn is_cut_at_spaces(&self) -> bool {
        self.separator.is_none()
    }

    pub fn separator_name(&self) -> String {
        let names = [(b',', "commas"), (b';', "semicolons"), (b'\t', "tabs"), (b'|', "bars")];
        let named = names.iter().find(|(byte, _)| Some(*byte) == self.separator);
        match (named, self.separator) {
            (Some((_, name)), _) => (*name).to_owned(),
            (_, Some(byte)) => format!("`{}`", char::from(byte)),
            _ => "spaces".to_owned(),
        }
    }

    /// Where semicolons separate cells, a comma is a decimal mark.
    #[inline]
    pub fn is_european(&self) -> bool {
        self.separator == Some(b';')
    }

    pub fn number(&self, cell: &str) -> Option<f64> {
        cells::number(cell, self.is_european())
    }

    fn as_written(&self, row: &Row) -> &str {
        self.source.text.lines().nth(row.line as usize - 1).unwrap_or_default()
    }

    pub fn starts_with_quote(&self, row: &Row) -> bool {
        self.as_written(row).starts_with('"')
    }

    /// A sentence has a space after its comma, where the rows below it have none.
    pub fn is_prose(&self, index: usize) -> bool {
        let has_spaced_comma = |row: &Row| self.as_written(row).contains(", ");
        let below = self.sample.get(index + 1..index + 3).unwrap_or_default();
        self.separator == Some(b',')
            && self.sample[index].cell(0).contains(' ')
            && !self.as_written(&self.sample[index]).contains('"')
            && has_spaced_comma(&self.sample[index])
            && !below.is_empty()
            && !below.iter().any(has_spaced_comma)
    }

    /// Visits the rows that are not empty, from this line on, while `visit` says to go on. Empty
    /// cells past the usual width are left out.
    pub(super) fn scan(
        &self,
        first_line: u64,
        mut visit: impl FnMut(u64, &[&str]) -> Result<bool>,
    ) -> Result<()> {
        let (mut plain, mut rest, mut number) = (Vec::new(), self.source.text.as_str(), 1);
        while !rest.is_empty() {
            let first = number;
            let mut finish = |cells: &[&str]| match cells.iter().rposition(|cell| !cell.is_empty())
            {
                Some(last) if first >= first_line => {
                    visit(first, &cells[..cells.len().min(self.width).max(last + 1)])
                }
                _ => Ok(true),
            };
            plain.clear();
            let go_on = if let Some(length) = split_plain(rest, self.separator, &mut plain) {
                self.check_limits(first, length)?;
                (rest, number) = (&rest[length..], number + 1);
                finish(&plain)?
            } else {
                let (cells, length) = self.split_quoted(rest, first)?;
                self.check_limits(first, length)?;
                number += rest[..length].matches('\n').count() as u64;
                rest = &rest[length..];
                finish(&cells.iter().map(|cell| cell.trim()).collect::<Vec<_>>())?
            };
            if !go_on {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn check_limits(&self, line: u64, length: usize) -> Result<()> {
        if line > MOST_ROWS {
            let message = format!("the file has more than {MOST_ROWS} rows");
            Err(self.source.fault(line, message, "add up each pair's contacts by day"))
        } else if length > LONGEST_ROW {
            let message = "the line is longer than the limit of 1 MiB";
            Err(self.source.fault(line, message, "check that this is the right file"))
        } else if line.is_multiple_of(ROWS_BETWEEN_CLAIMS) {
            let bytes = line as f64 * BYTES_A_ROW;
            memory::require(bytes, memory::FOR_A_FILE).map_err(|error| error.at(&self.source.name))
        } else {
            Ok(())
        }
    }

    /// One row as CSV, but allowing spaces around the quotes; and its length in bytes. A line
    /// break in a cell becomes a space.
    fn split_quoted(&self, text: &str, line: u64) -> Result<(Vec<String>, usize)> {
        let first_line = text.split_inclusive('\n').next().unwrap_or_default();
        let separates =
            |c: char| self.separator.map_or(c.is_whitespace(), |byte| c == char::from(byte));
        let ends_cell = |rest: &str| {
            let rest = if self.separator.is_some() { rest.trim_start_matches(' ') } else { rest };
            rest.chars().next().is_none_or(|c| separates(c) || c == '\n' || c == '\r')
        };
        let (mut cells, mut cell, mut length) = (Vec::new(), String::new(), text.len());
        let (mut is_quoted, mut is_stray) = (false, false);
        let mut characters = text.char_indices().peekable();
        while let Some((at, c)) = characters.next() {
            match c {
                _ if at > LONGEST_ROW => break,
                '\n' if !is_quoted => {
                    length = at + 1;
                    break;
                }
                '"' if is_quoted && characters.next_if(|next| next.1 == '"').is_some() => {
                    cell.push('"')
                }
                // R's way with a quotation mark inside a cell.
                '\\' if is_quoted
                    && text[at..].starts_with("\\\"")
                    && !ends_cell(&text[at + 2..]) =>
                {
                    cell.extend(characters.next().map(|next| next.1));
                }
                '"' if is_quoted && cell.contains('\n') => {
                    is_stray |=
                        !ends_cell(&text[at + 1..]) || holds_rows(&cell, cells.len(), separates);
                    (cell, is_quoted) = (cell.lines().collect::<Vec<_>>().join(" "), false);
                }
                '"' if is_quoted || cell.trim().is_empty() => is_quoted = !is_quoted,
                _ if is_quoted || !separates(c) => cell.push(c),
                _ if self.separator.is_some() || !cell.is_empty() => {
                    cells.push(std::mem::take(&mut cell))
                }
                _ => {}
            }
        }
        cells.push(cell);
        let is_broken = is_quoted || is_stray;
        if is_comment(first_line, true) && (is_broken || length > first_line.len()) {
            return Ok((vec![first_line.to_owned()], first_line.len()));
        }
        if is_broken {
            let remedy = "close it, or remove it";
            return Err(self.source.fault(line, "a quotation mark is not closed", remedy));
        }
        Ok((cells, length))
    }
}

/// Two ditto marks or stray quotes would swallow the rows between them.
fn holds_rows(cell: &str, column: usize, separates: impl Fn(char) -> bool + Copy) -> bool {
    let counts: Vec<usize> = cell
        .split('\n')
        .map(|line| line.trim_end_matches('\r').matches(separates).count())
        .collect();
    let [first, between @ .., last] = &counts[..] else { return false };
    let in_a_row = column + first;
    in_a_row > 0
        && *last >= column
        && between.iter().all(|&count| count == in_a_row)
        && (!between.is_empty()
            || cell
                .split('\n')
                .next()
                .is_some_and(|line| line.chars().next().is_none_or(|c| c == '\r' || separates(c))))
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

/// The length of the first line, or `None` if its quotation marks need the slower way.
#[inline(always)]
fn split_plain<'a>(
    text: &'a str,
    separator: Option<u8>,
    cells: &mut Vec<&'a str>,
) -> Option<usize> {
    let bytes = &text.as_bytes()[..text.len().min(LONGEST_ROW + 1)];
    let (first, second) = separator.map_or((b' ', b'\t'), |separator| (separator, separator));
    let ends_cell = |byte: u8| byte == first || byte == second || byte == b'\n';
    let mut start = 0;
    loop {
        let length = bytes[start..].iter().position(|&byte| ends_cell(byte) || byte == b'"');
        let mut end = length.map_or(text.len(), |length| start + length);
        let mut cell = &text[start..end];
        if bytes.get(end) == Some(&b'"') {
            let is_special = |byte: &u8| matches!(byte, b'"' | b'\n' | b'\\');
            let close = end + 1 + bytes[end + 1..].iter().position(is_special)?;
            let after = close + 1 + usize::from(bytes.get(close + 1) == Some(&b'\r'));
            if end > start
                || bytes[close] != b'"'
                || !bytes.get(after).is_some_and(|&byte| ends_cell(byte))
            {
                return None;
            }
            (cell, end) = (&text[end + 1..close], after);
        }
        let is_last = bytes.get(end).is_none_or(|&byte| byte == b'\n');
        if separator.is_some() || end > start || is_last {
            cells.push(trimmed(cell));
        }
        if is_last {
            return Some(text.len().min(end + 1));
        }
        start = end + 1;
    }
}
