//! Files with one contact, visit or membership to a row.

use super::clock::Clock;
use super::contact_file::ContactFile;
use super::description::describe;
use super::gather::{Gatherer, Lengths, Timing, When};
use super::layout::Layout;
use super::roles::unit_in;
use super::time_format::or_skip;
use crate::error::{Error, Result, excerpt};
use crate::files::cells::{is_error, is_missing, is_placeholder, means_none};
use crate::files::dates::{self, DAY, Moment};
use crate::files::reading::{BEYOND_THRESHOLD, counted, quoted, setting};
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role};

const ERRORS: &str = "errors such as #REF!";

/// A column, 1 if its limit is a most or -1 if a least, and the limit.
type Threshold = (usize, f64, f64);

struct Columns<'a> {
    table: &'a Table<'a>,
    clock: Option<Clock>,
    one: usize,
    /// Several where a row lists several contacts.
    others: Vec<usize>,
    is_visits: bool,
    weight: Option<usize>,
    /// The seconds in one unit of weight, or in one row.
    unit: Option<f64>,
    /// Whether weights are written as 1:30:00, or with their units.
    are_lengths_spelt: bool,
    /// Among those, a bare number may have no unit to go by.
    refuses_numbers: bool,
    /// Whether a row lasts for its weight from its start.
    weight_is_length: bool,
    thresholds: Vec<Threshold>,
    /// A row with more cells is refused.
    most_cells: usize,
}

/// `people` are in the file whether or not any row names them.
pub fn read(
    table: &Table,
    mut layout: Layout,
    spec: &FileSpec,
    people: &[&str],
) -> Result<ContactFile> {
    let columns = Columns::of(table, &mut layout, spec)?;
    describe(table, &mut layout, spec, columns.clock.is_some());
    let Columns { clock, unit, .. } = &columns;
    let has_end = clock.as_ref().is_some_and(Clock::has_end);
    let timing = clock.as_ref().map(|clock| Timing {
        day_start: if clock.is_whole_days { 0.0 } else { spec.day_start * 3600.0 },
        steps: spec.steps_per_day.map(|steps| (steps, spec.time_unit)),
        is_one_day: clock.is_one_day() && spec.day_start == 0.0,
        has_time_of_day: !clock.is_whole_days,
        lengths: match clock.is_whole_days {
            true if has_end || columns.weight_is_length => Lengths::WholeDays,
            false if has_end => Lengths::Exact,
            _ if columns.weight_is_length || (columns.is_visits && unit.is_some()) => {
                Lengths::Exact
            }
            _ => Lengths::Unknown,
        },
    });
    let seconds_per_amount = match timing.as_ref().map(|timing| timing.lengths) {
        Some(Lengths::Exact) if has_end => Some(1.0),
        Some(Lengths::WholeDays) if columns.weight_is_length || columns.is_visits => None,
        None if columns.is_visits => None,
        _ => *unit,
    };
    let mut gatherer = Gatherer::new(spec, layout.reading, timing, seconds_per_amount);
    gatherer.are_repeats_meant = layout.are_repeats_meant && clock.is_none();
    people.iter().for_each(|id| gatherer.add_person(id));
    let reading = table.for_each(|line, cells| {
        columns.read_row(line, cells, &mut gatherer).or_else(|error| {
            let has_error = cells.iter().any(|cell| is_error(cell));
            has_error.then(|| gatherer.reading.drop_line(ERRORS, line)).ok_or(error)
        })
    })?;
    gatherer.reading.absorb(reading);
    if let Some(line) = clock.as_ref().and_then(|clock| clock.overlong_night.get()) {
        gatherer.reading.warn(format!("has a row on line {line} that ends before it starts, which was read as lasting until the next day. If it did not, write times on the 24-hour clock"));
    }
    let blanks = table.sample.iter().filter(|row| row.cell(columns.one).is_empty()).count();
    if blanks > 1 && blanks * 3 > table.sample.len() {
        gatherer.reading.warn("has many rows whose first person is blank. If that means the one above, fill the column down");
    }
    gatherer.finish()
}

impl<'a> Columns<'a> {
    fn of(table: &'a Table, layout: &mut Layout, spec: &FileSpec) -> Result<Self> {
        let clock = Clock::detect(table, layout, spec)?;
        let is_visits = layout.column(Role::B).is_none();
        let (one, other) = if is_visits { (Role::Person, Role::Place) } else { (Role::A, Role::B) };
        let has_exact_end =
            clock.as_ref().is_some_and(|clock| clock.has_end() && !clock.is_whole_days);
        if let Some(column) = layout.column(Role::Weight).filter(|_| has_exact_end) {
            layout.roles[column] = Role::Skip;
        }
        let weight = layout.column(Role::Weight);
        let first_weight = weight.and_then(|column| table.cells(column).next()).unwrap_or("1");
        let are_lengths_spelt = table.number(first_weight).is_none()
            && dates::length(first_weight, Some(1.0)).is_some();
        let unit = spec.duration_unit.or(match weight {
            Some(column) => unit_in(&table.heading(column)),
            None => clock.as_ref().and_then(|clock| clock.tick),
        });
        // Under "minutes", 00:15 may well be a quarter of an hour.
        let is_spelt_out = weight.is_some_and(|column| table.heading(column).contains(':'));
        let of_first_part =
            unit.filter(|&unit| is_spelt_out || unit == 3600.0 || spec.duration_unit.is_some());
        if are_lengths_spelt && dates::length(first_weight, of_first_part).is_none() {
            let remedy = format!(
                "for hours and minutes set {}; for minutes and seconds, \"minutes\"",
                setting("duration_unit", "\"hours\"")
            );
            return Err(table.fault(
                table.sample[0].line,
                format!("the unit of `{first_weight}` cannot be told"),
                remedy,
            ));
        }
        let refuses_numbers = are_lengths_spelt && unit.is_none();
        let unit = unit.or(are_lengths_spelt.then_some(1.0));
        let is_whole = |cell: &&str| table.number(cell).is_none_or(|days| days.fract() == 0.0);
        let are_whole = unit == Some(DAY)
            && table
                .all(|_, cells| weight.and_then(|column| cells.get(column)).is_none_or(is_whole))?;
        let lasts = |clock: &Clock| {
            !clock.has_end() && unit.is_some() && (!clock.is_whole_days || are_whole)
        };
        Ok(Self {
            table,
            one: layout.column(one).unwrap_or(0),
            others: (0..layout.roles.len())
                .filter(|&column| layout.roles[column] == other)
                .collect(),
            is_visits,
            weight,
            unit,
            are_lengths_spelt,
            refuses_numbers,
            weight_is_length: weight.is_some() && clock.as_ref().is_some_and(lasts),
            thresholds: thresholds(layout, spec)?,
            most_cells: if spec.columns.is_some() { usize::MAX } else { table.width },
            clock,
        })
    }

    fn check_length(&self, line: u64, cells: &[&str]) -> Result<()> {
        let (table, needed) = (self.table, self.one.max(self.others[0]) + 1);
        if cells.len() < needed && self.others.len() == 1 && !table.source.is_workbook {
            let message = format!(
                "the row has {}, where {needed} are needed",
                counted(cells.len(), "cell", "cells")
            );
            return Err(table.fault(line, message, "complete it, or remove it"));
        }
        if cells.len() > self.most_cells {
            let mut widest = 0;
            table.all(|_, cells| {
                widest = widest.max(cells.len());
                true
            })?;
            let list =
                setting("columns", &quoted(&format!("a{}", ",b".repeat((widest - 1).min(200)))));
            let remedy = format!(
                "put quotes around a cell that holds the separator; or if each row lists a person's contacts, set {list}"
            );
            return Err(table.fault(line, "the row has more cells than the others", remedy));
        }
        Ok(())
    }

    #[inline(always)]
    fn read_row(&self, line: u64, cells: &[&str], gatherer: &mut Gatherer) -> Result<()> {
        let (table, cell) =
            (self.table, |column: usize| cells.get(column).copied().unwrap_or_default());
        if cells.len() != table.width {
            self.check_length(line, cells)?;
        }
        let one = cell(self.one);
        for &column in &self.others {
            let other = cell(column);
            let is_nobody = is_placeholder(one)
                || if self.is_visits { means_none(other) } else { is_placeholder(other) };
            if is_nobody && !table.is_listed() {
                self.pass_over(line, cells, other, gatherer);
                continue;
            }
            let start = match &self.clock {
                None => Moment::at(0.0),
                Some(clock) if table.is_listed() && clock.has_end() && clock.lacks_start(cells) => {
                    Moment::at(f64::NEG_INFINITY)
                }
                Some(clock) => clock.start(table, line, cells)?,
            };
            gatherer.note_time(start.written);
            for &(column, sign, limit) in &self.thresholds {
                if sign * self.number(line, cell(column), column)? > sign * limit {
                    gatherer.reading.drop(BEYOND_THRESHOLD, 1);
                    return Ok(());
                }
            }
            let amount =
                self.weight.map_or(Ok(1.0), |column| self.amount(line, cell(column), column))?;
            let when = match &self.clock {
                Some(clock) if clock.has_end() => {
                    When::Between(start, clock.end(table, line, cells, start)?)
                }
                _ if self.weight_is_length => When::For(start, amount * self.unit.unwrap_or(1.0)),
                _ => When::At(start),
            };
            let added = if self.is_visits {
                gatherer.add_visit(one, other, when, amount)
            } else {
                gatherer.add_contact(one, other, when, amount)
            };
            added.map_err(|(problem, remedy)| table.fault(line, problem, remedy))?;
        }
        Ok(())
    }

    /// Someone who met nobody still belongs to the population, and their day to the recording.
    #[cold]
    fn pass_over(&self, line: u64, cells: &[&str], other: &str, gatherer: &mut Gatherer) {
        let one = cells.get(self.one).copied().unwrap_or_default();
        if let Some(start) =
            self.clock.as_ref().and_then(|clock| clock.start(self.table, line, cells).ok())
        {
            gatherer.note_time(start.written);
        }
        if is_error(one) || is_error(other) {
            gatherer.reading.drop_line(ERRORS, line);
        } else if self.others.len() == 1 || !is_missing(other) {
            gatherer.reading.drop_line("placeholders", line);
        }
        let named = [Some(one), (!self.is_visits).then_some(other)].into_iter().flatten();
        named.filter(|id| !is_placeholder(id)).for_each(|id| gatherer.add_person(id));
    }

    #[inline]
    fn amount(&self, line: u64, cell: &str, column: usize) -> Result<f64> {
        let spelt = || Some(dates::length(cell, self.unit)? / self.unit?);
        match self.are_lengths_spelt.then(spelt).flatten() {
            Some(amount) => Ok(amount),
            // Network formats leave out a weight of 1.
            None if cell.is_empty() && self.table.is_listed() => Ok(1.0),
            None if self.refuses_numbers && self.table.number(cell).is_some() => {
                let remedy = format!("add it, or set {}", setting("duration_unit", "\"minutes\""));
                Err(self.table.fault(
                    line,
                    format!("`{}` has no unit, and other lengths have", excerpt(cell)),
                    remedy,
                ))
            }
            None => self.number(line, cell, column),
        }
    }

    #[inline]
    fn number(&self, line: u64, cell: &str, column: usize) -> Result<f64> {
        self.table.number(cell).ok_or_else(|| {
            let mend = if is_missing(cell) {
                "fill it in"
            } else {
                "write it without units or thousands separators"
            };
            let message = format!("`{}` in column {} is not a number", excerpt(cell), column + 1);
            self.table.fault(line, message, format!("{mend}{}", or_skip(self.table, column)))
        })
    }
}

fn thresholds(layout: &mut Layout, spec: &FileSpec) -> Result<Vec<Threshold>> {
    let mut thresholds = Vec::new();
    for (key, limit, role, sign) in [
        ("max_distance", spec.max_distance, Role::Distance, 1.0),
        ("min_signal", spec.min_signal, Role::Signal, -1.0),
    ] {
        match (limit, layout.column(role), role.name()) {
            (Some(limit), Some(column), _) => thresholds.push((column, sign, limit)),
            (Some(_), None, role) => {
                return Err(Error::input(format!("{key} is set, but no column holds the {role}"))
                    .remedy(format!("name it in `columns`, or remove {key}")));
            }
            (None, Some(_), role) => layout.reading.warn(format!(
                "has a {role} column, but every row counts as a contact until you set {key}"
            )),
            _ => {}
        }
    }
    Ok(thresholds)
}
