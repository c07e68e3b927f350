//! Recent cases, once they have been read.

use jiff::civil::Date;

use crate::error::Error;

pub const MOST_DAYS: usize = 365;

/// New cases, oldest first.
pub struct Counts {
    /// `None` is not known.
    pub values: Vec<Option<u32>>,
    /// The days that each covers.
    pub step: u32,
    pub last_date: Date,
    /// Whether they go by the day of falling ill, and not of being found.
    pub are_onsets: bool,
    /// Whether the last covers days that are still to come.
    pub is_unfinished: bool,
}

impl Counts {
    pub fn daily(values: Vec<Option<u32>>, last_date: Date) -> Self {
        Self { values, step: 1, last_date, are_onsets: false, is_unfinished: false }
    }

    pub fn known(&self) -> impl Iterator<Item = u32> {
        self.values.iter().flatten().copied()
    }

    pub fn total(&self) -> u64 {
        self.known().map(u64::from).sum()
    }

    pub fn days(&self) -> usize {
        self.values.len() * self.step as usize
    }
}

pub fn fault(message: String, remedy: &str) -> Error {
    Error::input(message).at("cases").remedy(remedy)
}

pub fn too_long(days: usize) -> Error {
    let message = format!("the cases cover {days} days, over the limit of {MOST_DAYS}");
    fault(message, "give only those of this outbreak, and check their dates")
}
