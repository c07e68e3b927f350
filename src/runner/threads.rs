//! Chooses the threads that parallel work runs on.

use crate::error::{Error, Result};
use crate::memory;

/// Makes this thread one of so many, or of one for each core, for all the process's parallel work.
/// A quick study then waits for no other. False if that has been settled already.
pub fn take_over_threads(threads: Option<usize>) -> bool {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(memory::threads_within_limit(threads).unwrap_or(0));
    pool.use_current_thread().build_global().is_ok()
}

/// Does the work on this many threads, or on one for each core.
pub fn on_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let work = || memory::guarded(work);
    let Some(threads) = threads.and_then(|threads| memory::threads_within_limit(Some(threads)))
    else {
        return work();
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| {
        Error::system(format!("cannot start {threads} threads: {cause}"))
            .remedy("use fewer --threads")
    })?
    .install(work)
}
