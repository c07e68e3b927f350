//! The main job: run every policy on the same luck, and compare them with the baseline.

use super::batch::{Progress, on_threads, run_batches};
use super::results::{PolicyResult, Results};
use crate::contacts::Community;
use crate::engines::outcome::Outcome;
use crate::engines::{self, Request};
use crate::error::{Error, Result, suggest};
use crate::scenario::relevance::{self, Context};
use crate::scenario::{Policy, Scenario, Settings};

/// A run's row of outcomes takes about 200 bytes.
const MOST_ROWS: u64 = 20_000_000;

/// How to run a scenario. None of these changes any figure.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The policies to run; all of them if empty.
    pub policies: Vec<String>,
    /// The number of threads; one for each core if `None`.
    pub threads: Option<usize>,
    /// Keep daily series, which `daily.csv` and the report's curves need. On by default.
    pub daily: bool,
    /// Keep a log of every infection, for `transmissions.csv`.
    pub transmissions: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { policies: Vec::new(), threads: None, daily: true, transmissions: false }
    }
}

/// Runs the scenario's policies and compares them.
pub fn run(scenario: &Scenario, options: &Options) -> std::result::Result<Results, Error> {
    compare(scenario, options, &())
}

pub fn compare(scenario: &Scenario, options: &Options, progress: &dyn Progress) -> Result<Results> {
    let settings = scenario.settings()?;
    let policies = select(&settings, &options.policies)?;
    let rows = u64::from(settings.runs) * policies.len() as u64;
    if rows > MOST_ROWS {
        return Err(settings.fault(
            &["runs"],
            format!("{rows} runs in all is over the limit of {MOST_ROWS}"),
            "use fewer runs or policies",
        ));
    }
    let community = Community::prepare(&settings)?;
    let mut warnings = Vec::from_iter(scenario.reading_warning());
    warnings.extend(relevance::warnings(
        &settings,
        &policies,
        &Context { population: community.size, has_places: community.has_places() },
    ));
    let request = Request {
        settings: &settings,
        community: &community,
        policies: &policies,
        log_infections: options.transmissions,
    };
    let engine = engines::prepare(&request, &mut warnings)?;
    warnings.iter().for_each(|warning| progress.warn(warning));
    progress.expect(rows);
    let batches = on_threads(options.threads, || {
        run_batches(&*engine, policies.len(), 0..settings.runs, options.daily, progress)
    })?;
    drop(engine);

    let result = |(policy, batch): (&&Policy, _)| PolicyResult {
        name: policy.name.clone(),
        engine: settings.engine,
        batch,
        differences: None,
    };
    let mut policies: Vec<PolicyResult> = policies.iter().zip(batches).map(result).collect();
    pair_with_baseline(&mut policies, &settings.policies[settings.baseline].name);
    Ok(Results {
        settings,
        population: community.size,
        ids: community.ids,
        inputs: community.inputs,
        policies,
        warnings,
    })
}

fn select<'a>(settings: &'a Settings, wanted: &[String]) -> Result<Vec<&'a Policy>> {
    let names = || settings.policies.iter().map(|policy| policy.name.as_str());
    if let Some(unknown) = wanted.iter().find(|name| names().all(|known| known != *name)) {
        return Err(Error::input(format!("there is no policy `{unknown}`"))
            .at(&settings.resolved.name)
            .remedy(suggest(unknown, names())));
    }
    Ok(settings
        .policies
        .iter()
        .filter(|policy| wanted.is_empty() || wanted.contains(&policy.name))
        .collect())
}

fn pair_with_baseline(policies: &mut [PolicyResult], baseline: &str) {
    let Some(baseline) = policies.iter().position(|policy| policy.name == baseline) else { return };
    for index in 0..policies.len() {
        let differences = Outcome::ALL
            .iter()
            .map(|&outcome| policies[index].minus(&policies[baseline], outcome))
            .collect();
        policies[index].differences = Some(differences);
    }
}
