//! The user's counts, on the days of a run.

use serde::{Deserialize, Serialize};

use crate::scenario::Day;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Count {
    /// The days that it covers.
    pub first: Day,
    pub last: Day,
    pub value: f64,
    /// It will still rise.
    pub is_incomplete: bool,
}

/// One `[observed.NAME]`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CountSeries {
    pub name: String,
    /// Through today, in order. No two share a day.
    pub counts: Vec<Count>,
    /// After today.
    pub later: Vec<Count>,
    /// The days that a count usually covers; `None` if it covers all from day 0.
    pub step: Option<Day>,
    /// What multiplies the reports of a day, by its remainder on division by 7.
    pub weekdays: Option<[f64; 7]>,
}

impl Count {
    pub fn days(&self) -> Day {
        self.last - self.first + 1
    }
}

impl CountSeries {
    /// The days that a usual count would cover if it ended on this one.
    pub fn span_to(&self, last: Day) -> (Day, Day) {
        (self.step.map_or(0, |step| (last - step + 1).max(0)), last)
    }
}
