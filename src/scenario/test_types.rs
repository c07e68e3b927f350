//! `[test_types.NAME]`: what a kind of test can do.

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::Table;
use super::keys::{AMOUNT, CHANCE, DURATION, PRICE, keys, of, table_name};
use super::known::Known;
use super::values::{Amount, Chance};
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
        /// Chance of a positive when there is an infection to detect.
        sensitivity: Chance = CHANCE.or(1.0),
        /// Multiplies it 0, 1, 2, ... days after infection, and then is 0. In place of the next two
        /// keys.
        sensitivity_by_day: Option<Vec<f64>> = of(Shape::Numbers(0.0, 1.0)),
        /// Days from infection until it can be detected.
        detect_after_days: Duration = DURATION.or(0.0),
        /// Days after recovery on which an unconfirmed infection still shows.
        linger_days: Duration = DURATION.or(0.0),
        /// Chance of a negative when there is none.
        specificity: Chance = CHANCE.or(1.0),
        /// Days from test to result.
        delay_days: Duration = DURATION.or(0.0),
    }
    check has_one_way_of_timing
}

fn has_one_way_of_timing(quality: &TestQuality, table: &Table) -> Result<()> {
    [("detect_after_days", quality.detect_after_days), ("linger_days", quality.linger_days)]
        .into_iter()
        .filter(|(_, days)| *days != Duration::Fixed(0.0))
        .try_for_each(|(key, _)| table.at_most_one_of("sensitivity_by_day", key))
}

/// One of the scenario's test types, or `None` for the policy's own `tests`.
pub type TestChoice = Option<usize>;

/// The key by which a measure asks for a type of test.
pub const TEST: KeySpec =
    key("", Shape::Text, "One of `test_types`; the policy's own `tests` if left out.");

pub fn chosen_test(table: &Table, key: &str, known: &Known) -> Result<TestChoice> {
    table.read_optional(key, |field| field.find(&field.text()?, &known.test_types, "test_types"))
}
