//! Results as people and programs read them: a terminal table, JSON and a web page.

mod assumptions;
pub mod chart;
pub mod count_inspection;
mod engine_comparison;
mod figures;
mod finding;
mod first_page;
mod fit;
mod fit_figures;
mod gallery;
pub mod html;
pub mod inspection;
pub mod json;
pub mod markup;
pub mod numbers;
mod other_series;
mod points;
mod search;
mod sources;
mod standings;
pub mod structure_inspection;
mod sweep;
mod sweep_figures;
pub mod table;
mod tables;
pub mod terminal;
mod uncertainty;
pub mod wording;

use crate::results::Results;

impl Results {
    /// The document that `--json` prints.
    pub fn to_json(&self) -> String {
        json::results(self)
    }
}

/// The tables that `ringfence run` prints.
impl std::fmt::Display for Results {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&terminal::study(self))
    }
}
