//! How one column writes its times.

use std::collections::BTreeSet;

use super::roles::unit_in;
use crate::error::{Result, excerpt};
use crate::files::cells::is_missing;
use crate::files::dates::{
    DAY, Moment, compact_date, is_date, is_never, moment, time_of_day, weekday_named,
};
use crate::files::reading::{Reading, quoted, setting};
use crate::files::table::Table;
use crate::scenario::FileSpec;

/// The years 2000 to 2049, as spreadsheets number their days.
const SERIAL_DATES: std::ops::Range<f64> = 36_526.0..54_789.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// With the seconds in one.
    Number(f64),
    Date {
        day_first: bool,
    },
    /// 20210304, or 202103040930.
    CompactDate,
    Weekday,
    TimeOfDay,
    /// 0930.
    CompactTime,
}

impl Format {
    #[inline(always)]
    pub fn read(self, table: &Table, cell: &str) -> Option<Moment> {
        let seconds = match self {
            Self::Number(unit) => {
                let seconds = table
                    .number(cell)
                    .map(|number| number * unit)
                    .filter(|seconds| seconds.abs() < 1e14);
                // A fraction of a day is seldom exact.
                seconds.map(|seconds| if unit == DAY { seconds.round() } else { seconds })
            }
            // Dots mean that the day is first, unless the user or another row says otherwise.
            Self::Date { day_first: false }
                if cell.split(' ').next()?.matches('.').count() == 2 =>
            {
                return moment(&cell.replacen('.', "/", 2), false);
            }
            Self::Date { day_first } => return moment(cell, day_first),
            Self::TimeOfDay => return time_of_day(cell),
            Self::CompactDate => compact_date(cell),
            Self::Weekday => weekday_named(cell).map(|day| day as f64 * DAY),
            Self::CompactTime => {
                let clock =
                    cell.parse::<u16>().ok().filter(|clock| *clock <= 2400 && clock % 100 < 60);
                clock.map(|clock| f64::from(clock / 100 * 60 + clock % 100) * 60.0)
            }
        };
        seconds.map(Moment::at)
    }

    pub fn is_within_a_day(self) -> bool {
        matches!(self, Self::TimeOfDay | Self::CompactTime)
    }
}

/// SocioPatterns' badges report every 20 seconds.
pub fn is_on_badge_ticks(times: &[f64]) -> bool {
    let distinct: BTreeSet<u64> = times.iter().map(|time| time.to_bits()).collect();
    let phase = if distinct.len() >= 5 { times[0].rem_euclid(20.0) } else { 0.0 };
    times.iter().all(|time| time.rem_euclid(20.0) == phase) && times.iter().any(|&time| time > 0.0)
}

/// The seconds in a unit, if these are Unix times from 1989 to 2103.
pub fn unix_unit(times: &[f64]) -> Option<f64> {
    [1.0, 1e-3, 1e-6, 1e-9]
        .into_iter()
        .find(|unit| times.iter().all(|time| (6e8..4.2e9).contains(&(time * unit))))
}

/// The end of a remedy, for a column that has a heading.
pub fn or_skip(table: &Table, column: usize) -> String {
    let skip = setting("columns", &quoted(&format!("skip={}", table.column_name(column))));
    if table.has_named_columns() {
        format!("; or to do without the column, set {skip}")
    } else {
        String::new()
    }
}

pub struct Formats<'a> {
    pub table: &'a Table<'a>,
    pub spec: &'a FileSpec,
    /// Every column that holds a time. They share one order of day and month.
    pub columns: Vec<usize>,
    /// Whether days and times of day have columns of their own.
    pub has_both: bool,
}

impl Formats<'_> {
    /// `unit` is what the column's role says of its numbers. `None` for a column with no values.
    pub fn of(
        &self,
        column: usize,
        unit: Option<f64>,
        reading: &mut Reading,
    ) -> Result<Option<Format>> {
        let Self { table, spec, .. } = *self;
        let mut found = None;
        table.all(|line, cells| {
            let cell = cells.get(column).filter(|cell| !is_missing(cell) && !is_never(cell));
            found = cell.map(|&cell| (line, cell.to_owned()));
            found.is_none()
        })?;
        let Some((line, first)) = found else { return Ok(None) };
        let all_are = |format: Format| {
            table
                .cells(column)
                .chain([first.as_str()])
                .all(|cell| format.read(table, cell).is_some())
        };
        let is_padded = |cell: &str| cell.len() == 4 && cell.starts_with('0');
        let is_named_a_date = table.heading(column).to_lowercase().contains("date");
        Ok(Some(if time_of_day(&first).is_some() {
            Format::TimeOfDay
        } else if is_date(&first) {
            Format::Date { day_first: spec.day_first.map_or_else(|| self.is_day_first(), Ok)? }
        } else if weekday_named(&first).is_some() {
            Format::Weekday
        } else if (is_named_a_date
            || unit == Some(DAY)
            || (spec.time_unit.is_none() && spec.steps_per_day.is_none()))
            && all_are(Format::CompactDate)
        {
            Format::CompactDate
        } else if spec.time_unit.is_none()
            && self.columns.iter().any(|&column| table.cells(column).any(is_padded))
            && all_are(Format::CompactTime)
        {
            Format::CompactTime
        } else if let Some(number) = table.number(&first) {
            let values: Vec<f64> =
                table.cells(column).filter_map(|cell| table.number(cell)).chain([number]).collect();
            let unit = self.unit(column, &values, unit, reading).ok_or_else(|| {
                let likely = if values.iter().all(|value| SERIAL_DATES.contains(value)) {
                    format!(
                        "for a spreadsheet's serial dates, set {}; or else \"seconds\"",
                        setting("time_unit", "\"days\"")
                    )
                } else {
                    format!("set {}, or \"days\"", setting("time_unit", "\"seconds\""))
                };
                let message =
                    format!("the unit of the times in column {} cannot be told", column + 1);
                table.fault(
                    line,
                    message,
                    format!("{likely}, \"minutes\", \"hours\", or a step such as \"5 minutes\"; write times of day with a colon{}", or_skip(table, column)),
                )
            })?;
            Format::Number(unit)
        } else {
            let message = format!("`{}` in column {} is not a time", excerpt(&first), column + 1);
            let otherwise = if table.headings.is_empty() {
                "; if this row is a heading, set header = true".to_owned()
            } else {
                or_skip(table, column)
            };
            return Err(table.fault(
                line,
                message,
                format!("write a number, or a date such as 2021-03-04 14:05{otherwise}"),
            ));
        }))
    }

    fn unit(
        &self,
        column: usize,
        values: &[f64],
        of_role: Option<f64>,
        reading: &mut Reading,
    ) -> Option<f64> {
        let (table, spec, heading) = (self.table, self.spec, self.table.heading(column));
        let (in_unix, is_named_a_date) =
            (unix_unit(values), heading.to_lowercase().contains("date"));
        let of_role = of_role.map(|unit| in_unix.unwrap_or(unit));
        let stated = spec.time_unit.or(spec
            .steps_per_day
            .filter(|_| of_role != Some(DAY) || is_named_a_date)
            .map(|steps| DAY / f64::from(steps)));
        let known = if self.has_both { of_role.or(stated) } else { stated.or(of_role) };
        if let Some(unit) = known.or(unit_in(&heading)).or(in_unix) {
            return Some(unit);
        }
        let all_in = |range: std::ops::Range<f64>| values.iter().all(|value| range.contains(value));
        let has_fractions = values.iter().any(|value| value.fract() != 0.0);
        if is_on_badge_ticks(values) {
            if all_in(f64::MIN..3600.0) {
                reading.warn("has times in steps of 20, which were read as seconds. If they are not, set `time_unit`");
            }
            Some(1.0)
        } else if all_in(SERIAL_DATES) && (is_named_a_date || table.source.is_workbook)
            || (all_in(0.0..1.0) && has_fractions && self.has_both)
        {
            reading.warn(format!("has numbers in column {} that were read as a spreadsheet's serial dates. If they are not, set `time_unit`", column + 1));
            Some(DAY)
        } else {
            None
        }
    }

    fn is_day_first(&self) -> Result<bool> {
        let starts_with_year = |cell: &str| {
            cell.get(..4).is_some_and(|year| year.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let (mut told, mut doubtful) = (None, None);
        self.table.all(|line, cells| {
            for cell in self
                .columns
                .iter()
                .filter_map(|&column| cells.get(column))
                .filter(|cell| !starts_with_year(cell))
            {
                match (moment(cell, true), moment(cell, false)) {
                    (Some(_), None) => told = Some(true),
                    (None, Some(_)) => told = Some(false),
                    (one, other) if one != other => drop(doubtful.get_or_insert(line)),
                    _ => {}
                }
            }
            told.is_none()
        })?;
        match (told, doubtful) {
            (None, Some(line)) => Err(self.table.fault(
                line,
                "the dates may have the day or the month first",
                format!("set {}, or \"month-first\"", setting("date_order", "\"day-first\"")),
            )),
            _ => Ok(told.unwrap_or(true)),
        }
    }
}
