//! `response`: after some cases, something is done to everyone in the setting.

use super::action::Care;
use super::measure::{Measure, Surroundings, raised};
use crate::scenario::groups::GroupSet;
use crate::scenario::keys::{FLAG, TEXT, days_from, keys, whole};
use crate::scenario::test_types::TestChoice;
use crate::scenario::values::Day;

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Response {
        /// Cases confirmed within the window that it takes. Each further one repeats it; with 0, it also acts at once.
        cases: u32 = whole(0.0, 1e9).or(1.0),
        /// Days over which cases are counted, ending today.
        window_days: Day = days_from(1.0).or(10.0),
        /// Days from the last of those cases to the action.
        delay_days: Day = whole(0.0, 365.0).or(0.0),
        /// The groups that it reaches; all if left out.
        groups: GroupSet = TEXT,
        care: Care,
        /// Cases who are found by watching or testing contacts count too.
        recursive: bool = FLAG.or_flag(true),
    }
}

impl Measure for Response {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let too_many = raised([(
            self.cases > around.community.population,
            "response.cases is more than the whole population",
        )]);
        [self.care.warnings("response", self.care.action.test, around), too_many].concat()
    }

    fn needs_cases(&self) -> Option<&'static str> {
        (self.cases > 0).then_some("response")
    }

    fn finds_cases(&self) -> bool {
        self.cases == 0
    }

    fn quarantines(&self, around: &Surroundings) -> bool {
        self.care.quarantines(around)
    }

    fn test_used(&self) -> Option<TestChoice> {
        self.care.test_used()
    }
}
