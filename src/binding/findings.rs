//! Results as Python holds them. It reads their tables as CSV, so fresh and loaded ones agree.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::on_own_threads;
use crate::error::{Error, Result};
use crate::results::Results;
use crate::store::read::{Stored, refuse_shard};
use crate::store::{Destination, Form, offer_files};

type Files = BTreeMap<String, Vec<u8>>;

pub struct Findings {
    results: Box<Results>,
    /// Loaded results are their files, which may hold more than this release can compute.
    stored: Option<Stored>,
}

impl Findings {
    pub(super) fn new(results: Results) -> Self {
        Self { results: Box::new(results), stored: None }
    }

    pub fn load(folder: &Path) -> Result<Self> {
        Self::from_stored(Stored::whole(folder)?)
    }

    pub fn from_files(files: Files) -> Result<Self> {
        Self::from_stored(Stored { folder: PathBuf::new(), files })
    }

    fn from_stored(stored: Stored) -> Result<Self> {
        let (results, _) = stored.results()?;
        refuse_shard(&results, &stored.folder)?;
        Ok(Self { results: Box::new(results), stored: Some(stored) })
    }

    fn render(&self, is_wanted: impl Fn(&str) -> bool + Sync) -> Result<Files> {
        on_own_threads(|| {
            let mut files = Files::new();
            offer_files(&self.results, Form::Csv, &mut |name, content| {
                if is_wanted(name) {
                    let out = files.entry(name.to_owned()).or_default();
                    content(out).map_err(|cause| Error::writing(Path::new(name), cause))?;
                }
                Ok(())
            })?;
            Ok(files)
        })
    }

    pub fn files(&self) -> Result<Files> {
        self.stored
            .as_ref()
            .map_or_else(|| self.render(|_| true), |stored| Ok(stored.files.clone()))
    }

    /// One file of the result folder, if it has that one.
    pub fn file(&self, name: &str) -> Result<Option<Vec<u8>>> {
        match (&self.stored, name.strip_suffix(".csv")) {
            (Some(stored), Some(table)) => Ok(stored.table(table)?.map(Cow::into_owned)),
            (Some(stored), None) => Ok(stored.files.get(name).cloned()),
            (None, _) => Ok(self.render(|offered| offered == name)?.remove(name)),
        }
    }

    pub fn text(&self) -> Result<String> {
        on_own_threads(|| Ok(self.results.to_string()))
    }

    pub fn json(&self) -> Result<String> {
        on_own_threads(|| Ok(self.results.to_json()))
    }

    pub fn save(&self, folder: &Path, force: bool, parquet: bool) -> Result<()> {
        let destination = Destination::claim(folder, force)?.in_form(Form::parquet_if(parquet));
        match &self.stored {
            None => on_own_threads(|| destination.save(&self.results)),
            Some(stored) if parquet && stored.form() == Form::Csv => {
                Err(Error::input("loaded results are saved in the form that they had, here CSV")
                    .remedy("leave out `parquet`, or write one table with pandas' to_parquet"))
            }
            Some(stored) => destination.save_files(&stored.files),
        }
    }
}
