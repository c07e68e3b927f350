//! A table of numbers, with labels along either side, both or neither.

use std::collections::BTreeSet;

use super::asides::{Total, total_named};
use super::cells::{self, folded, is_among, is_missing, whole_id};
use super::headings::{Told, are_made_up, heads_row_names};
use super::reading::Reading;
use super::rows::{Row, Rows};
use super::table::Table;
use crate::error::Result;
use crate::memory;

const ROWS_BETWEEN_CLAIMS: usize = 16;
/// The cells so far are yet to be sorted and added up, which takes this much more.
const BYTES_A_CELL: f64 = 40.0;

pub struct Grid<'a> {
    pub table: Table<'a>,
    /// Either may be empty.
    pub row_labels: Vec<String>,
    pub column_labels: Vec<String>,
    pub height: usize,
    /// The table's columns that hold the numbers.
    pub columns: Vec<usize>,
    /// A column that says how many people each row stands for.
    pub populations: Option<usize>,
    /// pandas gives the name of the row labels a row of its own.
    skips_first_row: bool,
}

impl<'a> Grid<'a> {
    pub fn of(rows: &'a Rows, header: Option<bool>) -> Result<Self> {
        let open = |header| Self::from_table(Table::of(rows, header, &|_| Told::Unknown)?);
        let grid = open(header)?;
        // Labels that are numbers show only in the grid's being one row too tall.
        let first = &grid.table.sample[0].cells;
        let distinct: BTreeSet<&String> = first.iter().collect();
        let is_too_tall = grid.table.headings.is_empty()
            && grid.height == grid.columns.len() + 1
            && distinct.len() == first.len()
            && first[grid.columns.first().map_or(0, |&column| column).min(first.len())..]
                .iter()
                .all(|cell| whole_id(cell).parse::<u64>().is_ok() || rows.number(cell).is_none());
        if is_too_tall && header.is_none() && grid.height > 1 { open(Some(true)) } else { Ok(grid) }
    }

    fn from_table(table: Table<'a>) -> Result<Self> {
        let (mut firsts, mut width) = (Vec::new(), table.headings.len());
        table.for_each(|_, cells| {
            firsts
                .push([0, 1].map(|column| {
                    cells.get(column).map_or(String::new(), |&cell| cell.to_owned())
                }));
            width = width.max(cells.len());
            Ok(())
        })?;
        let heading = |column: usize| table.headings.get(column).map_or("", String::as_str);
        let populations = (1..width).find(|&column| {
            is_among(&folded(heading(column)), "population pop popsize populationsize people")
                && firsts.iter().all(|[label, _]| label != heading(column))
        });
        let adds_up = |row: &Row| {
            let mut numbers = row.cells.iter().skip(1).filter_map(|cell| table.number(cell));
            numbers
                .next_back()
                .is_some_and(|last| (numbers.sum::<f64>() - last).abs() <= 0.01 * last)
        };
        let is_total = |column: usize| {
            let named = total_named(heading(column)).filter(|_| column + 1 == width);
            named.is_some_and(|total| total == Total::Surely || table.sample.iter().all(adds_up))
        };
        let mut columns: Vec<usize> =
            (0..width).filter(|&column| !is_total(column) && Some(column) != populations).collect();
        let is_word = |cell: &str| !is_missing(cell) && table.number(cell).is_none();
        let is_label = |cell: &&str| is_word(cell) && cells::mark(cell).is_none();
        let second_is_labels =
            table.cells(1).filter(is_label).count() * 2 > table.sample.len() && width > 2;
        let mirrors_heading = table.headings.len() > 2
            && firsts.iter().map(|[label, _]| label).eq(&table.headings[1..]);
        let is_distinct = table.cells(0).collect::<BTreeSet<_>>().len() == table.sample.len();
        let first_is_labels = table.has_row_names
            || table
                .cells(0)
                .any(|cell| is_word(cell) && (cell.len() == 1 || cells::mark(cell).is_none()))
            || columns.len() == firsts.len() + 1
            || mirrors_heading
            || (table.has_named_columns() && columns.len() < firsts.len() && is_distinct);
        let is_written_twice = table.has_row_names
            && !heading(1).is_empty()
            && heads_row_names(heading(1))
            && columns.len() == firsts.len() + 2;
        let label_columns =
            if is_written_twice || second_is_labels { 2 } else { usize::from(first_is_labels) };
        columns.retain(|&column| column >= label_columns);
        let skips_first_row = table.sample[0].cells.len() == 1
            && label_columns == 1
            && !table.headings.is_empty()
            && !table.headings.contains(&table.sample[0].cells[0])
            && firsts.len() == columns.len() + 1;
        let firsts = &firsts[usize::from(skips_first_row)..];
        let row_labels = label_columns.checked_sub(1).map_or(Vec::new(), |column| {
            firsts.iter().map(|cells| cells[column].clone()).collect()
        });
        let labelled = columns.iter().filter(|_| !table.headings.is_empty());
        let column_labels = labelled.map(|&column| heading(column).to_owned()).collect();
        Ok(Self {
            height: firsts.len(),
            table,
            row_labels,
            column_labels,
            columns,
            populations,
            skips_first_row,
        })
    }

    pub fn is_square(&self) -> bool {
        self.height == self.columns.len()
    }

    /// The labels of the rows and of the columns, each if someone chose them.
    pub fn chosen_labels(&self) -> [Option<&[String]>; 2] {
        [&self.row_labels[..], &self.column_labels[..]]
            .map(|labels| (!labels.is_empty() && !are_made_up(labels)).then_some(labels))
    }

    /// For each column, the row of the same label, if the two sides have the same labels. R puts
    /// an X before a heading that is a number, and a dot for each space.
    pub fn rows_of_columns(&self) -> Option<Vec<usize>> {
        let by = |plain: &dyn Fn(&str) -> String| {
            let mut rows: Vec<(String, usize)> =
                self.row_labels.iter().map(|label| plain(label)).zip(0..).collect();
            rows.sort_unstable();
            let row_of = |label: &String| {
                let label = plain(label);
                rows.binary_search_by(|(other, _)| other.cmp(&label)).ok().map(|at| rows[at].1)
            };
            let order: Vec<usize> = self.column_labels.iter().map(row_of).collect::<Option<_>>()?;
            (order.iter().collect::<BTreeSet<_>>().len() == self.height && self.is_square())
                .then_some(order)
        };
        let as_r_has_it = |label: &str| {
            let label = folded(&whole_id(label));
            let number = label.strip_prefix('x').filter(|rest| rest.starts_with(char::is_numeric));
            number.map(str::to_owned).unwrap_or(label)
        };
        by(&|label| whole_id(label).into_owned()).or_else(|| by(&as_r_has_it))
    }

    /// The sample's cell, if it reaches so far.
    pub fn cell(&self, row: usize, column: usize) -> Option<&str> {
        let row = self.table.sample.get(row + usize::from(self.skips_first_row))?;
        Some(row.cell(*self.columns.get(column)?))
    }

    /// Visits each row with its line and its number from 0.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(u64, usize, &[&str]) -> Result<()>,
    ) -> Result<Reading> {
        let (mut seen, mut filled) = (0usize, 0);
        let last = self
            .table
            .headings
            .len()
            .checked_sub(1)
            .filter(|last| !self.columns.contains(last) && Some(*last) != self.populations);
        let unused = last.map(|column| self.table.column_name(column)).into_iter().collect();
        let reading = self.table.for_each(|line, cells| {
            let row = seen.checked_sub(usize::from(self.skips_first_row));
            seen += 1;
            filled += cells.iter().filter(|cell| !["", "0"].contains(cell)).count();
            if seen.is_multiple_of(ROWS_BETWEEN_CLAIMS) {
                memory::require(filled as f64 * BYTES_A_CELL, memory::FOR_A_FILE)?;
            }
            row.filter(|&row| row < self.height).map_or(Ok(()), |row| visit(line, row, cells))
        })?;
        Ok(Reading { unused, ..reading })
    }
}
