//! The `--json` document and the manifest. NaN becomes null.

use rayon::prelude::*;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::finding::Finding;
use crate::engines::outcome::{BY_GROUP, BY_STRAIN, Outcome};
use crate::results::fit::{Estimate, Fit, FittedInput, Precision};
use crate::results::robustness::assess;
use crate::results::{Kind, PolicyResult, Results, SearchResult, Summary};

/// Fewer results are summarised in less time than it takes to start threads.
const LEAST_FOR_THREADS: usize = 16;
const AT_A_TIME: usize = 128;

pub const FORMAT: u32 = 1;

/// A result, and any chance of being best with its regret.
type Entry<'a> = (&'a PolicyResult, Option<(f64, Value)>);

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    #[serde(serialize_with = "some_at_a_time")]
    results: Vec<Entry<'a>>,
    #[serde(flatten)]
    rest: Value,
}

/// As values, all of a large sweep's would take eight times the memory of their text.
fn some_at_a_time<S: Serializer>(entries: &[Entry], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(entries.chunks(AT_A_TIME).flat_map(|some| -> Vec<Value> {
        if some.len() < LEAST_FOR_THREADS {
            some.iter().map(entry).collect()
        } else {
            some.par_iter().map(entry).collect()
        }
    }))
}

fn entry((result, standing): &Entry) -> Value {
    let mut entry = policy(result);
    if let Some((chance, regret)) = standing {
        entry["chance_best"] = (*chance).into();
        entry["expected_regret"] = regret.clone();
    }
    entry
}

pub fn results(results: &Results) -> String {
    // A shard may have no run of some points.
    let has_runs = |policy: &PolicyResult| !policy.batch.outcomes.is_empty();
    let with_runs = results.policies.iter().filter(|result| has_runs(result));
    let mut entries: Vec<Entry> = with_runs.map(|result| (result, None)).collect();
    let (mut influences, mut first, goal) = (Vec::new(), 0, results.goal());
    for group in results.groups().filter(|group| has_runs(&group[0])) {
        if let Some(robustness) = assess(group, goal) {
            for (entry, (chance, regret)) in entries[first..].iter_mut().zip(robustness.policies) {
                entry.1 = Some((chance, json!({ "mean": regret.mean, "se": regret.se })));
            }
            influences.extend(robustness.inputs.iter().map(|input| {
                json!({
                    "input": input.name, "engine": group[0].engine, "point": point(&group[0]), "value_of_knowing": input.value_of_knowing,
                    "best_when_low": input.best_when_low, "best_when_high": input.best_when_high,
                })
            }));
        }
        first += group.len();
    }
    let mut document = json!({ "warnings": results.warnings });
    if !results.readings.is_empty() {
        document["readings"] = json!(results.readings);
    }
    if let Some(found) = &results.fit {
        document["fit"] = fit(found);
    }
    if !influences.is_empty() {
        document["influences"] = influences.into();
    }
    if let Kind::Search(finding) = &results.kind {
        document["best"] = entries.first().filter(|_| finding.is_feasible).map(entry).into();
        document["search"] = search(finding);
    }
    match results.shard {
        Some(shard) => document["shard"] = json!(shard),
        None => document["finding"] = Finding::of(results).to_json(),
    }
    let whole = Document { format: FORMAT, results: entries, rest: document };
    serde_json::to_string_pretty(&whole).expect("its keys are all text")
}

fn fit(fit: &Fit) -> Value {
    let by_input = |estimate: fn(&FittedInput) -> Estimate| -> Value {
        fit.inputs.iter().map(|input| (input.name.clone(), json!(estimate(input)))).collect()
    };
    let uninformed =
        fit.inputs.iter().filter(|input| input.is_uninformed).map(|input| input.name.as_str());
    let confounded = fit.confounded.iter().map(
        |(one, other, correlation)| json!({ "inputs": [one, other], "correlation": correlation }),
    );
    let scores = fit
        .series
        .iter()
        .filter_map(|series| Some((series.data.name.clone(), json!(series.score?))));
    let Precision { repeats, particles, error, log_evidence_error, effective_draws, is_reliable } =
        fit.precision;
    json!({
        "inputs": by_input(|input| input.posterior), "log_evidence": fit.log_evidence, "reliable": is_reliable,
        "poor_fit": !fit.misfits.is_empty(), "problems": fit.faults(), "today": fit.today, "policy": fit.policy,
        "priors": by_input(|input| input.prior), "uninformed": uninformed.collect::<Value>(), "confounded": confounded.collect::<Value>(),
        "scores": scores.collect::<Value>(), "error": error, "log_evidence_error": log_evidence_error,
        "effective_draws": effective_draws, "repeats": repeats, "particles": particles,
    })
}

pub fn search(finding: &SearchResult) -> Value {
    let constraints = finding.verdicts.iter().map(|verdict| {
        json!({ "constraint": verdict.constraint, "value": verdict.value.0, "margin": verdict.value.1, "met": verdict.is_met, "sure": verdict.is_sure })
    });
    json!({
        "minimize": finding.goal, "value": finding.goal_value.0, "margin": finding.goal_value.1, "feasible": finding.is_feasible,
        "constraints": constraints.collect::<Value>(), "runners_up": finding.runners_up, "ahead": finding.ahead, "candidates": finding.candidates, "runs_used": finding.runs_used,
    })
}

pub fn point(policy: &PolicyResult) -> Value {
    policy.point.iter().cloned().collect()
}

fn by_outcome(value: impl Fn(Outcome) -> Value) -> Value {
    Outcome::ALL.iter().map(|&outcome| (outcome.name(), value(outcome))).collect()
}

fn policy(policy: &PolicyResult) -> Value {
    let figures = |s: Summary| json!({ "mean": s.mean, "sd": s.sd, "se": s.se, "q05": s.q05, "median": s.median, "q95": s.q95 });
    let outcomes = by_outcome(|outcome| figures(policy.summarise(outcome)));
    let mut result = json!({ "policy": policy.name, "engine": policy.engine, "point": point(policy), "runs": policy.batch.outcomes.len(), "outcomes": outcomes });
    if !policy.batch.by_group.is_empty() {
        let groups = policy.by_group().into_iter().map(|group| {
            let mut entry = json!({ "attribute": group.attribute, "group": group.group, "people": group.people as u64 });
for ((outcome, _), (mean, se)) in BY_GROUP.iter().zip(group.outcomes) { entry[outcome.name()] = json!({ "mean": mean, "se": se }); }
entry
        });
        result["groups"] = groups.collect();
    }
    for (name, summaries) in policy.by_strain() {
        let named =
            BY_STRAIN.iter().zip(summaries).map(|(outcome, one)| (outcome.name(), figures(one)));
        result["strains"][name] = named.collect();
    }
    add_closed_forms(&mut result, policy);
    add_differences(&mut result, policy);
    result
}

pub fn add_closed_forms(entry: &mut Value, policy: &PolicyResult) {
    if let Some(exact) = policy.extras.exact {
        entry["exact"] = json!({
            "lambda": exact.lambda,
            "active_at_end": { "mean": exact.mean, "variance": exact.variance, "paper_variance": exact.paper_variance },
            "extinct_by_end": exact.extinct_by_end,
            "extinct_ever": exact.extinct_ever,
        });
    }
}

pub fn add_differences(entry: &mut Value, policy: &PolicyResult) {
    if let Some(differences) = &policy.differences {
        entry["versus_baseline"] = by_outcome(|outcome| {
            let difference = differences[outcome as usize];
            json!({ "mean": difference.mean, "se": difference.se })
        });
    }
}
