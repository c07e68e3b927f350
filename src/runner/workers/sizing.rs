//! How much to put in a task. This decides how long a study takes, and never what it finds.

use std::time::Instant;

/// One running and one waiting, so that no worker idles while its reply travels.
pub const TASKS_A_SLOT: usize = 2;
/// A task takes this share of a slot's share of the backlog, so tasks shrink towards the end.
const SHARE_OF_BACKLOG: f64 = 1.0 / 3.0;
/// An executor spends some milliseconds on each task, and handles one at a time.
const SHORTEST_SECONDS: f64 = 0.2;
const SECONDS_A_SLOT: f64 = 0.003;
/// What a lost worker can waste, and what a stopped study can leave running.
const LONGEST_SECONDS: f64 = 20.0;
const SHARE_OF_TIME_SO_FAR: f64 = 0.05;

pub struct Sizing {
    started: Instant,
    /// Finished lately, and the workers' time for them.
    runs: f64,
    seconds: f64,
}

fn shortest(slots: usize) -> f64 {
    SHORTEST_SECONDS.max(SECONDS_A_SLOT * slots as f64)
}

impl Sizing {
    pub fn new() -> Self {
        Self { started: Instant::now(), runs: 0.0, seconds: 0.0 }
    }

    pub fn learn(&mut self, runs: u64, seconds: f64) {
        (self.runs, self.seconds) = (self.runs * 0.8 + runs as f64, self.seconds * 0.8 + seconds);
    }

    /// The runs for the next task, when `backlog` of `total` are in none yet.
    pub fn runs(&self, backlog: u64, total: u64, slots: usize) -> u64 {
        let worthwhile = shortest(slots) * self.runs / self.seconds.max(1e-9);
        // Small tasks are still better than idle slots, as in the short rounds of a search.
        let least = worthwhile.min(total as f64 / slots as f64);
        (SHARE_OF_BACKLOG * backlog as f64 / slots as f64).max(least).ceil() as u64
    }

    /// After this long a task hands back the runs that it has not begun. Points of a sweep can
    /// differ a thousandfold in cost, so no count of runs could keep the last tasks short.
    pub fn seconds(&self, slots: usize) -> f64 {
        (self.started.elapsed().as_secs_f64() * SHARE_OF_TIME_SO_FAR)
            .min(LONGEST_SECONDS)
            .max(5.0 * shortest(slots))
    }
}
