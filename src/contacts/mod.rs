//! Who meets whom. A layer is a pure, symmetric function of person and day, so tracing recomputes
//! the past and nobody keeps a diary.

mod cache;
mod community;
mod drawn;
pub mod file;
mod generators;
mod joining;
mod layers;
mod offspring;
mod people;
mod prepared_layer;
mod regrouping;
mod structure;
#[cfg(test)]
mod tests;

pub use crate::contacts::cache::{FileCache, Files};
pub use crate::contacts::community::Community;
pub use crate::contacts::drawn::Drawn;
pub use crate::contacts::joining::read_all;
pub use crate::contacts::layers::layer::{Attempt, Caching, Layer, Sources, Visit};
pub use crate::contacts::offspring::Contagiousness;
pub use crate::contacts::people::roster::{Roster, Selection};
pub use crate::contacts::structure::{Built, Role};
