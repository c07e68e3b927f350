//! What is asked: a comparison, a sweep or a search.

mod comparison;
pub mod repricing;
mod request;
pub mod search;
pub mod sweep;
pub mod varied_key;

pub use crate::study::comparison::{Options, compare, run};
pub use crate::study::request::{Study, StudyKind};
