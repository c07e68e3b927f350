//! Refuses a study whose results would be too many, or too large for memory, before any run.

use std::sync::Mutex;

use super::tally::lock;
use crate::error::{Error, Result};
use crate::memory;

const MOST_ROWS: u64 = 20_000_000;
/// A checkpoint is a packed copy of the results.
const WITH_A_CHECKPOINT: f64 = 1.5;

/// Of all the jobs that have been checked so far.
pub struct Size {
    has_checkpoint: bool,
    /// The runs of all policies and shards, and the bytes of this shard's rows and days.
    so_far: Mutex<(u64, f64, f64)>,
}

impl Size {
    pub fn new(has_checkpoint: bool) -> Self {
        Self { has_checkpoint, so_far: Mutex::default() }
    }

    /// Returns whether the runs are still within the limit.
    pub fn add(&self, rows: u64, (for_rows, for_days): (f64, f64)) -> bool {
        let mut all = lock(&self.so_far);
        *all = (all.0 + rows, all.1 + for_rows, all.2 + for_days);
        all.0 <= MOST_ROWS
    }

    pub fn check(&self) -> Result<()> {
        let (rows, for_rows, for_days) = *lock(&self.so_far);
        check_rows(rows)?;
        let remedy = if for_days > for_rows {
            "use fewer days, policies or points"
        } else {
            "use fewer runs, policies or points"
        };
        let copies = if self.has_checkpoint { WITH_A_CHECKPOINT } else { 1.0 };
        let what = format!("the results of {rows} runs");
        memory::require(copies * for_rows + for_days, memory::Need(&what, remedy))
    }
}

pub fn check_rows(runs: u64) -> Result<()> {
    if runs > MOST_ROWS {
        return Err(Error::input(format!("{runs} runs in all is over the limit of {MOST_ROWS}"))
            .remedy("use fewer runs, policies or points"));
    }
    Ok(())
}
