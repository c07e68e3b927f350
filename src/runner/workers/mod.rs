//! Runs that are done by other processes.

mod dispatcher;
mod executor;
mod parcels;
mod sizing;
mod task;
mod worker;

pub use dispatcher::{Dispatcher, Order};
pub use executor::Workers;
pub use worker::Worker;
