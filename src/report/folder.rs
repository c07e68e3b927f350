//! The result folder. Files appear whole or not at all, and never replace earlier results unasked.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{csv_files, html, json};
use crate::error::{Error, Result};
use crate::study::{Finding, Kind, Results};

/// The manifest comes first here and is written last, so it marks a complete folder.
const RESULT_FILES: &[&str] = &[
    "manifest.json",
    "summary.csv",
    "runs.csv",
    "daily.csv",
    "report.html",
    "transmissions.csv",
    "groups.csv",
    "best.toml",
];

const KAPPA_PREFIX: &str = "rules-";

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
        let names = fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok());
        let models = names.filter(|name| name.starts_with(KAPPA_PREFIX) && name.ends_with(".ka"));
        RESULT_FILES
            .iter()
            .map(|&name| name.to_owned())
            .chain(models)
            .map(|name| self.folder.join(name))
            .filter(|path| path.symlink_metadata().is_ok())
    }

    fn refuse_earlier_results(&self) -> Result<()> {
        self.earlier_results()
            .next()
            .filter(|_| !self.replace)
            .map_or(Ok(()), |earlier| Err(already_exists(&earlier)))
    }

    /// Drafts every file before it touches an earlier one, so that a full disk loses nothing.
    pub fn save(&self, results: &Results) -> Result<()> {
        let mut drafts = Vec::new();
        let mut draft = |name: &str, content: Content| {
            Draft::write(self.folder.join(name), content).map(|draft| drafts.push(draft))
        };
        if results.policies.iter().any(|policy| !policy.batch.infections.is_empty()) {
            draft("transmissions.csv", &|out| csv_files::transmissions(results, out))?;
        }
        let models = results
            .policies
            .iter()
            .filter(|policy| policy.point.is_empty())
            .filter_map(|policy| Some((&policy.name, policy.extras.kappa.as_ref()?)));
        for (number, (policy, model)) in (1..).zip(models) {
            let stem: String = policy
                .chars()
                .take(60)
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
                .collect();
            draft(&format!("{KAPPA_PREFIX}{number}-{stem}.ka"), &|out| {
                out.write_all(model.as_bytes())
            })?;
        }
        if results.policies.iter().any(|policy| !policy.batch.by_group.is_empty()) {
            draft("groups.csv", &|out| csv_files::groups(results, out))?;
        }
        draft("summary.csv", &|out| csv_files::summary(results, out))?;
        draft("runs.csv", &|out| csv_files::runs(results, out))?;
        if results.policies.iter().any(|policy| policy.batch.bands.is_some()) {
            draft("daily.csv", &|out| csv_files::daily(results, out))?;
        }
        if let Kind::Search(finding @ Finding { is_feasible: true, .. }) = &results.kind {
            draft("best.toml", &|out| out.write_all(finding.scenario.as_bytes()))?;
        }
        draft("report.html", &|out| out.write_all(html::report(results).as_bytes()))?;
        draft("manifest.json", &|out| writeln!(out, "{:#}", json::manifest(results)))?;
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
