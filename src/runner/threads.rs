//! Chooses the threads that parallel work runs on.

use crate::error::{Error, Result};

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
