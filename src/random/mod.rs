//! Keyed draws: every random number is a pure function of what it is for.

mod coins;
mod counts;
mod day_table;
mod duration;
mod key;
mod lineup;
mod permutation;
mod recent;
mod shortlist;
mod vectors;

pub use crate::random::coins::{Coins, nth_bits, set_bits};
pub use crate::random::counts::{Weighted, binomial, hypergeometric, poisson};
pub use crate::random::day_table::DayTable;
pub use crate::random::duration::Duration;
pub use crate::random::key::{Key, Stream};
pub use crate::random::lineup::{Lineup, stretch_of};
pub use crate::random::permutation::Permutation;
pub use crate::random::recent::Recent;
pub use crate::random::shortlist::Shortlist;
pub use crate::random::vectors::{vector_instructions, vector_level, vectorised};
