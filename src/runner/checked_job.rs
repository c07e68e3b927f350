//! A job that has been checked, while it waits for its runs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::job::PreparedJob;
use super::tally::Tally;
use crate::results::{PolicyResult, pair_with_baseline};

pub struct CheckedJob {
    pub by_engine: Vec<EngineRuns>,
    pub population: u32,
    pub warnings: Vec<String>,
    pub readings: Vec<String>,
}

/// A job on one engine.
pub struct EngineRuns {
    results: Vec<PolicyResult>,
    runs: Range<u32>,
    daily: bool,
    /// Its name in the checkpoint, if it needs one.
    pub key: Option<String>,
    /// Made late, once the whole study is known to fit in memory.
    tally: OnceLock<Arc<Tally>>,
}

/// A job's results, by engine and then policy.
pub struct Evaluated {
    pub policies: Vec<PolicyResult>,
    pub population: u32,
}

impl EngineRuns {
    pub fn new(prepared: &PreparedJob, engine: usize, runs: Range<u32>) -> Self {
        let results = prepared.blank_results(engine, runs.clone());
        Self { results, runs, daily: prepared.job().daily, key: None, tally: OnceLock::new() }
    }

    pub fn tally(&self) -> &Arc<Tally> {
        let new = || Arc::new(Tally::new(self.results.len(), self.runs.clone(), self.daily));
        self.tally.get_or_init(new)
    }
}

impl CheckedJob {
    pub fn conclude(self) -> Evaluated {
        let mut policies = Vec::new();
        for mut share in self.by_engine {
            let batches = share.tally().batches();
            share.results.iter_mut().zip(batches).for_each(|(result, batch)| result.batch = batch);
            pair_with_baseline(&mut share.results);
            policies.append(&mut share.results);
        }
        Evaluated { policies, population: self.population }
    }
}
