//! Results as people and programs read them: a terminal table, JSON, CSV files and a web page.

mod assumptions;
pub mod chart;
mod csv_files;
mod decision;
mod engines;
pub mod export;
mod figures;
mod finding;
pub mod folder;
mod gallery;
pub mod html;
pub mod inspection;
mod json;
mod markup;
pub mod numbers;
pub mod plan;
pub mod plan_page;
pub mod ptti;
mod standings;
pub mod stored;
mod sweep_figures;
mod tables;
pub mod terminal;
pub mod wording;

use std::path::Path;

use crate::error::Error;
use crate::study::Results;

impl Results {
    /// The document that `--json` prints.
    pub fn to_json(&self) -> String {
        format!("{:#}", json::results(self))
    }

    /// Writes the folder that `--out` does. It refuses to replace earlier results.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        folder::Destination::claim(folder.as_ref(), false)?.save(self)
    }
}

/// The tables that `ringfence run` prints.
impl std::fmt::Display for Results {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&terminal::study(self))
    }
}
