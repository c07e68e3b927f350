//! Refuses a study that would take more memory than a shared server should give it.

use serde_json::Value;

use super::limits::{
    MOST_LAYERS, MOST_LINKS, MOST_PEOPLE, MOST_PLACES, MOST_RESULTS, MOST_RUNS, MOST_STAGES,
    RESULT_BYTES,
};
use crate::engines::daily::SERIES;
use crate::engines::outcome::{BY_STRAIN, Outcome};
use crate::error::{Error, Result};
use crate::report::numbers::plain;
use crate::scenario::{EngineKind, GraphShape, LayerKind, Scenario, Settings};

const ELSEWHERE: &str = "or download the scenario and run it from the command line";
/// A cell of a daily series is a histogram, which stops growing at about this many bins.
const TYPICAL_BINS: f64 = 64.0;
/// A study has one fit, whose draws take fresh luck on some of their days.
const FIT_BYTES_A_DAY: f64 = 30e3;

/// What a study will hold when it is done.
#[derive(Debug, Clone, Copy, Default)]
pub struct Workload {
    results: f64,
    runs: f64,
    pub bytes: f64,
}

fn over(amount: f64, limit: f64, what: &str) -> Option<String> {
    (amount > limit)
        .then(|| format!("{} {what} is over the app's limit of {}", plain(amount), plain(limit)))
}

impl Workload {
    /// Adds the results of one comparison, with this many runs of each policy in each of its `repeats`.
    pub fn add(
        &mut self,
        settings: &Settings,
        is_random: bool,
        (runs, repeats): (u32, f64),
        daily: bool,
    ) -> Result<()> {
        let policies = settings.policies.len() as f64;
        for engine in &settings.engines {
            let runs = if is_random || *engine != EngineKind::Ode { f64::from(runs) } else { 1.0 };
            let series = SERIES.len() + 2 * settings.strain_names().count();
            let cells = f64::from(settings.days + 1) * series as f64 * f64::from(daily);
            // Each figure is held once as a number, and perhaps once as text to download.
            let figures = Outcome::ALL.len() + BY_STRAIN.len() * settings.strain_names().count();
            let run_bytes = runs * repeats * figures as f64 * 24.0;
            let day_bytes = cells * (150.0 + 24.0 * runs.min(TYPICAL_BINS));
            self.results += policies;
            self.runs += policies * runs * repeats;
            self.bytes += policies * (20_000.0 + run_bytes + day_bytes);
        }
        if !settings.observed.is_empty() && self.results <= policies {
            self.bytes += FIT_BYTES_A_DAY * f64::from(settings.days);
        }
        let mebibytes = |bytes: f64| (bytes / f64::from(1 << 20)).ceil();
        over(self.results, MOST_RESULTS, "results (policies x points)")
            .or_else(|| over(self.runs, MOST_RUNS, "runs in all"))
            .or_else(|| over(mebibytes(self.bytes), mebibytes(RESULT_BYTES), "MiB of results"))
            .map_or(Ok(()), |message| {
                Err(Error::input(message)
                    .remedy(format!("use fewer runs, days, policies or points, {ELSEWHERE}")))
            })
    }
}

/// The largest number under any key of this name, at any depth: a timed change may set it too.
fn largest(value: &Value, name: &str, is_below: bool) -> f64 {
    let entries = value.as_object().into_iter().flatten();
    let below = entries
        .map(|(key, value)| largest(value, name, is_below || key.rsplit('.').next() == Some(name)));
    below.fold(value.as_f64().filter(|_| is_below).unwrap_or(0.0), f64::max)
}

fn members(table: &Value) -> impl Iterator<Item = &Value> {
    table.as_object().into_iter().flat_map(|table| table.values())
}

/// At most: each dated change starts and ends, and each with a threshold is in force or not.
fn stages(written: &Value) -> f64 {
    let of_policy = |policy: &Value| {
        let changes = members(&written["changes"]).chain(members(&policy["changes"]));
        let (watched, dated): (Vec<_>, Vec<_>) =
            changes.partition(|change| change.get("when").is_some());
        let has_start = ["start_day", "start_date"].iter().any(|key| policy.get(key).is_some());
        (1 + 2 * dated.len() + usize::from(has_start)) as f64 * (watched.len() as f64).exp2()
    };
    // A policy that never changes shares the scenario's layers.
    let of_changing = members(&written["policies"]).map(of_policy).filter(|&stages| stages > 1.0);
    of_changing.sum::<f64>().max(of_policy(&Value::Null))
}

/// Merely reading a scenario takes memory for its layers, in each stage of each policy.
pub fn check_as_written(scenario: &Scenario) -> Result<()> {
    let written = scenario.spelt_out().to_json();
    let (layers, stages) = (members(&written["contacts"]).count() as f64, stages(&written));
    over(layers, MOST_LAYERS as f64, "layers in `contacts`")
        .or_else(|| over(stages, MOST_STAGES, "combinations of `changes`"))
        .or_else(|| over(largest(&written, "count", false) * stages, MOST_PLACES, "places"))
        .map_or(Ok(()), |message| {
            Err(Error::input(message).remedy(format!("use fewer, {ELSEWHERE}")))
        })
}

pub fn check_community(settings: &Settings) -> Result<()> {
    if settings.engines == [EngineKind::Ode] {
        return Ok(());
    }
    let people = f64::from(settings.population.size.unwrap_or(0));
    if let Some(message) = over(people, MOST_PEOPLE, "people in `population.size`") {
        let remedy = format!("use fewer people or the ode engine, {ELSEWHERE}");
        return Err(settings.fault(&["population", "size"], message, remedy));
    }
    check_links(settings, people)
}

/// `people` may come from a file, and so be known only once that is read.
pub fn check_links(settings: &Settings, people: f64) -> Result<()> {
    // A run holds every graph that a timed change may switch to.
    let stages = settings.timelines.iter().flatten().flat_map(|timeline| &timeline.stages);
    let mut graphs = Vec::new();
    for layer in
        settings.layers.iter().chain(stages.filter_map(|stage| stage.layers.as_ref()).flatten())
    {
        if let LayerKind::Graph { shape, .. } = &layer.kind
            && !graphs.contains(&(&layer.name, layer.among, shape))
        {
            graphs.push((&layer.name, layer.among, shape));
        }
    }
    let degrees = graphs.iter().map(|(.., shape)| stored_degree(shape));
    over(people * degrees.sum::<f64>() / 2.0, MOST_LINKS, "links in `contacts`").map_or(
        Ok(()),
        |message| {
            Err(settings.fault(
                &["contacts"],
                message,
                format!("use fewer people or links, {ELSEWHERE}"),
            ))
        },
    )
}

/// The links that are kept in memory for each person.
fn stored_degree(shape: &GraphShape) -> f64 {
    match shape {
        GraphShape::ErdosRenyi { mean_degree } | GraphShape::ScaleFree { mean_degree } => {
            *mean_degree
        }
        GraphShape::SmallWorld(world) => {
            f64::from(2 * world.radius * (world.radius + 1) + 2 * world.long_links)
        }
        GraphShape::Degrees(weights) => weights.mean_of(f64::from),
        _ => 0.0,
    }
}
