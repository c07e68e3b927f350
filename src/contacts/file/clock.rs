//! Puts a row's start and end together, from one column or several.

use std::cell::Cell;

use super::layout::Layout;
use super::time_format::{Format, Formats, is_on_badge_ticks, or_skip};
use crate::error::{Error, Result, excerpt};
use crate::files::cells::{folded, is_among, is_missing};
use crate::files::dates::{DAY, Moment, is_never, midnight, month_named};
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role};

/// In seconds: the longest of night shifts.
const LONGEST_NIGHT: f64 = 13.0 * 3600.0;

#[derive(Clone, Copy)]
enum Part {
    Column(usize, Format),
    /// A date in two or three columns. Without a month, the day is of the year.
    Calendar {
        year: Option<usize>,
        month: Option<usize>,
        day: usize,
    },
}

pub struct Clock {
    /// Their values add up to a row's start.
    start: Vec<Part>,
    end: Vec<Part>,
    /// Whether `end` holds only what `start[0]` does, and shares the rest.
    shares_day: bool,
    /// What is added to an end that names a whole day, so that the day is included.
    last_day: f64,
    /// A column of ends that has both dates and moments.
    mixed_ends: Option<usize>,
    /// Whether the rows give days, with no time of day.
    pub is_whole_days: bool,
    /// The seconds that one row stands for, if its times say.
    pub tick: Option<f64>,
    /// The first row that ends before it starts, and would be long for a night.
    pub overlong_night: Cell<Option<u64>>,
}

/// Gives up the roles that other columns make needless, such as a month beside a full date.
fn choose_columns(table: &Table, layout: &mut Layout) -> Result<()> {
    let is_within = |role, least: f64, most: f64| {
        let Some(column) = layout.column(role).filter(|&column| table.numbers(column).is_some())
        else {
            return Ok(false);
        };
        let number = |cells: &[&str]| table.number(cells.get(column)?);
        table.all(|_, cells| number(cells).is_none_or(|number| (least..=most).contains(&number)))
    };
    let has = |role| layout.column(role).is_some();
    let has_month = has(Role::Month) && is_within(Role::Day, 1.0, 31.0)?;
    // A year may be a school's, such as 7.
    let has_year = is_within(Role::Year, if has_month { 0.0 } else { 1800.0 }, 2300.0)?
        && (has_month || !has(Role::Month))
        && is_within(Role::Day, 1.0, 366.0)?;
    let starts =
        [Role::Time, Role::Day, Role::Hour, Role::Minute, Role::Second].into_iter().any(has);
    let has_time = has(Role::Time);
    for role in &mut layout.roles {
        let is_used = match *role {
            Role::Year => has_year,
            Role::Month => has_month,
            Role::Hour | Role::Minute | Role::Second => !has_time,
            Role::End | Role::EndDay => starts,
            _ => true,
        };
        *role = if is_used { *role } else { Role::Skip };
    }
    if let Some(month) = layout.column(Role::Month).filter(|_| !has_year) {
        let skip = format!("skip={}", table.column_name(month));
        layout.reading.warn(format!("has a month but no year, and its days were read as days of the month. If they run on from month to month, set columns = \"{skip}\""));
    }
    Ok(())
}

impl Clock {
    /// `None` for a file without times. Columns that it does not use lose their roles.
    pub fn detect(table: &Table, layout: &mut Layout, spec: &FileSpec) -> Result<Option<Self>> {
        choose_columns(table, layout)?;
        let roles = layout.roles.clone();
        let column = |role| roles.iter().position(|&other| other == role);
        let fine = [
            (Role::Time, None),
            (Role::Hour, Some(3600.0)),
            (Role::Minute, Some(60.0)),
            (Role::Second, Some(1.0)),
        ];
        let dated = [Role::Time, Role::Day, Role::End, Role::EndDay];
        let formats = Formats {
            table,
            spec,
            columns: dated.into_iter().filter_map(column).collect(),
            has_both: fine
                .iter()
                .map(|(role, _)| *role)
                .chain([Role::Day])
                .filter_map(column)
                .count()
                > 1,
        };
        let reading = &mut layout.reading;
        let mut part = |role, unit| {
            let Some(column) = column(role) else { return Ok(None) };
            formats
                .of(column, unit, reading)
                .map(|format| format.map(|format| Part::Column(column, format)))
        };
        let mut start = Vec::new();
        for (role, unit) in fine {
            start.extend(part(role, unit)?);
        }
        let day = match (column(Role::Year), column(Role::Month), column(Role::Day)) {
            (None, None, _) | (.., None) => part(Role::Day, Some(DAY))?,
            (year, month, Some(day)) => Some(Part::Calendar { year, month, day }),
        };
        let first = start.first().copied().or(day);
        let unit =
            if let Some(Part::Column(_, Format::Number(unit))) = first { Some(unit) } else { None };
        let (end_time, end_day) = (part(Role::End, unit)?, part(Role::EndDay, Some(DAY))?);
        // Where every end is blank, any format will do.
        let blank = column(Role::End)
            .or(column(Role::EndDay))
            .map(|column| Part::Column(column, Format::Weekday));
        let Some(first) = first.or(end_time
            .filter(|_| table.is_listed())
            .zip(column(Role::Time))
            .map(|(_, column)| Part::Column(column, Format::Weekday)))
        else {
            layout
                .roles
                .iter_mut()
                .filter(|role| dated.contains(role))
                .for_each(|role| *role = Role::Skip);
            return Ok(None);
        };
        if start.is_empty() && day.is_none() {
            start.push(first);
        }
        let mut clock = Self {
            start,
            end: Vec::new(),
            shares_day: false,
            last_day: 0.0,
            mixed_ends: None,
            is_whole_days: false,
            tick: None,
            overlong_night: Cell::new(None),
        };
        if let Some(day) = day {
            let is_within_a_day = |line, cells: &[&str]| {
                clock.start(table, line, cells).map_or(true, |time| time.written <= DAY)
            };
            if clock.start.is_empty() || table.all(is_within_a_day)? {
                clock.start.push(day);
            } else {
                layout.reading.notes.push(
                    "the day column is not used, since the times run on across days".to_owned(),
                );
                let is_of_day =
                    |role: &&mut Role| matches!(role, Role::Day | Role::Month | Role::Year);
                layout.roles.iter_mut().filter(is_of_day).for_each(|role| *role = Role::Skip);
            }
        }
        clock.end = match (end_time, end_day) {
            (Some(time @ Part::Column(_, Format::Date { .. })), _) => vec![time],
            (None, None) => blank.into_iter().collect(),
            (time, day) => time.into_iter().chain(day).collect(),
        };
        clock.shares_day = end_day.is_none()
            && matches!(end_time, Some(Part::Column(_, format)) if format.is_within_a_day() || matches!(format, Format::Number(_)));
        clock.find_whole_days(table, spec, end_time.is_some() || end_day.is_some())?;
        clock.refuse_new_year(table)?;
        clock.describe(table, first, spec, layout);
        Ok(Some(clock))
    }

    fn find_whole_days(&mut self, table: &Table, spec: &FileSpec, has_ends: bool) -> Result<()> {
        let all_cells = |parts: &[Part], passes: &dyn Fn(Format, &str) -> bool| match parts {
            [Part::Calendar { .. }] => Ok(true),
            &[Part::Column(column, format)] => table.all(|_, cells| {
                cells
                    .get(column)
                    .is_none_or(|cell| is_missing(cell) || is_never(cell) || passes(format, cell))
            }),
            _ => Ok(false),
        };
        let is_a_day = |format: Format, cell: &str| match format {
            Format::Date { .. } => !cell.contains(':'),
            Format::CompactDate => cell.len() == 8,
            Format::Number(unit) => {
                unit == DAY
                    && spec.steps_per_day.is_none()
                    && table.number(cell).is_some_and(|day| day.fract() == 0.0)
            }
            _ => !format.is_within_a_day(),
        };
        let (mut starts, mut ends) =
            (all_cells(&self.start, &is_a_day)?, all_cells(&self.end, &is_a_day)?);
        // Tools add 00:00:00 to dates. That shows where a row ends at the midnight at which it starts.
        let is_midnight = |format: Format, cell: &str| {
            matches!(format, Format::Date { .. })
                && format.read(table, cell).is_some_and(|time| time.written % DAY == 0.0)
        };
        if !starts && !ends && all_cells(&self.start, &is_midnight)? {
            let has_length = |line, cells: &[&str]| {
                self.start(table, line, cells).is_ok_and(|start| {
                    self.end(table, line, cells, start).ok().flatten() != Some(start)
                })
            };
            starts = self.end.is_empty()
                || (all_cells(&self.end, &is_midnight)? && !table.all(has_length)?);
            ends = starts;
        }
        // A number such as 2, beside a start such as 0.5, is a moment.
        let is_numbered = matches!(self.end[..], [Part::Column(_, Format::Number(_))]);
        let excludes_end = matches!(self.end[..], [Part::Column(column, _)] if is_among(&folded(&table.heading(column)), "terminus endopen"));
        if has_ends && ends && (starts || !is_numbered) && !excludes_end {
            self.last_day = DAY;
        }
        if let [Part::Column(column, Format::Date { .. })] = self.end[..] {
            self.mixed_ends = Some(column).filter(|_| !ends && !excludes_end);
        }
        self.is_whole_days = starts && (ends || !has_ends);
        Ok(())
    }

    fn refuse_new_year(&self, table: &Table) -> Result<()> {
        let Some(&Part::Calendar { year: None, month: Some(column), .. }) = self.start.last()
        else {
            return Ok(());
        };
        let mut seen = [false; 2];
        table.all(|_, cells| {
            let month = cells.get(column).and_then(|cell| month_in(table, cell));
            seen = [seen[0] || month == Some(1), seen[1] || month == Some(12)];
            true
        })?;
        if seen == [true; 2] {
            let message =
                "the dates have January and December but no year, so their order cannot be told";
            return Err(table.fault(table.heading_line, message, "add a column headed year"));
        }
        Ok(())
    }

    fn describe(&mut self, table: &Table, first: Part, spec: &FileSpec, layout: &mut Layout) {
        let notes = &mut layout.reading.notes;
        match first {
            Part::Column(_, format) if format.is_within_a_day() && self.start.len() == 1 => {
                notes.push("the times have no date, so the file is one day".to_owned())
            }
            Part::Column(column, Format::Number(unit)) => {
                let is_step =
                    spec.time_unit.is_some() && ![1e-3, 1.0, 60.0, 3600.0, DAY].contains(&unit);
                let on_badges =
                    unit == 1.0 && has_badge_gaps(&table.numbers(column).unwrap_or_default());
                self.tick = if is_step { Some(unit) } else { on_badges.then_some(20.0) };
                notes.push(format!("one unit of time is {unit} seconds"));
            }
            Part::Column(_, Format::Date { day_first }) => notes.push(format!(
                "times are dates, with the {} first where that matters",
                if day_first { "day" } else { "month" }
            )),
            _ => {}
        }
        if self.last_day > 0.0 {
            notes.push(
                "a row counts on every day from its start to its end, both included".to_owned(),
            );
        }
    }

    pub fn has_end(&self) -> bool {
        !self.end.is_empty()
    }

    /// Whether the times are within one unnamed day, which then has no tomorrow.
    pub fn is_one_day(&self) -> bool {
        matches!(self.start[..], [Part::Column(_, format)] if format.is_within_a_day())
    }

    pub fn lacks_start(&self, cells: &[&str]) -> bool {
        are_blank(&self.start, cells)
    }

    #[inline(always)]
    pub fn start(&self, table: &Table, line: u64, cells: &[&str]) -> Result<Moment> {
        let alone = match self.start[..] {
            [Part::Column(column, format)] => {
                cells.get(column).and_then(|cell| format.read(table, cell))
            }
            _ => None,
        };
        alone.map_or_else(|| sum(table, line, cells, &self.start), Ok)
    }

    /// `None` if it is blank.
    pub fn end(
        &self,
        table: &Table,
        line: u64,
        cells: &[&str],
        start: Moment,
    ) -> Result<Option<Moment>> {
        if are_blank(&self.end, cells) {
            return Ok(None);
        }
        let mut end = sum(table, line, cells, &self.end)?;
        if self.shares_day && start.written.is_finite() {
            let is_clock =
                matches!(self.end[0], Part::Column(_, format) if format.is_within_a_day());
            if is_clock || (self.start.len() > 1 && end.written <= DAY) {
                end = end.plus((start.written / DAY).floor() * DAY);
                if end.utc() < start.utc() {
                    end = end.plus(DAY);
                    let is_overlong = end.utc() - start.utc() > LONGEST_NIGHT;
                    self.overlong_night
                        .set(self.overlong_night.get().or(is_overlong.then_some(line)));
                }
            }
        }
        let is_a_date = self.mixed_ends.is_some_and(|column| !cells[column].contains(':'));
        let last_day = if is_a_date { DAY } else { self.last_day };
        let is_reversed = if last_day > 0.0 {
            end.written + DAY <= start.written
        } else {
            end.utc() < start.utc()
        };
        if is_reversed {
            return Err(table.fault(line, "the row ends before it starts", "correct its times"));
        }
        Ok(Some(end.plus(last_day)))
    }
}

/// Round minutes are multiples of 20 seconds too, and say nothing of how long a row lasts.
fn has_badge_gaps(times: &[f64]) -> bool {
    is_on_badge_ticks(times)
        && times.iter().any(|time| time.rem_euclid(60.0) != times[0].rem_euclid(60.0))
}

fn are_blank(parts: &[Part], cells: &[&str]) -> bool {
    let is_blank =
        |column: usize| cells.get(column).is_none_or(|cell| is_missing(cell) || is_never(cell));
    parts.iter().all(|part| matches!(*part, Part::Column(column, _) if is_blank(column)))
}

fn month_in(table: &Table, cell: &str) -> Option<i16> {
    table.number(cell).map(|month| month as i16).or_else(|| month_named(cell))
}

fn sum(table: &Table, line: u64, cells: &[&str], parts: &[Part]) -> Result<Moment> {
    let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
    let mut total = Moment::at(0.0);
    for part in parts {
        let (found, column) = match *part {
            Part::Column(column, format) => (format.read(table, cell(column)), column),
            Part::Calendar { year, month, day } => {
                let whole = |column| table.number(cell(column)).map(|number| number as i16);
                let date = || {
                    // Without a year, only a 29 February shows a leap year, and it is refused.
                    let (year, day) = (year.map_or(Some(2001), whole)?, whole(day)?);
                    match month {
                        Some(month) => midnight(year, month_in(table, cell(month))?, day),
                        None => Some(midnight(year, 1, 1)? + f64::from(day) * DAY - DAY),
                    }
                };
                (date().map(Moment::at), day)
            }
        };
        let found = found.ok_or_else(|| unreadable(table, line, cell(column), column))?;
        total =
            Moment { written: total.written + found.written, offset: total.offset + found.offset };
    }
    Ok(total)
}

#[cold]
fn unreadable(table: &Table, line: u64, cell: &str, column: usize) -> Error {
    let message =
        format!("`{}` in column {} is not a time like those above it", excerpt(cell), column + 1);
    table.fault(
        line,
        message,
        format!(
            "correct it, or remove the row{}",
            if is_missing(cell) { or_skip(table, column) } else { String::new() }
        ),
    )
}
