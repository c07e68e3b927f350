//! From a row's time to seconds, and from seconds to days.

use super::layout::{Layout, cells, is_on_badge_ticks, numbers, unix_unit};
use crate::error::Result;
use crate::files::dates::{is_date, moment, time_of_day};
use crate::files::reading::{Reading, setting};
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role, seconds_in};

pub const DAY: f64 = 86_400.0;

#[derive(Clone, Copy)]
enum Format {
    /// With the seconds in one.
    Number(f64),
    Date {
        day_first: bool,
    },
    /// 20210304.
    CompactDate,
    TimeOfDay,
}

pub struct Clock {
    /// Columns whose values add up to a row's time.
    parts: Vec<(usize, Format)>,
    end: Option<(usize, Format)>,
    /// The seconds that one row stands for, if its times say.
    pub tick: Option<f64>,
}

impl Clock {
    /// `None` for a file without times.
    pub fn detect(
        table: &Table,
        layout: &Layout,
        spec: &FileSpec,
        reading: &mut Reading,
    ) -> Result<Option<Self>> {
        let mut format_of = |role| {
            layout
                .column(role)
                .map(|column| {
                    format(table, layout, column, spec, reading).map(|format| (column, format))
                })
                .transpose()
        };
        let (time, day, end) =
            (format_of(Role::Time)?, format_of(Role::Day)?, format_of(Role::End)?);
        let mut clock = Self { parts: time.into_iter().collect(), end, tick: None };
        if let Some(day) = day {
            let mut is_within_a_day = true;
            table.for_each(layout.rows[0].line, |line, cells| {
                is_within_a_day &= clock.start(table, line, cells)? <= DAY;
                Ok(())
            })?;
            if is_within_a_day {
                clock.parts.push(day);
            } else {
                reading.notes.push(
                    "the day column is not used, since the times run on across days".to_owned(),
                );
            }
        }
        match clock.parts.first() {
            None => return Ok(None),
            Some((_, Format::TimeOfDay)) if day.is_none() => {
                reading.notes.push("the times have no date, so the file is one day".to_owned())
            }
            Some(&(column, Format::Number(unit))) => {
                let is_step =
                    spec.time_unit.is_some() && ![1e-3, 1.0, 60.0, 3600.0, DAY].contains(&unit);
                let on_badges = unit == 1.0
                    && has_badge_gaps(&numbers(table, layout.rows, column).unwrap_or_default());
                clock.tick = if is_step { Some(unit) } else { on_badges.then_some(20.0) };
                reading.notes.push(format!("one unit of time is {unit} seconds"));
            }
            Some((_, Format::Date { day_first })) => reading.notes.push(format!(
                "times are dates, with the {} first where that matters",
                if *day_first { "day" } else { "month" }
            )),
            Some(_) => {}
        }
        Ok(Some(clock))
    }

    #[inline]
    pub fn start(&self, table: &Table, line: u64, cells: &[&str]) -> Result<f64> {
        self.parts
            .iter()
            .try_fold(0.0, |seconds, &part| Ok(seconds + read(table, line, cells, part)?))
    }

    /// The seconds from a row's start to its end, if it has one.
    pub fn length(&self, table: &Table, line: u64, cells: &[&str]) -> Result<Option<f64>> {
        let Some(end) = self.end else { return Ok(None) };
        let start = read(table, line, cells, self.parts[0])?;
        let length = read(table, line, cells, end)? - start;
        match end.1 {
            Format::TimeOfDay => Ok(Some(length.rem_euclid(DAY))),
            _ if length >= 0.0 => Ok(Some(length)),
            _ => Err(table.fault(line, "the row ends before it starts", "correct its times")),
        }
    }
}

/// Round minutes are multiples of 20 seconds too, and say nothing of how long a row lasts.
fn has_badge_gaps(times: &[f64]) -> bool {
    is_on_badge_ticks(times)
        && times.iter().any(|time| time.rem_euclid(60.0) != times[0].rem_euclid(60.0))
}

#[inline]
fn read(
    table: &Table,
    line: u64,
    cells: &[&str],
    (column, format): (usize, Format),
) -> Result<f64> {
    let cell = cells.get(column).copied().unwrap_or_default();
    let seconds = match format {
        Format::Number(unit) => {
            table.number(cell).map(|number| number * unit).filter(|seconds| seconds.abs() < 1e14)
        }
        Format::Date { day_first } => moment(cell, day_first),
        Format::CompactDate => compact_date(cell),
        Format::TimeOfDay => time_of_day(cell),
    };
    seconds.ok_or_else(|| {
        table.fault(
            line,
            format!(
                "`{}` in column {} is not a time like those above it",
                crate::error::excerpt(cell),
                column + 1
            ),
            "correct it, or remove the row",
        )
    })
}

fn compact_date(cell: &str) -> Option<f64> {
    (cell.len() == 8 && cell.is_ascii())
        .then(|| moment(&format!("{}-{}-{}", &cell[..4], &cell[4..6], &cell[6..]), true))?
}

fn format(
    table: &Table,
    layout: &Layout,
    column: usize,
    spec: &FileSpec,
    reading: &mut Reading,
) -> Result<Format> {
    let (first, heading, line) = (
        cells(layout.rows, column).next().unwrap_or_default(),
        layout.heading(column),
        layout.rows[0].line,
    );
    if time_of_day(first).is_some() {
        return Ok(Format::TimeOfDay);
    }
    if is_date(first) {
        return spec
            .day_first
            .map_or_else(|| date_order(table, line, column), Ok)
            .map(|day_first| Format::Date { day_first });
    }
    if heading.contains("date")
        && cells(layout.rows, column).all(|cell| compact_date(cell).is_some())
    {
        return Ok(Format::CompactDate);
    }
    if table.number(first).is_none() {
        return Err(table.fault(line, format!("`{}` in column {} is not a time", crate::error::excerpt(first), column + 1), "write a number, or a date such as 2021-03-04 14:05; if this row is a heading, set header = true"));
    }
    let values: Vec<f64> =
        cells(layout.rows, column).filter_map(|cell| table.number(cell)).collect();
    let is_day_number = layout.roles[column] == Role::Day
        && (layout.column(Role::Time).is_some() || !heading.contains("date"));
    let in_heading = heading.split(|c: char| !c.is_alphabetic()).find_map(seconds_in);
    let unit = match (spec.time_unit, spec.steps_per_day) {
        _ if is_day_number && (spec.time_unit.is_none() || layout.column(Role::Time).is_some()) => {
            Some(DAY)
        }
        (Some(unit), _) => Some(unit),
        (None, Some(steps)) => Some(DAY / f64::from(steps)),
        _ => in_heading.or(unix_unit(&values)).or(is_on_badge_ticks(&values).then_some(1.0)),
    };
    if unit == Some(1.0)
        && spec.time_unit.or(in_heading).or(unix_unit(&values)).is_none()
        && values.iter().all(|&time| time < 3600.0)
    {
        reading.warnings.push("has times in steps of 20, which were read as seconds. If they are not, set `time_unit`".to_owned());
    }
    let remedy = format!(
        "set {}, or \"minutes\", \"hours\", \"days\", or a step such as \"5 minutes\"",
        setting("time_unit", "\"seconds\"")
    );
    unit.map(Format::Number).ok_or_else(|| {
        table.fault(
            line,
            format!("the unit of the times in column {} cannot be told", column + 1),
            remedy,
        )
    })
}

/// Whether the day comes first, from the whole column.
fn date_order(table: &Table, first_line: u64, column: usize) -> Result<bool> {
    let (mut told, mut doubtful) = (None, None);
    table.for_each(first_line, |line, cells| {
        let cell = cells.get(column).filter(|cell| {
            told.is_none()
                && !cell.get(..4).is_some_and(|year| year.bytes().all(|byte| byte.is_ascii_digit()))
        });
        match cell.map(|cell| (moment(cell, true), moment(cell, false))) {
            Some((Some(_), None)) => told = Some(true),
            Some((None, Some(_))) => told = Some(false),
            Some((one, other)) if one != other => drop(doubtful.get_or_insert(line)),
            _ => {}
        }
        Ok(())
    })?;
    match (told, doubtful) {
        (None, Some(line)) => Err(table.fault(
            line,
            "the dates may have the day or the month first",
            format!("set {}, or \"month-first\"", setting("date_order", "\"day-first\"")),
        )),
        _ => Ok(told.unwrap_or(true)),
    }
}
