//! A sequel is what a run comes to if it is carried on past the last day while it is at hand. A study
//! that asks for longer runs then need not live their first days again.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::tally::lock;
use crate::engines::outcome::Outcomes;
use crate::engines::{Engine, Finished, Run};
use crate::error::Result;
use crate::memory;
use crate::scenario::Day;

/// How many of a job's runs will be wanted again, from their number and the population.
pub type Wanted = fn(u32, u32) -> u32;

/// A policy's index, its outcomes and their details.
type Totals = (usize, Outcomes, Vec<f64>);

pub struct Sequels {
    pub extra_days: Day,
    wanted: Wanted,
    /// By job, engine and run.
    kept: Mutex<FxHashMap<(usize, usize, u32), Vec<Totals>>>,
}

/// What one job has to do with them.
pub struct Sequel {
    all: Arc<Sequels>,
    job: usize,
    is_longer: bool,
}

impl Sequels {
    pub fn new(extra_days: Day, wanted: Wanted) -> Arc<Self> {
        Arc::new(Self { extra_days, wanted, kept: Mutex::default() })
    }

    /// For a study's own job, whose runs must start from the first.
    pub fn kept_by(self: &Arc<Self>, job: usize) -> Sequel {
        Sequel { all: Arc::clone(self), job, is_longer: false }
    }

    /// For the same job with the extra days, which must need only outcomes and their details.
    pub fn taken_by(self: &Arc<Self>, job: usize) -> Sequel {
        Sequel { is_longer: true, ..self.kept_by(job) }
    }
}

impl Sequel {
    /// Hands over a run of all these many policies if it has been done, and says whether it has.
    pub fn replay(&self, (engine, run): (usize, u32), policies: usize, finished: Finished) -> bool {
        let take = || lock(&self.all.kept).remove(&(self.job, engine, run));
        let kept = self.is_longer.then(take).flatten().filter(|kept| kept.len() == policies);
        let Some(kept) = kept else { return false };
        for (policy, outcomes, details) in kept {
            finished(policy, &Run { details, ..Run::of(outcomes) });
        }
        true
    }

    /// Does a run, and carries it on if it will be wanted.
    pub fn run(
        &self,
        simulator: &dyn Engine,
        (engine, run): (usize, u32),
        (runs, population): (u32, u32),
        finished: Finished,
    ) -> Result<()> {
        if self.is_longer || run >= (self.all.wanted)(runs, population) {
            return simulator.run(run, finished);
        }
        let keep = |policy, later: &Run| {
            let bytes = 2 * size_of::<Totals>() + size_of_val(&later.details[..]);
            memory::claim_more(bytes, memory::FOR_RESULTS);
            let totals = (policy, later.outcomes, later.details.clone());
            lock(&self.all.kept).entry((self.job, engine, run)).or_default().push(totals);
        };
        simulator.run_and_carry_on(run, finished, (self.all.extra_days, &keep))
    }
}
