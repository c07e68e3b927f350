//! Spreads runs over the cores and gathers what they give.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::bands::Bands;
use crate::engines::Run;
use crate::engines::log::Infection;
use crate::engines::outcome::Outcomes;
use crate::error::{Error, Result};

/// A logged infection takes 32 bytes until it is written.
const MOST_LOGGED_INFECTIONS: usize = 100_000_000;

/// Hears how the work is going, from any thread.
pub trait Progress: Sync {
    fn warn(&self, _warning: &str) {}

    /// This many more runs are to come.
    fn expect(&self, _runs: u64) {}

    fn finish_run(&self) {}

    /// Asked often. Once it is true, the work ends with an error.
    fn should_stop(&self) -> bool {
        false
    }
}

/// Hears nothing.
impl Progress for () {}

/// All runs of one policy.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    /// The number, from 0, of the first run.
    pub first_run: u32,
    pub outcomes: Vec<Outcomes>,
    pub bands: Option<Bands>,
    /// For each group of the people file: the sum over runs of its infections, and of their squares.
    pub by_group: Vec<(u128, u128)>,
    /// By run, or empty if no log was kept.
    pub infections: Vec<Vec<Infection>>,
}

/// Takes a policy's index and its run.
pub type Finished<'a> = &'a (dyn Fn(usize, &Run) + Sync);

pub struct Collector<'a> {
    runs: Range<u32>,
    batches: Vec<Mutex<Batch>>,
    logged: AtomicUsize,
    progress: &'a dyn Progress,
}

impl<'a> Collector<'a> {
    pub fn new(
        policies: usize,
        runs: Range<u32>,
        keep_days: bool,
        progress: &'a dyn Progress,
    ) -> Self {
        let empty = || Batch {
            first_run: runs.start,
            outcomes: vec![Outcomes::zero(); runs.len()],
            bands: keep_days.then(Bands::default),
            ..Batch::default()
        };
        Self {
            batches: (0..policies).map(|_| Mutex::new(empty())).collect(),
            runs,
            logged: AtomicUsize::new(0),
            progress,
        }
    }

    /// Does every run, on all cores. Of several failures, the earliest run's is reported.
    pub fn gather(self, run: impl Fn(u32, Finished) -> Result<()> + Sync) -> Result<Vec<Batch>> {
        let failure = self.runs.clone().into_par_iter().with_max_len(4).find_map_first(|number| {
            self.check_wanted()
                .and_then(|()| run(number, &|policy, run| self.add(number, policy, run)))
                .and_then(|()| self.check_wanted())
                .and_then(|()| self.check_log_size())
                .err()
        });
        failure.map_or(Ok(()), Err)?;
        Ok(self
            .batches
            .into_iter()
            .map(|batch| batch.into_inner().unwrap_or_else(PoisonError::into_inner))
            .collect())
    }

    fn add(&self, number: u32, policy: usize, run: &Run) {
        let index = (number - self.runs.start) as usize;
        let mut batch = self.batches[policy].lock().unwrap_or_else(PoisonError::into_inner);
        batch.outcomes[index] = run.outcomes;
        if let Some(bands) = &mut batch.bands {
            bands.add(&run.days);
        }
        batch.by_group.resize(run.by_group.len(), (0, 0));
        for ((sum, squares), count) in
            batch.by_group.iter_mut().zip(run.by_group.iter().map(|&count| u128::from(count)))
        {
            (*sum, *squares) = (*sum + count, *squares + count * count);
        }
        if !run.infections.is_empty() {
            self.logged.fetch_add(run.infections.len(), Ordering::Relaxed);
            batch.infections.resize(self.runs.len(), Vec::new());
            batch.infections[index].clone_from(&run.infections);
        }
        self.progress.finish_run();
    }

    /// An engine that is told to stop drops its run, so this is asked after each one too.
    fn check_wanted(&self) -> Result<()> {
        if self.progress.should_stop() {
            Err(Error::system("stopped before the end"))
        } else {
            Ok(())
        }
    }

    fn check_log_size(&self) -> Result<()> {
        if self.logged.load(Ordering::Relaxed) > MOST_LOGGED_INFECTIONS {
            let message = format!(
                "the transmission log would pass its limit of {MOST_LOGGED_INFECTIONS} rows"
            );
            return Err(
                Error::input(message).remedy("log fewer runs or policies, with --runs or --policy")
            );
        }
        Ok(())
    }
}

/// Does the work on this many threads, or on one for each core.
pub fn on_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let Some(threads) = threads else { return work() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::system(format!("cannot start {threads} threads: {cause}")))?
        .install(work)
}
