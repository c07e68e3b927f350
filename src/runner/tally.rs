//! Gathers the runs of one scenario on one engine, wherever and whenever they were done.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};

use rayon::prelude::*;

use super::progress::{Progress, check_wanted};
use crate::engines::log::Infection;
use crate::engines::outcome::Outcomes;
use crate::engines::{Finished, Run};
use crate::error::{Error, Result};
use crate::memory;
use crate::results::bands::Bands;
use crate::results::batch::{Batch, Extract};
use crate::results::wire::{Reader, Writer};

/// A logged infection takes 32 bytes until it is written.
const MOST_LOGGED_INFECTIONS: usize = 100_000_000;
const LOGGED_BETWEEN_CLAIMS: usize = 1 << 19;

/// A run's number, and why the inputs drawn for it cannot be simulated.
pub type Failure = (u32, Error);

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Tally {
    runs: Range<u32>,
    keep_days: bool,
    is_done: Vec<AtomicBool>,
    /// Shared while a run is added and held alone while the sums are written, so that they have
    /// each run for all policies or for none.
    gate: RwLock<()>,
    /// By policy. Once complete, they are shared with the results.
    batches: Vec<Mutex<Arc<Batch>>>,
    logged: AtomicUsize,
}

/// Some finished runs of a tally.
pub struct Part {
    runs: Vec<u32>,
    batches: Vec<Batch>,
}

impl Part {
    pub fn read(reader: &mut Reader) -> Option<Self> {
        let (runs, batches) = (reader.list(Reader::whole)?, reader.list(Batch::read)?);
        let is_whole = batches.iter().all(|batch| batch.outcomes.len() == runs.len());
        (is_whole && runs.is_sorted_by(|a, b| a < b)).then_some(Self { runs, batches })
    }

    /// Counting each policy's.
    pub fn size(&self) -> u64 {
        (self.runs.len() * self.batches.len()) as u64
    }
}

impl Tally {
    pub fn new(policies: usize, runs: Range<u32>, keep_days: bool) -> Self {
        let empty = || Batch {
            first_run: runs.start,
            outcomes: vec![Outcomes::zero(); runs.len()],
            bands: keep_days.then(Bands::default),
            ..Batch::default()
        };
        Self {
            batches: (0..policies).map(|_| Mutex::new(Arc::new(empty()))).collect(),
            is_done: runs.clone().map(|_| AtomicBool::new(false)).collect(),
            runs,
            keep_days,
            gate: RwLock::default(),
            logged: AtomicUsize::new(0),
        }
    }

    pub fn runs(&self) -> Range<u32> {
        self.runs.clone()
    }

    pub fn policies(&self) -> usize {
        self.batches.len()
    }

    fn row(&self, run: u32) -> usize {
        (run - self.runs.start) as usize
    }

    fn has(&self, run: u32) -> bool {
        self.is_done[self.row(run)].load(Relaxed)
    }

    /// The runs that are finished, counting each policy's.
    pub fn finished(&self) -> u64 {
        (self.runs().filter(|&run| self.has(run)).count() * self.policies()) as u64
    }

    /// The runs still to do, counting each policy's.
    pub fn unfinished(&self) -> u64 {
        (self.runs.len() * self.policies()) as u64 - self.finished()
    }

    /// The stretches of `runs` that are still to do.
    pub fn gaps(&self, runs: Range<u32>) -> Vec<Range<u32>> {
        let mut gaps: Vec<Range<u32>> = Vec::new();
        for run in runs.filter(|&run| !self.has(run)) {
            match gaps.last_mut() {
                Some(gap) if gap.end == run => gap.end += 1,
                _ => gaps.push(run..run + 1),
            }
        }
        gaps
    }

    /// Does the missing runs on all cores, starting none once `is_late`. Of several runs that
    /// fail, the earliest is returned.
    pub fn gather(
        &self,
        progress: &dyn Progress,
        is_late: impl Fn() -> bool + Sync,
        simulate: impl Fn(u32, Finished) -> Result<()> + Sync,
    ) -> Result<Option<Failure>> {
        let attempt = |number: u32| {
            check_wanted(progress)?;
            let extracts = Mutex::new(Vec::new());
            let finished = |policy, run: &Run| {
                let extract = Extract::of(run, self.keep_days);
                lock(&extracts).push((policy, extract));
                progress.finish_run();
            };
            // Left to unwind, a refusal would not stop the later runs.
            let simulated = memory::guarded(|| simulate(number, &finished));
            // An engine that is told to stop drops its run, so this is asked after each one too.
            check_wanted(progress)?;
            if let Err(error) = simulated {
                // Another job may be sound, but faulty code or a small machine must not pass for a bad choice.
                return if error.is_of_own_measure() || error.is_of_memory() {
                    Err(error)
                } else {
                    Ok(Some((number, error)))
                };
            }
            let logged = self.logged.load(Relaxed);
            self.add(number, extracts.into_inner().unwrap_or_else(PoisonError::into_inner))?;
            self.check_log_size(logged).map(|()| None)
        };
        let wanted = |&number: &u32| !self.has(number) && !is_late();
        let numbers = self.runs().into_par_iter().with_max_len(4).filter(wanted);
        numbers.find_map_first(|number| attempt(number).transpose()).transpose()
    }

    /// Memory is asked for first, since a run must be added for all policies or for none.
    fn add(&self, number: u32, extracts: Vec<(usize, Extract)>) -> Result<()> {
        if self.keep_days {
            let growth =
                |(policy, run): &(usize, Extract)| lock(&self.batches[*policy]).growth(run);
            memory::require_more(extracts.iter().map(growth).sum(), memory::FOR_RESULTS)?;
        }
        let _adding = self.gate.read();
        for (policy, extract) in extracts {
            self.logged.fetch_add(extract.infections.len(), Relaxed);
            Arc::make_mut(&mut lock(&self.batches[policy])).add(self.row(number), extract);
        }
        self.is_done[self.row(number)].store(true, Relaxed);
        Ok(())
    }

    /// Takes in runs that were done elsewhere or earlier. No run may count twice.
    pub fn absorb(&self, part: Part) -> Result<()> {
        let is_wanted = |&run: &u32| self.runs.contains(&run) && !self.has(run);
        if part.batches.len() != self.policies() || !part.runs.iter().all(is_wanted) {
            return Err(Error::system("runs arrived that the study did not ask for"));
        }
        let logged = self.logged.load(Relaxed);
        let (_adding, rows) = (self.gate.read(), part.runs.iter().map(|&run| self.row(run)));
        for (ours, theirs) in self.batches.iter().zip(part.batches) {
            self.logged.fetch_add(theirs.infections.iter().map(Vec::len).sum(), Relaxed);
            Arc::make_mut(&mut lock(ours)).absorb(theirs, rows.clone());
        }
        rows.for_each(|row| self.is_done[row].store(true, Relaxed));
        self.check_log_size(logged)
    }

    /// Writes the finished runs as a `Part`, and returns its size. Runs are held up only while the
    /// sums are written: a finished run's row never changes.
    pub fn write(&self, out: &mut Writer) -> u64 {
        let holding = self.gate.write();
        let runs: Vec<u32> = self.runs().filter(|&run| self.has(run)).collect();
        let sums_of = |batch| {
            let mut sums = Writer::default();
            lock::<Arc<Batch>>(batch).write_sums(&mut sums, runs.len());
            sums
        };
        let sums: Vec<Writer> = self.batches.iter().map(sums_of).collect();
        drop(holding);
        out.list(&runs, |out, &run| out.whole(run));
        out.count(self.policies());
        for (batch, sums) in self.batches.iter().zip(sums) {
            out.append(sums);
            runs.iter().for_each(|&run| lock(batch).write_row(out, self.row(run)));
        }
        (runs.len() * self.policies()) as u64
    }

    pub fn batches(&self) -> Vec<Arc<Batch>> {
        self.batches.iter().map(|batch| Arc::clone(&lock(batch))).collect()
    }

    /// `before` is its size before the latest runs.
    fn check_log_size(&self, before: usize) -> Result<()> {
        const REMEDY: &str = "log fewer runs or policies, with --runs or --policy";
        let logged = self.logged.load(Relaxed);
        if logged / LOGGED_BETWEEN_CLAIMS > before / LOGGED_BETWEEN_CLAIMS {
            // A checkpoint copies it.
            let bytes = (logged + LOGGED_BETWEEN_CLAIMS) * size_of::<Infection>();
            memory::require(bytes as f64, memory::Need("the transmission log", REMEDY))?;
        }
        if logged > MOST_LOGGED_INFECTIONS {
            let message = format!(
                "the transmission log would pass its limit of {MOST_LOGGED_INFECTIONS} rows"
            );
            return Err(Error::input(message).remedy(REMEDY));
        }
        Ok(())
    }
}
