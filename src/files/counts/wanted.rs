//! What the user says of a file of counts, and what reading it gives.

use crate::files::cells::{is_among, words};
use crate::files::reading::Reading;

pub const LARGEST_COUNT: f64 = 1e12;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Wanted {
    pub column: Option<String>,
    pub date_column: Option<String>,
    /// For some columns, the values of the rows to keep. `*` is any.
    pub rows: Vec<(String, Vec<String>)>,
    pub sheet: Option<String>,
    pub header: Option<bool>,
    pub day_first: Option<bool>,
}

/// What one count covers, given the day that it is filed under.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Period {
    Day,
    WeekStarting,
    WeekEnding,
}

impl Period {
    pub const NAMES: &[&str] = &["day", "week-starting", "week-ending"];

    pub fn named(name: &str) -> Self {
        match name {
            "week-starting" => Self::WeekStarting,
            "week-ending" => Self::WeekEnding,
            _ => Self::Day,
        }
    }
}

/// What the times of counts are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Clock {
    /// Days since 1970.
    Dates,
    /// Days of the run.
    Days,
    /// Places in a list, from 0.
    Order,
}

pub struct Counts {
    /// In order, each time once. `None` is a blank.
    pub values: Vec<(i32, Option<f64>)>,
    pub clock: Clock,
    /// If the file says.
    pub period: Option<Period>,
    pub is_list_of_cases: bool,
    /// What was counted, by the file's own name for it.
    pub label: String,
    pub reading: Reading,
}

impl Counts {
    /// Whether the file has nothing but days and a column that is headed as counts.
    pub fn is_unmistakable(&self) -> bool {
        let is_count = |word: &String| {
            is_among(word, "case cases count counts onset onsets deaths admissions")
        };
        self.clock != Clock::Order
            && !self.is_list_of_cases
            && self.reading.unused.is_empty()
            && words(&self.label).iter().any(is_count)
    }
}
