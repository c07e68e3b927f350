//! The study that a job asks for: a comparison, a sweep or a search.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::editing::inline_toml;
use super::limits::{MOST_RESULTS, MOST_UNCERTAIN_RUNS_REPRICED, MOST_VARIED_KEYS};
use super::refusal::SCENARIO_NAME;
use super::submission::{Assignments, Submission, text_of};
use super::uploads::{FileNames, Uploads};
use super::workload::{self, Workload};
use crate::contacts::{Community, FileCache};
use crate::error::{Error, Result};
use crate::results::settling::most_runs;
use crate::results::{Kind, Results};
use crate::runner::{Progress, StoredFit};
use crate::scenario::{Scenario, Settings};
use crate::study::search::{self, Aim, Constraint, Statistic};
use crate::study::varied_key::{Variable, at_point, combination};
use crate::study::{self, Options, repricing, sweep};

/// A search holds about this many times the runs of a comparison.
const SEARCH_REPEATS: f64 = 50.0;
/// Its last stage ends at this many times the scenario's runs.
const SEARCH_RUN_NUMBERS: u32 = 9;

#[derive(Deserialize, Default, Clone, Copy, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Command {
    #[default]
    Run,
    Fit,
    Sweep,
    Optimize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Order {
    #[serde(default)]
    command: Command,
    scenario: Value,
    #[serde(default)]
    files: FileNames,
    #[serde(default)]
    set: Assignments,
    #[serde(default)]
    policies: Vec<String>,
    #[serde(default)]
    vary: Vec<String>,
    minimize: Option<String>,
    #[serde(default)]
    subject_to: Vec<String>,
    /// A finished job, whose fit is used in place of fitting again.
    pub fit: Option<String>,
    /// The same, but only if fitting again would give that very fit.
    pub fit_if_same: Option<String>,
}

pub struct Task {
    submission: Submission,
    policies: Vec<String>,
    variables: Vec<Variable>,
    /// Of a search.
    aim: Option<Aim>,
    fit: Option<StoredFit>,
}

/// Results, with what is needed to put other prices on them.
pub struct Study {
    pub results: Results,
    scenario: Scenario,
    /// About how much memory it takes.
    pub bytes: f64,
}

impl Order {
    fn check_fields(&self) -> Result<()> {
        let refuse = |message: &str, remedy: &str| Err(Error::input(message).remedy(remedy));
        let has_aim = self.minimize.is_some() || !self.subject_to.is_empty();
        match (self.command, self.vary.len()) {
            (Command::Run | Command::Fit, 1..) => {
                refuse("`run` and `fit` vary nothing", "use `sweep` or `optimize`")
            }
            (Command::Sweep, 0) => refuse("a sweep needs a key to vary", "add one"),
            (Command::Run | Command::Fit | Command::Sweep, _) if has_aim => {
                refuse("only a search has a goal or limits", "use `optimize`")
            }
            (_, keys) if keys > MOST_VARIED_KEYS => refuse(
                &format!("the app varies at most {MOST_VARIED_KEYS} keys"),
                "vary fewer, or use the command line",
            ),
            _ => Ok(()),
        }
    }

    fn aim(&self) -> Result<Aim> {
        let goal = Statistic::parse(self.minimize.as_deref().unwrap_or("cost"));
        let constraint = |text: &String| {
            Constraint::parse(text).map_err(|error| error.at(format!("--subject-to {text}")))
        };
        Ok(Aim {
            goal: goal.map_err(|error| error.at("minimize"))?,
            constraints: self.subject_to.iter().map(constraint).collect::<Result<_>>()?,
        })
    }
}

impl Task {
    /// Makes the checks that are quick, so that most mistakes are refused before they queue.
    pub fn accept(order: Order, fit: Option<StoredFit>, uploads: &Uploads) -> Result<Self> {
        order.check_fields()?;
        let aim = (order.command == Command::Optimize).then(|| order.aim()).transpose()?;
        let submission =
            Submission::open(&text_of(&order.scenario), order.files, &order.set, uploads)?;
        let variables = Variable::parse_all(&order.vary)?;
        let task = Self { submission, policies: order.policies, variables, aim, fit };
        let firsts: Vec<String> = task.variables.iter().map(Variable::first).collect();
        let first = task.scenario_at(firsts.iter().map(|value| Some(value.as_str())))?;
        task.submission.check_paths(&task.submission.scenario)?;
        let settings = task.submission.vet(&first)?;
        if order.command == Command::Fit {
            study::refuse_without_counts(&settings)?;
        }
        task.weigh(&first, &settings, &mut Workload::default())?;
        task.choices()?;
        Ok(task)
    }

    fn scenario_at<'a>(
        &'a self,
        values: impl Iterator<Item = Option<&'a str>>,
    ) -> Result<Scenario> {
        let given =
            self.variables.iter().zip(values).filter_map(|(key, value)| Some((key, value?)));
        Ok(at_point(&self.submission.scenario, given)?.0)
    }

    /// What each varied key can be. A search may also leave a key as it is written.
    fn choices(&self) -> Result<Vec<Vec<Option<String>>>> {
        let of_key = |variable: &Variable| {
            variable
                .extremes()
                .into_iter()
                .map(Some)
                .chain(self.aim.as_ref().map(|_| None))
                .collect()
        };
        let choices: Vec<Vec<_>> = self.variables.iter().map(of_key).collect();
        if choices.iter().map(|values| values.len() as f64).product::<f64>() > MOST_RESULTS {
            let message =
                format!("the varied values have over {MOST_RESULTS} combinations, the app's limit");
            return Err(Error::input(message).remedy("use fewer values, or the command line"));
        }
        Ok(choices)
    }

    fn weigh(
        &self,
        scenario: &Scenario,
        settings: &Settings,
        workload: &mut Workload,
    ) -> Result<()> {
        let repeats = if self.aim.is_some() { SEARCH_REPEATS } else { 1.0 };
        workload.add(
            settings,
            settings.ode_varies() || scenario.is_uncertain()?,
            (self.runs(settings), repeats),
            self.keeps_days(),
        )
    }

    /// Of each policy, at most. A search has this many in each of its comparisons.
    fn runs(&self, settings: &Settings) -> u32 {
        let points = self.variables.iter().map(|variable| variable.count() as f64).product();
        if self.aim.is_some() { settings.runs } else { most_runs(settings, points) }
    }

    /// A sweep's charts need no daily series.
    fn keeps_days(&self) -> bool {
        self.aim.is_some() || self.variables.is_empty()
    }

    /// Checks every scenario that the study can reach. Returns the bytes that its results will take.
    fn vet_all(&self, progress: &dyn Progress) -> Result<f64> {
        let choices = self.choices()?;
        let counts: Vec<usize> = choices.iter().map(Vec::len).collect();
        let (mut workload, files) = (Workload::default(), FileCache::default());
        for index in (0..counts.iter().product()).take_while(|_| !progress.should_stop()) {
            let picked = combination(&counts, index);
            let values = choices.iter().zip(picked).map(|(values, pick)| values[pick].as_deref());
            let scenario = match self.scenario_at(values) {
                Err(_) if self.aim.is_some() => continue,
                scenario => scenario?,
            };
            self.submission.check_paths(&scenario)?;
            workload::check_as_written(&scenario)?;
            if self.aim.is_some() {
                // A search passes over candidates that are not valid, and keeps only the best.
                if scenario.settings().is_err() {
                    continue;
                }
                workload = Workload::default();
            }
            let settings = self.submission.vet(&scenario)?;
            self.weigh(&scenario, &settings, &mut workload)?;
            self.vet_draws(&scenario, &settings, progress)?;
            let has_graph = workload::check_links(&settings, f64::MAX).is_err();
            if settings.population.size.is_none() && has_graph {
                workload::check_links(
                    &settings,
                    Community::prepare(&settings, &files)?.size.into(),
                )?;
            }
        }
        Ok(workload.bytes)
    }

    /// An uncertain size is checked as each run draws it.
    fn vet_draws(
        &self,
        scenario: &Scenario,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<()> {
        let template = scenario.template()?;
        if template
            .uncertain
            .iter()
            .any(|input| input.name == "population.size" || input.name.contains("contacts."))
        {
            // A fit may look anywhere in the priors.
            for level in [0.0, 1.0].into_iter().filter(|_| !settings.observed.is_empty()) {
                let extreme = template.with_values(|input| input.quantile(level));
                extreme.iter().try_for_each(workload::check_community)?;
            }
            let runs =
                self.runs(settings) * if self.aim.is_some() { SEARCH_RUN_NUMBERS } else { 1 };
            for run in (0..runs).take_while(|_| !progress.should_stop()) {
                workload::check_community(&template.in_run(settings.seed, run)?)?;
            }
        }
        Ok(())
    }

    pub fn perform(self, threads: usize, progress: &dyn Progress) -> Result<Study> {
        self.study(threads, progress).map_err(|error| self.submission.without_folder(&error))
    }

    fn study(&self, threads: usize, progress: &dyn Progress) -> Result<Study> {
        let bytes = self.vet_all(progress)?;
        // Checks that were cut short prove nothing.
        if progress.should_stop() {
            return Err(Error::system("stopped before the end"));
        }
        let scenario = &self.submission.scenario;
        let options = Options {
            policies: self.policies.clone(),
            threads: Some(threads),
            daily: self.keeps_days(),
            fit: self.fit.clone(),
            ..Options::default()
        };
        let mut results = match (&self.aim, &self.variables[..]) {
            (Some(aim), variables) => {
                search::optimize(scenario, variables, aim, &options, progress)?
            }
            (None, []) => study::compare(scenario, &options, progress)?,
            (None, variables) => sweep::sweep(scenario, variables, &options, progress)?,
        };
        if let Kind::Search(finding) = &mut results.kind {
            finding.scenario = with_plain_names(&finding.scenario)?;
        }
        Ok(Study { results, scenario: scenario.clone(), bytes })
    }
}

/// A search writes its winner with whole paths, which mean nothing away from the server.
fn with_plain_names(text: &str) -> Result<String> {
    let mut scenario = Scenario::from_text(text)?;
    scenario.visit_paths(&mut |path| {
        *path = Path::new(path).file_name().unwrap_or_default().to_string_lossy().into_owned();
    });
    Ok(scenario.to_toml())
}

impl Study {
    /// The same runs at the prices of another scenario, whose other keys are not read.
    pub fn at_prices_of(&self, text: &str) -> Result<Self> {
        let again = |message: &str| Err(Error::input(message).remedy("run the study again"));
        if let Kind::Search(_) = self.results.kind {
            return again("at other prices, a search would try other candidates");
        }
        let other = Scenario::parse(SCENARIO_NAME.into(), PathBuf::new(), text)?;
        let costs = other.to_json().get("costs").map_or("{}".to_owned(), inline_toml);
        let mut scenario = self.scenario.clone();
        scenario.set_from("costs", "costs", &costs)?;
        let runs: usize = self.results.groups().map(|group| group[0].batch.outcomes.len()).sum();
        if runs > MOST_UNCERTAIN_RUNS_REPRICED && scenario.is_uncertain()? {
            return again("there are too many runs with uncertain inputs to reprice at once");
        }
        let results =
            repricing::reprice(self.results.clone(), &self.scenario, &[("costs", &costs)])?;
        Ok(Self { results, scenario, bytes: self.bytes })
    }
}
