//! The jobs that are waiting, running or kept.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::web::config::Config;
use crate::web::job::Job;
use crate::web::lane::Lane;
use crate::web::limits::{JOBS_AT_ONCE, MOST_JOBS_KEPT, MOST_JOBS_WAITING, RESULT_BYTES};
use crate::web::refusal::{Answer, Refusal};
use crate::web::task::Task;

pub struct Queue {
    config: Arc<Config>,
    lane: Lane,
    jobs: Mutex<Vec<Arc<Job>>>,
}

impl Queue {
    pub fn new(config: Arc<Config>) -> Arc<Self> {
        let lane = Lane::new("jobs", JOBS_AT_ONCE, MOST_JOBS_WAITING);
        Arc::new(Self { config, lane, jobs: Mutex::default() })
    }

    fn jobs(&self) -> MutexGuard<'_, Vec<Arc<Job>>> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start(self: &Arc<Self>, task: Task) -> Answer<Arc<Job>> {
        let ticket = self.lane.enter()?;
        let job = self.keep(Job::new()?);
        let (queue, started) = (Arc::clone(self), Arc::clone(&job));
        tokio::spawn(async move {
            Arc::clone(&started).see_through(task, ticket, &queue.config).await;
            started.mark_wanted();
            queue.forget_oldest();
        });
        Ok(job)
    }

    pub fn keep(&self, job: Job) -> Arc<Job> {
        let job = Arc::new(job);
        self.jobs().push(Arc::clone(&job));
        self.forget_oldest();
        job
    }

    pub fn find(&self, id: &str) -> Answer<Arc<Job>> {
        let job = self.jobs().iter().find(|job| job.id == id).cloned();
        job.inspect(|job| job.mark_wanted()).ok_or_else(|| {
            Refusal::missing(
                "there is no such job, or its results made room for newer ones",
                "run it again",
            )
        })
    }

    pub fn forget(&self, id: &str) {
        self.jobs().retain(|job| job.id != id);
    }

    /// Drops ended jobs, the longest unwanted first, until the rest fit.
    fn forget_oldest(&self) {
        let mut jobs = self.jobs();
        jobs.sort_by_cached_key(|job| std::cmp::Reverse(job.last_wanted()));
        let (mut count, mut bytes) = (0, 0.0);
        jobs.retain(|job| {
            count += 1;
            bytes += job.study().map_or(0.0, |study| study.bytes);
            !job.has_ended() || (count <= MOST_JOBS_KEPT && bytes <= RESULT_BYTES)
        });
    }
}
