//! `quarantine`: what contacts are ordered to do.

use super::isolation::Confinement;
use super::measure::{Measure, Surroundings, raised};
use crate::error::Result;
use crate::random::Duration;
use crate::scenario::document::schema::{KeySpec, Shape};
use crate::scenario::document::table::{Field, Table};
use crate::scenario::groups::GroupSet;
use crate::scenario::keys::{DURATION, FLAG, TEXT, days_from, keys, of};
use crate::scenario::known::Known;
use crate::scenario::test_types::{TEST, TestChoice, chosen_test};
use crate::scenario::values::{Day, MOST_DAYS};

/// A meeting notes its layers in 16 bits, the last of which stands for all the rest.
pub const NAMEABLE_LAYERS: usize = 15;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Quarantine {
        order: Confinement,
        /// What `days` and the days of tests count from; the order if left out.
        from: Counted = of(Shape::Choice(&["order", "exposure"])) => counted_from,
        /// Groups, or `"vaccinated"` or `"recovered"`, who get no order.
        exempt: Exempt = TEXT => exempt,
        /// Lengths for contacts in some layers, each under its layer's name.
        by_layer: Vec<(usize, Duration)> = of(Shape::Named(OF_A_LAYER)) => lengths_by_layer,
        /// Days on which contacts are tested, which releases nobody.
        test_days: Vec<Day> = of(Shape::Numbers(0.0, MOST_DAYS)) => listed_days,
        /// A test on this day of quarantine ends it, once the result is negative.
        release_test_day: Option<Day> = days_from(1.0),
        /// Contacts stay free, and are tested before each of the `days` instead.
        daily_tests: bool = FLAG.or_flag(false),
        test: TestChoice = TEST => chosen_test,
    }
    check has_one_course
}

fn has_one_course(quarantine: &Quarantine, table: &Table) -> Result<()> {
    if quarantine.daily_tests {
        table.at_most_one_of("daily_tests", "release_test_day")
    } else {
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Counted {
    FromOrder,
    FromExposure,
}

fn counted_from(table: &Table, key: &str, _: &Known) -> Result<Counted> {
    let is_exposure = table.read_optional(key, Field::choice)? == Some("exposure");
    Ok(if is_exposure { Counted::FromExposure } else { Counted::FromOrder })
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Exempt {
    pub groups: GroupSet,
    pub vaccinated: bool,
    pub recovered: bool,
}

fn exempt(table: &Table, key: &str, known: &Known) -> Result<Exempt> {
    let Some(field) = table.optional(key) else { return Ok(Exempt::default()) };
    let (names, allowed) =
        (field.names()?, [&known.groups[..], &["vaccinated", "recovered"]].concat());
    names.iter().try_for_each(|name| field.find(name, &allowed, "groups").map(drop))?;
    let is_named = |word: &str| names.iter().any(|name| name == word);
    Ok(Exempt {
        groups: GroupSet::of(
            (0..known.groups.len()).filter(|&group| is_named(known.groups[group])),
        ),
        vaccinated: is_named("vaccinated"),
        recovered: is_named("recovered"),
    })
}

const OF_A_LAYER: &[KeySpec] =
    &[DURATION.required("7").called("days", "Replaces `quarantine.days`.")];

fn lengths_by_layer(table: &Table, key: &str, known: &Known) -> Result<Vec<(usize, Duration)>> {
    table.read_named(key, |own| {
        let layer = table.get(key)?.find(own.name, &known.layers, "contacts")?;
        if layer >= NAMEABLE_LAYERS {
            let message =
                format!("only the first {NAMEABLE_LAYERS} layers can have a length of their own");
            return Err(own.fault(message, format!("move [contacts.{}] up", own.name)));
        }
        Ok((layer, own.get("days")?.duration()?))
    })
}

/// In order, each once.
fn listed_days(table: &Table, key: &str, _: &Known) -> Result<Vec<Day>> {
    let Some(field) = table.optional(key) else { return Ok(Vec::new()) };
    let numbers = field.numbers()?;
    if numbers.iter().any(|day| day.fract() != 0.0) {
        return Err(field.invalid("is not a list of whole days", "write one such as [2, 7]"));
    }
    let mut days = Vec::from_iter(numbers.into_iter().map(|day| day as Day));
    days.sort_unstable();
    days.dedup();
    Ok(days)
}

/// Tests that shorten or replace quarantine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum QuarantineTests {
    ReleaseOn(Day),
    Daily,
}

impl Quarantine {
    pub fn tests(&self) -> Option<QuarantineTests> {
        let release = self.release_test_day.map(QuarantineTests::ReleaseOn);
        self.daily_tests.then_some(QuarantineTests::Daily).or(release)
    }
}

impl Measure for Quarantine {
    fn warnings(&self, _: &Surroundings) -> Vec<String> {
        let is_over_by =
            |day: Day| matches!(self.order.days, Duration::Fixed(days) if f64::from(day) >= days);
        raised([
            (
                self.test.is_some() && self.test_used().is_none(),
                "quarantine.test has no effect without release_test_day, daily_tests or test_days",
            ),
            (
                self.by_layer.is_empty() && self.release_test_day.is_some_and(is_over_by),
                "quarantine.release_test_day has no effect, because quarantine is over by then",
            ),
        ])
    }

    fn test_used(&self) -> Option<TestChoice> {
        (self.tests().is_some() || !self.test_days.is_empty()).then_some(self.test)
    }
}
