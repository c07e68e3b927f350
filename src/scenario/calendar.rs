//! Dates and weekdays.

use jiff::civil::Date;

use super::document::table::{Field, Table};
use super::document::tree::Value;
use super::values::{Day, MOST_DAYS};
use crate::error::Result;

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Ties the days of a run to the date of day 1, if there is one.
#[derive(Debug, Clone, Copy)]
pub struct Dates(pub(super) Option<Date>);

/// A share for each day of the run's first week, which then repeats.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Week([f64; 7]);

/// A day, as the user named it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum When {
    Day(Day),
    Date(Date),
}

impl When {
    pub(super) fn read(field: &Field) -> Result<Self> {
        if field.plain_number().is_none() {
            return read_date(field).map(Self::Date);
        }
        field.number_between(1.0, MOST_DAYS)?;
        field.whole().map(Self::Day)
    }

    /// `None` for a date, if day 1 has none.
    pub fn day(self, start_date: Option<Date>) -> Option<Day> {
        match self {
            Self::Day(day) => Some(day),
            Self::Date(date) => Some((date - start_date?).get_days() + 1),
        }
    }
}

impl Week {
    pub const EVERY_DAY: Self = Self([1.0; 7]);

    #[inline]
    pub fn share(&self, day: Day) -> f64 {
        self.0[(day - 1).rem_euclid(7) as usize]
    }

    pub fn includes(&self, day: Day) -> bool {
        self.share(day) > 0.0
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / 7.0
    }
}

impl Dates {
    pub(super) fn read(top: &Table) -> Result<Self> {
        top.read_optional("start_date", read_date).map(Self)
    }

    /// A day that is given by either of two keys.
    pub(super) fn day(self, table: &Table, as_day: &str, as_date: &str) -> Result<Option<Day>> {
        table.at_most_one_of(as_day, as_date)?;
        let Some(field) = table.optional(as_date) else {
            return table.read_optional(as_day, Field::whole);
        };
        let date = read_date(&field)?;
        let first = self.0.ok_or_else(|| {
            field.invalid("needs the date of day 1", "add start_date at the top of the file")
        })?;
        let day = (date - first).get_days() + 1;
        if (1.0..=MOST_DAYS).contains(&f64::from(day)) {
            Ok(Some(day))
        } else {
            Err(field.invalid(
                &format!("is day {day} of a run that starts on {first}"),
                format!("use a date from day 1 to day {MOST_DAYS}"),
            ))
        }
    }

    /// The key `weekdays`: names and ranges of days, or seven chances.
    pub(super) fn week(self, table: &Table) -> Result<Week> {
        let Some(field) = table.optional("weekdays") else { return Ok(Week::EVERY_DAY) };
        let mut shares = match &field.node.value {
            Value::List(items) if items.iter().any(|item| !is_word(&item.value)) => {
                let chances = field
                    .items()?
                    .iter()
                    .map(|item| Ok(item.chance()?.get()))
                    .collect::<Result<Vec<_>>>()?;
                chances.try_into().map_err(|_| {
                    field
                        .invalid("does not have seven chances", "give one for each day from Monday")
                })?
            }
            _ => named_days(&field)?,
        };
        shares
            .rotate_left(self.0.map_or(0, |date| date.weekday().to_monday_zero_offset() as usize));
        Ok(Week(shares))
    }

    /// The same for things that are done on a day or not at all.
    pub(super) fn whole_days(self, table: &Table) -> Result<Week> {
        let week = self.week(table)?;
        if week.0.iter().any(|share| share.fract() != 0.0) || week.mean() == 0.0 {
            return Err(table
                .get("weekdays")?
                .invalid("is not a choice of days", "name them, such as \"mon, thu\""));
        }
        Ok(week)
    }
}

fn is_word(value: &Value) -> bool {
    matches!(value, Value::Text(text) if text.trim().starts_with(char::is_alphabetic))
}

fn read_date(field: &Field) -> Result<Date> {
    let date =
        if let Value::Text(text) = &field.node.value { text.trim().parse().ok() } else { None };
    date.ok_or_else(|| {
        field.invalid("is not a date", "write year, month and day, such as 2026-09-07")
    })
}

fn named_days(field: &Field) -> Result<[f64; 7]> {
    let weekday = |name: &str| {
        let name = name.trim().to_lowercase();
        WEEKDAYS.iter().position(|day| name.len() >= 3 && day.starts_with(&name)).ok_or_else(|| {
            field.invalid(
                "is not a choice of weekdays",
                "write \"mon-fri\" or \"mon, thu\", in English",
            )
        })
    };
    let mut shares = [0.0; 7];
    for name in field.names()? {
        let (first, last) = name.split_once(['-', '–']).unwrap_or((&name, &name));
        let (first, last) = (weekday(first)?, weekday(last)?);
        (0..=(last + 7 - first) % 7).for_each(|later| shares[(first + later) % 7] = 1.0);
    }
    Ok(shares)
}
