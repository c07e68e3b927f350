//! One job: how far it has come, and why it should stop.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use axum::body::Bytes;
use axum::http::StatusCode;
use serde_json::{Value, json};
use tokio::sync::watch;

use super::config::Config;
use super::lane::Ticket;
use super::refusal::{Answer, Refusal, described};
use super::task::{Study, Task};
use crate::error::{Error, Result};
use crate::runner::Progress;
use crate::store::download;

const WATCH_EVERY: Duration = Duration::from_millis(50);

enum State {
    Queued,
    Running(Instant),
    /// With the time that it ran for.
    Done(Arc<Study>, Duration),
    Failed(Error),
    Stopped(Error),
}

pub struct Job {
    pub id: String,
    state: watch::Sender<State>,
    runs_expected: AtomicU64,
    runs_done: AtomicU64,
    reason_to_stop: OnceLock<Error>,
    last_wanted: Mutex<Instant>,
    /// Made once, so that many slow readers share one copy.
    documents: Mutex<BTreeMap<String, Bytes>>,
}

impl Progress for Job {
    fn expect(&self, runs: u64) {
        self.runs_expected.fetch_add(runs, Ordering::Relaxed);
    }

    fn finish_run(&self) {
        self.runs_done.fetch_add(1, Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.reason_to_stop.get().is_some()
    }
}

impl Job {
    /// The id cannot be guessed, so only its owner can see or cancel a job.
    pub fn new() -> Result<Self> {
        let mut id = [0; 16];
        getrandom::fill(&mut id)
            .map_err(|cause| Error::system(format!("cannot name a job: {cause}")))?;
        Ok(Self {
            id: format!("{:032x}", u128::from_le_bytes(id)),
            state: watch::Sender::new(State::Queued),
            runs_expected: AtomicU64::new(0),
            runs_done: AtomicU64::new(0),
            reason_to_stop: OnceLock::new(),
            last_wanted: Mutex::new(Instant::now()),
            documents: Mutex::default(),
        })
    }

    pub fn done(study: Study) -> Result<Self> {
        let job = Self::new()?;
        job.state.send_replace(State::Done(Arc::new(study), Duration::ZERO));
        Ok(job)
    }

    /// Waits for a turn and does the task, unless it is stopped first.
    pub async fn see_through(self: Arc<Self>, task: Task, ticket: Ticket, config: &Config) {
        let (progress, threads) = (Arc::clone(&self), config.threads);
        let mut work = std::pin::pin!(async {
            let (turn, start) = (ticket.turn().await?, Instant::now());
            self.state.send_replace(State::Running(start));
            let study = turn.run(move || task.perform(threads, &*progress)).await?;
            Ok(State::Done(Arc::new(study), start.elapsed()))
        });
        let end = loop {
            if let Ok(end) = tokio::time::timeout(WATCH_EVERY, &mut work).await {
                break end.unwrap_or_else(State::Failed);
            }
            self.check_limits(config);
            if self.should_stop() && matches!(*self.state.borrow(), State::Queued) {
                break State::Queued;
            }
        };
        self.state.send_replace(self.reason_to_stop.get().cloned().map_or(end, State::Stopped));
    }

    fn check_limits(&self, config: &Config) {
        if self.last_wanted().elapsed() > config.abandon_after {
            let message =
                format!("nobody asked about the job for {} s", config.abandon_after.as_secs());
            self.stop(
                Error::input(message).remedy("keep the page open, or keep asking for its state"),
            );
        }
        if matches!(*self.state.borrow(), State::Running(start) if start.elapsed() > config.time_limit)
        {
            let message = format!(
                "the job passed the server's time limit of {} s",
                config.time_limit.as_secs()
            );
            self.stop(
                Error::input(message)
                    .remedy("use fewer runs, or start the server with a longer --time-limit"),
            );
        }
    }

    pub fn stop(&self, reason: Error) {
        self.reason_to_stop.get_or_init(|| reason);
    }

    pub fn last_wanted(&self) -> Instant {
        *self.last_wanted.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn mark_wanted(&self) {
        *self.last_wanted.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
    }

    pub fn has_ended(&self) -> bool {
        self.state.borrow().has_ended()
    }

    pub async fn wait_for_end(&self, at_most: Duration) {
        let mut states = self.state.subscribe();
        drop(tokio::time::timeout(at_most, states.wait_for(State::has_ended)).await);
    }

    pub fn study(&self) -> Answer<Arc<Study>> {
        match &*self.state.borrow() {
            State::Done(study, _) => Ok(Arc::clone(study)),
            _ => Err(Refusal::new(
                StatusCode::CONFLICT,
                "the job has no results",
                "wait until its state is `done`",
            )),
        }
    }

    pub fn document(&self, name: &str, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<Bytes> {
        let mut documents = self.documents.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(document) = documents.get(name) {
            return Ok(document.clone());
        }
        Ok(documents.entry(name.to_owned()).or_insert(make()?.into()).clone())
    }

    pub fn status(&self) -> Value {
        let mut status = match &*self.state.borrow() {
            State::Queued => json!({ "state": "queued" }),
            State::Running(start) => {
                json!({ "state": "running", "seconds": start.elapsed().as_secs_f64() })
            }
            State::Done(study, time) => {
                json!({ "state": "done", "seconds": time.as_secs_f64(), "runs": study.results.runs_of_each(), "files": download::names(&study.results) })
            }
            State::Failed(error) => json!({ "state": "failed", "error": described(error) }),
            State::Stopped(reason) => json!({ "state": "stopped", "error": described(reason) }),
        };
        status["id"] = self.id.as_str().into();
        status["runs_done"] = self.runs_done.load(Ordering::Relaxed).into();
        status["runs_expected"] = self.runs_expected.load(Ordering::Relaxed).into();
        status
    }
}

impl State {
    fn has_ended(&self) -> bool {
        !matches!(self, Self::Queued | Self::Running(_))
    }
}
