//! Checks a set of jobs, then has their runs done: here or on workers, all or one shard of them,
//! afresh or from a checkpoint. Comparisons, sweeps and searches are all made of this.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::checkpoint::Checkpoint;
use super::outline::{Evaluated, Group, Outline};
use super::preparation::{Job, Prepared, Room};
use super::progress::{Progress, check_wanted};
use super::remote::{Dispatcher, Order, Workers};
use super::results::{Asked, Kind, Results};
use super::shard::Shard;
use super::tally::{Finished, Tally, lock};
use crate::contacts::FileCache;
use crate::error::{Error, Result};
use crate::scenario::{Scenario, Settings};

/// A run's row of outcomes takes about 200 bytes.
const MOST_ROWS: u64 = 20_000_000;
/// So many jobs stay prepared from their check to their runs. Keeping all of a large sweep's
/// would take more memory than its results.
const MOST_KEPT_READY: usize = 1000;

/// How a study's runs get done. None of these changes any figure.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub progress: &'a dyn Progress,
    pub checkpoint: Option<&'a Checkpoint>,
    pub workers: Option<&'a dyn Workers>,
}

impl<'a> Means<'a> {
    pub fn here(progress: &'a dyn Progress) -> Self {
        Self { progress, checkpoint: None, workers: None }
    }
}

/// Jobs are made when needed, and may be made again.
pub type JobAt<'a> = &'a (dyn Fn(usize) -> Result<Job> + Sync);

/// What a bad job does to the others.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFault {
    StopAll,
    CarryOn,
}

pub struct Evaluator<'a> {
    files: FileCache,
    pub progress: &'a dyn Progress,
    checkpoint: Option<&'a Checkpoint>,
    dispatcher: Option<Mutex<Dispatcher<'a>>>,
    shard: Option<Shard>,
    warnings: Mutex<Vec<String>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(scenario: &Scenario, means: Means<'a>, shard: Option<Shard>) -> Self {
        let Means { progress, checkpoint, workers } = means;
        let evaluator = Self {
            files: FileCache::default(),
            progress,
            checkpoint,
            dispatcher: workers.map(|workers| Mutex::new(Dispatcher::new(workers, progress))),
            shard,
            warnings: Mutex::default(),
        };
        evaluator.warn(scenario.reading_warning());
        evaluator
    }

    /// Passes each warning on, once.
    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        let mut said = lock(&self.warnings);
        for warning in warnings {
            if !said.contains(&warning) {
                self.progress.warn(&warning);
                said.push(warning);
            }
        }
    }

    /// `announce` hears each sound job's warnings before the long work starts. A job's own fault
    /// is its result, unless it is to stop all.
    pub fn evaluate(
        &self,
        count: usize,
        job_at: JobAt,
        on_fault: OnFault,
        announce: impl FnOnce(Vec<&Vec<String>>),
    ) -> Result<Vec<Result<Evaluated>>> {
        let should_stop = || self.progress.should_stop();
        // The ODE is solved as it is checked, so nothing of it is needed again.
        let is_ode = || {
            job_at(0)
                .and_then(|job| job.scenario.settings())
                .is_ok_and(|settings| settings.engines == ["ode"])
        };
        let kept = if self.dispatcher.is_some() || (count > 1 && is_ode()) {
            0
        } else {
            count.min(MOST_KEPT_READY)
        };
        let rooms: Vec<Room> = (0..kept).map(|_| Room::default()).collect();
        let rows = AtomicU64::new(0);
        let outline = |index, job: &Prepared| self.outline(index, job, &rows);
        let check = |index: usize| {
            check_wanted(self.progress)?;
            let Some(room) = rooms.get(index) else {
                return Ok((self.with_prepared(job_at(index)?, |job| outline(index, job))?, None));
            };
            let prepared = Prepared::new(room, job_at(index)?, &self.files, &should_stop)?;
            Ok((outline(index, &prepared)?, Some(prepared)))
        };
        let mut jobs: Vec<Result<_>> = (0..count).into_par_iter().map(check).collect();
        check_wanted(self.progress)?;
        let first_fault = jobs.iter().find_map(|job| job.as_ref().err());
        if let (OnFault::StopAll, Some(fault)) = (on_fault, first_fault) {
            return Err(fault.clone());
        }
        check_size(rows.into_inner())?;
        let outlines = || jobs.iter().flatten().map(|(outline, _)| outline);
        self.open_tallies(&outlines().flat_map(|outline| &outline.groups).collect::<Vec<_>>())?;
        announce(outlines().map(|outline| &outline.warnings).collect());

        let sound = jobs.iter().enumerate().filter_map(|(index, job)| {
            job.as_ref().ok().map(|(outline, prepared)| (index, outline, prepared.as_ref()))
        });
        let faults = match &self.dispatcher {
            Some(dispatcher) => {
                let sound = sound.map(|(index, outline, _)| (index, outline));
                self.run_on_workers(&mut lock(dispatcher), sound, job_at, on_fault)?
            }
            None => self.run_here(sound.collect(), job_at, on_fault)?,
        };
        for (index, fault) in faults.into_iter().rev() {
            jobs[index] = Err(fault);
        }
        let outlines: Vec<_> = jobs.into_iter().map(|job| job.map(|job| job.0)).collect();
        Ok(outlines.into_par_iter().map(|outline| outline.map(Outline::conclude)).collect())
    }

    fn with_prepared<T>(&self, job: Job, work: impl FnOnce(&Prepared) -> Result<T>) -> Result<T> {
        let (should_stop, room) = (|| self.progress.should_stop(), Room::default());
        work(&Prepared::new(&room, job, &self.files, &should_stop)?)
    }

    /// `rows` adds up the runs of all jobs, policies and shards.
    fn outline(&self, index: usize, prepared: &Prepared, rows: &AtomicU64) -> Result<Outline> {
        let group = |engine: usize| {
            let mut runs = prepared.runs(engine);
            let own_rows = (runs.len() * prepared.policies()) as u64;
            if rows.fetch_add(own_rows, Relaxed) + own_rows > MOST_ROWS {
                // The study will be refused, so nothing more is set aside for it.
                runs = 0..0;
            }
            let runs = self.shard.map_or(runs.clone(), |shard| shard.share(index, runs));
            let mut group = Group::new(prepared, engine, runs.clone());
            if prepared.is_deterministic(engine) {
                // The ODE's one run costs little more than its check, so it is neither sent nor kept.
                self.progress.expect(group.tally().unfinished());
                self.gather(prepared, engine, group.tally())?.map_or(Ok(()), Err)?;
            } else if self.checkpoint.is_some() {
                group.key = Some(Checkpoint::key(prepared.job(), engine, &runs));
            }
            Ok(group)
        };
        Ok(Outline {
            groups: (0..prepared.settings().engines.len()).map(group).collect::<Result<_>>()?,
            population: prepared.population(),
            warnings: prepared.warnings.clone(),
        })
    }

    fn open_tallies(&self, groups: &[&Group]) -> Result<()> {
        if let Some(checkpoint) = self.checkpoint {
            let keyed = groups.iter().filter_map(|group| Some((group.key.clone()?, group.tally())));
            checkpoint.follow(self.files.hashes(), keyed, self.progress)?;
        }
        self.progress.expect(groups.iter().map(|group| group.tally().unfinished()).sum());
        Ok(())
    }

    fn gather(&self, prepared: &Prepared, engine: usize, tally: &Tally) -> Result<Option<Error>> {
        let simulate = |run, finished: Finished| prepared.run(engine, run, finished);
        Ok(tally.gather(self.progress, || false, simulate)?.map(|(_, fault)| fault))
    }

    /// Returns the jobs that have a run which cannot be done, in order.
    fn run_here(
        &self,
        jobs: Vec<(usize, &Outline, Option<&Prepared>)>,
        job_at: JobAt,
        on_fault: OnFault,
    ) -> Result<Vec<(usize, Error)>> {
        let fault_of = |(index, outline, prepared): (usize, &Outline, Option<&Prepared>)| {
            let work = |prepared: &Prepared| {
                let mut groups = outline.groups.iter().enumerate();
                let fault = groups.find_map(|(engine, group)| {
                    self.gather(prepared, engine, group.tally()).transpose()
                });
                fault.transpose()
            };
            let fault = match prepared {
                _ if outline.groups.iter().all(|group| group.tally().unfinished() == 0) => Ok(None),
                Some(prepared) => work(prepared),
                None => job_at(index).and_then(|job| self.with_prepared(job, work)),
            };
            Some(fault.transpose()?.map(|fault| (index, fault)))
        };
        let jobs = jobs.into_par_iter().with_max_len(1);
        match on_fault {
            OnFault::StopAll => jobs
                .find_map_first(fault_of)
                .map_or(Ok(Vec::new()), |found| found.and_then(|(_, fault)| Err(fault))),
            OnFault::CarryOn => jobs.filter_map(fault_of).collect(),
        }
    }

    fn run_on_workers<'j>(
        &self,
        dispatcher: &mut Dispatcher,
        jobs: impl Iterator<Item = (usize, &'j Outline)>,
        job_at: JobAt,
        on_fault: OnFault,
    ) -> Result<Vec<(usize, Error)>> {
        let orders_of = |(job, outline): (usize, &'j Outline)| {
            let groups = outline.groups.iter().enumerate();
            groups.map(move |(engine, group)| Order { job, engine, tally: group.tally() })
        };
        let orders: Vec<Order> = jobs.flat_map(orders_of).collect();
        let stops_all = on_fault == OnFault::StopAll;
        let mut faults = Vec::new();
        for (order, run) in dispatcher.fill(&orders, job_at, &self.files.hashes(), stops_all)? {
            // Only here does the scenario know its own file and lines, so the run is tried again.
            let Order { job, engine, .. } = orders[order];
            let again = self.with_prepared(job_at(job)?, |job| job.run(engine, run, &|_, _| {}));
            let fault = again.err().ok_or_else(|| {
                Error::system(format!("run {} failed on a worker, but not here", run + 1))
            })?;
            if stops_all {
                return Err(fault);
            }
            faults.push((job, fault));
        }
        Ok(faults)
    }

    /// `settings` and `population` are those that the results describe as a whole.
    pub fn finish(self, settings: Settings, asked: Asked, found: Evaluated, kind: Kind) -> Results {
        Results {
            settings,
            asked,
            shard: self.shard,
            population: found.population,
            inputs: self.files.hashes(),
            policies: found.policies,
            warnings: self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner),
            kind,
        }
    }
}

pub fn check_size(runs: u64) -> Result<()> {
    if runs > MOST_ROWS {
        return Err(Error::input(format!("{runs} runs in all is over the limit of {MOST_ROWS}"))
            .remedy("use fewer runs, policies or points"));
    }
    Ok(())
}
