//! Sends a scenario's files to workers, which may share no disk with us.

use std::collections::BTreeMap;
use std::path::Path;

use super::executor::Workers;
use crate::error::{Error, Result};
use crate::files::text::{read_bytes, sha256};
use crate::runner::identity::Inputs;
use crate::scenario::Scenario;

/// Files have been read once already, so their size is known to be within the readers' limits.
const ANY_SIZE: u64 = u64::MAX / 2;

/// For each path as written, the SHA-256 by which workers know the file.
#[derive(Default)]
pub struct Parcels(BTreeMap<String, String>);

impl Parcels {
    /// Renames the scenario's files as workers know them, and returns the names.
    pub fn pack(
        &mut self,
        scenario: &mut Scenario,
        inputs: &Inputs,
        workers: &dyn Workers,
    ) -> Result<Vec<String>> {
        let (folder, mut names) = (scenario.folder().to_owned(), Vec::new());
        scenario.visit_paths(&mut |path| {
            let name = self.send(&folder, path, inputs, workers);
            name.iter().for_each(|name| path.clone_from(name));
            names.push(name);
        });
        names.into_iter().collect()
    }

    fn send(
        &mut self,
        folder: &Path,
        path: &str,
        inputs: &Inputs,
        workers: &dyn Workers,
    ) -> Result<String> {
        if let Some(name) = self.0.get(path) {
            return Ok(name.clone());
        }
        let content = read_bytes(&folder.join(path), ANY_SIZE)?;
        let name = sha256(&content);
        if inputs.iter().any(|(read, hash)| read == path && *hash != name) {
            return Err(Error::system(format!("{path} changed while the study was reading it"))
                .remedy("run the study again"));
        }
        if self.0.values().all(|sent| *sent != name) {
            workers.share(&name, content);
        }
        self.0.insert(path.to_owned(), name.clone());
        Ok(name)
    }
}
