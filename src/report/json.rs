//! The `--json` document and the manifest. NaN becomes null.

use serde_json::{Value, json};

use crate::engines::outcome::Outcome;
use crate::study::{PolicyResult, Results};

const FORMAT: u32 = 1;

pub fn results(results: &Results) -> Value {
    json!({ "format": FORMAT, "results": results.policies.iter().map(policy).collect::<Value>(), "warnings": results.warnings })
}

fn by_outcome(value: impl Fn(Outcome) -> Value) -> Value {
    Outcome::ALL.iter().map(|&outcome| (outcome.name(), value(outcome))).collect()
}

fn policy(policy: &PolicyResult) -> Value {
    let outcomes = by_outcome(|outcome| {
        let s = policy.summarise(outcome);
        json!({ "mean": s.mean, "sd": s.sd, "se": s.se, "q05": s.q05, "median": s.median, "q95": s.q95 })
    });
    let mut result = json!({ "policy": policy.name, "engine": policy.engine, "point": policy.point.iter().cloned().collect::<Value>(), "runs": policy.batch.outcomes.len(), "outcomes": outcomes });
    if let Some(exact) = policy.extras.exact {
        result["exact"] = json!({
            "lambda": exact.lambda,
            "active_at_end": { "mean": exact.mean, "variance": exact.variance, "paper_variance": exact.paper_variance },
            "extinct_by_end": exact.extinct_by_end,
            "extinct_ever": exact.extinct_ever,
        });
    }
    if let Some(differences) = &policy.differences {
        result["versus_baseline"] = by_outcome(|outcome| {
            let difference = differences[outcome as usize];
            json!({ "mean": difference.mean, "se": difference.se })
        });
    }
    result
}

pub fn manifest(results: &Results) -> Value {
    let inputs =
        results.inputs.iter().map(|(path, sha256)| json!({ "path": path, "sha256": sha256 }));
    json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "seed": results.settings.seed,
        "population": results.population,
        "policies": results.groups().next().unwrap_or_default().iter().map(PolicyResult::name).collect::<Value>(),
        "scenario": results.settings.resolved.root.to_json(),
        "inputs": inputs.collect::<Value>(),
        "warnings": results.warnings,
    })
}
