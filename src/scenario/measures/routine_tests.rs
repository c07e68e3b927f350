//! `routine_tests.NAME`: people are tested in turn, to a timetable.

use super::measure::{Measure, Surroundings};
use super::sampling::Sampling;
use crate::scenario::keys::{FLAG, days_from, keys, table_name};
use crate::scenario::test_types::TestChoice;
use crate::scenario::values::Day;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Routine {
        name: String => table_name,
        /// Days between one person's tests. A turn on a day off moves to the next of `weekdays`.
        every_days: Day = days_from(1.0).or(1.0),
        sampling: Sampling,
        /// People are tested even while they await an earlier result.
        while_awaiting: bool = FLAG.or_flag(false),
    }
}

impl Measure for Routine {
    fn warnings(&self, _: &Surroundings) -> Vec<String> {
        Vec::new()
    }

    fn finds_cases(&self) -> bool {
        true
    }

    fn test_used(&self) -> Option<TestChoice> {
        Some(self.sampling.test)
    }
}
