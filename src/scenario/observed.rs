//! `[observed.NAME]` and `[fit]`: the user's own counts, and how they relate to a run.

use super::calendar::When;
use super::document::schema::{KeySpec, Shape, key};
use super::document::table::{Field, Table};
use super::document::tree::Value;
use super::groups::GroupSet;
use super::keys::{
    CHANCE, DURATION, FLAG, FromKey, FromTable, TEXT, days_from, keys, number, of, table_name,
};
use super::known::Known;
use super::quantity::Quantity;
use super::values::{Chance, Day, MOST_DAYS};
use crate::error::Result;
use crate::files::cells::is_missing;
use crate::files::counts::{LARGEST_COUNT, Period, Wanted};
use crate::random::Duration;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Observation {
        name: String => table_name,
        source: CountSource,
        /// What you counted: `confirmed` for cases by the day that they were found, or `new_onsets` by the day that they fell ill.
        series: Quantity = of(Shape::Choice(Quantity::NAMES)).required("\"new_onsets\""),
        /// The groups whose people were counted; all if left out.
        groups: GroupSet = TEXT,
        /// The day on which a list starts. A file's counts from before it are left out.
        first_day: Day = days_from(1.0).or(1.0),
        /// The numbers are running totals.
        cumulative: bool = FLAG.or_flag(false),
        /// What one count covers; told from the file if left out.
        period: Option<Period> = of(Shape::Choice(Period::NAMES)),
        /// What a day with no row in the file means.
        absent: Absent = of(Shape::Choice(&["missing", "zero"])).or_word("missing"),
        /// The last days, whose counts will still rise.
        incomplete_days: Day = days_from(0.0).or(0.0),
        /// The share of those that reach your counts.
        reported: Chance = CHANCE.or(1.0),
        /// How many days late they do so.
        delay_days: Duration = DURATION.or(0.0),
        /// How loosely the simulated outbreaks may follow your counts. `binomial` is the strictest, and suits a few known cases.
        noise: Noise = of(Shape::Choice(Noise::NAMES)).or_word("negative-binomial"),
        /// With `negative-binomial`: a lower number forgives more. It is worked out from the counts if left out.
        dispersion: Option<f64> = number(0.01, 1e6),
        /// Reports a day that the outbreak does not explain.
        background: f64 = number(0.0, LARGEST_COUNT).or(0.01),
        /// Whether some weekdays have more reports than others; told from the counts if left out.
        weekday_effect: Option<bool> = FLAG,
    }
    check check_observation
}

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct FitKeys {
        /// The policy that has been in force through today; the baseline if left out.
        policy: Option<String> = TEXT,
        /// The day or date to take as today. Later counts only score the forecast.
        until: Option<When> = TEXT,
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum CountSource {
    File(String, Wanted),
    /// `None` is a missing day.
    Listed(Vec<Option<f64>>),
    Total(f64, When),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Noise {
    NegativeBinomial,
    Poisson,
    Binomial,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Absent {
    Missing,
    Zero,
}

impl Noise {
    const NAMES: &[&str] = &["negative-binomial", "poisson", "binomial"];
}

macro_rules! read_choice {
    ($($type:ty: $choose:expr,)*) => {$(
        impl FromKey for $type {
            fn from_key(table: &Table, key: &str, _: &Known) -> Result<Self> {
                Ok($choose(table.get(key)?.choice()?))
            }
        }
    )*};
}

read_choice! {
    Noise: |name| match name {
        "poisson" => Noise::Poisson,
        "binomial" => Noise::Binomial,
        _ => Noise::NegativeBinomial,
    },
    Absent: |name| if name == "zero" { Absent::Zero } else { Absent::Missing },
    Period: Period::named,
    Quantity: |name| Quantity::named(name).unwrap_or(Quantity::NewOnsets),
}

impl FromKey for When {
    fn from_key(table: &Table, key: &str, _: &Known) -> Result<Self> {
        Self::read(&table.get(key)?)
    }
}

const FILE_KEYS: [&str; 6] = ["column", "where", "date_column", "date_order", "sheet", "header"];

impl FromTable for CountSource {
    const KEYS: &'static [KeySpec] = &[
        key(
            "counts",
            Shape::Numbers(-LARGEST_COUNT, LARGEST_COUNT),
            "The counts, oldest first; `\"\"` is a missing day. Give this, `path` or `total`.",
        ),
        key("path", Shape::Path, "A file of counts, or one with a row for each case."),
        key("total", Shape::Whole(0.0, LARGEST_COUNT), "One figure for all days through `until`."),
        key("until", Shape::Text, "The last day or date that `total` covers."),
        key("column", Shape::Text, "The file's column of counts, or of each case's date."),
        key("where", Shape::Labels, "Keeps the rows that have these values in these columns."),
        key("date_column", Shape::Text, "The file's column of days or dates, if it has several."),
        key(
            "date_order",
            Shape::Choice(&["day-first", "month-first"]),
            "For dates such as 03/04/2021; told from the file if left out.",
        ),
        key("sheet", Shape::Text, "The sheet, in a workbook with several."),
        key(
            "header",
            Shape::Flag,
            "Whether the first row is a heading; told from the file if left out.",
        ),
    ];

    fn read(table: &Table, known: &Known) -> Result<Self> {
        for (one, other) in [("counts", "path"), ("counts", "total"), ("path", "total")] {
            table.at_most_one_of(one, other)?;
        }
        let mut needs = FILE_KEYS.into_iter().map(|key| (key, "path")).chain([("until", "total")]);
        if let Some((key, needed)) =
            needs.find(|(key, needed)| table.has(key) && !table.has(needed))
        {
            return Err(table.get(key)?.invalid(&format!("needs `{needed}`"), "remove it"));
        }
        if let Some(total) = table.optional("total") {
            if !table.has("until") {
                return Err(total.invalid("does not say when", "add `until`, as a day or a date"));
            }
            return Ok(Self::Total(
                total.whole::<i64>()? as f64,
                When::from_key(table, "until", known)?,
            ));
        }
        if let Some(counts) = table.optional("counts") {
            return read_list(&counts).map(Self::Listed);
        }
        let path = table.optional("path").ok_or_else(|| {
            table.fault(
                format!("observed.{} has no counts", table.name),
                "add counts = [1, 0, 2], or the `path` of a file",
            )
        })?;
        let text = |key| table.read_optional(key, Field::text);
        let wanted = Wanted {
            column: text("column")?,
            date_column: text("date_column")?,
            rows: table.read_optional("where", read_labels)?.unwrap_or_default(),
            sheet: text("sheet")?,
            header: table.read_optional("header", Field::flag)?,
            day_first: table
                .read_optional("date_order", Field::choice)?
                .map(|order| order == "day-first"),
        };
        Ok(Self::File(path.text()?, wanted))
    }
}

fn read_list(field: &Field) -> Result<Vec<Option<f64>>> {
    let count = |item: &Field| match &item.node.value {
        Value::Text(text) if is_missing(text.trim()) => Ok(None),
        Value::Number(number) if number.is_nan() => Ok(None),
        _ => match item.number_between(-LARGEST_COUNT, LARGEST_COUNT)? {
            count if count.fract() == 0.0 => Ok(Some(count)),
            _ => Err(item.invalid("is not a whole number", "give counts, not rates or averages")),
        },
    };
    let counts = field.items()?.iter().map(count).collect::<Result<Vec<_>>>()?;
    if counts.iter().all(Option::is_none) || counts.len() as f64 > MOST_DAYS {
        let problem = format!("does not have 1 to {MOST_DAYS} counts");
        return Err(field.invalid(&problem, "write a list such as [1, 0, 2]"));
    }
    Ok(counts)
}

/// For each column, the values that are wanted in it.
fn read_labels(field: &Field) -> Result<Vec<(String, Vec<String>)>> {
    let label = |field: &Field| match field.node.value {
        Value::Flag(flag) => Ok(flag.to_string()),
        _ => field.text(),
    };
    let of_column = |(column, values): (&str, Field)| {
        let values = match values.node.value {
            Value::List(_) => values.items()?.iter().map(label).collect::<Result<_>>()?,
            _ => vec![label(&values)?],
        };
        Ok((column.to_owned(), values))
    };
    field.members()?.into_iter().map(of_column).collect()
}

fn check_observation(spec: &Observation, table: &Table) -> Result<()> {
    let (series, is_binomial) = (spec.series, spec.noise == Noise::Binomial);
    let is_total = matches!(spec.source, CountSource::Total(..));
    let by_group = series.follows_from_illness() || series == Quantity::Confirmed;
    let faults = [
        (
            spec.cumulative && !series.counts_events(),
            "cumulative",
            "needs a series of new events",
            "name the one that was added up, such as series = \"new_onsets\" or \"new_deaths\"",
        ),
        (
            spec.groups != GroupSet::EVERYONE && !by_group,
            "groups",
            "cannot be given for this series",
            "remove it, or count illness or `confirmed`",
        ),
        (
            spec.dispersion.is_some() && spec.noise != Noise::NegativeBinomial,
            "dispersion",
            "is only for the negative binomial",
            "remove it, or `noise`",
        ),
        (
            is_binomial && !matches!(spec.delay_days, Duration::Fixed(_)),
            "delay_days",
            "must be fixed for binomial noise",
            "give one number, or use noise = \"poisson\"",
        ),
        (
            spec.weekday_effect == Some(true) && is_binomial,
            "weekday_effect",
            "cannot go with binomial noise",
            "use noise = \"poisson\"",
        ),
        (
            is_total && spec.first_day > 1,
            "first_day",
            "is not for a total",
            "remove it: a total counts from day 0",
        ),
        (is_total && spec.period.is_some(), "period", "is not for a total", "remove it"),
        (spec.reported.get() == 0.0, "reported", "leaves nothing to count", "give a share above 0"),
    ];
    match faults.into_iter().find(|(applies, ..)| *applies) {
        Some((_, key, problem, remedy)) => Err(table.get(key)?.invalid(problem, remedy)),
        None => Ok(()),
    }
}
