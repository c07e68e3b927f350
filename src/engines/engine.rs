//! What every engine is given, and what it gives back.

use super::daily::DayCounts;
use super::log::Infection;
use super::outcome::Outcomes;
use crate::contacts::Community;
use crate::error::Result;
use crate::scenario::{EngineKind, Policy, Settings};

/// One run of one policy.
pub struct Run {
    pub outcomes: Outcomes,
    /// From day 0.
    pub days: Vec<DayCounts>,
    /// For each of `outcome::BY_GROUP`, its count in every group of every attribute.
    pub by_group: Vec<u64>,
    pub infections: Vec<Infection>,
}

/// What an engine can say of a policy without running it.
#[derive(Debug, Clone, Default)]
pub struct Extras {
    pub exact: Option<Exact>,
    /// The model as a Kappa file.
    pub kappa: Option<String>,
}

/// The branching process's closed forms. The moments are those of `active_at_end`.
#[derive(Debug, Clone, Copy)]
pub struct Exact {
    pub lambda: f64,
    pub mean: f64,
    pub variance: f64,
    pub paper_variance: f64,
    pub extinct_by_end: f64,
    pub extinct_ever: f64,
}

pub trait Engine: Send + Sync {
    /// One run of every policy, all meeting the same luck. `finished` gets each policy's index and
    /// run, in any order and from any thread.
    fn run(&self, run: u32, finished: &(dyn Fn(usize, &Run) + Sync));

    fn is_deterministic(&self) -> bool {
        false
    }

    fn extras(&self, _policy: usize) -> Extras {
        Extras::default()
    }
}

/// Once this is true it stays so, and a run under way may be dropped unfinished.
pub type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// What to prepare an engine for.
pub struct Request<'a> {
    pub engine: EngineKind,
    pub settings: &'a Settings,
    pub community: &'a Community,
    pub policies: &'a [&'a Policy],
    pub log_infections: bool,
    pub should_stop: ShouldStop<'a>,
}

/// Whether a key's pattern is in a list of them, separated by spaces and without `policies.`.
pub fn is_listed(list: &str, pattern: &str) -> bool {
    let pattern = pattern.trim_start_matches("policies.");
    list.split_ascii_whitespace().any(|listed| listed == pattern)
}

impl Request<'_> {
    /// The approximations that apply, each as the end of a sentence about the engine.
    pub(super) fn announce(&self, approximations: &[(bool, &str)], warnings: &mut Vec<String>) {
        let applying = approximations.iter().filter(|(applies, _)| *applies);
        warnings.extend(applying.map(|(_, what)| format!("the {} engine {what}", self.engine)));
    }

    /// Listing what is honoured means that a new key is refused until an engine learns it.
    pub(super) fn refuse_all_but(&self, lists: &[&str], remedy: &str) -> Result<()> {
        let honours = |pattern: &str| {
            pattern.starts_with("costs.") || lists.iter().any(|list| is_listed(list, pattern))
        };
        self.settings.refuse_keys(self.engine, self.policies, honours, remedy)
    }
}
