//! Counts as people have them: down a column, across a row, or as a list of cases.

mod gather;
mod layout;
mod row_times;
mod selection;
mod times;
mod wanted;

pub use gather::{columns, read};
pub use times::{date_of, date_of_day, days_since_1970};
pub use wanted::{Clock, Column, Counts, LARGEST_COUNT, Period, Wanted};

pub const LARGEST_FILE: u64 = 256 << 20;
