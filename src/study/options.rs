//! What every study can be told besides its scenario.

use crate::error::Result;
use crate::results::Asked;
use crate::runner::StoredFit;
use crate::runner::job::select;
use crate::scenario::Settings;

/// How to run a scenario. None of these changes any figure.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The policies to run; all of them if empty.
    pub policies: Vec<String>,
    /// The number of threads; one for each core if `None`.
    pub threads: Option<usize>,
    /// Keep daily series, which `daily.csv` and the report's curves need. On by default.
    pub daily: bool,
    /// Keep a log of every infection, for `transmissions.csv`.
    pub transmissions: bool,
    /// A stored fit to carry on from, in place of fitting again.
    pub(crate) fit: Option<StoredFit>,
}

impl Default for Options {
    fn default() -> Self {
        Self { policies: Vec::new(), threads: None, daily: true, transmissions: false, fit: None }
    }
}

impl Options {
    pub(super) fn asked(&self, settings: &Settings) -> Result<Asked> {
        let policies = select(settings, &self.policies)?;
        Ok(Asked {
            policies: policies.iter().map(|policy| policy.name.clone()).collect(),
            daily: self.daily,
            transmissions: self.transmissions,
            fit: match &self.fit {
                Some(StoredFit::Required(fit)) => Some(fit.mark()),
                _ => None,
            },
        })
    }
}
