//! `quarantine`: what contacts are ordered to do.

use super::isolation::Confinement;
use super::measure::{Measure, Surroundings, raised};
use crate::error::Result;
use crate::random::Duration;
use crate::scenario::document::table::Table;
use crate::scenario::keys::{FLAG, days_from, keys};
use crate::scenario::test_types::{TEST, TestChoice, chosen_test};
use crate::scenario::values::Day;

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Quarantine {
        order: Confinement,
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
                self.test.is_some() && self.tests().is_none(),
                "quarantine.test has no effect without release_test_day or daily_tests",
            ),
            (
                self.release_test_day.is_some_and(is_over_by),
                "quarantine.release_test_day has no effect, because quarantine is over by then",
            ),
        ])
    }

    fn test_used(&self) -> Option<TestChoice> {
        self.tests().map(|_| self.test)
    }
}
