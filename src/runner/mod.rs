//! How runs get done: on threads or workers, whole or in shards, afresh or from a checkpoint.
//! Nothing here changes a figure.

mod checked_job;
pub mod checkpoint;
pub mod evaluator;
mod filters;
pub mod identity;
pub mod job;
mod progress;
pub mod sequels;
pub mod shards;
pub mod size;
mod stored_fit;
mod tally;
mod threads;
pub mod workers;

pub use crate::runner::checked_job::Evaluated;
pub use crate::runner::evaluator::Execution;
pub use crate::runner::progress::Progress;
pub use crate::runner::stored_fit::StoredFit;
pub use crate::runner::threads::{on_threads, take_over_threads};
