//! Dates, written as 2026-09-07.

use super::Day;

/// Days since 1 January of the year 1, which was a Monday.
pub fn number(date: &str) -> Day {
    let parts: Vec<Day> = date.split('-').map(|part| part.parse().expect("a date")).collect();
    let [year, month, day] = parts[..] else { panic!("`{date}` is not a date") };
    let leap_day = |year: Day| Day::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let months = [31, 28 + leap_day(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let in_years: Day = (1..year).map(|year| 365 + leap_day(year)).sum();
    in_years + months[..month as usize - 1].iter().sum::<Day>() + day - 1
}

/// The number of a `start_date`. The twin's weeks always start on day 1.
pub fn monday(date: &str) -> Day {
    assert!(number(date) % 7 == 0, "the twin supports only a Monday as `start_date`");
    number(date)
}
