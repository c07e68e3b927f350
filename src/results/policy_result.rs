//! One policy's runs, at one point and on one engine.

use std::sync::Arc;

use super::batch::Batch;
use super::details;
use super::statistics::{Difference, Looks, Summary};
use crate::contacts::Files;
use crate::engines::Extras;
use crate::engines::outcome::{BY_GROUP, BY_STRAIN, Outcome};
use crate::engines::run::OF_STRAIN;
use crate::scenario::{DrawnInputs, EngineKind};

/// The varied keys, and their values.
pub type Point = Vec<(String, serde_json::Value)>;

/// The runs of one policy.
#[derive(Debug, Clone)]
pub struct PolicyResult {
    pub(crate) name: String,
    pub(crate) engine: EngineKind,
    pub(crate) point: Point,
    /// Shared with the checkpoint, while there is one.
    pub(crate) batch: Arc<Batch>,
    /// Its one run stands for any number.
    pub(crate) is_deterministic: bool,
    pub(crate) looks: Looks,
    pub(crate) extras: Extras,
    pub(crate) inputs: DrawnInputs,
    /// The names of its runs' details.
    pub(crate) details: Arc<[String]>,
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

impl PolicyResult {
    /// The population at its point of a sweep, which shows in its outcomes unless nobody is infected.
    pub(crate) fn people_or(&self, population: u32) -> f64 {
        let total = |outcome| self.values(outcome).sum::<f64>();
        let people = total(Outcome::Infected) / total(Outcome::InfectedShare);
        if people.is_finite() { people.round() } else { population.into() }
    }

    /// The policy's name in the scenario.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The engine that ran it.
    pub fn engine(&self) -> &str {
        self.engine.name()
    }

    /// An outcome, such as `"infected"` or `"by_strain.NAME.deaths"`, over all runs. `None` if there is no such outcome.
    pub fn summary(&self, outcome: &str) -> Option<Summary> {
        let of_strain = || self.runs(outcome).map(|runs| self.summary_of(runs.into_iter()));
        Outcome::named(outcome).map(|outcome| self.summarise(outcome)).or_else(of_strain)
    }

    /// An outcome in each run, in order; NaN where a run gives none.
    pub fn runs(&self, outcome: &str) -> Option<Vec<f64>> {
        let of_strain = || self.detail(outcome).filter(|_| outcome.starts_with(OF_STRAIN));
        Outcome::named(outcome).map(|outcome| self.values(outcome).collect()).or_else(of_strain)
    }

    /// The mean of a daily series, such as `"active"` or `"own.NAME"`, on each day from 0; NaN where
    /// no run gives one. `None` if there is no such series, or daily series were not kept.
    pub fn daily_mean(&self, series: &str) -> Option<Vec<f64>> {
        let bands = self.batch.bands.as_ref()?.series(series);
        (!bands.is_empty()).then(|| bands.iter().map(|band| band.mean()).collect())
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
        let engine = EngineKind::named(engine)?;
        Some(Self {
            name: name.to_owned(),
            engine,
            point,
            batch: Arc::default(),
            is_deterministic,
            looks: Looks::One,
            extras: Extras::default(),
            inputs: [].into(),
            details: [].into(),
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

    /// In each run; `None` if it was not kept.
    pub(crate) fn detail(&self, name: &str) -> Option<Vec<f64>> {
        let column = self.details.iter().position(|known| known == name)?;
        let in_run = |run: usize| self.batch.details.get(run)?.get(column).copied();
        (0..self.batch.outcomes.len()).map(in_run).collect()
    }

    /// Each strain's name, with a summary of each of `BY_STRAIN`. Empty if there is only one.
    pub(crate) fn by_strain(&self) -> Vec<(&str, [Summary; BY_STRAIN.len()])> {
        let names = self
            .details
            .iter()
            .filter_map(|name| name.strip_prefix(OF_STRAIN)?.strip_suffix(".infected"));
        let summary = |name, outcome| {
            self.summary_of(self.detail(&details::of_strain(name, outcome)).into_iter().flatten())
        };
        names.map(|name| (name, BY_STRAIN.map(|outcome| summary(name, outcome)))).collect()
    }

    /// In each run, if this input is uncertain.
    pub(crate) fn draws(&self, input: &str) -> Option<&[f64]> {
        self.inputs.iter().find(|(name, _)| name == input).map(|(_, draws)| &draws[..])
    }

    /// Of a figure from each of its runs.
    pub(crate) fn summary_of(&self, values: impl Iterator<Item = f64>) -> Summary {
        let summary = Summary { looks: self.looks, ..Summary::of(values) };
        if self.is_deterministic { Summary { sd: 0.0, se: 0.0, ..summary } } else { summary }
    }

    pub(crate) fn summarise(&self, outcome: Outcome) -> Summary {
        self.summary_of(self.values(outcome))
    }

    pub(crate) fn minus(&self, other: &Self, outcome: Outcome) -> Difference {
        let difference = Difference::between(self.values(outcome), other.values(outcome));
        let se = if self.is_deterministic { 0.0 } else { difference.se };
        Difference { se, looks: self.looks, ..difference }
    }

    /// Takes in the runs that follow its own. Its differences must then be found again.
    pub(crate) fn extend(&mut self, later: Self) {
        let joined = self.inputs.iter().zip(&*later.inputs);
        self.inputs = joined
            .map(|((name, ours), (_, theirs))| (name.clone(), [&ours[..], theirs].concat()))
            .collect();
        Arc::make_mut(&mut self.batch).extend(Arc::unwrap_or_clone(later.batch));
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
