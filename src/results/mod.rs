//! What runs come to: each policy's outcomes, and the statistics that compare them.

pub mod bands;
pub mod batch;
mod policy_result;
pub mod ranking;
pub mod robustness;
mod search_result;
mod shard;
pub mod statistics;
mod study_results;
pub mod wire;

pub use policy_result::{Point, PolicyResult, pair_with_baseline};
pub use search_result::{SearchResult, Verdict};
pub use shard::Shard;
pub use statistics::{Difference, Summary};
pub use study_results::{Asked, Kind, Results};
