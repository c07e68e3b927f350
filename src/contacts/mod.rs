//! Who meets whom. A layer is a pure, symmetric function of person and day, so tracing recomputes
//! the past and nobody keeps a diary.

mod adjacency;
mod among;
mod attempts;
mod cache;
mod census;
mod community;
mod drawn;
pub mod file;
mod generators;
mod layer;
mod matrix;
mod mixing;
mod network;
mod places;
mod plan;
mod recording;
mod roster;
#[cfg(test)]
mod tests;

pub use cache::{FileCache, Files, read_all};
pub use community::{Community, Contagiousness};
pub use drawn::Drawn;
pub use layer::{Attempt, Layer, Sources, Visit};
pub use roster::Roster;
