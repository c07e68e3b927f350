//! A bounded queue for work that would stall the threads that answer requests.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::error::{Error, Result};
use crate::memory;
use crate::web::refusal::{Answer, Refusal};

pub struct Lane {
    /// What it holds, for the refusal.
    name: &'static str,
    admitted: Arc<Semaphore>,
    working: Arc<Semaphore>,
}

/// A place in a lane.
pub struct Ticket {
    admission: OwnedSemaphorePermit,
    working: Arc<Semaphore>,
}

/// The right to work now.
pub struct Turn(#[expect(dead_code, reason = "held until dropped")] [OwnedSemaphorePermit; 2]);

impl Lane {
    pub fn new(name: &'static str, at_once: usize, waiting: usize) -> Self {
        let [admitted, working] =
            [at_once + waiting, at_once].map(|permits| Arc::new(Semaphore::new(permits)));
        Self { name, admitted, working }
    }

    pub fn enter(&self) -> Answer<Ticket> {
        let admission =
            Arc::clone(&self.admitted).try_acquire_owned().map_err(|_| Refusal::busy(self.name))?;
        Ok(Ticket { admission, working: Arc::clone(&self.working) })
    }

    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Answer<T> {
        Ok(self.enter()?.turn().await?.run(work).await?)
    }
}

impl Ticket {
    /// First come, first served.
    pub async fn turn(self) -> Result<Turn> {
        let permit = self.working.acquire_owned().await;
        Ok(Turn([self.admission, permit.map_err(|cause| Error::system(cause.to_string()))?]))
    }
}

impl Turn {
    /// The turn lasts as long as the work does, even if its client has gone.
    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let holding = move || {
            let _turn = self;
            memory::guarded(work)
        };
        tokio::task::spawn_blocking(holding)
            .await
            .map_err(|cause| Error::system(format!("Ringfence has a bug: {cause}")))?
    }
}
