//! `[population]`: who is there, and how the disease arrives.

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::Table;
use super::groups::GroupSet;
use super::keys::{AMOUNT, FLAG, FromKey, FromTable, PATH, TEXT, days_from, keys, switch, whole};
use super::known::Known;
use super::values::{Amount, Day, MOST_DAYS, MOST_PEOPLE};
use crate::error::Result;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Population {
        /// People. A contact or people file sets this itself.
        size: Option<u32> = whole(1.0, MOST_PEOPLE),
        /// A file that lists everyone: an id, then any attributes, by which results are split.
        people: Option<String> = PATH,
        /// The people file's column of ids, by heading or number, or `"none"`; told from the file if left out.
        id_column: Option<String> = TEXT,
        /// The people file's sheet, in a workbook with several.
        sheet: Option<String> = TEXT,
        /// Whether the people file's first row is a heading; told from the file if left out.
        header: Option<bool> = FLAG,
        /// The column of the people file that decides each person's group.
        group_by: Option<String> = TEXT,
        /// First cases who are infectious from day 1.
        initial_infectious: Amount = AMOUNT.or(0.0),
        /// First cases who are infected on day 0.
        initial_exposed: Amount = AMOUNT.or(0.0),
        /// The first cases come this many days later; make it uncertain if you do not know when.
        arrival_day: Option<Day> = days_from(0.0),
        /// People who are immune at the start.
        initial_immune: Amount = AMOUNT.or(0.0),
        /// `events` only: `initial_infectious` people are already some way through.
        staggered: bool = FLAG.or_flag(false),
        /// Infections from outside; give `every_days` or `per_day`.
        imports: Option<Imports> = switch::<Imports>() => imports_if_any,
    }
}

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Imports {
        rate: ImportRate,
        /// The groups whose people bring infection in; all if left out.
        groups: GroupSet = TEXT,
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ImportRate {
    EveryDays(Day),
    PerDay(f64),
}

impl FromTable for ImportRate {
    const KEYS: &'static [KeySpec] = &[
        key(
            "every_days",
            Shape::Whole(1.0, MOST_DAYS),
            "One import on every multiple of this day.",
        ),
        key("per_day", Shape::Number(0.0, 1e6), "Mean of a Poisson number of imports each day."),
    ];

    fn read(table: &Table, _: &Known) -> Result<Self> {
        match table.one_of(Self::KEYS[0].name, Self::KEYS[1].name)? {
            (every_days, true) => every_days.whole().map(Self::EveryDays),
            (per_day, false) => per_day.number().map(Self::PerDay),
        }
    }
}

fn imports_if_any(table: &Table, key: &str, known: &Known) -> Result<Option<Imports>> {
    let imports: Option<Imports> = FromKey::from_key(table, key, known)?;
    Ok(imports.filter(|imports| imports.rate != ImportRate::PerDay(0.0)))
}
