//! The day that each row of counts stands for.

use std::collections::BTreeSet;

use super::layout::{self, Times};
use super::selection::Kept;
use super::times::{
    self, iso_week, period_in, serial_date, settle_order, week_start, year_and_week,
};
use super::wanted::{Clock, Period};
use crate::error::{Result, excerpt};
use crate::files::cells::is_missing;
use crate::files::reading::Reading;
use crate::files::table::Table;

const LATEST_DAY: f64 = 1e6;

/// Each row's time, or `None` where its cell is blank; how times are told; and what each covers.
pub type RowTimes = (Vec<Option<i32>>, Clock, Option<Period>);

pub fn read(
    table: &Table,
    kept: &[Kept],
    times: Times,
    stated_day_first: Option<bool>,
    reading: &mut Reading,
) -> Result<RowTimes> {
    let Some(&column) = times.columns().first() else {
        return Ok((in_order(table, kept), Clock::Order, None));
    };
    let whole = |cell: &str| {
        table
            .number(cell)
            .filter(|number| number.fract() == 0.0 && number.abs() < LATEST_DAY)
            .map(|number| number as i32)
    };
    let cells = kept.iter().map(|row| row.cell(column));
    let day_first =
        matches!(times, Times::Dates(_)) && settle_order(cells.clone(), stated_day_first, reading)?;
    let has_years =
        matches!(times, Times::Weeks(..)) && year_and_week(kept[0].cell(column)).is_some();
    let from_sunday = layout::is_headed(table, column, "mmwr epiweek epi");
    let time_of = |row: &Kept| match (times, row.cell(column)) {
        (Times::Dates(_), cell) => times::date(cell, day_first).or_else(|| serial_date(cell)),
        (Times::Weeks(..), cell) if has_years => {
            year_and_week(cell).and_then(|(year, week)| week_start(year, week, from_sunday))
        }
        (Times::Weeks(_, Some(year)), cell) => week_start(
            whole(row.cell(year))?.try_into().ok()?,
            whole(cell)?.try_into().ok()?,
            from_sunday,
        ),
        (Times::Parts([_, month, year]), day) => {
            times::date(&format!("{day}.{}.{}", row.cell(month), row.cell(year)), true)
        }
        (Times::Weeks(_, None), cell) => whole(cell).map(|week| 7 * week - 6),
        (_, cell) => whole(cell),
    };
    let read = |row: &Kept| match (row.cell(column), time_of(row)) {
        (cell, None) if !is_missing(cell) => {
            let message = format!(
                "`{}` under {} is not a day or a date",
                excerpt(cell),
                table.column_name(column)
            );
            Err(table.fault(
                row.line,
                message,
                "write dates in one form, such as 2026-09-07, and leave unknown ones blank",
            ))
        }
        (_, time) => Ok(time),
    };
    let all: Vec<Option<i32>> = kept.iter().map(read).collect::<Result<_>>()?;
    let is_weekly =
        matches!(times, Times::Weeks(..)) || cells.into_iter().any(|cell| iso_week(cell).is_some());
    let clock = match times {
        Times::Weeks(_, year) if has_years || year.is_some() => {
            let kind =
                if from_sunday { "MMWR weeks, from Sunday" } else { "ISO weeks, from Monday" };
            reading.warn(format!(
                "has numbered weeks, which were taken as {kind}. For other weeks, give dates"
            ));
            Clock::Dates
        }
        Times::Weeks(..) => {
            let weeks: BTreeSet<i32> = all.iter().flatten().map(|day| (day + 6) / 7).collect();
            if weeks.first() > Some(&1) || weeks.last() > Some(&(2 * weeks.len() as i32 + 4)) {
                let message =
                    "the weeks have no year, and do not count from the first week of the run";
                return Err(table.fault(
                    kept[0].line,
                    message,
                    "add a column headed `year`, give dates, or number the weeks from 1",
                ));
            }
            Clock::Days
        }
        Times::Dates(_) | Times::Parts(_) => Clock::Dates,
        Times::Days(_) | Times::Order => Clock::Days,
    };
    Ok((
        all,
        clock,
        if is_weekly { Some(Period::WeekStarting) } else { period_in(&table.heading(column)) },
    ))
}

fn in_order(table: &Table, kept: &[Kept]) -> Vec<Option<i32>> {
    // In a single column, a blank cell is an empty line.
    let first_line = if table.headings.is_empty() { kept[0].line } else { table.heading_line + 1 };
    let time = |(index, row): (i32, &Kept)| {
        if table.width == 1 { (row.line - first_line) as i32 } else { index }
    };
    (0..).zip(kept).map(time).map(Some).collect()
}
