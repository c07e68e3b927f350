//! What all requests share.

use std::path::Path;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;

use super::config::Config;
use super::lane::Lane;
use super::queue::Queue;
use super::refusal::Answer;
use super::uploads::Uploads;
use crate::error::Result;
use crate::results::Results;

pub type Server = State<Arc<Shared>>;

pub struct Shared {
    pub uploads: Arc<Uploads>,
    pub queue: Arc<Queue>,
    /// For checks and edits, which must not wait behind anything slow.
    pub quick: Lane,
    /// For drawing, repricing and reading files.
    pub slow: Lane,
    /// An upload holds its place while its body arrives.
    pub arriving: Lane,
}

impl Shared {
    pub fn new(config: Arc<Config>, folder: &Path) -> Self {
        Self {
            uploads: Arc::new(Uploads::new(folder)),
            queue: Queue::new(config),
            quick: Lane::new("requests", 4, 200),
            slow: Lane::new("requests for results", 2, 100),
            arriving: Lane::new("uploads", 2, 50),
        }
    }

    /// Something made from a job's results.
    pub async fn document(
        &self,
        id: &str,
        name: String,
        make: impl FnOnce(&Results) -> Result<Vec<u8>> + Send + 'static,
    ) -> Answer<Bytes> {
        let job = self.queue.find(id)?;
        let study = job.study()?;
        self.slow.run(move || job.document(&name, || make(&study.results))).await
    }
}
