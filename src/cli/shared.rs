//! The flags of every command that runs a scenario.

use std::path::{Path, PathBuf};

use super::console::{self, Console};
use crate::error::{Error, Result};
use crate::memory;
use crate::results::{Results, Shard};
use crate::runner::take_over_threads;
use crate::runner::{Execution, StoredFit};
use crate::scenario::Scenario;
use crate::store::read::{Stored, load_fit};
use crate::store::{Destination, Form, Keeping};
use crate::study::{Options, Study, StudyKind};

/// Its text, in a buffer that doubles.
const JSON_BYTES_A_RESULT: f64 = 22e3;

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
    /// Runs of each policy, or `auto`, in place of the scenario's
    #[arg(long, allow_negative_numbers = true)]
    runs: Option<String>,
    /// The seed, in place of the scenario's
    #[arg(long, allow_negative_numbers = true)]
    seed: Option<String>,
    /// Threads to use; results do not depend on it [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Do only the I-th of N shares of a run or a sweep, for `ringfence merge`; I is from 1
    #[arg(long, value_name = "I/N", requires = "out", allow_hyphen_values = true)]
    shard: Option<String>,
    /// Carry on from the finished runs in the --out folder, if it has any
    #[arg(long, requires = "out")]
    resume: bool,
    /// Carry on from the fit in this result folder, in place of fitting again
    #[arg(long, value_name = "DIR")]
    fit: Option<PathBuf>,
    #[command(flatten)]
    delivery: Delivery,
}

#[derive(clap::Args)]
pub struct Delivery {
    /// Write CSV files, report.html and a manifest to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace earlier results in the --out folder
    #[arg(long)]
    force: bool,
    /// Write the runs, daily series and transmissions as Parquet, in place of CSV
    #[arg(long, requires = "out")]
    parquet: bool,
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

/// The file, with each `--set`.
pub fn changed_scenario(file: &Path, assignments: &[String]) -> Result<Scenario> {
    let mut scenario = Scenario::from_file(file)?;
    for assignment in assignments {
        let (key, value) = split_assignment("--set", assignment)?;
        scenario.set(key, value)?;
    }
    Ok(scenario)
}

impl Shared {
    fn scenario(&self) -> Result<Scenario> {
        if self.scenario.as_os_str() == DEFAULT_SCENARIO && !self.scenario.exists() {
            return Err(Error::input(format!("there is no {DEFAULT_SCENARIO} here"))
                .remedy("name a scenario file, or write one with `ringfence init`"));
        }
        let mut scenario = changed_scenario(&self.scenario, &self.set)?;
        for (key, value) in [("engine", &self.engine), ("runs", &self.runs), ("seed", &self.seed)] {
            if let Some(value) = value {
                scenario.set_from(&format!("--{key} {value}"), key, value)?;
            }
        }
        Ok(scenario)
    }

    /// Runs the study, or what is left of it, and delivers the results.
    pub fn answer(&self, kind: StudyKind, transmissions: bool) -> Result<()> {
        let Self { delivery, resume, .. } = self;
        let threads = self.threads.map(usize::from);
        let options = Options {
            policies: self.policy.clone(),
            threads: if take_over_threads(threads) { None } else { threads },
            daily: delivery.out.is_some(),
            transmissions,
            fit: self.fit.as_deref().map(load_fit).transpose()?.map(StoredFit::Required),
        };
        let shard = self.shard.as_deref().map(Shard::parse).transpose()?;
        let study = Study { scenario: self.scenario()?, kind, options, shard };
        let Some(folder) = delivery.out.clone() else {
            let results = study.conduct(Execution::here(&Console::new()))?;
            return delivery.deliver(&results, None);
        };
        let keeping =
            Keeping { folder, replace: delivery.force, resume: *resume, form: delivery.form() };
        let Some((destination, checkpoint)) = keeping.start(&study)? else {
            let (results, _) = Stored::with_runs(&keeping.folder)?.results()?;
            console::tell(&format!(
                "{} already holds this study, finished.",
                keeping.folder.display()
            ));
            return delivery.deliver(&results, None);
        };
        let results = study.conduct(Execution {
            checkpoint: Some(&checkpoint),
            ..Execution::here(&Console::new())
        })?;
        delivery.deliver(&results, Some(destination))
    }
}

impl Delivery {
    fn form(&self) -> Form {
        Form::parquet_if(self.parquet)
    }

    /// Stored results hold more than a rewrite in place would keep.
    pub fn destination_apart_from(&self, sources: &[PathBuf]) -> Result<Option<Destination>> {
        let Some(out) = &self.out else { return Ok(None) };
        let real = |folder: &Path| folder.canonicalize().ok();
        if real(out)
            .is_some_and(|out| sources.iter().any(|source| real(source).as_ref() == Some(&out)))
        {
            return Err(
                Error::input("--out is the folder being read").remedy("choose another folder")
            );
        }
        Ok(Some(Destination::claim(out, self.force)?.in_form(self.form())))
    }

    /// Saves and prints. A failure of either does not stop the other, so no work is lost.
    pub fn deliver(&self, results: &Results, destination: Option<Destination>) -> Result<()> {
        let saved = destination.map(|destination| destination.save(results)).transpose();
        let printed = if self.json {
            let need =
                memory::Need("the JSON", "read the files that --out writes, or use fewer points");
            memory::require(results.policies.len() as f64 * JSON_BYTES_A_RESULT, need)
                .and_then(|()| console::print(&results.to_json()))
        } else {
            console::print(&results.to_string())
        };
        if let (Some(()), Some(folder), None) = (saved?, &self.out, results.shard) {
            console::tell(&format!("\nThe report is {}", folder.join("report.html").display()));
        }
        printed
    }
}
