//! The rules of a run. Start reading at `day.rs`.

mod changes;
mod confinement;
mod contacts;
mod day;
mod graphs;
mod outcomes;
mod people;
mod places;
mod series;
mod testing;
mod tracing;
mod vaccination;

use super::{Day, NEVER, dice, scenario};
pub use day::Run;
