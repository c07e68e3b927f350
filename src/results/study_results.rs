//! All that a study found.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fit::Fit;
use super::policy_result::{Point, PolicyResult};
use super::search_result::SearchResult;
use super::shard::Shard;
use crate::engines::outcome::Outcome;
use crate::scenario::{Day, Settings};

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
    pub(crate) longer: Option<Longer>,
    pub(crate) warnings: Vec<String>,
    /// A line for each input file, which says how it was read.
    pub(crate) readings: Vec<String>,
    pub(crate) kind: Kind,
    /// What the runs carry on from.
    pub(crate) fit: Option<Arc<Fit>>,
}

/// The first few runs again, carried on past the last day.
#[derive(Debug, Clone)]
pub struct Longer {
    pub extra_days: Day,
    /// One for each of the study's own results.
    pub policies: Vec<PolicyResult>,
}

impl Longer {
    /// Whether anyone can be infected after the last day.
    pub fn can_matter(settings: &Settings, policies: &[PolicyResult]) -> bool {
        settings.population.imports.is_some()
            || settings.population.arrival_day > Some(settings.days)
            || settings.strains.iter().any(|strain| strain.arrival.0 > settings.days)
            || policies.iter().any(|one| one.values(Outcome::StillGoing).any(|going| going > 0.0))
    }
}

/// What the options asked a study to run and keep.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Asked {
    /// In the scenario's order.
    pub policies: Vec<String>,
    pub daily: bool,
    pub transmissions: bool,
    /// The mark of a stored fit that was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<String>,
}

#[derive(Debug, Clone)]
pub enum Kind {
    Comparison,
    /// With its options, as typed.
    Sweep(Vec<String>),
    /// The winner's result comes first.
    Search(SearchResult),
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

    /// The most that any policy had.
    pub(crate) fn runs_of_each(&self) -> usize {
        self.policies.iter().map(|policy| policy.batch.outcomes.len()).max().unwrap_or(0)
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
            Kind::Sweep(options) | Kind::Search(SearchResult { options, .. }) => options,
        }
    }

    pub(crate) fn settings_at(&self, point: &Point) -> Cow<'_, Settings> {
        self.settings.at(point)
    }

    /// The days of a result's runs and its people, which a sweep may vary.
    pub(crate) fn extent_of(&self, result: &PolicyResult) -> (f64, f64) {
        let varied = result.point.iter().find(|(key, _)| key == "days");
        let days = varied.and_then(|(_, days)| days.as_f64()).unwrap_or(self.settings.days.into());
        (days, result.people_or(self.population))
    }

    /// The last day before the policies take over.
    pub(crate) fn today(&self) -> Day {
        self.fit.as_ref().map_or(0, |fit| fit.today.day)
    }

    pub(crate) fn baseline_name(&self) -> &str {
        &self.settings.policies[self.settings.baseline].name
    }
}
