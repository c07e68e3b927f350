//! The engines. Each turns a validated scenario into runs of the same shape.

mod agents;
pub mod daily;
pub mod log;
pub mod outcome;

use crate::contacts::Community;
use crate::error::Result;
use crate::scenario::{Policy, Settings};
use daily::DayCounts;
use log::Infection;
use outcome::Outcomes;

/// One run of one policy.
pub struct Run {
    pub outcomes: Outcomes,
    /// From day 0.
    pub days: Vec<DayCounts>,
    pub infections: Vec<Infection>,
}

pub trait Engine: Sync {
    /// One run of every policy, all meeting the same luck. `finished` gets each policy's index and
    /// run, in any order and from any thread.
    fn run(&self, run: u32, finished: &(dyn Fn(usize, Run) + Sync));
}

/// What to prepare an engine for.
pub struct Request<'a> {
    pub settings: &'a Settings,
    pub community: &'a Community,
    pub policies: &'a [&'a Policy],
    pub log_infections: bool,
}

pub fn prepare<'a>(
    request: &Request<'a>,
    warnings: &mut Vec<String>,
) -> Result<Box<dyn Engine + 'a>> {
    Ok(Box::new(agents::Agents::prepare(request, warnings)?))
}
