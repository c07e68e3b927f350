//! `[test_types.NAME]`: what a kind of test can do.

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::{Field, Table};
use super::keys::{
    AMOUNT, CHANCE, DURATION, PRICE, days_from, keys, number, of, or_default, table_name,
};
use super::known::Known;
use super::values::{Amount, Chance, Day};
use crate::error::Result;
use crate::random::Duration;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct TestType {
        name: String => table_name,
        quality: TestQuality,
        /// Tests of this type a day; no limit of its own if left out.
        capacity: Option<Amount> = AMOUNT,
        /// The price of one; `costs.test` if left out.
        cost: Option<f64> = PRICE,
    }
}

keys! {
    /// What a test can see, and how soon it says so.
    #[derive(Debug, Clone, PartialEq)]
    pub struct TestQuality {
        /// The share of infections that the test finds, while they can be found.
        sensitivity: Chance = CHANCE.or(1.0),
        /// Multiplies it 0, 1, 2, ... days after infection, and then is 0. In place of the next two
        /// keys.
        sensitivity_by_day: Option<Vec<f64>> = of(Shape::Numbers(0.0, 1.0)),
        /// Days from infection until it can be detected.
        detect_after_days: Duration = DURATION.or(0.0),
        /// Days after recovery on which an unconfirmed infection still shows.
        linger_days: Duration = DURATION.or(0.0),
        /// The day from which `sensitivity_by_day` and `detect_after_days` count; infection if left out.
        detect_from: Landmark = of(Shape::Choice(&["infection", "infectious", "onset"])) => landmark,
        /// They count from this many days before that.
        detect_days_before: Day = days_from(0.0) => or_default,
        /// With a viral load: the log10 load above which an infection shows. In place of the five keys above.
        detection_limit: Option<f64> = number(0.0, 30.0) => log_load,
        /// Multiplies the chance that a pool in which an infection shows is positive; 1 if left out.
        pool_sensitivity: Option<Chance> = CHANCE,
        /// The share of uninfected people who rightly test negative.
        specificity: Chance = CHANCE.or(1.0),
        /// Days from test to result.
        delay_days: Duration = DURATION.or(0.0),
    }
    check has_one_way_of_timing
}

fn has_one_way_of_timing(quality: &TestQuality, table: &Table) -> Result<()> {
    let lengths = [
        ("detect_after_days", quality.detect_after_days != Duration::Fixed(0.0)),
        ("linger_days", quality.linger_days != Duration::Fixed(0.0)),
    ];
    let others = [
        ("sensitivity_by_day", true),
        ("detect_from", quality.detect_from != Landmark::Infection),
        ("detect_days_before", quality.detect_days_before > 0),
    ];
    let excludes = |key, keys: &[(&str, bool)]| {
        let mut in_use = keys.iter().filter(|(_, is_in_use)| *is_in_use);
        in_use.try_for_each(|(other, _)| table.at_most_one_of(key, other))
    };
    excludes("sensitivity_by_day", &lengths)?;
    excludes("detection_limit", &lengths)?;
    excludes("detection_limit", &others)
}

/// A day of an illness that others are counted from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Landmark {
    Infection,
    FirstInfectiousDay,
    Onset,
}

fn log_load(table: &Table, key: &str, _: &Known) -> Result<Option<f64>> {
    let remedy = "give the log10 of the load, such as 5 for 100,000 copies a millilitre";
    table.read_optional(key, |field| field.number().map_err(|error| error.remedy(remedy)))
}

fn landmark(table: &Table, key: &str, _: &Known) -> Result<Landmark> {
    Ok(match table.read_optional(key, Field::choice)? {
        Some("infectious") => Landmark::FirstInfectiousDay,
        Some("onset") => Landmark::Onset,
        _ => Landmark::Infection,
    })
}

/// One of the scenario's test types, or `None` for the policy's own `tests`.
pub type TestChoice = Option<usize>;

/// The key by which a measure asks for a type of test.
pub const TEST: KeySpec =
    key("", Shape::Text, "One of `test_types`; the policy's own `tests` if left out.");

pub fn chosen_test(table: &Table, key: &str, known: &Known) -> Result<TestChoice> {
    table.read_optional(key, |field| field.find(&field.text()?, &known.test_types, "test_types"))
}
