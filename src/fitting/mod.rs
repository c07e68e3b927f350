//! Fitting a scenario to the user's counts. The process is the engines'; here are the measurement
//! and the method, each apart. `docs/fitting.md` defines both.

mod checks;
mod data;
mod effort;
mod filter;
mod foresight;
mod futures;
mod measurement;
mod noise;
mod normal;
mod pool;
mod problem;
mod proposal;
mod replay;
mod score;
mod series_reader;
mod spans;
mod summary;
mod taper;
mod weekdays;

pub use data::{Data, with_start_date};
pub use filter::{Filtered, Order};
pub use futures::Futures;
pub use problem::Problem;
pub use series_reader::day_in_words;

use crate::error::Result;
use crate::results::fit::Fit;
use effort::RunFilters;

pub fn fit(problem: &Problem, model: serde_json::Value, run: RunFilters) -> Result<Fit> {
    summary::describe(problem, model, &effort::sample(problem, run)?)
}
