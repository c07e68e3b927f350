//! Dates as people jot them down. They are recent, which settles a missing year and most doubts
//! about which of the day and the month comes first.

use jiff::civil::Date;

use crate::files::cells::{is_among, words};
use crate::files::counts::{date, date_of, days_since_1970};
use crate::files::dates::{month_named, weekday_named};

/// A date with no year is at most this far ahead, in a row that is ready for it.
const MOST_DAYS_AHEAD: i32 = 62;
/// One order of day and month is taken if the other puts the dates this many times as far from today.
const PLAINLY_FURTHER: i32 = 3;

/// "Mon 21st Dec", "Dec 21", "21/12" and "21.12.", as a month and a day.
fn without_year(cell: &str, day_first: bool) -> Option<(i8, i8)> {
    let mut parts = words(cell);
    parts.retain(|part| !is_among(part, "st nd rd th of am pm") && weekday_named(part).is_none());
    let [one, other] = &parts[..] else { return None };
    let number = |part: &str| part.parse::<i8>().ok().filter(|_| part.len() <= 2);
    // 38.5 is a number, and 9:30 a time.
    let is_marked = cell.contains(['/', '-']) || cell.matches('.').count() == 2;
    match (month_named(one), month_named(other)) {
        (Some(month), None) => Some((month as i8, number(other)?)),
        (None, Some(month)) => Some((month as i8, number(one)?)),
        (None, None) if is_marked && day_first => number(other).zip(number(one)),
        (None, None) if is_marked => number(one).zip(number(other)),
        _ => None,
    }
}

/// In days since 1970.
fn day_of(cell: &str, day_first: bool, today: Date) -> Option<i32> {
    let Some((month, day)) = without_year(cell, day_first) else { return date(cell, day_first) };
    let years = (today.year() - 1..=today.year() + 1).rev();
    let mut days = years.filter_map(|year| Date::new(year, month, day).ok().map(days_since_1970));
    days.find(|&day| day <= days_since_1970(today) + MOST_DAYS_AHEAD)
}

pub fn is_date(cell: &str, today: Date) -> bool {
    [true, false].iter().any(|&day_first| day_of(cell, day_first, today).is_some())
}

/// For each cell, its day if it has one. An error gives the two ways to read a cell.
pub fn days_of(cells: &[&str], today: Date) -> Result<Vec<Option<i32>>, String> {
    let [by_day, by_month] = [true, false]
        .map(|day_first| Vec::from_iter(cells.iter().map(|cell| day_of(cell, day_first, today))));
    let count = |days: &[Option<i32>]| days.iter().flatten().count();
    let Some(at) = (0..cells.len()).find(|&at| by_day[at] != by_month[at]) else {
        return Ok(by_day);
    };
    if count(&by_day) != count(&by_month) {
        return Ok(if count(&by_day) > count(&by_month) { by_day } else { by_month });
    }
    let now = days_since_1970(today);
    let furthest = |days: &[Option<i32>]| {
        days.iter().flatten().map(|day| (day - now).abs()).max().unwrap_or(0)
    };
    let span = |days: &[Option<i32>]| {
        let days = || days.iter().flatten();
        days().max().zip(days().min()).map_or(0, |(last, first)| last - first)
    };
    // Two dates may be close by chance, but a run of them is not.
    let is_a_run = cells.len() > 2;
    let beats = |ours: &[Option<i32>], theirs: &[Option<i32>]| {
        furthest(theirs) > PLAINLY_FURTHER * furthest(ours)
            || (is_a_run && span(theirs) > 2 * PLAINLY_FURTHER * span(ours))
    };
    match (beats(&by_day, &by_month), beats(&by_month, &by_day)) {
        (true, false) => Ok(by_day),
        (false, true) => Ok(by_month),
        _ => {
            let [one, other] = [by_day[at], by_month[at]]
                .map(|day| day.map_or("no date".to_owned(), |day| date_of(day).to_string()));
            Err(format!("`{}` could be {one} or {other}", cells[at]))
        }
    }
}
