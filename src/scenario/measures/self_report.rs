//! `self_report`: people with symptoms come forward.

use super::measure::{Measure, Surroundings, raised};
use crate::random::Duration;
use crate::scenario::keys::{CHANCE, DURATION, FLAG, keys};
use crate::scenario::test_types::{TEST, TestChoice, chosen_test};
use crate::scenario::values::Chance;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct SelfReport {
        /// Share of people with symptoms who come forward.
        share: Chance = CHANCE.or(1.0),
        /// Days from symptoms to coming forward.
        delay_days: Duration = DURATION.or(0.0),
        /// From then on, their chance of doing so on each infectious day.
        daily_chance: Chance = CHANCE.or(1.0),
        /// They come in the morning, and so can miss that day's contacts.
        before_contacts: bool = FLAG.or_flag(false),
        /// Only a positive test confirms them.
        needs_test: bool = FLAG.or_flag(false),
        test: TestChoice = TEST => chosen_test,
    }
}

impl Measure for SelfReport {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        raised([
            (
                !around.anyone_has_symptoms,
                "self_report cannot detect a case, because disease.symptomatic is 0",
            ),
            (self.share.get() == 0.0, "self_report cannot detect a case, because its share is 0"),
            (
                self.daily_chance.get() == 0.0,
                "self_report cannot detect a case, because its daily_chance is 0",
            ),
            (
                self.needs_test && around.test_capacity == Some(0),
                "self_report cannot confirm a case, because it needs a test and tests.capacity is 0 people",
            ),
            (
                self.test.is_some() && !self.needs_test,
                "self_report.test has no effect without needs_test = true",
            ),
        ])
    }

    fn finds_cases(&self) -> bool {
        true
    }

    fn test_used(&self) -> Option<TestChoice> {
        self.needs_test.then_some(self.test)
    }
}
