//! A manager's table of cases, as cells.

use jiff::civil::Date;

use super::case_dates::{days_of, is_date};
use super::case_headings::Heading;
use super::counts::fault;
use crate::error::{Error, Result, excerpt};
use crate::files::cells::{is_among, is_missing, words};
use crate::files::counts::{count_in, date_of, serial_date};
use crate::files::headings::Told;
use crate::files::reading::Reading;
use crate::files::rows::{Row, Rows};
use crate::files::source::Source;
use crate::files::table::Table;

pub const PLAIN_TABLE: &str = "keep one column of dates, written as 2026-12-25, and one of that day's new cases; or just type the numbers, oldest first";
/// Fewer dates than this in a row are a case's own.
pub const LEAST_ACROSS: usize = 3;
const MOST_CELLS: usize = 5_000_000;

pub struct Sheet<'a> {
    pub source: &'a Source,
    pub today: Date,
    pub names: Vec<String>,
    pub is_headed: bool,
    pub rows: Vec<Row>,
    pub reading: Reading,
    is_european: bool,
}

/// "21 Dec 3" and "21/12: 3" on each line become two columns.
fn in_columns(text: &str, today: Date) -> Option<String> {
    let line = |line: &str| {
        let (day, count) = line.trim().rsplit_once(' ')?;
        let day = day.trim_end_matches([' ', ':', '-', '=']);
        (!line.contains([',', ';', '\t']) && is_date(day, today) && count.len() < 4)
            .then(|| format!("{day}\t{count}\n"))
    };
    text.lines().filter(|line| !line.trim().is_empty()).map(line).collect()
}

impl<'a> Sheet<'a> {
    pub fn read(source: &'a Source, today: Date) -> Result<Self> {
        let rewritten = in_columns(&source.text, today).map(|text| Source {
            text,
            name: source.name.clone(),
            sha256: String::new(),
            reading: Reading::default(),
            ..*source
        });
        let rows = Rows::new(rewritten.as_ref().unwrap_or(source))?;
        let dates = |cells: &[String]| cells.iter().filter(|cell| is_date(cell, today)).count();
        let has_numbers =
            |cells: &[String]| cells.iter().any(|cell| count_in(cell, false).is_some());
        let dated = rows.sample.iter().filter(|row| dates(&row.cells) > 0).count();
        let is_across =
            |cells: &[String]| dated == 1 && dates(cells) >= LEAST_ACROSS && !has_numbers(cells);
        let tell = |cells: &[String]| match cells.iter().filter(|cell| !is_missing(cell)).count() {
            _ if is_across(cells) => Told::Heading,
            _ if dates(cells) > 0 || has_numbers(cells) => Told::Data,
            1 if cells.len() == 2 && cells[0].is_empty() => Told::Heading,
            0 | 1 => Told::Unknown,
            _ => Told::Heading,
        };
        let header = rows.sample.iter().any(|row| is_across(&row.cells)).then_some(true);
        let table = Table::of(&rows, header, &tell)?;
        let (mut kept, mut reading) = (Vec::new(), source.reading.clone());
        let mut asides = Reading::default();
        reading.absorb(table.for_each(|line, cells| {
            let first = words(cells[0]);
            if first.iter().any(|word| is_among(word, "updated example printed signed completed")) {
                asides.drop_line("notes", line);
            } else if cells.iter().skip(table.width).any(|cell| !cell.is_empty()) {
                let message = format!("this row has more than {} cells", table.width);
                return Err(table.fault(line, message, "put quotes around any cell with a comma"));
            } else if kept.len() * table.width > MOST_CELLS {
                let message = format!("the table has over {MOST_CELLS} cells");
                return Err(table.fault(line, message, PLAIN_TABLE));
            } else {
                kept.push(Row { line, cells: cells.iter().map(|&cell| cell.to_owned()).collect() });
            }
            Ok(())
        })?);
        reading.absorb(asides);
        let are_numbered = table.has_row_names && table.numbers(0).is_some();
        let name = |column| match column {
            0 if are_numbered => "id".to_owned(),
            _ => table.column_name(column),
        };
        Ok(Self {
            source,
            today,
            names: (0..table.width).map(name).collect(),
            is_headed: !table.headings.is_empty(),
            rows: kept,
            reading,
            is_european: rows.is_european(),
        })
    }

    pub fn heading(&self, column: usize) -> Heading {
        Heading::new(self.names[column].clone())
    }

    pub fn filled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_missing(cell))
    }

    pub fn columns_where(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.names.len()).filter(|&column| holds(column)).collect()
    }

    fn mostly(&self, column: usize, holds: impl Fn(&str) -> bool) -> bool {
        2 * self.filled(column).filter(|cell| holds(cell)).count() > self.filled(column).count()
    }

    fn serial(&self, column: usize, cell: &str) -> Option<i32> {
        serial_date(cell).filter(|_| self.heading(column).has("date onset"))
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        self.mostly(column, |cell| is_date(cell, self.today) || self.serial(column, cell).is_some())
    }

    pub fn holds_numbers(&self, column: usize) -> bool {
        !self.holds_dates(column) && self.mostly(column, |cell| self.number(cell).is_some())
    }

    pub fn number(&self, cell: &str) -> Option<f64> {
        let is_nil = is_among(&cell.to_lowercase(), "nil none zero");
        is_nil.then_some(0.0).or_else(|| count_in(cell, self.is_european))
    }

    /// `None` is a blank.
    pub fn count(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        match (row.cell(column), self.number(row.cell(column))) {
            (_, Some(count)) if count.fract() == 0.0 && count < 1e9 => Ok(Some(count)),
            (cell, _) if is_missing(cell) => Ok(None),
            _ => Err(self.bad_cell(
                row,
                column,
                "a count",
                "write a whole number, or leave it blank",
            )),
        }
    }

    /// For each row, its day; `None` is a blank.
    pub fn days(&self, column: usize) -> Result<Vec<Option<i32>>> {
        let whole = |row: &Row| match self.serial(column, row.cell(column)) {
            Some(day) => date_of(day).to_string(),
            None => row.cell(column).to_owned(),
        };
        let cells = Vec::from_iter(self.rows.iter().map(whole));
        let days = self.days_in(&Vec::from_iter(cells.iter().map(String::as_str)))?;
        let mut rows = self.rows.iter().zip(&days);
        let is_a_remark =
            |row: &Row| column == 0 && self.names.len() > 1 && row.filled().count() == 1;
        match rows
            .find(|(row, day)| day.is_none() && !is_missing(row.cell(column)) && !is_a_remark(row))
        {
            Some((row, _)) => Err(self.bad_cell(row, column, "a date", "write it as 2026-12-25")),
            None => Ok(days),
        }
    }

    pub fn days_in(&self, cells: &[&str]) -> Result<Vec<Option<i32>>> {
        days_of(cells, self.today)
            .map_err(|doubt| fault(doubt, "write dates as 2026-12-25, or with the month's name"))
    }

    fn bad_cell(&self, row: &Row, column: usize, wanted: &str, remedy: &str) -> Error {
        let (cell, name) = (excerpt(row.cell(column)), excerpt(&self.names[column]));
        self.fault_in(row, format!("`{cell}` under `{name}` is not {wanted}"), remedy)
    }

    pub fn fault_in(&self, row: &Row, problem: String, remedy: &str) -> Error {
        fault(format!("on line {} of {}, {problem}", row.line, self.source.name), remedy)
    }

    pub fn listed(&self, columns: &[usize]) -> String {
        let names =
            columns.iter().take(6).map(|&column| format!("`{}`", excerpt(&self.names[column])));
        Vec::from_iter(names).join(", ")
    }
}
