//! Keyed draws: every random number is a pure function of what it is for.

mod coins;
mod counts;
mod day_table;
mod duration;
mod key;
mod permutation;

pub use coins::{Coins, vector_instructions, vectorised};
pub use counts::{Weighted, binomial, poisson};
pub use day_table::DayTable;
pub use duration::Duration;
pub use key::{Key, Stream};
pub use permutation::Permutation;
