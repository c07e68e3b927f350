//! The scenario file: parsing, overriding, and validation into typed values.

mod costs;
mod derived;
mod disease;
mod document;
mod duration;
mod examples;
mod keys;
mod layers;
mod overrides;
mod policy;
mod population;
pub mod ptti;
#[cfg(test)]
mod reference_page;
pub mod relevance;
mod schema;
mod settings;
mod stated;
mod syntax;
mod table;
mod values;

use std::path::{Path, PathBuf};

pub use costs::Costs;
pub use derived::{FirstCases, Switch};
pub use disease::{Disease, Onset};
pub use examples::EXAMPLES;
pub use layers::{FileSpec, GraphShape, LayerKind, LayerSpec, SmallWorld};
pub use policy::{Action, Bulletin, Confinement, Policy, SelfReport, Tests, Tracing};
pub use population::Imports;
pub use settings::Settings;
pub use values::{Day, Person};

use crate::error::{Error, Result};
use crate::text;
use document::{Document, Origin};

const LARGEST_SCENARIO: u64 = 4 << 20;

/// A disease, a community and some policies, as written in TOML or JSON.
///
/// Loading checks the syntax. Keys and values are checked when the scenario is run, after any
/// [`set`](Self::set).
#[derive(Debug, Clone)]
pub struct Scenario {
    document: Document,
    warning: Option<String>,
}

impl Scenario {
    /// Reads a scenario file. Paths inside it are relative to its folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let text = text::decode(text::read_bytes(path, LARGEST_SCENARIO)?)
            .map_err(|error| error.at(&name))?;
        let warning = text.warning.map(|warning| format!("{name} {warning}"));
        let folder = path.parent().map(Path::to_path_buf).unwrap_or_default();
        Ok(Self { warning, ..Self::parse(name, folder, &text.content)? })
    }

    /// Reads a scenario from text. Paths inside it are relative to the working directory.
    pub fn from_text(text: &str) -> Result<Self> {
        Self::parse("scenario".to_owned(), PathBuf::new(), text)
    }

    fn parse(name: String, folder: PathBuf, text: &str) -> Result<Self> {
        if text.len() as u64 > LARGEST_SCENARIO {
            return Err(text::too_large(LARGEST_SCENARIO).at(name));
        }
        let root = syntax::parse(&name, text)?;
        Ok(Self { document: Document { name, folder, text: text.into(), root }, warning: None })
    }

    /// Changes one value, as `--set KEY=VALUE` does: `set("policies.*.tracing.recall", "80%")`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<&mut Self> {
        self.set_from(&format!("--set {key}={value}"), key, value)?;
        Ok(self)
    }

    /// Errors about this value will name `option` as its place.
    pub(crate) fn set_from(&mut self, option: &str, key: &str, value: &str) -> Result<()> {
        let value = syntax::parse_value(value, &Origin::Option(option.into()));
        overrides::set(&mut self.document.root, key, &value)
            .map_err(|error: Error| error.at(option))
    }

    pub(crate) fn settings(&self) -> Result<Settings> {
        Settings::read(&self.document)
    }

    pub(crate) fn reading_warning(&self) -> Option<String> {
        self.warning.clone()
    }
}
