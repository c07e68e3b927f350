//! Tells which columns hold the times and which the counts.

use super::selection::column_named;
use super::times::{is_date, numbered_day, serial_date, year_and_week};
use super::wanted::Wanted;
use crate::error::Result;
use crate::files::cells::{self, is_among, is_missing, words};
use crate::files::headings::{MOST_TITLE_ROWS, Told};
use crate::files::reading::{Purpose, quoted};
use crate::files::rows::Rows;
use crate::files::table::Table;

/// Numbers under these are never counts, unless the user says so.
const NOT_COUNTS: &str = "id code fips uid lat latitude long lon lng population pop year month age class room ward row index";
const COUNT_WORDS: &str = "cases count counts n new total cumulative confirmed positive positives deaths death onset onsets admissions obs value incidence ill sick reports";
const DAY_WORDS: &str = "day days time t step";
const WEEK_WORDS: &str = "week wk epiweek";
/// Fewer dates than this in a row are data, such as a case's onset and report.
const LEAST_ACROSS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Times {
    Dates(usize),
    Days(usize),
    /// With the column of years, if there is one.
    Weeks(usize, Option<usize>),
    /// The columns of the day, the month and the year.
    Parts([usize; 3]),
    /// One row after another.
    Order,
}

impl Times {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Dates(column) | Self::Days(column) => vec![column],
            Self::Weeks(column, year) => [column].into_iter().chain(year).collect(),
            Self::Parts(columns) => columns.to_vec(),
            Self::Order => Vec::new(),
        }
    }
}

pub enum Layout {
    /// A row for each day, with its count in this column.
    Down(Times, usize),
    /// A column for each day, and whether their headings are dates.
    Across(Vec<usize>, bool),
    /// A row for each case.
    Cases(Times),
}

/// A count as a spreadsheet may show it, with its thousands marked.
pub fn count_in(cell: &str, is_european: bool) -> Option<f64> {
    let is_mark = |c: char| {
        matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\'') || c == if is_european { '.' } else { ',' }
    };
    let mut groups = cell.split(is_mark);
    let first = groups.next().unwrap_or_default().trim_start_matches('-');
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3);
    let joined = is_grouped.then(|| cell.replace(is_mark, "").parse::<i64>().ok()).flatten();
    joined.map(|count| count as f64).or_else(|| cells::number(cell, is_european))
}

fn is_plain_number(cell: &str) -> bool {
    count_in(cell, false).is_some() && !is_date(cell)
}

fn run_of_days(headings: &[String]) -> Vec<usize> {
    let numbered: Vec<(usize, i32)> = (0..)
        .zip(headings)
        .filter_map(|(column, heading)| Some((column, numbered_day(heading)?)))
        .collect();
    let is_run = numbered.len() >= 5 && numbered.windows(2).all(|pair| pair[1].1 == pair[0].1 + 1);
    numbered.into_iter().filter(|_| is_run).map(|(column, _)| column).collect()
}

fn has_dates_across(cells: &[String]) -> bool {
    cells.iter().filter(|cell| is_date(cell)).count() >= LEAST_ACROSS
        && !cells.iter().any(|cell| is_plain_number(cell))
}

/// Whether one of the first rows, and no other, is a row of dates.
pub fn is_headed_by_dates(rows: &Rows) -> bool {
    let mut dated = rows.sample.iter().enumerate().filter(|(_, row)| has_dates_across(&row.cells));
    dated.next().is_some_and(|(index, _)| index <= MOST_TITLE_ROWS)
        && dated.next().is_none()
        && rows.sample.len() > 1
}

pub fn tell(cells: &[String]) -> Told {
    let dates = cells.iter().filter(|cell| is_date(cell)).count();
    let filled = cells.iter().filter(|cell| !is_missing(cell)).count();
    let has_numbers = cells.iter().any(|cell| is_plain_number(cell));
    if has_dates_across(cells) || !run_of_days(cells).is_empty() {
        Told::Heading
    } else if has_numbers || dates > 0 {
        Told::Data
    } else if filled > 1 {
        Told::Heading
    } else {
        Told::Unknown
    }
}

fn mostly(table: &Table, column: usize, holds: impl Fn(&str) -> bool) -> bool {
    2 * table.cells(column).filter(|cell| holds(cell)).count() > table.cells(column).count()
}

pub fn is_headed(table: &Table, column: usize, list: &str) -> bool {
    words(&table.heading(column)).iter().any(|word| is_among(word, list))
}

/// Only words such as "day" and "day number", and not "cases per day".
fn is_only_headed(table: &Table, column: usize, list: &str) -> bool {
    let is_filler = |word: &String| {
        is_among(word, "number no of outbreak study iso epi mmwr onset since start year")
    };
    is_headed(table, column, list)
        && words(&table.heading(column)).iter().all(|word| is_among(word, list) || is_filler(word))
}

pub fn is_headed_as_counts(table: &Table, column: usize) -> bool {
    is_headed(table, column, COUNT_WORDS)
}

fn holds_dates(table: &Table, column: usize) -> bool {
    let may_be_serial = is_headed(table, column, "date")
        && !is_headed(table, column, "cases deaths count total by");
    mostly(table, column, |cell| is_date(cell) || (may_be_serial && serial_date(cell).is_some()))
}

/// Whether its numbers name things, such as cases or years, and do not count them.
fn holds_labels(table: &Table, column: usize) -> bool {
    let is_numbering = is_only_headed(table, column, "case patient record no nr")
        && table.width > 1
        && words(&table.heading(column)) != ["case"];
    is_headed(table, column, NOT_COUNTS) || is_numbering
}

/// Rows are one day after another only if no other column might be saying when they are.
fn in_order(table: &Table, is_spare: impl Fn(usize) -> bool) -> Result<Times> {
    let steps_by_one = |numbers: Vec<f64>| {
        numbers.len() > 2 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    };
    let may_tell_time = |&column: &usize| {
        is_spare(column)
            && !is_headed_as_counts(table, column)
            && table.cells(column).next().is_some()
            && (table.numbers(column).is_none_or(steps_by_one)
                || is_headed(table, column, "month year date"))
    };
    let Some(column) = (usize::from(table.has_row_names)..table.width).rfind(may_tell_time) else {
        return Ok(Times::Order);
    };
    Err(table.fault(
        table.heading_line,
        format!("no column has dates, days or weeks, and it is not clear what {} holds", quoted(&table.column_name(column))),
        "give whole dates such as 2026-09-07, or head a column of numbers `day` or `week`. If the rows are one day after another, keep only the counts",
    ))
}

fn times_in(table: &Table, column: usize) -> Result<Times> {
    let other = |word| {
        (0..table.width).find(|&other| other != column && is_only_headed(table, other, word))
    };
    if holds_dates(table, column) || table.cells(column).next().is_none() {
        Ok(Times::Dates(column))
    } else if is_headed(table, column, WEEK_WORDS) {
        Ok(Times::Weeks(column, other("year")))
    } else {
        match (other("month"), other("year")) {
            (None, _) => Ok(Times::Days(column)),
            (Some(month), Some(year)) => Ok(Times::Parts([column, month, year])),
            (Some(_), None) => Err(table.fault(
                table.heading_line,
                "the days have a month but no year",
                "add a column headed `year`",
            )),
        }
    }
}

/// `selecting` are the columns that choose rows.
pub fn find(table: &Table, wanted: &Wanted, selecting: &[usize]) -> Result<Layout> {
    let dated: Vec<usize> =
        (0..table.headings.len()).filter(|&column| is_date(&table.headings[column])).collect();
    let numbered = run_of_days(&table.headings);
    if wanted.column.is_none() && (dated.len() >= LEAST_ACROSS || !numbered.is_empty()) {
        return Ok(if numbered.is_empty() || dated.len() >= LEAST_ACROSS {
            Layout::Across(dated, true)
        } else {
            Layout::Across(numbered, false)
        });
    }
    let those = |holds: &dyn Fn(usize) -> bool| -> Vec<usize> {
        (0..table.width).filter(|&column| holds(column)).collect()
    };
    let dates = those(&|column| holds_dates(table, column));
    let is_numeric = |column| mostly(table, column, is_plain_number);
    let mut numbered = those(&|column| {
        (is_numeric(column) || mostly(table, column, |cell| year_and_week(cell).is_some()))
            && [DAY_WORDS, WEEK_WORDS].iter().any(|list| is_only_headed(table, column, list))
    });
    let rises = |days: Vec<f64>| days.windows(2).all(|pair| pair[0] < pair[1]);
    if table.headings.is_empty()
        && dates.is_empty()
        && table.width > 1
        && table.numbers(0).is_some_and(rises)
    {
        numbered.push(0);
    }
    let named =
        |name: &Option<String>| name.as_ref().map(|name| column_named(table, name)).transpose();
    let (column, date_column) = (named(&wanted.column)?, named(&wanted.date_column)?);
    let is_time = |column: usize| {
        dates.contains(&column)
            || numbered.contains(&column)
            || date_column == Some(column)
            || (!is_numeric(column) && is_headed(table, column, "date"))
    };
    let counts = those(&|column| {
        let is_row_name = column == 0 && table.has_row_names;
        let is_blank =
            table.cells(column).next().is_none() && is_headed(table, column, "cases count counts");
        (is_numeric(column) || is_blank)
            && !is_time(column)
            && !is_row_name
            && !selecting.contains(&column)
            && !holds_labels(table, column)
    });
    let choose = |what: &str, key: &str, among: &[usize]| {
        let names: Vec<String> =
            among.iter().take(20).map(|&column| quoted(&table.column_name(column))).collect();
        let likely =
            among.iter().find(|&&column| is_headed_as_counts(table, column)).or(among.last());
        let example =
            likely.map_or("NAME".to_owned(), |&column| quoted(&table.column_name(column)));
        let found = if names.is_empty() {
            "no column seems to".to_owned()
        } else {
            format!("several columns could: {}", names.join(", "))
        };
        table.fault(
            table.heading_line,
            format!("one column must hold {what}, and {found}"),
            format!("set {}", Purpose::Counts.setting(key, &example)),
        )
    };
    let times = |counted: Option<usize>| match (
        date_column,
        if dates.is_empty() { &numbered[..] } else { &dates[..] },
    ) {
        (Some(column), _) | (None, &[column]) => times_in(table, column),
        (None, []) => {
            in_order(table, |column| Some(column) != counted && !selecting.contains(&column))
        }
        (None, several) => Err(choose("the days", "date_column", several)),
    };
    match (column, &counts[..], &dates[..]) {
        (Some(column), ..) if is_time(column) => times_in(table, column).map(Layout::Cases),
        (Some(column), ..) => Ok(Layout::Down(times(Some(column))?, column)),
        (None, &[column], _) if dates.len() < 2 || date_column.is_some() => {
            Ok(Layout::Down(times(Some(column))?, column))
        }
        (None, [], [_]) => times(None).map(Layout::Cases),
        (None, [], _) if date_column.is_some() => times(None).map(Layout::Cases),
        (None, ..) => {
            let dates = if dates.len() > 1 || counts.is_empty() { &dates[..] } else { &[] };
            Err(choose("the counts, or each case's date", "column", &[dates, &counts].concat()))
        }
    }
}
