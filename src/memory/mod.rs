//! Asks for memory before taking much of it, since a failed allocation would abort the process.
//!
//! Where an error can be returned, use `require`. A run's memory follows its outbreak, and grows
//! deep inside rules that cannot fail, so there `claim` unwinds to the nearest `guarded`. Both are
//! for one large step. Their `_more` forms are for many small ones that last, and so add up.

mod limits;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};

/// Asking takes a tenth of a millisecond, so less than this is not asked for.
const LEAST_ASKED: f64 = 8e6;
/// Kept for all that is not asked for: this share of the bytes in use, beyond the least and up to the most.
const RESERVE_SHARE: f64 = 0.1;
const RESERVE: (f64, f64) = (40e6, 500e6);
/// This share of what was last seen to be spare is granted without looking again.
const SHARE_ON_TRUST: f64 = 0.1;
/// What another thread was granted may take this long to show as used.
const PENDING_FOR: Duration = Duration::from_millis(500);
/// The system's allocator sets 66 MB of addresses aside for each thread, and that may take a third.
const ADDRESSES_A_THREAD: f64 = 200e6;

/// What needs the memory, and how it could do with less.
#[derive(Clone, Copy)]
pub struct Need<'a>(pub &'a str, pub &'a str);

pub const FOR_A_RUN: Need = Need(
    "the simulation",
    "use fewer people, contacts or days, or fewer --threads, since each holds a run",
);
pub const FOR_A_FILE: Need = Need("the file", "use a part of it");
pub const FOR_RESULTS: Need = Need("the results", "use fewer runs, days, policies or points");

struct Ledger {
    on_trust: f64,
    pending: Vec<(ThreadId, Instant, f64)>,
}

/// Refuses if so many more bytes cannot be had.
#[inline]
pub fn require(bytes: f64, need: Need) -> Result<()> {
    if bytes < LEAST_ASKED { Ok(()) } else { ask(bytes, need) }
}

#[inline]
pub fn require_more(bytes: usize, need: Need) -> Result<()> {
    thread_local!(static UNASKED: Cell<usize> = const { Cell::new(0) });
    UNASKED.set(UNASKED.get() + bytes);
    if UNASKED.get() < LEAST_ASKED as usize { Ok(()) } else { ask(UNASKED.take() as f64, need) }
}

#[cold]
fn ask(bytes: f64, Need(what, remedy): Need) -> Result<()> {
    static LEDGER: Mutex<Ledger> = Mutex::new(Ledger { on_trust: 0.0, pending: Vec::new() });
    let mut ledger = LEDGER.lock().unwrap_or_else(PoisonError::into_inner);
    ledger.on_trust -= bytes;
    if ledger.on_trust >= 0.0 {
        return Ok(());
    }
    let Some(limits::Usage { used, free }) = limits::usage() else { return Ok(()) };
    let asker = thread::current().id();
    ledger.pending.retain(|(thread, when, _)| *thread != asker && when.elapsed() < PENDING_FOR);
    let pending: f64 = ledger.pending.iter().map(|(.., bytes)| bytes).sum();
    let needed = bytes + pending + (RESERVE.0 + RESERVE_SHARE * used).min(RESERVE.1);
    if needed <= free {
        ledger.on_trust = SHARE_ON_TRUST * (free - needed);
        ledger.pending.push((asker, Instant::now(), bytes));
        return Ok(());
    }
    let [needed, allowed] = [needed, free.max(0.0)].map(|more| (used + more) / 1e9);
    let message = format!(
        "not enough memory: {what} would take about {:.2} GB or more, and {allowed:.2} GB can be had",
        needed.max(allowed + 0.01)
    );
    Err(Error::of_memory(message, format!("{remedy}; or allow more memory")))
}

#[inline(always)]
pub fn claim(bytes: f64, need: Need) {
    if bytes >= LEAST_ASKED {
        claim_more(bytes as usize, need);
    }
}

#[inline(never)]
pub fn claim_more(bytes: usize, need: Need) {
    require_more(bytes, need).unwrap_or_else(|refusal| resume_unwind(Box::new(refusal)));
}

/// `ok()`, except that a refusal unwinds: what is done instead must not depend on the machine.
pub fn unless_refused<T>(result: Result<T>) -> Option<T> {
    match result {
        Err(refusal) if refusal.is_of_memory() => resume_unwind(Box::new(refusal)),
        other => other.ok(),
    }
}

/// Ends in an error if a claim is refused, on any thread that the work waits for.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| match cause.downcast() {
        Ok(refusal) => Err(*refusal),
        Err(bug) => resume_unwind(bug),
    })
}

/// For a list in a run that may grow with the population.
#[inline(always)]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        grow(list);
    }
    list.push(item);
}

#[cold]
fn grow<T>(list: &mut Vec<T>) {
    claim_more(size_of_val(&list[..]), FOR_A_RUN);
    list.reserve(1);
}

/// Before an insertion, in a run. A full map moves to one twice its size.
#[inline]
pub fn claim_growth<K, V>(map: &FxHashMap<K, V>) {
    if map.len() == map.capacity() {
        claim(2.3 * (map.len() * (size_of::<(K, V)>() + 1)) as f64, FOR_A_RUN);
    }
}

/// As many of these threads, or of one for each core, as a limit on addresses has room for.
pub fn threads_within_limit(wanted: Option<usize>) -> Option<usize> {
    let Some(limit) = limits::on_addresses() else { return wanted };
    let most = ((limit / ADDRESSES_A_THREAD) as usize).max(1);
    let usual = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = wanted.or_else(usual).filter(|&threads| threads > 0).unwrap_or_else(cores);
    if threads > most { Some(most) } else { wanted }
}
