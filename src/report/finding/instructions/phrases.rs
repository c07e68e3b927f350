//! Days, lengths and amounts in words.

use crate::files::counts::date_of_day;
use crate::random::Duration;
use crate::report::finding::voice::so_many;
use crate::report::numbers::{counted, percent, plain};
use crate::scenario::{Amount, Day, Settings};

/// Between an event and what is then done.
pub fn after(delay: Day) -> String {
    if delay > 0 { format!(", wait {} and then ", days(delay.into())) } else { ", ".to_owned() }
}

pub fn day_in_words(settings: &Settings, day: Day) -> String {
    settings.start_date.map_or(format!("day {day}"), |start| {
        date_of_day(start, day).strftime("%-d %B").to_string()
    })
}

pub fn days(count: f64) -> String {
    counted(count, "day", "days")
}

pub fn length(duration: &Duration) -> String {
    match duration {
        Duration::Fixed(count) => days(*count),
        other => format!("about {}", so_many(other.mean(), "days")),
    }
}

pub fn amount(amount: Amount) -> String {
    match amount {
        Amount::Count(count) => plain(count.into()),
        Amount::Percent(share) => format!("{} of people", percent(share / 100.0)),
    }
}

/// "the same day", "within 2 days".
pub fn within(delay: &Duration) -> String {
    if delay.mean() > 0.0 { format!("within {}", length(delay)) } else { "the same day".to_owned() }
}

/// The words if they apply, and otherwise none.
pub fn when(applies: bool, words: impl Into<String>) -> String {
    if applies { words.into() } else { String::new() }
}
