//! Checks a set of jobs, then has their runs done: here or on workers, all or one shard of them,
//! afresh or from a checkpoint. Comparisons, sweeps and searches are all made of this.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::checked_job::{CheckedJob, EngineRuns, Evaluated};
use super::checkpoint::Checkpoint;
use super::filters::Filters;
use super::job::{Job, JobAt, JobStorage, PreparedJob};
use super::progress::{Progress, check_wanted};
use super::size::Size;
use super::stored_fit::StoredFit;
use super::tally::{Tally, lock};
use super::workers::{Dispatcher, Order, Workers};
use crate::contacts::FileCache;
use crate::engines::Finished;
use crate::error::{Error, Result};
use crate::fitting::{self, Data, Problem};
use crate::memory;
use crate::results::fit::Fit;
use crate::results::{Asked, Kind, Longer, Results, Shard};
use crate::scenario::{EngineKind, Scenario, Settings};

/// Besides its runs.
const BYTES_A_RESULT: usize = 5000;
/// So many jobs stay prepared from their check to their runs. Keeping all of a large sweep's
/// would take more memory than its results.
const MOST_KEPT_READY: usize = 1000;

/// How a study's runs get done. None of these changes any figure.
#[derive(Clone, Copy)]
pub struct Execution<'a> {
    pub progress: &'a dyn Progress,
    pub checkpoint: Option<&'a Checkpoint>,
    pub workers: Option<&'a dyn Workers>,
}

impl<'a> Execution<'a> {
    pub fn here(progress: &'a dyn Progress) -> Self {
        Self { progress, checkpoint: None, workers: None }
    }
}

/// A sweep over a file's settings reads it in as many ways as it has points.
const MOST_READINGS: usize = 100;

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
    /// What runs carry on from.
    fit: OnceLock<Arc<Fit>>,
    /// The files of its counts, with their hashes.
    count_files: OnceLock<Vec<(String, String)>>,
    warnings: Mutex<Vec<String>>,
    readings: Mutex<Vec<String>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(scenario: &Scenario, execution: Execution<'a>, shard: Option<Shard>) -> Self {
        let Execution { progress, checkpoint, workers } = execution;
        let evaluator = Self {
            files: FileCache::default(),
            progress,
            checkpoint,
            dispatcher: workers.map(|workers| Mutex::new(Dispatcher::new(workers, progress))),
            shard,
            fit: OnceLock::new(),
            count_files: OnceLock::new(),
            warnings: Mutex::default(),
            readings: Mutex::default(),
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

    /// Passes on how each file was read, once for each way in which it is.
    fn describe<'r>(&self, readings: impl Iterator<Item = &'r String>) {
        let mut said = lock(&self.readings);
        for reading in readings {
            if said.len() < MOST_READINGS && !said.contains(reading) {
                self.progress.describe(reading);
                said.push(reading.clone());
            }
        }
    }

    pub fn is_a_shard(&self) -> bool {
        self.shard.is_some()
    }

    pub fn fit(&self) -> Option<Arc<Fit>> {
        self.fit.get().cloned()
    }

    fn hashes(&self) -> Vec<(String, String)> {
        let mut hashes = self.files.hashes();
        hashes.extend(self.count_files.get().into_iter().flatten().cloned());
        hashes.sort();
        hashes.dedup();
        hashes
    }

    /// Fits the scenario to its counts, or checks that a stored fit is of them, so that every later
    /// run carries on from today. `first` is a job whose faults should not have to wait for that.
    pub fn start_from_today(
        &self,
        scenario: &Scenario,
        stored: Option<&StoredFit>,
        first: Job,
    ) -> Result<()> {
        let (settings, should_stop) = (scenario.settings()?, || self.progress.should_stop());
        let data = Data::read(&settings)?;
        let problem =
            Problem::new(scenario.past(&settings, data.today), data, &self.files, &should_stop)?;
        self.with_prepared(first, |_| Ok(()))?;
        self.describe(problem.community.files.readings.iter().chain(&problem.data.notes.readings));
        self.warn(problem.data.notes.warnings.iter().cloned());
        self.count_files.get_or_init(|| problem.data.notes.hashes.clone());
        let inputs = self.hashes();
        let model = problem.scenario.fitted_model(&inputs)?;
        let stored = stored.map(|stored| stored.for_model(&model, &problem));
        let fit = match stored.transpose()?.flatten() {
            Some(fit) => Arc::new(fit),
            None => {
                let Self { progress, checkpoint, .. } = *self;
                checkpoint.map_or(Ok(()), |checkpoint| {
                    checkpoint.follow(inputs.clone(), [].into_iter(), progress)
                })?;
                let filters = Filters {
                    problem: &problem,
                    inputs: &inputs,
                    progress,
                    checkpoint,
                    dispatcher: self.dispatcher.as_ref(),
                };
                Arc::new(fitting::fit(&problem, model, &mut |orders| filters.run(orders))?)
            }
        };
        self.warn(fit.faults().into_iter().chain(fit.remarks.iter().cloned()));
        self.fit.get_or_init(|| fit);
        Ok(())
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
                .is_ok_and(|settings| settings.engines == [EngineKind::Ode])
        };
        let kept = if self.dispatcher.is_some() || (count > 1 && is_ode()) {
            0
        } else {
            count.min(MOST_KEPT_READY)
        };
        let storage: Vec<JobStorage> = (0..kept).map(|_| JobStorage::default()).collect();
        let size = Size::new(self.checkpoint.is_some());
        let check_prepared = |index, job: &PreparedJob| self.check(index, job, &size);
        let check = |index: usize| {
            check_wanted(self.progress)?;
            let Some(storage) = storage.get(index) else {
                return Ok((
                    self.with_prepared(job_at(index)?, |job| check_prepared(index, job))?,
                    None,
                ));
            };
            let prepared =
                PreparedJob::new(storage, job_at(index)?, self.fit(), &self.files, &should_stop)?;
            Ok((check_prepared(index, &prepared)?, Some(prepared)))
        };
        let mut jobs: Vec<Result<_>> = (0..count).into_par_iter().map(check).collect();
        check_wanted(self.progress)?;
        let mut faults = jobs.iter().filter_map(|job| job.as_ref().err());
        if let Some(fault) =
            faults.find(|fault| on_fault == OnFault::StopAll || fault.is_of_memory())
        {
            return Err(fault.clone());
        }
        size.check()?;
        let all_checked = || jobs.iter().flatten().map(|(checked, _)| checked);
        self.open_tallies(
            &all_checked().flat_map(|checked| &checked.by_engine).collect::<Vec<_>>(),
        )?;
        self.describe(all_checked().flat_map(|checked| &checked.readings));
        announce(all_checked().map(|checked| &checked.warnings).collect());

        let sound = jobs.iter().enumerate().filter_map(|(index, job)| {
            job.as_ref().ok().map(|(checked, prepared)| (index, checked, prepared.as_ref()))
        });
        let faults = match &self.dispatcher {
            Some(dispatcher) => {
                let sound = sound.map(|(index, checked, _)| (index, checked));
                self.run_on_workers(&mut lock(dispatcher), sound, job_at, on_fault)?
            }
            None => self.run_here(sound.collect(), job_at, on_fault)?,
        };
        for (index, fault) in faults.into_iter().rev() {
            jobs[index] = Err(fault);
        }
        let all_checked: Vec<_> = jobs.into_iter().map(|job| job.map(|job| job.0)).collect();
        Ok(all_checked.into_par_iter().map(|checked| checked.map(CheckedJob::conclude)).collect())
    }

    fn with_prepared<T>(
        &self,
        job: Job,
        work: impl FnOnce(&PreparedJob) -> Result<T>,
    ) -> Result<T> {
        let (should_stop, storage) = (|| self.progress.should_stop(), JobStorage::default());
        work(&PreparedJob::new(&storage, job, self.fit(), &self.files, &should_stop)?)
    }

    fn check(&self, index: usize, prepared: &PreparedJob, size: &Size) -> Result<CheckedJob> {
        let share = |engine: usize| {
            let all = prepared.runs(engine);
            let rows = (all.len() * prepared.policies()) as u64;
            let mut runs = self.shard.map_or(all.clone(), |shard| shard.share(index, all));
            memory::claim_more(prepared.policies() * BYTES_A_RESULT, memory::FOR_RESULTS);
            // The ODE's runs are done here, and claim their own.
            let to_come = if prepared.is_deterministic(engine) { 0 } else { runs.len() };
            if !size.add(rows, prepared.bytes_of(to_come)) {
                // The study will be refused, so nothing more is set aside for it.
                runs = 0..0;
            }
            let mut share = EngineRuns::new(prepared, engine, runs.clone());
            if prepared.is_deterministic(engine) {
                // The ODE's one run costs little more than its check, so it is neither sent nor kept.
                self.progress.expect(share.tally().unfinished());
                self.gather(prepared, engine, share.tally())?.map_or(Ok(()), Err)?;
            } else if self.checkpoint.is_some() {
                share.key = Some(Checkpoint::key(prepared.job(), engine, &runs));
            }
            Ok(share)
        };
        Ok(CheckedJob {
            by_engine: (0..prepared.settings().engines.len()).map(share).collect::<Result<_>>()?,
            population: prepared.population(),
            warnings: prepared.warnings.clone(),
            readings: prepared.readings().to_vec(),
        })
    }

    fn open_tallies(&self, by_engine: &[&EngineRuns]) -> Result<()> {
        if let Some(checkpoint) = self.checkpoint {
            let keyed =
                by_engine.iter().filter_map(|share| Some((share.key.clone()?, share.tally())));
            checkpoint.follow(self.hashes(), keyed, self.progress)?;
        }
        self.progress.expect(by_engine.iter().map(|share| share.tally().unfinished()).sum());
        Ok(())
    }

    fn gather(
        &self,
        prepared: &PreparedJob,
        engine: usize,
        tally: &Tally,
    ) -> Result<Option<Error>> {
        let simulate = |run, finished: Finished| prepared.run(engine, run, finished);
        Ok(tally.gather(self.progress, || false, simulate)?.map(|(_, fault)| fault))
    }

    /// Returns the jobs that have a run which cannot be done, in order.
    fn run_here(
        &self,
        jobs: Vec<(usize, &CheckedJob, Option<&PreparedJob>)>,
        job_at: JobAt,
        on_fault: OnFault,
    ) -> Result<Vec<(usize, Error)>> {
        let fault_of = |(index, checked, prepared): (usize, &CheckedJob, Option<&PreparedJob>)| {
            let work = |prepared: &PreparedJob| {
                let mut by_engine = checked.by_engine.iter().enumerate();
                let fault = by_engine.find_map(|(engine, share)| {
                    self.gather(prepared, engine, share.tally()).transpose()
                });
                fault.transpose()
            };
            let fault = match prepared {
                _ if checked.by_engine.iter().all(|share| share.tally().unfinished() == 0) => {
                    Ok(None)
                }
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
        jobs: impl Iterator<Item = (usize, &'j CheckedJob)>,
        job_at: JobAt,
        on_fault: OnFault,
    ) -> Result<Vec<(usize, Error)>> {
        let orders_of = |(job, checked): (usize, &'j CheckedJob)| {
            let by_engine = checked.by_engine.iter().enumerate();
            by_engine.map(move |(engine, share)| Order { job, engine, tally: share.tally() })
        };
        let orders: Vec<Order> = jobs.flat_map(orders_of).collect();
        dispatcher.carry_on_from(self.fit().as_deref());
        let stops_all = on_fault == OnFault::StopAll;
        let mut faults = Vec::new();
        for (order, run) in dispatcher.fill(&orders, job_at, &self.hashes(), stops_all)? {
            // Only here does the scenario know its own file and lines, so the run is tried again.
            let Order { job, engine, .. } = orders[order];
            let again = self.with_prepared(job_at(job)?, |job| job.run(engine, run, &|_, _| {}));
            let fault = again.err().ok_or_else(|| {
                Error::system(format!("run {} failed on a worker, but not here", run + 1))
            })?;
            if stops_all || fault.is_of_memory() {
                return Err(fault);
            }
            faults.push((job, fault));
        }
        Ok(faults)
    }

    /// `settings` and `population` are those that the results describe as a whole.
    pub fn finish(
        self,
        settings: Settings,
        asked: Asked,
        (found, longer): (Evaluated, Option<Longer>),
        kind: Kind,
    ) -> Results {
        Results {
            settings,
            asked,
            shard: self.shard,
            population: found.population,
            inputs: self.hashes(),
            fit: self.fit(),
            policies: found.policies,
            longer,
            warnings: self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner),
            readings: self.readings.into_inner().unwrap_or_else(PoisonError::into_inner),
            kind,
        }
    }
}
