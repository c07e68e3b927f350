//! `screening`: people are tested at random.

use super::measure::{Measure, Surroundings, raised};
use super::sampling::Sampling;
use crate::random::Duration;
use crate::scenario::groups::GroupSet;
use crate::scenario::keys::{AMOUNT, DURATION, keys};
use crate::scenario::test_types::TestChoice;
use crate::scenario::values::Amount;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Screening {
        /// People tested each day. A share is of those in `groups`.
        per_day: Amount = AMOUNT.required("\"1%\""),
        sampling: Sampling,
        /// `events` only: days from turning infectious to the one test that may be offered.
        wait_days: Option<Duration> = DURATION,
    }
}

impl Measure for Screening {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let screened =
            (self.sampling.groups == GroupSet::EVERYONE).then(|| around.people(self.per_day));
        let capacity = around.test_capacity;
        raised([
            (
                screened == Some(0),
                "screening tests nobody, because screening.per_day comes to 0 people",
            ),
            (
                capacity.is_some() && screened > capacity && self.sampling.pool_size == 1,
                "screening.per_day is more than tests.capacity, which limits it",
            ),
        ])
    }

    fn finds_cases(&self) -> bool {
        true
    }

    fn test_used(&self) -> Option<TestChoice> {
        Some(self.sampling.test)
    }
}
