//! How a front follows a study, and stops it.

use crate::error::{Error, Result};

/// Hears how the work is going, from any thread.
pub trait Progress: Sync {
    fn warn(&self, _warning: &str) {}

    /// A line that says how a file was read.
    fn describe(&self, _reading: &str) {}

    /// This many more runs are to come.
    fn expect(&self, _runs: u64) {}

    fn finish_run(&self) {}

    fn finish_runs(&self, runs: u64) {
        (0..runs).for_each(|_| self.finish_run());
    }

    /// A checkpoint holds this many finished runs, which will not be expected.
    fn resume(&self, _runs: u64) {}

    /// Asked often. Once it is true, the work ends with an error.
    fn should_stop(&self) -> bool {
        false
    }
}

/// Hears nothing.
impl Progress for () {}

pub fn check_wanted(progress: &dyn Progress) -> Result<()> {
    if progress.should_stop() { Err(Error::stopped()) } else { Ok(()) }
}
