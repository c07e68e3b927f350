//! Files that appear whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};
use crate::store::file_names::names_in;

const DRAFT_PREFIX: &str = ".ringfence-";
const DRAFT_LETTERS: usize = 6;

pub type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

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
    pub(super) fn remove_abandoned(folder: &Path) {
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
