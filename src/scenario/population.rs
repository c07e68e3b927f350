//! `[population]`: who is there, and how the disease arrives.

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::Table;
use super::groups::GroupSet;
use super::keys::{
    AMOUNT, FLAG, FromKey, FromTable, PATH, TEXT, days_from, keys, of, switch, whole,
};
use super::known::Known;
use super::structure::Structure;
use super::treatments::chosen_treatment;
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
        /// The column of the people file that decides each person's group; with `structure`, `"age"`.
        group_by: Option<String> = TEXT,
        /// People who can already pass it on, on day 1.
        initial_infectious: Amount = AMOUNT.or(0.0),
        /// People who catch it just before day 1, and cannot yet pass it on.
        initial_exposed: Amount = AMOUNT.or(0.0),
        /// The first cases come this many days later; make it uncertain if you do not know when.
        arrival_day: Option<Day> = days_from(0.0),
        /// The groups that the first cases come from; all if left out.
        first_groups: GroupSet = TEXT,
        /// The ids, in the people or contact files, that the first cases come from.
        first_ids: Option<Vec<String>> = TEXT,
        /// People who are immune at the start.
        initial_immune: Amount = AMOUNT.or(0.0),
        /// The column of the people file that says who is immune at the start: yes or no.
        immune_column: Option<String> = TEXT,
        /// People who have had `vaccine` before the start.
        initial_vaccinated: Option<Amount> = AMOUNT,
        /// The column of the people file that says who has had `vaccine`: yes or no.
        vaccinated_column: Option<String> = TEXT,
        /// Which of `treatments` those who start vaccinated have had.
        vaccine: Option<usize> = TEXT => chosen_treatment,
        /// `events` only: `initial_infectious` people are already some way through.
        staggered: bool = FLAG.or_flag(false),
        /// Gives people ages, and homes, classes and workplaces to suit. Layers of kind `structure` use them.
        structure: Option<Structure> = switch::<Structure>(),
        /// Infections from outside; give `every_days`, `per_day` or `risk`.
        imports: Option<Imports> = switch::<Imports>() => imports_if_any,
    }
    check has_one_source_of_each
}

fn has_one_source_of_each(_: &Population, table: &Table) -> Result<()> {
    table.at_most_one_of("people", "structure")?;
    table.at_most_one_of("first_groups", "first_ids")
}

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Imports {
        rate: ImportRate,
        /// The groups whose people bring infection in; all if left out.
        groups: GroupSet = TEXT,
        /// People infected by each import of `every_days` or `per_day`.
        batch: u32 = whole(1.0, 1e6).or(1.0),
        /// Multiplies `per_day` or `risk` in the first, second, ... week. The last holds from then on.
        by_week: Option<Vec<f64>> = of(Shape::Numbers(0.0, 100.0)),
    }
    check fits_its_rate
}

fn fits_its_rate(imports: &Imports, table: &Table) -> Result<()> {
    if imports.batch > 1 {
        table.at_most_one_of("risk", "batch")?;
    }
    table.at_most_one_of("every_days", "by_week")
}

impl Imports {
    pub fn factor_on(&self, day: Day) -> f64 {
        let week = (day as usize - 1) / 7;
        self.by_week.as_ref().map_or(1.0, |weeks| weeks[week.min(weeks.len() - 1)])
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ImportRate {
    EveryDays(Day),
    PerDay(f64),
    Risk(f64),
}

impl FromTable for ImportRate {
    const KEYS: &'static [KeySpec] = &[
        key(
            "every_days",
            Shape::Whole(1.0, MOST_DAYS),
            "One person catches it outside every this many days.",
        ),
        key(
            "per_day",
            Shape::Number(0.0, 1e6),
            "People who catch it outside each day, on average. 0.1 is one in ten days.",
        ),
        key(
            "risk",
            Shape::Chance,
            "Each day's chance of catching it outside, for someone who is neither isolated nor protected.",
        ),
    ];

    fn read(table: &Table, _: &Known) -> Result<Self> {
        if let Some(risk) = table.optional("risk") {
            table.at_most_one_of("every_days", "risk")?;
            table.at_most_one_of("per_day", "risk")?;
            return Ok(Self::Risk(risk.chance()?.get()));
        }
        match table.one_of(Self::KEYS[0].name, Self::KEYS[1].name)? {
            (every_days, true) => every_days.whole().map(Self::EveryDays),
            (per_day, false) => per_day.number().map(Self::PerDay),
        }
    }
}

fn imports_if_any(table: &Table, key: &str, known: &Known) -> Result<Option<Imports>> {
    let imports: Option<Imports> = FromKey::from_key(table, key, known)?;
    Ok(imports
        .filter(|imports| !matches!(imports.rate, ImportRate::PerDay(0.0) | ImportRate::Risk(0.0))))
}
