//! The result folder. Files appear whole or not at all, and never replace earlier results unasked.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{csv_files, html, json};
use crate::error::{Error, Result};
use crate::study::Results;

/// The manifest comes first here and is written last, so it marks a complete folder.
const RESULT_FILES: &[&str] =
    &["manifest.json", "summary.csv", "runs.csv", "daily.csv", "report.html", "transmissions.csv"];

pub type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

pub struct Destination {
    folder: PathBuf,
    replace: bool,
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
        let destination = Self { folder: folder.to_owned(), replace };
        destination.refuse_earlier_results()?;
        Ok(destination)
    }

    fn earlier_results(&self) -> impl Iterator<Item = PathBuf> {
        RESULT_FILES
            .iter()
            .map(|name| self.folder.join(name))
            .filter(|path| path.symlink_metadata().is_ok())
    }

    fn refuse_earlier_results(&self) -> Result<()> {
        self.earlier_results()
            .next()
            .filter(|_| !self.replace)
            .map_or(Ok(()), |earlier| Err(already_exists(&earlier)))
    }

    pub fn save(&self, results: &Results) -> Result<()> {
        let has_log = results.policies.iter().any(|policy| !policy.batch.infections.is_empty());
        let files: [(&str, Content); 6] = [
            ("transmissions.csv", &|out| csv_files::transmissions(results, out)),
            ("summary.csv", &|out| csv_files::summary(results, out)),
            ("runs.csv", &|out| csv_files::runs(results, out)),
            ("daily.csv", &|out| csv_files::daily(results, out)),
            ("report.html", &|out| out.write_all(html::comparison(results).as_bytes())),
            ("manifest.json", &|out| writeln!(out, "{:#}", json::manifest(results))),
        ];
        self.write(&files[usize::from(!has_log)..])
    }

    /// Drafts every file before it touches an earlier one, so that a full disk loses nothing.
    fn write(&self, files: &[(&str, Content)]) -> Result<()> {
        let drafts = files
            .iter()
            .map(|(name, content)| Draft::write(self.folder.join(name), content))
            .collect::<Result<Vec<_>>>()?;
        self.refuse_earlier_results()?;
        for earlier in self.earlier_results() {
            fs::remove_file(&earlier).map_err(|cause| Error::writing(&earlier, cause))?;
        }
        drafts.into_iter().try_for_each(Draft::publish)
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
                .prefix(".ringfence-")
                .make_in(folder, |path| fs::File::create_new(path))?;
            let mut out = BufWriter::new(file);
            content(&mut out)?;
            let file = out.into_inner().map_err(io::IntoInnerError::into_error)?;
            file.as_file().sync_data()?;
            Ok::<_, io::Error>(file)
        };
        Ok(Self { file: write().map_err(|cause| Error::writing(&path, cause))?, path })
    }

    pub fn publish(self) -> Result<()> {
        self.file
            .persist(&self.path)
            .map(drop)
            .map_err(|failure| Error::writing(&self.path, failure.error))
    }
}
