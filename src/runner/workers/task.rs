//! What is sent to a worker, and what comes back.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::fitting::{Data, Order};
use crate::results::wire::{Reader, Writer};
use crate::runner::job::Job;
use crate::runner::tally::{Part, Tally};

#[derive(Serialize, Deserialize)]
pub struct Task {
    pub release: String,
    /// No run is begun after this long, unless none has been done.
    pub seconds: f64,
    pub pieces: Vec<Piece>,
    /// The file of the fit that they carry on from.
    pub fit: Option<String>,
}

/// One filter of a fit. Its reply is the result, as JSON.
#[derive(Serialize, Deserialize)]
pub struct FilterTask {
    pub release: String,
    /// Its past, as `Piece` has a scenario.
    pub scenario: String,
    pub data: Data,
    pub filter: Order,
}

/// Some runs of one scenario on one of its engines.
#[derive(Serialize, Deserialize)]
pub struct Piece {
    /// As JSON, with each file named by its contents.
    pub scenario: String,
    pub engine: usize,
    pub policies: Vec<String>,
    pub runs: Range<u32>,
    pub daily: bool,
    pub transmissions: bool,
}

impl Piece {
    pub fn of(job: Job, engine: usize, runs: Range<u32>) -> Self {
        let Job { scenario, policies, daily, transmissions, .. } = job;
        let scenario = scenario.to_json().to_string();
        Self { scenario, engine, policies, runs, daily, transmissions }
    }
}

pub struct Reply {
    pub seconds: f64,
    /// For each piece that was begun: its finished runs, and the first that could not be done.
    pub pieces: Vec<(Part, Option<u32>)>,
}

impl Reply {
    pub fn write(seconds: f64, pieces: &[(Tally, Option<u32>)]) -> Vec<u8> {
        let mut out = Writer::default();
        out.number(seconds);
        out.list(pieces, |out, (tally, failed_run)| {
            tally.write(out);
            out.option(*failed_run, Writer::whole);
        });
        out.sealed()
    }

    pub fn read(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader::unseal(bytes)?;
        Some(Self {
            seconds: reader.number()?,
            pieces: reader
                .list(|reader| Some((Part::read(reader)?, reader.option(Reader::whole)?)))?,
        })
    }
}
