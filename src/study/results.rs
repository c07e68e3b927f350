//! What a study found.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::shard::Shard;
use super::statistics::{Difference, Summary};
use crate::contacts::Files;
use crate::engines::Extras;
use crate::engines::outcome::{BY_GROUP, Outcome};
use crate::scenario::{DrawnInputs, ENGINES, Settings};

/// The varied keys, and their values.
pub type Point = Vec<(String, serde_json::Value)>;

/// Every policy's runs, and what is needed to report and reproduce them.
#[derive(Debug, Clone)]
pub struct Results {
    pub(crate) settings: Settings,
    pub(crate) asked: Asked,
    /// Set if these are only a share of the study's runs.
    pub(crate) shard: Option<Shard>,
    pub(crate) population: u32,
    /// Each input file's path and SHA-256.
    pub(crate) inputs: Vec<(String, String)>,
    pub(crate) policies: Vec<PolicyResult>,
    pub(crate) warnings: Vec<String>,
    pub(crate) kind: Kind,
}

/// What the options asked a study to run and keep.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Asked {
    /// In the scenario's order.
    pub policies: Vec<String>,
    pub daily: bool,
    pub transmissions: bool,
}

#[derive(Debug, Clone)]
pub enum Kind {
    Comparison,
    /// With its options, as typed.
    Sweep(Vec<String>),
    /// The winner's result comes first.
    Search(Finding),
}

/// What a search concluded. Each figure is a value and half its 95% confidence interval.
#[derive(Debug, Clone)]
pub struct Finding {
    /// As typed.
    pub options: Vec<String>,
    pub goal: String,
    pub goal_outcome: Outcome,
    pub goal_value: (f64, f64),
    /// Whether any candidate met the constraints in the search.
    pub is_feasible: bool,
    pub verdicts: Vec<Verdict>,
    /// The results that cannot be told from the winner's.
    pub runners_up: Vec<usize>,
    /// Those that beat it on the fresh runs, having lost in the search, usually by lying nearer a limit.
    pub ahead: Vec<usize>,
    /// The winner, as a scenario file.
    pub scenario: String,
    pub candidates: usize,
    pub runs_used: u64,
}

/// How the winner stands against one constraint, on fresh runs.
#[derive(Debug, Clone)]
pub struct Verdict {
    pub constraint: String,
    pub value: (f64, f64),
    pub is_met: bool,
    /// Met with 95% confidence.
    pub is_sure: bool,
}

/// The runs of one policy.
#[derive(Debug, Clone)]
pub struct PolicyResult {
    pub(crate) name: String,
    pub(crate) engine: &'static str,
    pub(crate) point: Point,
    /// Shared with the checkpoint, while there is one.
    pub(crate) batch: Arc<Batch>,
    /// Its one run stands for any number.
    pub(crate) is_deterministic: bool,
    pub(crate) extras: Extras,
    pub(crate) inputs: DrawnInputs,
    pub(crate) files: Arc<Files>,
    /// At its own point, since a sweep may vary which that is.
    pub(crate) is_baseline: bool,
    /// By outcome; `None` if the baseline was not run.
    pub(crate) differences: Option<Vec<Difference>>,
}

/// The outcomes in one class, ward or other group.
pub struct GroupResult<'a> {
    pub attribute: &'a str,
    pub group: &'a str,
    pub people: f64,
    /// For each of `BY_GROUP`, which starts with `infected`: the mean and its standard error.
    pub outcomes: Vec<(f64, f64)>,
}

impl GroupResult<'_> {
    pub fn infected_share(&self) -> f64 {
        self.outcomes[0].0 / self.people
    }
}

impl Results {
    /// The policies that were run, in the scenario's order, for each engine in turn.
    pub fn policies(&self) -> &[PolicyResult] {
        &self.policies
    }

    /// The policy of this name, if it was run; with several engines, on the first.
    pub fn policy(&self, name: &str) -> Option<&PolicyResult> {
        self.policies.iter().find(|policy| policy.name == name)
    }

    /// Settings that cannot act, and approximations that were made.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The results that share a point and an engine, and so their draws.
    pub(crate) fn groups(&self) -> impl Iterator<Item = &[PolicyResult]> {
        self.policies.chunk_by(PolicyResult::shares_draws_with)
    }

    pub(crate) fn varied_keys(&self) -> Vec<&str> {
        let mut keys = Vec::new();
        for (key, _) in self.policies.iter().flat_map(|result| &result.point) {
            if !keys.contains(&key.as_str()) {
                keys.push(key);
            }
        }
        keys
    }

    /// The options that made this study more than a comparison.
    pub(crate) fn options(&self) -> &[String] {
        match &self.kind {
            Kind::Comparison => &[],
            Kind::Sweep(options) | Kind::Search(Finding { options, .. }) => options,
        }
    }

    pub(crate) fn baseline_name(&self) -> &str {
        &self.settings.policies[self.settings.baseline].name
    }
}

impl PolicyResult {
    /// The policy's name in the scenario.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The engine that ran it.
    pub fn engine(&self) -> &str {
        self.engine
    }

    /// An outcome, such as `"infected"`, over all runs. `None` if there is no such outcome.
    pub fn summary(&self, outcome: &str) -> Option<Summary> {
        Outcome::named(outcome).map(|outcome| self.summarise(outcome))
    }

    /// An outcome in each run, in order; NaN where a run gives none.
    pub fn runs(&self, outcome: &str) -> Option<Vec<f64>> {
        Outcome::named(outcome).map(|outcome| self.values(outcome).collect())
    }

    /// This policy's outcome minus the baseline's. `None` if the baseline was not run.
    pub fn versus_baseline(&self, outcome: &str) -> Option<Difference> {
        self.difference(Outcome::named(outcome)?)
    }

    /// A result whose runs are still to be read in. `None` if there is no such engine.
    pub(crate) fn stored(
        name: &str,
        engine: &str,
        point: Point,
        is_deterministic: bool,
    ) -> Option<Self> {
        let engine = ENGINES.iter().find(|known| **known == engine)?;
        Some(Self {
            name: name.to_owned(),
            engine,
            point,
            batch: Arc::default(),
            is_deterministic,
            extras: Extras::default(),
            inputs: [].into(),
            files: Arc::default(),
            is_baseline: false,
            differences: None,
        })
    }

    pub(crate) fn by_group(&self) -> Vec<GroupResult<'_>> {
        let groups = self
            .files
            .attributes
            .iter()
            .flat_map(|attribute| attribute.groups.iter().map(move |group| (attribute, group)));
        let runs = self.batch.outcomes.len() as u128;
        let count = self.batch.by_group.len() / BY_GROUP.len();
        let estimate = |(sum, squares): &(u128, u128)| {
            let variance = (runs * squares - sum * sum) as f64 / (runs * runs * (runs - 1)) as f64;
            (*sum as f64 / runs as f64, variance.sqrt())
        };
        let results =
            groups.take(count).enumerate().map(|(index, (attribute, (group, people)))| {
                GroupResult {
                    attribute: &attribute.name,
                    group,
                    people: f64::from(*people),
                    outcomes: self.batch.by_group[index..]
                        .iter()
                        .step_by(count)
                        .map(estimate)
                        .collect(),
                }
            });
        results.collect()
    }

    pub(crate) fn shares_draws_with(&self, other: &Self) -> bool {
        self.engine == other.engine && self.point == other.point
    }

    pub(crate) fn difference(&self, outcome: Outcome) -> Option<Difference> {
        Some(self.differences.as_ref()?[outcome as usize])
    }

    pub(crate) fn values(&self, outcome: Outcome) -> impl Iterator<Item = f64> + '_ {
        // A run in which nobody passed the infection on has no r. If no run did, r is plainly 0.
        let never_spread = outcome == Outcome::R
            && self.batch.outcomes.iter().all(|run| run[Outcome::Transmissions] == 0.0);
        self.batch
            .outcomes
            .iter()
            .map(move |run| if never_spread && run[outcome].is_nan() { 0.0 } else { run[outcome] })
    }

    pub(crate) fn summarise(&self, outcome: Outcome) -> Summary {
        let summary = Summary::of(self.values(outcome));
        if self.is_deterministic { Summary { sd: 0.0, se: 0.0, ..summary } } else { summary }
    }

    pub(crate) fn minus(&self, other: &Self, outcome: Outcome) -> Difference {
        let difference = Difference::between(self.values(outcome), other.values(outcome));
        if self.is_deterministic { Difference { se: 0.0, ..difference } } else { difference }
    }
}

/// `policies` share their draws.
pub fn pair_with_baseline(policies: &mut [PolicyResult]) {
    let Some(baseline) = policies.iter().position(|policy| policy.is_baseline) else { return };
    for index in 0..policies.len() {
        let differences = Outcome::ALL
            .iter()
            .map(|&outcome| policies[index].minus(&policies[baseline], outcome))
            .collect();
        policies[index].differences = Some(differences);
    }
}
