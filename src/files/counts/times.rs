//! Dates, weeks and day numbers, in a column or across the headings.

use jiff::civil::{Date, ISOWeekDate, Weekday};

use super::wanted::Period;
use crate::error::{Error, Result};
use crate::files::cells::{is_among, words};
use crate::files::dates::{compact_date, moment};
use crate::files::reading::{Purpose, Reading};

const EPOCH: Date = Date::constant(1970, 1, 1);
/// One order of day and month is taken if the other spreads the dates this many times as wide.
const PLAINLY_WIDER: i32 = 5;

pub fn days_since_1970(date: Date) -> i32 {
    (date - EPOCH).get_days()
}

pub fn date_of(days_since_1970: i32) -> Date {
    EPOCH.saturating_add(jiff::Span::new().days(days_since_1970))
}

/// In a run whose day 1 is `start`.
pub fn date_of_day(start: Date, day: i32) -> Date {
    date_of(days_since_1970(start) + day - 1)
}

/// The Monday of an ISO week.
fn monday_of(year: i16, week: i8) -> Option<i32> {
    Some(days_since_1970(ISOWeekDate::new(year, week, Weekday::Monday).ok()?.date()))
}

/// "2021-W05" or "2021w5", as its Monday.
pub fn iso_week(cell: &str) -> Option<i32> {
    let (year, week) = cell.split_once(['W', 'w'])?;
    let year = year.trim_end_matches(['-', ' ', '_']);
    monday_of(year.parse().ok().filter(|_| year.len() == 4)?, week.trim_start().parse().ok()?)
}

/// The first day of a numbered week: an ISO week, or one of the CDC's, which start on Sundays.
pub fn week_start(year: i16, week: i8, from_sunday: bool) -> Option<i32> {
    if !from_sunday {
        return monday_of(year, week);
    }
    let fourth = Date::new(year, 1, 4).ok().filter(|_| (1..=53).contains(&week))?;
    Some(
        days_since_1970(fourth) - i32::from(fourth.weekday().to_sunday_zero_offset())
            + 7 * (i32::from(week) - 1),
    )
}

/// "2020-09" or 202009, under a heading that says it is a week.
pub fn year_and_week(cell: &str) -> Option<(i16, i8)> {
    let (year, week) =
        (cell.get(..4)?.parse().ok()?, cell.get(4..)?.trim_start_matches(['-', '_', '/', ' ']));
    Some((year, week.parse().ok().filter(|week| (1..=53).contains(week) && year >= 1800)?))
}

/// A spreadsheet's number for a date from 1954 to 2118, in days since 1970.
pub fn serial_date(cell: &str) -> Option<i32> {
    cell.parse::<f64>()
        .ok()
        .filter(|days| (20_000.0..80_000.0).contains(days))
        .map(|days| days as i32 - 25_569)
}

/// In days since 1970.
pub fn date(cell: &str, day_first: bool) -> Option<i32> {
    // R turns the heading 1/22/20 into X1.22.20.
    let unmangled = || moment(&cell.strip_prefix('X')?.replace('.', "/"), day_first);
    let seconds = moment(cell, day_first).or_else(unmangled).map(|moment| moment.written);
    let day = seconds.or_else(|| compact_date(cell)).map(|seconds| (seconds / 86_400.0).floor());
    day.map(|day| day as i32).or_else(|| iso_week(cell))
}

pub fn is_date(cell: &str) -> bool {
    date(cell, true).or_else(|| date(cell, false)).is_some()
}

/// "12", "day 12", "D12" or R's "X12", as a heading.
pub fn numbered_day(heading: &str) -> Option<i32> {
    match &words(heading)[..] {
        [number] => number.parse().ok(),
        [word, number] if is_among(word, "day d x") => number.parse().ok(),
        _ => None,
    }
}

/// What a heading says that each of its dates stands for.
pub fn period_in(heading: &str) -> Option<Period> {
    let words = words(heading);
    let has = |list| words.iter().any(|word| is_among(word, list));
    let is_weekly = has("week weekly wk") || heading.to_lowercase().starts_with("w/");
    if is_weekly && has("end ending ended ends to e") {
        Some(Period::WeekEnding)
    } else {
        (is_weekly && has("start starting starts begin beginning commencing of from c b"))
            .then_some(Period::WeekStarting)
    }
}

/// Whether dates such as 03/04/2021 have the day first.
pub fn settle_order<'a>(
    cells: impl Iterator<Item = &'a str> + Clone,
    stated: Option<bool>,
    reading: &mut Reading,
) -> Result<bool> {
    if let Some(day_first) = stated {
        return Ok(day_first);
    }
    let [by_day, by_month] = [true, false].map(|day_first| {
        cells.clone().filter_map(|cell| date(cell, day_first)).collect::<Vec<_>>()
    });
    if by_day == by_month || by_day.len() != by_month.len() {
        return Ok(by_day.len() >= by_month.len());
    }
    let span = |days: &[i32]| days.iter().max().unwrap_or(&0) - days.iter().min().unwrap_or(&0);
    let (day_span, month_span) = (span(&by_day), span(&by_month));
    let day_first = day_span < month_span;
    let setting = |order| Purpose::Counts.setting("date_order", order);
    if day_span.max(month_span) <= PLAINLY_WIDER * day_span.min(month_span) {
        return Err(Error::input("the dates could have the day or the month first")
            .remedy(format!("set {}, or \"month-first\"", setting("\"day-first\""))));
    }
    let (first, other) = if day_first { ("day", "month") } else { ("month", "day") };
    reading.warn(format!(
        "has dates that were read with the {first} first, which keeps them close together. If that is wrong, set {}",
        setting(&format!("\"{other}-first\""))
    ));
    Ok(day_first)
}
