//! The result folder. Files appear whole or not at all, and never replace earlier results unasked.

mod contents;
pub mod manifest;
mod parquet_files;
mod resumption;
pub mod shards;

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub use contents::{Form, count_lines, offer_files};
pub use parquet_files::as_csv as parquet_as_csv;
pub use resumption::Keeping;

use crate::error::{Error, Result};
use crate::study::Results;

pub const MANIFEST: &str = "manifest.json";
/// There only while a study is unfinished.
const CHECKPOINT: &str = "ringfence.checkpoint";

/// The manifest is removed first and written last, so it marks a complete folder.
const RESULT_FILES: &[&str] = &[
    MANIFEST,
    "summary.csv",
    "runs.csv",
    "runs.parquet",
    "daily.csv",
    "daily.parquet",
    "report.html",
    "transmissions.csv",
    "transmissions.parquet",
    "groups.csv",
    "best.toml",
    shards::SHARD_FILE,
];

const KAPPA_PREFIX: &str = "rules-";
const DRAFT_PREFIX: &str = ".ringfence-";
const DRAFT_LETTERS: usize = 6;

pub type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

fn names_in(folder: &Path) -> impl Iterator<Item = String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
}

/// The names of the result files that a folder has.
pub fn result_files(folder: &Path) -> impl Iterator<Item = String> {
    let is_model = |name: &String| name.starts_with(KAPPA_PREFIX) && name.ends_with(".ka");
    RESULT_FILES
        .iter()
        .map(|&name| name.to_owned())
        .chain(names_in(folder).filter(is_model))
        .filter(|name| folder.join(name).symlink_metadata().is_ok())
}

pub struct Destination {
    folder: PathBuf,
    replace: bool,
    form: Form,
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

pub fn already_exists(path: &Path) -> Error {
    Error::input(format!("{} already exists", path.display()))
        .remedy("choose another place, or add --force to replace it")
}

/// A complete file beside its final name. Dropping it deletes it.
pub struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    pub fn write(path: PathBuf, content: Content) -> Result<Self> {
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let write = || {
            fs::create_dir_all(folder)?;
            // Opened by us, so that it has a new file's usual permissions and not a secret's.
            let file = tempfile::Builder::new()
                .prefix(DRAFT_PREFIX)
                .rand_bytes(DRAFT_LETTERS)
                .make_in(folder, |path| fs::File::create_new(path))?;
            let mut out = BufWriter::new(file);
            content(&mut out)?;
            let file = out.into_inner().map_err(io::IntoInnerError::into_error)?;
            file.as_file().sync_data()?;
            Ok::<_, io::Error>(file)
        };
        Ok(Self { file: write().map_err(|cause| Error::writing(&path, cause))?, path })
    }

    /// Deletes those of a process that was killed.
    fn remove_abandoned(folder: &Path) {
        let is_draft = |name: &String| {
            name.strip_prefix(DRAFT_PREFIX).is_some_and(|rest| rest.len() == DRAFT_LETTERS)
        };
        // One that stays only takes up room.
        names_in(folder).filter(is_draft).for_each(|name| drop(fs::remove_file(folder.join(name))));
    }

    pub fn publish(self) -> Result<()> {
        self.file
            .persist(&self.path)
            .map(drop)
            .map_err(|failure| Error::writing(&self.path, failure.error))
    }
}
