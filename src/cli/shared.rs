//! The flags of every command that runs a scenario.

use std::path::{Path, PathBuf};

use super::console;
use crate::error::{Error, Result};
use crate::report::folder::Destination;
use crate::scenario::Scenario;
use crate::study::{Options, Results};

pub const DEFAULT_SCENARIO: &str = "scenario.toml";

#[derive(clap::Args)]
pub struct Shared {
    /// The scenario, in TOML or JSON
    #[arg(default_value = DEFAULT_SCENARIO)]
    scenario: PathBuf,
    /// Change a key, such as disease.r0=2 or 'policies.*.tracing.recall=80%'; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Run only this policy; may be repeated
    #[arg(long, value_name = "NAME")]
    policy: Vec<String>,
    /// agents, events, ode, rules or branching; several, separated by commas, are compared
    #[arg(long)]
    engine: Option<String>,
    /// Runs of each policy, in place of the scenario's
    #[arg(long, allow_negative_numbers = true)]
    runs: Option<String>,
    /// The seed, in place of the scenario's
    #[arg(long, allow_negative_numbers = true)]
    seed: Option<String>,
    /// Threads to use; results do not depend on it [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    pub delivery: Delivery,
}

#[derive(clap::Args)]
pub struct Delivery {
    /// Write CSV files, report.html and a manifest to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace earlier results in the --out folder
    #[arg(long)]
    force: bool,
    /// Print one JSON document in place of the tables
    #[arg(long)]
    json: bool,
}

pub fn split_assignment<'a>(flag: &str, assignment: &'a str) -> Result<(&'a str, &'a str)> {
    let malformed = || {
        Error::input(format!("{flag} {assignment} has no value"))
            .remedy(format!("write {flag} KEY=VALUE"))
    };
    assignment.split_once('=').ok_or_else(malformed)
}

impl Shared {
    pub fn scenario(&self) -> Result<Scenario> {
        if self.scenario.as_os_str() == DEFAULT_SCENARIO && !self.scenario.exists() {
            return Err(Error::input(format!("there is no {DEFAULT_SCENARIO} here"))
                .remedy("name a scenario file, or write one with `ringfence init`"));
        }
        let mut scenario = Scenario::from_file(&self.scenario)?;
        for assignment in &self.set {
            let (key, value) = split_assignment("--set", assignment)?;
            scenario.set(key, value)?;
        }
        for (key, value) in [("engine", &self.engine), ("runs", &self.runs), ("seed", &self.seed)] {
            if let Some(value) = value {
                scenario.set_from(&format!("--{key} {value}"), key, value)?;
            }
        }
        Ok(scenario)
    }

    pub fn options(&self) -> Options {
        Options {
            policies: self.policy.clone(),
            threads: self.threads.map(usize::from),
            daily: self.delivery.out.is_some(),
            ..Options::default()
        }
    }
}

impl Delivery {
    /// Stored results hold daily series that a rewrite in place would lose.
    pub fn destination_apart_from(&self, source: &Path) -> Result<Option<Destination>> {
        if self.out.as_ref().is_some_and(|out| {
            out.canonicalize()
                .is_ok_and(|out| source.canonicalize().is_ok_and(|source| out == source))
        }) {
            return Err(
                Error::input("--out is the folder being read").remedy("choose another folder")
            );
        }
        self.destination()
    }

    pub fn destination(&self) -> Result<Option<Destination>> {
        self.out.as_deref().map(|folder| Destination::claim(folder, self.force)).transpose()
    }

    /// Saves and prints. A failure of either does not stop the other, so no work is lost.
    pub fn deliver(&self, results: &Results, destination: Option<Destination>) -> Result<()> {
        let saved = destination.map(|destination| destination.save(results)).transpose();
        let printed =
            console::print(&if self.json { results.to_json() } else { results.to_string() });
        if let (Some(()), Some(folder)) = (saved?, &self.out) {
            console::tell(&format!("\nThe report is {}", folder.join("report.html").display()));
        }
        printed
    }
}
