//! Writes a result folder. Files appear whole or not at all, and never replace earlier results unasked.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::contents::{Form, offer_files};
use super::draft::{Draft, already_exists};
use super::file_names::{CHECKPOINT, MANIFEST, result_files};
use crate::error::{Error, Result};
use crate::results::Results;

pub struct Destination {
    pub(super) folder: PathBuf,
    pub(super) replace: bool,
    pub(super) form: Form,
}

impl Destination {
    /// Checks the folder before any work is spent on results that could not be kept.
    pub fn claim(folder: &Path, replace: bool) -> Result<Self> {
        if let Some(file) =
            folder.ancestors().find(|path| path.exists()).filter(|path| !path.is_dir())
        {
            return Err(Error::input(format!("{} is a file, not a folder", file.display()))
                .remedy("give --out a folder"));
        }
        if !replace && folder.join(CHECKPOINT).exists() {
            return Err(Error::input(format!("{} holds an unfinished study", folder.display()))
                .remedy(
                    "carry on with --resume, choose another place, or add --force to start over",
                ));
        }
        let destination = Self { folder: folder.to_owned(), replace, form: Form::Csv };
        destination.refuse_earlier_results()?;
        Ok(destination)
    }

    pub fn in_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    fn refuse_earlier_results(&self) -> Result<()> {
        result_files(&self.folder)
            .next()
            .filter(|_| !self.replace)
            .map_or(Ok(()), |earlier| Err(already_exists(&self.folder.join(earlier))))
    }

    /// Drafts every file before it touches an earlier one, so that a full disk loses nothing.
    pub fn save(&self, results: &Results) -> Result<()> {
        let mut drafts = Vec::new();
        offer_files(results, self.form, &mut |name, content| {
            Draft::write(self.folder.join(name), content).map(|draft| drafts.push(draft))
        })?;
        self.publish(drafts)
    }

    /// Saves the files of another result folder, as they are.
    pub fn save_files(&self, files: &BTreeMap<String, Vec<u8>>) -> Result<()> {
        let mut files = Vec::from_iter(files);
        files.sort_by_key(|(name, _)| *name == MANIFEST);
        let draft = |(name, content): (&String, &Vec<u8>)| {
            Draft::write(self.folder.join(name), &|out| out.write_all(content))
        };
        self.publish(files.into_iter().map(draft).collect::<Result<_>>()?)
    }

    fn publish(&self, drafts: Vec<Draft>) -> Result<()> {
        self.refuse_earlier_results()?;
        let remove = |name: &str| match fs::remove_file(self.folder.join(name)) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                Err(Error::writing(&self.folder.join(name), cause))
            }
            _ => Ok(()),
        };
        result_files(&self.folder).try_for_each(|earlier| remove(&earlier))?;
        drafts.into_iter().try_for_each(Draft::publish)?;
        remove(CHECKPOINT)
    }
}

impl Results {
    /// Writes the folder that `--out` does. It refuses to replace earlier results.
    pub fn save(&self, folder: impl AsRef<Path>) -> std::result::Result<(), Error> {
        Destination::claim(folder.as_ref(), false)?.save(self)
    }
}
