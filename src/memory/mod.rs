//! Asks for memory before taking much of it, since a failed allocation would abort the process.
//!
//! Where an error can be returned, use `require`. A run's memory follows its outbreak, and grows
//! deep inside rules that cannot fail, so there `claim` unwinds to the nearest `guarded`.

mod limits;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};

/// Asking takes a tenth of a millisecond, so less than this is not asked for.
const LEAST_ASKED: f64 = 16e6;
/// Kept for all that is not asked for: so many bytes, and this share of those in use.
const RESERVE: (f64, f64) = (50e6, 0.1);
/// What another thread was granted may take this long to show as used.
const PENDING_FOR: Duration = Duration::from_millis(500);

/// Refuses if so many more bytes cannot be had. `what` needs them.
#[inline]
pub fn require(bytes: f64, what: &str, remedy: &str) -> Result<()> {
    if bytes < LEAST_ASKED { Ok(()) } else { ask(bytes, what, remedy) }
}

#[cold]
fn ask(bytes: f64, what: &str, remedy: &str) -> Result<()> {
    static GRANTED: Mutex<Vec<(ThreadId, Instant, f64)>> = Mutex::new(Vec::new());
    let (mut granted, asker) =
        (GRANTED.lock().unwrap_or_else(PoisonError::into_inner), thread::current().id());
    let Some(limits::Usage { used, free }) = limits::usage() else { return Ok(()) };
    granted.retain(|(thread, when, _)| *thread != asker && when.elapsed() < PENDING_FOR);
    let pending: f64 = granted.iter().map(|(.., bytes)| bytes).sum();
    let needed = bytes + pending + RESERVE.0 + RESERVE.1 * used;
    if needed <= free {
        granted.push((asker, Instant::now(), bytes));
        return Ok(());
    }
    let [needed, allowed] = [needed, free.max(0.0)].map(|more| (used + more) / 1e9);
    Err(Error::input(format!(
        "not enough memory: {what} would take about {:.2} GB or more, and {allowed:.2} GB can be had",
        needed.max(allowed + 0.01)
    ))
    .remedy(format!("{remedy}; or allow more memory")))
}

/// The same inside a run, which is given up.
#[inline]
pub fn claim(bytes: f64) {
    const REMEDY: &str =
        "use fewer people, contacts or days, or fewer --threads, since each holds a run";
    if let Err(error) = require(bytes, "the simulation", REMEDY) {
        resume_unwind(Box::new(error));
    }
}

/// Ends in an error if a `claim` is refused, on any thread that the work waits for.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| match cause.downcast() {
        Ok(refusal) => Err(*refusal),
        Err(bug) => resume_unwind(bug),
    })
}

/// For a list that may grow with the population.
#[inline(always)]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        claim(size_of_val(&list[..]) as f64);
    }
    list.push(item);
}

/// Before an insertion. A full map moves to one twice its size.
#[inline]
pub fn claim_growth<K, V>(map: &FxHashMap<K, V>) {
    if map.len() == map.capacity() {
        claim(2.3 * (map.len() * (size_of::<(K, V)>() + 1)) as f64);
    }
}
