//! A table: its headings, and its rows of data without titles, units, totals or notes.

use std::collections::BTreeSet;

use super::asides::{Total, adds_up, is_note, total_in};
use super::cells::{self, is_missing};
use super::headings::{self, Tell, Told, are_made_up, heads_row_names, repeats};
use super::listing::Listing;
use super::reading::{REPEATED_HEADINGS, Reading, TITLE_ROWS, UNITS_ROWS};
use super::rows::{Row, Rows, is_comment};
use super::source::Source;
use crate::error::{Error, Result, excerpt};

#[derive(Clone, Copy)]
enum Body<'a> {
    Text(&'a Rows<'a>),
    Listed(&'a Listing),
}

pub struct Table<'a> {
    pub source: &'a Source,
    body: Body<'a>,
    /// One for each column, or none at all.
    pub headings: Vec<String>,
    pub heading_line: u64,
    units: Vec<String>,
    /// Whether the first column holds R's row names or pandas' index.
    pub has_row_names: bool,
    /// The first rows of data; there is at least one.
    pub sample: Vec<Row>,
    pub width: usize,
    is_european: bool,
    /// Where a word such as "Sum" starts a row: whether names there are otherwise numbers, and the
    /// lines on which the figures add up.
    loose_totals: (bool, Vec<u64>),
    /// Whether the first column holds remarks, so that a row with one is still data.
    starts_with_remarks: bool,
    /// What stood above the data.
    top: Reading,
}

/// A note with as many cells as the data is one only below them all.
fn starts_with_remarks(data: &[Row], width: usize) -> bool {
    let is_aside = |row: &Row| is_note(&row.cells) || total_in(&row.cells).is_some();
    let last = data.iter().rposition(|row| !is_aside(row)).unwrap_or(data.len());
    data[..last].iter().any(|row| {
        row.filled().count() == width && is_note(&row.cells) && row.cell(0).contains(' ')
    })
}

fn loose_totals(rows: &Rows, data: &[Row]) -> (bool, Vec<u64>) {
    let (totals, others): (Vec<&Row>, Vec<&Row>) = data
        .iter()
        .filter(|row| !is_note(&row.cells))
        .partition(|row| total_in(&row.cells).is_some());
    let numbers = |row: &&Row| -> Vec<Option<f64>> {
        row.cells.iter().map(|cell| rows.number(cell)).collect()
    };
    let are_numbered = !others.is_empty()
        && others.iter().all(|row| {
            row.cell(0).starts_with(|c: char| c.is_ascii_digit())
                && !row.cell(0).contains(char::is_alphabetic)
        });
    let others: Vec<_> = others.iter().filter(|_| !totals.is_empty()).map(numbers).collect();
    let at_end = totals.iter().rev().take(3).filter(|row| adds_up(&numbers(row), &others));
    (are_numbered, at_end.map(|row| row.line).collect())
}

impl<'a> Table<'a> {
    /// `header` is the user's word on whether there is a heading, and `tell` the reader's.
    pub fn of(rows: &'a Rows, header: Option<bool>, tell: Tell) -> Result<Self> {
        let found = headings::find(rows, header, tell);
        let cells_at = |index: Option<usize>| index.map(|index| rows.sample[index].cells.clone());
        let commented = rows.comments.last().filter(|_| header != Some(false)).map(|comment| {
            let words = comment.cells.iter().map(|cell| cell.trim_start_matches(['#', '%']).trim());
            // A register may head its row numbers with #.
            let has_every_cell = comment.cells.len() == rows.width && !rows.is_cut_at_spaces();
            words
                .skip_while(|word| word.is_empty() && !has_every_cell)
                .map(str::to_owned)
                .collect::<Vec<String>>()
        });
        let commented =
            commented.filter(|words| words.len() == rows.width && tell(words) == Told::Heading);
        let mut headings = cells_at(found.heading).or(commented).unwrap_or_default();
        let mut top = Reading::default();
        if !rows.source.is_workbook {
            top.notes.push(format!("cells are separated by {}", rows.separator_name()));
        }
        top.drop(TITLE_ROWS, found.titles as u64);
        top.drop(UNITS_ROWS, found.units.iter().len() as u64);
        let mut seen = BTreeSet::new();
        if let Some(twice) =
            headings.iter().find(|heading| !heading.is_empty() && !seen.insert(*heading))
        {
            top.warn(format!("has two columns headed `{}`. If they are two lists side by side, put one below the other", excerpt(twice)));
        }
        if found.is_short {
            headings.insert(0, String::new());
            top.notes.push("the heading is one cell short, so the rows start with their names, as R writes them".to_owned());
        }
        let width = rows.width.max(headings.len());
        let mut table = Self {
            source: rows.source,
            body: Body::Text(rows),
            heading_line: rows.sample[found.titles].line,
            headings,
            units: cells_at(found.units).unwrap_or_default(),
            has_row_names: false,
            sample: Vec::new(),
            width,
            is_european: rows.is_european(),
            starts_with_remarks: starts_with_remarks(&rows.sample[found.first_data..], width),
            loose_totals: loose_totals(rows, &rows.sample[found.first_data..]),
            top,
        };
        let data = rows.sample[found.first_data..].iter();
        let (data, others): (Vec<&Row>, Vec<&Row>) =
            data.partition(|row| table.why_not_data(row.line, &row.cells).is_none());
        table.sample = data.into_iter().cloned().collect();
        let Some(first) = table.sample.first().map(|row| row.line) else {
            let remedy = format!(
                "check that this is the right file; if the row is data, set {}",
                rows.source.purpose.setting("header", "false")
            );
            return Err(table.fault(
                table.heading_line,
                "the file has a heading but no rows",
                remedy,
            ));
        };
        for row in others.iter().filter(|row| row.line < first) {
            let reason = table.why_not_data(row.line, &row.cells);
            reason.into_iter().for_each(|reason| table.top.drop_line(reason, row.line));
        }
        let names: BTreeSet<&str> = table.cells(0).collect();
        let has_row_names = table.headings.first().is_some_and(|heading| {
            heads_row_names(heading)
                && (heading != "X" || names.len() == table.sample.len())
                && !names.is_empty()
        });
        table.has_row_names = has_row_names;
        Ok(table)
    }

    /// Rows that are data and nothing else.
    pub fn listed(source: &'a Source, listing: &'a Listing) -> Result<Self> {
        let sample = listing.sample()?;
        if sample.is_empty() {
            return Err(Error::input("the network has no edges")
                .remedy("check that this is the right file"));
        }
        Ok(Self {
            source,
            body: Body::Listed(listing),
            headings: listing.headings.clone(),
            heading_line: sample[0].line,
            units: Vec::new(),
            has_row_names: false,
            sample,
            width: listing.headings.len(),
            is_european: false,
            loose_totals: Default::default(),
            starts_with_remarks: false,
            top: Reading::default(),
        })
    }

    pub fn is_listed(&self) -> bool {
        matches!(self.body, Body::Listed(_))
    }

    /// The comment lines above the first row.
    pub fn comments(&self) -> &[Row] {
        match self.body {
            Body::Text(rows) => &rows.comments,
            Body::Listed(_) => &[],
        }
    }

    /// Whether someone chose the headings, so that they say what the columns hold.
    pub fn has_named_columns(&self) -> bool {
        !self.headings.is_empty() && !are_made_up(&self.headings[usize::from(self.has_row_names)..])
    }

    /// With its unit, if a row gives one.
    pub fn heading(&self, column: usize) -> String {
        let parts =
            [&self.headings, &self.units].map(|row| row.get(column).map_or("", String::as_str));
        parts.join(" ").trim().to_owned()
    }

    /// Its heading, or else its number.
    pub fn column_name(&self, column: usize) -> String {
        let heading = self.headings.get(column).filter(|heading| !heading.is_empty());
        heading.cloned().unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// The column that a user names by its heading, or by its number from 1.
    pub fn find_column(&self, name: &str) -> Option<usize> {
        let numbered = || name.trim_start_matches("column ").parse::<usize>().ok()?.checked_sub(1);
        cells::position_of(name, self.headings.iter().map(String::as_str))
            .or_else(|| numbered().filter(|&column| column < self.width))
    }

    /// Those of the sample that are not missing.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().map(move |row| row.cell(column)).filter(|cell| !is_missing(cell))
    }

    /// Those of the sample, if there are some and nothing else.
    pub fn numbers(&self, column: usize) -> Option<Vec<f64>> {
        let numbers: Option<Vec<f64>> = self.cells(column).map(|cell| self.number(cell)).collect();
        numbers.filter(|numbers| !numbers.is_empty())
    }

    #[inline]
    pub fn number(&self, cell: &str) -> Option<f64> {
        cells::number(cell, self.is_european)
    }

    pub fn fault(&self, line: u64, message: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.source.fault(line, message, remedy)
    }

    #[inline(always)]
    fn why_not_data<T: AsRef<str>>(&self, line: u64, cells: &[T]) -> Option<&'static str> {
        // Nearly every row of a long file starts with a number or a date, and goes on.
        let is_plainly_data = cells[0].as_ref().as_bytes().first().is_some_and(u8::is_ascii_digit)
            && cells[0].as_ref().as_bytes().last().is_some_and(u8::is_ascii_digit)
            && cells.get(1).is_some_and(|cell| !cell.as_ref().is_empty());
        if is_plainly_data { None } else { self.kind_of_aside(line, cells) }
    }

    fn kind_of_aside<T: AsRef<str>>(&self, line: u64, cells: &[T]) -> Option<&'static str> {
        let (are_numbered, lines) = &self.loose_totals;
        match total_in(cells) {
            _ if repeats(cells, &self.headings) => Some(REPEATED_HEADINGS),
            Some(total) if total == Total::Surely || *are_numbered || lines.contains(&line) => {
                Some("totals")
            }
            _ if self.starts_with_remarks && cells.len() == self.width => None,
            _ => (self.width > 1 && is_note(cells)).then_some("notes"),
        }
    }

    fn scan(
        &self,
        reading: &mut Reading,
        mut visit: impl FnMut(u64, &[&str]) -> Result<bool>,
    ) -> Result<()> {
        match self.body {
            Body::Listed(listing) => listing.scan(visit),
            Body::Text(rows) => rows.scan(self.sample[0].line, |line, cells| {
                if is_comment(cells[0], false) {
                    return Ok(true);
                }
                match self.why_not_data(line, cells) {
                    Some(reason) => reading.drop_line(reason, line),
                    None => return visit(line, cells),
                }
                Ok(true)
            }),
        }
    }

    /// Visits every row of data, and says how the table was read.
    pub fn for_each(&self, mut visit: impl FnMut(u64, &[&str]) -> Result<()>) -> Result<Reading> {
        let mut reading = self.top.clone();
        self.scan(&mut reading, |line, cells| visit(line, cells).map(|()| true))?;
        Ok(reading)
    }

    /// Whether every row of data passes. It stops at the first that does not.
    pub fn all(&self, mut passes: impl FnMut(u64, &[&str]) -> bool) -> Result<bool> {
        let mut have_passed = true;
        self.scan(&mut Reading::default(), |line, cells| {
            have_passed = passes(line, cells);
            Ok(have_passed)
        })?;
        Ok(have_passed)
    }
}
