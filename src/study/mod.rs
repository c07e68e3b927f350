//! What is asked: a comparison, a sweep or a search.

mod comparison;
mod enough_runs;
mod longer;
mod options;
pub mod repricing;
mod request;
pub mod search;
pub mod sweep;
mod today;
pub mod varied_key;

pub use crate::study::comparison::{compare, run};
pub use crate::study::options::Options;
pub use crate::study::request::{Study, StudyKind};
pub use crate::study::today::refuse_without_counts;
