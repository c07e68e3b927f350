//! The rules of a run. Start reading at `day.rs`.

mod actions;
mod changes;
mod confinement;
mod contacts;
mod day;
mod detection;
mod diary;
mod generations;
mod graphs;
mod illness;
mod immunity;
mod outcomes;
mod people;
mod places;
mod quarantine;
mod screening;
mod series;
mod start;
mod testing;
mod tracing;
mod treatments;
mod vaccination;
mod viral_load;

use super::{Day, NEVER, dice, scenario};
pub use day::Run;
