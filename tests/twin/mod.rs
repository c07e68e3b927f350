//! A slow, plain twin of the `agents` engine, written from the docs alone.
//!
//! It keeps a record for each person and a diary of every contact, and takes every draw from one
//! sequential generator. So it agrees with the engine in distribution, and never run by run.
//! `scenario/` reads a scenario, and `run/` holds the rules. Start reading at `run/day.rs`.

mod dice;
mod run;
mod scenario;

use run::Run;
use scenario::{Scenario, changes::Plan, keys::Keys};
use std::{collections::BTreeMap, path::Path};

/// Days run from 1. First cases are infected on their day of arrival or before.
type Day = i32;
const NEVER: Day = Day::MAX;

pub struct Twin {
    scenario: Scenario,
    plans: BTreeMap<String, Plan>,
}

impl Twin {
    /// Paths are relative to `folder`. Panics on any key that the twin does not support.
    pub fn new(scenario_toml: &str, folder: &Path) -> Twin {
        let mut top = Keys::new("scenario", scenario_toml.parse().expect("a TOML scenario"));
        let scenario = Scenario::read(&mut top, folder);
        let plans = Plan::read_all(&mut top, &scenario);
        Twin { scenario, plans }
    }

    /// The outcomes of one run, by name.
    pub fn run(&self, policy: &str, seed: u64) -> BTreeMap<String, f64> {
        let plan = self.plans.get(policy).unwrap_or_else(|| panic!("no policy `{policy}`"));
        let mut run = Run::new(&self.scenario, plan, seed);
        while run.today < self.scenario.days {
            run.live_a_day();
        }
        run.outcomes()
    }
}
