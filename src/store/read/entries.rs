//! What the manifest says of each result and of a search. `None` is a manifest that is incomplete.

use serde::Deserialize;
use serde_json::Value;

use crate::engines::Exact;
use crate::engines::outcome::Outcome;
use crate::results::statistics::Looks;
use crate::results::{Difference, PolicyResult, SearchResult, Verdict};
use crate::scenario::Day;
use crate::study::search::Statistic;

pub fn texts(list: &Value) -> Vec<String> {
    Vec::deserialize(list).unwrap_or_default()
}

/// JSON has null for NaN.
fn figure(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// Each result, still without its runs, and how many it has. Only a shard's may have none.
pub fn results(
    manifest: &Value,
    baseline: &str,
    is_shard: bool,
) -> Option<Vec<(PolicyResult, usize)>> {
    let read = |entry: &Value| {
        let runs = usize::deserialize(&entry["runs"]).ok().filter(|&runs| runs > 0 || is_shard)?;
        let mut result = PolicyResult::stored(
            entry["policy"].as_str()?,
            entry["engine"].as_str()?,
            entry["point"].as_object()?.clone().into_iter().collect(),
            entry["deterministic"].as_bool()?,
        )?;
        result.is_baseline = entry["baseline"].as_bool().unwrap_or(result.name == baseline);
        result.extras.exact = entry.get("exact").map(exact);
        result.differences = entry.get("versus_baseline").map(|by_outcome| {
            let difference = |stored: &Value| Difference {
                mean: figure(&stored["mean"]),
                se: figure(&stored["se"]),
                runs,
                looks: Looks::One,
            };
            Outcome::ALL.iter().map(|outcome| difference(&by_outcome[outcome.name()])).collect()
        });
        Some((result, runs))
    };
    let entries: Vec<_> =
        manifest["results"].as_array()?.iter().map(read).collect::<Option<_>>()?;
    let is_even = entries
        .windows(2)
        .all(|pair| pair[0].1 == pair[1].1 || !pair[0].0.shares_draws_with(&pair[1].0));
    (is_even && !entries.is_empty()).then_some(entries)
}

/// The extra days, and the same results with the number of their longer runs.
pub fn longer(
    stored: &Value,
    results: &[(PolicyResult, usize)],
) -> Option<(Day, Vec<(PolicyResult, usize)>)> {
    let runs = Vec::<usize>::deserialize(&stored["runs"]).ok()?;
    let fits = runs.len() == results.len()
        && runs.iter().zip(results).all(|(runs, (_, most))| (1..=*most).contains(runs));
    let entries = results.iter().map(|(result, _)| result.clone()).zip(runs).collect();
    let extra_days = u16::deserialize(&stored["extra_days"]).ok().filter(|_| fits)?;
    Some((extra_days.into(), entries))
}

fn exact(stored: &Value) -> Exact {
    let at_end = &stored["active_at_end"];
    Exact {
        lambda: figure(&stored["lambda"]),
        mean: figure(&at_end["mean"]),
        variance: figure(&at_end["variance"]),
        paper_variance: figure(&at_end["paper_variance"]),
        extinct_by_end: figure(&stored["extinct_by_end"]),
        extinct_ever: figure(&stored["extinct_ever"]),
    }
}

pub fn finding(manifest: &Value, scenario: String) -> Option<SearchResult> {
    let (search, results) = (&manifest["search"], manifest["results"].as_array()?.len());
    let value = |stored: &Value| (figure(&stored["value"]), figure(&stored["margin"]));
    let verdict = |stored: &Value| {
        Some(Verdict {
            constraint: stored["constraint"].as_str()?.to_owned(),
            value: value(stored),
            is_met: stored["met"].as_bool()?,
            is_sure: stored["sure"].as_bool()?,
        })
    };
    let indexes = |name: &str| {
        let indexes = Vec::<usize>::deserialize(&search[name]).ok();
        indexes.filter(|indexes| indexes.iter().all(|&index| index < results))
    };
    let goal = Statistic::parse(search["minimize"].as_str()?).ok()?;
    Some(SearchResult {
        options: texts(&manifest["options"]),
        goal: goal.text,
        goal_outcome: goal.outcome,
        goal_value: value(search),
        is_feasible: search["feasible"].as_bool()?,
        verdicts: search["constraints"].as_array()?.iter().map(verdict).collect::<Option<_>>()?,
        runners_up: indexes("runners_up")?,
        ahead: indexes("ahead")?,
        scenario,
        candidates: usize::deserialize(&search["candidates"]).ok()?,
        runs_used: search["runs_used"].as_u64()?,
    })
}
