//! What every engine is given, and what it gives back.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::process::Stepwise;
use super::run::Run;
use crate::contacts::Community;
use crate::error::Result;
use crate::random::Recent;
use crate::scenario::{Day, EngineKind, Policy, Settings};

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

/// Takes a policy's index and its run.
pub type Finished<'a> = &'a (dyn Fn(usize, &Run) + Sync);

pub trait Engine: Send + Sync {
    /// One run of every policy, all meeting the same luck. `finished` gets each policy's index and
    /// run, in any order and from any thread. Only a user's own measure can fail.
    fn run(&self, run: u32, finished: Finished) -> Result<()>;

    /// The same. An engine that can then goes on for so many extra days, and hands `later` the
    /// totals that the scenario would give if it were that much longer.
    fn run_and_carry_on(
        &self,
        run: u32,
        finished: Finished,
        _later: (Day, Finished),
    ) -> Result<()> {
        self.run(run, finished)
    }

    fn is_deterministic(&self) -> bool {
        false
    }

    fn extras(&self, _policy: usize) -> Extras {
        Extras::default()
    }

    /// For an engine that was prepared with a policy `before` today.
    fn stepwise(&self) -> Option<&dyn Stepwise> {
        None
    }
}

/// Once this is true it stays so, and a run under way may be dropped unfinished.
pub type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// What to prepare an engine for.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub engine: EngineKind,
    pub settings: &'a Settings,
    pub community: &'a Community,
    pub policies: &'a [&'a Policy],
    /// For a fit and its futures: the policy in force through today.
    pub before: Option<&'a Policy>,
    pub log_infections: bool,
    pub should_stop: ShouldStop<'a>,
}

/// Whether a key's pattern is in a list of them, separated by spaces and without `policies.`.
pub fn is_listed(list: &str, pattern: &str) -> bool {
    let pattern = pattern.trim_start_matches("policies.");
    list.split_ascii_whitespace().any(|listed| listed == pattern)
}

/// A sweep asks for the same at each point.
fn listed_in(lists: &[&str]) -> Arc<FxHashSet<String>> {
    thread_local!(static SETS: Recent<String, Arc<FxHashSet<String>>> = const { Recent::new() });
    let patterns =
        || lists.iter().flat_map(|list| list.split_ascii_whitespace()).map(str::to_owned);
    SETS.with(|sets| sets.get_or(lists.join(" "), || Arc::new(patterns().collect())))
}

impl<'a> Request<'a> {
    /// The policies, and after them the one in force through today unless it is among them. Also
    /// gives that one's place.
    pub(super) fn with_past(&self) -> (Vec<&'a Policy>, Option<usize>) {
        let mut all = self.policies.to_vec();
        let place = self.before.map(|before| {
            all.iter().position(|policy| policy.name == before.name).unwrap_or_else(|| {
                all.push(before);
                all.len() - 1
            })
        });
        (all, place)
    }

    /// The approximations that apply, each as the end of a sentence about the engine.
    pub(super) fn announce(&self, approximations: &[(bool, &str)], warnings: &mut Vec<String>) {
        let applying = approximations.iter().filter(|(applies, _)| *applies);
        warnings.extend(applying.map(|(_, what)| format!("the {} engine {what}", self.engine)));
    }

    /// Listing what is honoured means that a new key is refused until an engine learns it.
    pub(super) fn refuse_all_but(&self, lists: &[&str], remedy: &str) -> Result<()> {
        if self.settings.stop_at_infected.is_some() {
            return Err(self.settings.cannot_honour(self.engine, &["stop_at_infected"], remedy));
        }
        if self.settings.large_outbreak.is_some() && self.engine == EngineKind::Ode {
            return Err(self.settings.cannot_honour(self.engine, &["large_outbreak"], remedy));
        }
        let honoured = listed_in(lists);
        let honours = |pattern: &str| {
            ["costs.", "report.", "observed.", "fit.", "policies.title"]
                .iter()
                .any(|table| pattern.starts_with(table))
                || honoured.contains(pattern.strip_prefix("policies.").unwrap_or(pattern))
        };
        self.settings.refuse_keys(self.engine, self.policies, honours, remedy)
    }
}
