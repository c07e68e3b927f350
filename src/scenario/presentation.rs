//! `[report]`: how the finding is worded and checked. None of it changes a run.

use super::keys::{TEXT, days_from, keys, number};
use super::values::Day;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Presentation {
        /// The unit of the prices, such as `"£"` or `"EUR"`.
        currency: Option<String> = TEXT,
        /// What to call the people, such as `"pupils"`.
        people: Option<String> = TEXT,
        /// The inputs that are only examples, such as `"the prices"`. The finding then says so.
        illustrative: Option<String> = TEXT,
        /// Some runs go on for this many more days, to check the winner; chosen for you if left out, and 0 turns it off.
        extra_days: Option<Day> = days_from(0.0),
        /// Staff time for one test.
        test_minutes: f64 = number(0.0, 1440.0).or(5.0),
        /// Staff time for one confirmed case.
        case_minutes: f64 = number(0.0, 1440.0).or(30.0),
        /// Staff time for one contact who is reached.
        contact_minutes: f64 = number(0.0, 1440.0).or(10.0),
        /// Staff time for one dose of a vaccine or treatment.
        dose_minutes: f64 = number(0.0, 1440.0).or(5.0),
    }
}
