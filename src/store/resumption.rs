//! Decides, from what a folder holds, whether a study starts, carries on, or is already done.

use std::fs;
use std::path::PathBuf;

use super::contents::Form;
use super::destination::Destination;
use super::draft::Draft;
use super::file_names::{CHECKPOINT, MANIFEST};
use super::manifest::Manifest;
use crate::error::Result;
use crate::files::text::{read_bytes, sha256};
use crate::runner::checkpoint::{Checkpoint, Store, refuse_other_study};
use crate::runner::identity::{Identity, differing_input};
use crate::study::Study;

const ANY_SIZE: u64 = u64::MAX / 2;

/// Where and how a study is to be kept.
pub struct Keeping {
    pub folder: PathBuf,
    pub replace: bool,
    pub resume: bool,
    pub form: Form,
}

struct CheckpointFile(PathBuf);

impl Store for CheckpointFile {
    fn place(&self) -> String {
        self.0.display().to_string()
    }

    fn replace(&self, content: &[u8]) -> Result<()> {
        Draft::write(self.0.clone(), &|out| out.write_all(content))?.publish()
    }

    fn discard(&self) {
        // If it stays, the next study says so.
        let _ = fs::remove_file(&self.0);
    }
}

impl Keeping {
    /// `None` if the study is to be resumed and the folder holds its complete results.
    pub fn start(&self, study: &Study) -> Result<Option<(Destination, Box<Checkpoint>)>> {
        let (identity, path) = (study.identity()?, self.folder.join(CHECKPOINT));
        let (store, carries_on) =
            (Box::new(CheckpointFile(path.clone())), self.resume && path.exists());
        if self.resume && !carries_on && self.folder.join(MANIFEST).exists() {
            match self.check_finished(study, &identity) {
                Ok(()) => return Ok(None),
                Err(error) if !self.replace => return Err(error),
                Err(_) => {}
            }
        }
        let checkpoint = if carries_on {
            Checkpoint::resume(identity, store, &read_bytes(&path, ANY_SIZE)?)?
        } else {
            Checkpoint::new(identity, store)
        };
        // Result files beside its checkpoint are the study's own, or were given up with --force.
        let destination = Destination::claim(&self.folder, self.replace || carries_on)?;
        if self.resume || self.replace {
            Draft::remove_abandoned(&self.folder);
        }
        Ok(Some((destination.in_form(self.form), Box::new(checkpoint))))
    }

    fn check_finished(&self, study: &Study, identity: &Identity) -> Result<()> {
        let manifest = Manifest::read(&self.folder)?;
        let refuse = |difference: String| {
            Err(refuse_other_study(&self.folder.display().to_string(), &difference))
        };
        manifest.identity.difference(identity).map_or(Ok(()), refuse)?;
        let hash = |(path, _): &(String, String)| {
            Ok((path.clone(), sha256(&read_bytes(&study.scenario.folder().join(path), ANY_SIZE)?)))
        };
        let inputs = manifest.inputs.iter().map(hash).collect::<Result<Vec<_>>>()?;
        differing_input(&manifest.inputs, &inputs).map_or(Ok(()), refuse)?;
        let runs = self.form.file("runs");
        if self.folder.join(&runs).exists() { Ok(()) } else { refuse(format!("no {runs}")) }
    }
}
