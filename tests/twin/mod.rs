//! A slow, plain twin of the `agents` engine, written from the docs alone.
//!
//! It keeps a record for each person and a diary of every contact, and takes every draw from one
//! sequential generator. So it agrees with the engine in distribution, and never run by run.
//! `scenario/` reads a scenario, and `run/` holds the rules. Start reading at `run/day.rs`.
//! `fit.rs` weighs a run by the observed counts.

mod dice;
mod fit;
mod run;
mod scenario;

use fit::Fit;
use run::Run;
use scenario::{Scenario, changes::Plan, keys::Keys};
use std::{collections::BTreeMap, path::Path};

/// Days run from 1. First cases are infected on their day of arrival or before.
type Day = i32;
const NEVER: Day = Day::MAX;

pub struct Twin {
    scenario: Scenario,
    plans: BTreeMap<String, Plan>,
    fit: Fit,
}

impl Twin {
    /// Paths are relative to `folder`. Panics on any key that the twin does not support.
    /// A `population.structure` is built here, from the scenario's `seed`.
    pub fn new(scenario_toml: &str, folder: &Path) -> Twin {
        let mut top = Keys::new("scenario", scenario_toml.parse().expect("a TOML scenario"));
        let scenario = Scenario::read(&mut top, folder);
        let plans = Plan::read_all(&mut top, &scenario);
        let baseline = top.text("baseline").or(plans.first().map(|(name, _)| name.clone()));
        let fit = Fit::read(&mut top, &scenario, baseline.expect("a policy"));
        Twin { scenario, plans: plans.into_iter().collect(), fit }
    }

    /// The outcomes of one run, by name.
    pub fn run(&self, policy: &str, seed: u64) -> BTreeMap<String, f64> {
        let mut run = Run::new(&self.scenario, self.plan(policy), seed);
        run.live_to_the_end();
        run.outcomes()
    }

    /// One run in which `policy` takes over after the last day with a count. Gives the natural log
    /// of the chance of all the counts, and the outcomes. There are none if that chance is 0.
    pub fn weighted_run(&self, policy: &str, seed: u64) -> (f64, BTreeMap<String, f64>) {
        let mut run = Run::new(&self.scenario, self.plan(&self.fit.policy), seed);
        run.live_through(self.fit.today);
        let ln_chance = self.fit.ln_chance(&run);
        if ln_chance == f64::NEG_INFINITY {
            return (ln_chance, BTreeMap::new());
        }
        let mut outcomes = run.outcomes_of_today();
        if policy != self.fit.policy {
            run.hand_over(self.plan(policy));
        }
        run.live_to_the_end();
        outcomes.extend(run.outcomes());
        (ln_chance, outcomes)
    }

    fn plan(&self, policy: &str) -> &Plan {
        self.plans.get(policy).unwrap_or_else(|| panic!("no policy `{policy}`"))
    }
}
