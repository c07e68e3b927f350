//! A worker's side of one study.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use tempfile::TempDir;

use super::task::{FilterTask, Piece, Reply, Task};
use crate::contacts::FileCache;
use crate::engines::Finished;
use crate::error::{Error, Result};
use crate::files::text::sha256;
use crate::fitting::Problem;
use crate::own::OwnMeasure;
use crate::results::fit::Fit;
use crate::results::wire::release;
use crate::runner::job::{Job, JobStorage, PreparedJob};
use crate::runner::progress::Progress;
use crate::runner::tally::{Tally, lock};
use crate::scenario::Scenario;

/// Holds the study's files, and reads each once. Dropping it deletes them.
#[derive(Default)]
pub struct Worker {
    /// A private folder on this machine, and the files in it.
    shelf: Mutex<Option<(TempDir, Vec<String>)>>,
    files: FileCache,
    fit: Mutex<Option<Arc<Fit>>>,
    is_dismissed: AtomicBool,
}

impl Progress for Worker {
    fn should_stop(&self) -> bool {
        self.is_dismissed.load(Relaxed)
    }
}

impl Worker {
    fn shelf(&self) -> MutexGuard<'_, Option<(TempDir, Vec<String>)>> {
        lock(&self.shelf)
    }

    pub fn has(&self, file: &str) -> bool {
        self.shelf().as_ref().is_some_and(|(_, names)| names.iter().any(|name| name == file))
    }

    /// Files are named by their contents.
    pub fn keep(&self, content: &[u8]) -> Result<()> {
        let (name, mut shelf) = (sha256(content), self.shelf());
        let (folder, names) = match &mut *shelf {
            Some(shelf) => shelf,
            empty => empty.insert((private_folder()?, Vec::new())),
        };
        if !names.contains(&name) {
            let path = folder.path().join(&name);
            std::fs::write(&path, content).map_err(|cause| Error::writing(&path, cause))?;
            names.push(name);
        }
        Ok(())
    }

    /// Stops any task under way, and deletes the files.
    pub fn dismiss(&self) {
        self.is_dismissed.store(true, Relaxed);
        self.shelf().take();
    }

    /// A study has one fit, which is read once.
    fn fit_in(&self, file: &Path) -> Result<Arc<Fit>> {
        let mut known = lock(&self.fit);
        if let Some(fit) = &*known {
            return Ok(Arc::clone(fit));
        }
        let read = std::fs::read(file)
            .map_err(|cause| cause.to_string())
            .and_then(|bytes| Fit::from_bytes(&bytes));
        let fit =
            read.map_err(|cause| Error::system(format!("a worker cannot read the fit: {cause}")))?;
        Ok(Arc::clone(known.insert(Arc::new(fit))))
    }

    pub fn perform(&self, task: &str, measures: &[OwnMeasure]) -> Result<Vec<u8>> {
        let started = Instant::now();
        let unreadable = |cause| Error::system(format!("a worker cannot read its task: {cause}"));
        let task: serde_json::Value = serde_json::from_str(task).map_err(unreadable)?;
        if task["release"] != release() {
            let theirs = task["release"].as_str().unwrap_or("another version");
            return Err(Error::system(format!(
                "a worker has Ringfence {}, not {theirs}",
                release()
            ))
            .remedy("install the same version on every machine"));
        }
        let folder =
            self.shelf().as_ref().map(|(folder, _)| folder.path().to_owned()).unwrap_or_default();
        let should_stop = || self.should_stop();
        if task.get("filter").is_some() {
            let FilterTask { scenario, data, filter, .. } =
                serde_json::from_value(task).map_err(unreadable)?;
            let problem = Problem::new(
                scenario_in(&folder, &scenario, measures)?,
                data,
                &self.files,
                &should_stop,
            )?;
            return Ok(serde_json::json!(filter.run(&problem)?).to_string().into_bytes());
        }
        let Task { seconds, pieces, fit, .. } = serde_json::from_value(task).map_err(unreadable)?;
        let fit = fit.map(|file| self.fit_in(&folder.join(file))).transpose()?;
        let has_begun = AtomicBool::new(false);
        let is_late = || has_begun.load(Relaxed) && started.elapsed().as_secs_f64() > seconds;
        let mut done = Vec::new();
        for piece in pieces.into_iter().take_while(|_| !is_late()) {
            let (engine, runs, daily) = (piece.engine, piece.runs.clone(), piece.daily);
            let (job, storage) = (job_of(piece, &folder, measures)?, JobStorage::default());
            let prepared = PreparedJob::new(&storage, job, fit.clone(), &self.files, &should_stop)?;
            let tally = Tally::new(prepared.policies(), runs, daily);
            let failure = tally.gather(self, is_late, |run, finished: Finished| {
                has_begun.store(true, Relaxed);
                prepared.run(engine, run, finished)
            })?;
            done.push((tally, failure.map(|(run, _)| run)));
        }
        Ok(Reply::write(started.elapsed().as_secs_f64(), &done))
    }
}

fn scenario_in(folder: &Path, text: &str, measures: &[OwnMeasure]) -> Result<Scenario> {
    let mut scenario = Scenario::parse("a worker's scenario".to_owned(), folder.to_owned(), text)?;
    measures.iter().for_each(|measure| scenario.supply(measure.clone()));
    Ok(scenario)
}

fn job_of(piece: Piece, folder: &Path, measures: &[OwnMeasure]) -> Result<Job> {
    let Piece { scenario, policies, runs, daily, transmissions, .. } = piece;
    let scenario = scenario_in(folder, &scenario, measures)?;
    Ok(Job {
        scenario,
        policies,
        runs: Some(runs),
        daily,
        transmissions,
        point: Vec::new(),
        sequel: None,
    })
}

/// Contact data is personal, and a cluster's machines have many users.
fn private_folder() -> Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder
        .prefix("ringfence-")
        .tempdir()
        .map_err(|cause| Error::writing(&std::env::temp_dir(), cause))
}
