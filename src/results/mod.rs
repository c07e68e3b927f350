//! What runs come to: each policy's outcomes, and the statistics that compare them.

pub mod bands;
pub mod batch;
pub mod counts;
pub mod details;
pub mod fit;
mod policy_result;
pub mod prices;
pub mod ranking;
pub mod robustness;
mod search_result;
pub mod settling;
mod shard;
pub mod statistics;
mod study_results;
mod unseen;
pub mod wire;

pub use crate::results::policy_result::{Point, PolicyResult, pair_with_baseline};
pub use crate::results::search_result::{SearchResult, Verdict};
pub use crate::results::shard::Shard;
pub use crate::results::statistics::{Difference, Summary};
pub use crate::results::study_results::{Asked, Kind, Longer, Results};
