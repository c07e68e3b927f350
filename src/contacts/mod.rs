//! Who meets whom. A layer is a pure, symmetric function of person and day, so tracing recomputes
//! the past and nobody keeps a diary.

mod adjacency;
mod attempts;
mod cache;
pub mod file;
mod generators;
mod layer;
mod mixing;
mod network;
mod places;
mod plan;
mod recording;
#[cfg(test)]
mod tests;

pub use cache::{FileCache, Files, read_all};
pub use layer::{Attempt, Layer, Sources, Visit};
pub use plan::Community;
