//! Counts as people have them: down a column, across a row, or as a list of cases.

mod gather;
mod layout;
mod row_times;
mod selection;
mod times;
mod wanted;

pub use gather::read;
pub use layout::count_in;
pub use times::{date, date_of, date_of_day, days_since_1970, iso_week, period_in, serial_date};
pub use wanted::{Clock, Counts, LARGEST_COUNT, Period, Wanted};

pub const LARGEST_FILE: u64 = 256 << 20;
