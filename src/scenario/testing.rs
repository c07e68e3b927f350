//! What tests can do, and who is tested without having come forward.

use super::calendar::Week;
use super::groups::GroupSet;
use super::known::Known;
use super::document::table::{Field, Table};
use super::values::{Amount, Chance, Day};
use crate::error::Result;
use crate::random::Duration;

#[derive(Debug, Clone, PartialEq)]
pub struct Tests {
    pub sensitivity: Chance,
    pub sensitivity_by_day: Option<Vec<f64>>,
    pub specificity: Chance,
    pub delay_days: Duration,
    pub capacity: Option<Amount>,
    pub detect_after_days: Duration,
    pub linger_days: Duration,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TestType {
    pub name: String,
    pub tests: Tests,
    pub cost: Option<f64>,
}

/// One of the scenario's test types, or `None` for the policy's own `tests`.
pub type TestChoice = Option<usize>;

/// What tests are used for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    SelfReport,
    Quarantine,
    Screening,
    Tracing,
}

impl Purpose {
    pub const USUAL_ORDER: [Self; 4] =
        [Self::SelfReport, Self::Quarantine, Self::Screening, Self::Tracing];
    const NAMES: [&str; 4] = ["self_report", "quarantine", "screening", "tracing"];
}

/// Whom a programme of screening covers, on which days, and how it tests them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sampling {
    pub groups: GroupSet,
    pub weekdays: Week,
    pub test: TestChoice,
    pub pool_size: u32,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Screening {
    pub per_day: Amount,
    pub wait_days: Option<Duration>,
    pub sampling: Sampling,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Routine {
    pub name: String,
    pub every_days: Day,
    pub sampling: Sampling,
}

pub(super) fn read_tests(table: &Table) -> Result<Tests> {
    let tests = Tests {
        sensitivity: table.get("sensitivity")?.chance()?,
        sensitivity_by_day: table.read_optional("sensitivity_by_day", Field::numbers)?,
        specificity: table.get("specificity")?.chance()?,
        delay_days: table.get("delay_days")?.duration()?,
        capacity: table.read_optional("capacity", Field::amount)?,
        detect_after_days: table.get("detect_after_days")?.duration()?,
        linger_days: table.get("linger_days")?.duration()?,
    };
    for (key, days) in
        [("detect_after_days", tests.detect_after_days), ("linger_days", tests.linger_days)]
    {
        if days != Duration::Fixed(0.0) {
            table.at_most_one_of("sensitivity_by_day", key)?;
        }
    }
    Ok(tests)
}

pub(super) fn read_type(name: &str, table: &Table) -> Result<TestType> {
    Ok(TestType {
        name: name.to_owned(),
        tests: read_tests(table)?,
        cost: table.read_optional("cost", Field::number)?,
    })
}

/// The key `test`.
pub(super) fn read_choice(table: &Table, known: &Known) -> Result<TestChoice> {
    let names: Vec<&str> = known.test_types.iter().map(|test| test.name.as_str()).collect();
    table.read_optional("test", |field| field.find(&field.text()?, &names, "test_types"))
}

pub(super) fn read_priority(table: &Table) -> Result<[Purpose; 4]> {
    let listed = table.read_optional("priority", |field| {
        field
            .names()?
            .iter()
            .map(|name| field.find(name, &Purpose::NAMES, "the uses of tests"))
            .collect()
    })?;
    let (listed, mut order): (Vec<usize>, _) = (listed.unwrap_or_default(), Purpose::USUAL_ORDER);
    order.sort_by_key(|&purpose| {
        listed.iter().position(|&use_| use_ == purpose as usize).unwrap_or(usize::MAX)
    });
    Ok(order)
}

fn read_sampling(table: &Table, known: &Known) -> Result<Sampling> {
    Ok(Sampling {
        groups: GroupSet::read(table, "groups", known.groups)?,
        weekdays: known.dates.whole_days(table)?,
        test: read_choice(table, known)?,
        pool_size: table.get("pool_size")?.whole()?,
    })
}

pub(super) fn read_screening(table: &Table, known: &Known) -> Result<Screening> {
    Ok(Screening {
        per_day: table.get("per_day")?.amount()?,
        wait_days: table.read_optional("wait_days", Field::duration)?,
        sampling: read_sampling(table, known)?,
    })
}

pub(super) fn read_routine(name: &str, table: &Table, known: &Known) -> Result<Routine> {
    Ok(Routine {
        name: name.to_owned(),
        every_days: table.get("every_days")?.whole()?,
        sampling: read_sampling(table, known)?,
    })
}
