//! Runs that are done by other processes.

mod dispatcher;
mod executor;
mod parcels;
mod sizing;
mod task;
mod worker;

pub use crate::runner::workers::dispatcher::{Dispatcher, Order};
pub use crate::runner::workers::executor::Workers;
pub use crate::runner::workers::worker::Worker;
