//! Other prices on stored runs. Every cost is a function of a run's other outcomes.

use std::sync::Arc;

use crate::engines::outcome::Outcome;
use crate::error::{Error, Result};
use crate::results::fit::Fit;
use crate::results::{Kind, Results, pair_with_baseline};
use crate::scenario::{Scenario, Uncertain};

/// `original` is the scenario that the results came from; `prices` are keys under `costs`, with values.
pub fn reprice(
    mut results: Results,
    original: &Scenario,
    prices: &[(&str, &str)],
) -> Result<Results> {
    for (key, value) in prices {
        let refuse = |problem: &str, remedy: &str| {
            Err(Error::input(problem).at(format!("--set {key}={value}")).remedy(remedy))
        };
        if key.trim().split('.').next() != Some("costs") {
            return refuse(
                "only prices under `costs` can change without simulating again",
                "set keys under `costs`, or use `ringfence run`",
            );
        }
        if results.policies[0].point.iter().any(|(varied, _)| Scenario::replaces(key, varied)) {
            return refuse("the sweep varies this price", "set another, or sweep again");
        }
    }
    let priced_at = |point: &[(String, serde_json::Value)]| {
        let mut scenario = original.clone();
        point.iter().try_for_each(|(key, value)| scenario.set_json(key, value))?;
        prices.iter().try_for_each(|(key, value)| scenario.set(key, value).map(drop))?;
        Ok::<_, Error>(scenario)
    };
    results.settings = priced_at(if let Kind::Sweep(_) = results.kind {
        &results.policies[0].point
    } else {
        &[]
    })?
    .settings()?;
    for group in results.policies.chunk_by_mut(|a, b| a.shares_draws_with(b)) {
        let scenario = priced_at(&group[0].point)?;
        let (mut settings, template) = (scenario.settings()?, scenario.template()?);
        let uncertain = &template.uncertain;
        let mut stored = original.clone();
        group[0].point.iter().try_for_each(|(key, value)| stored.set_json(key, value))?;
        let [before, after] =
            [&stored, &scenario].map(|scenario| scenario.to_json()["costs"].clone());
        if let Some(key) = settings.replaced_prices().find(|&key| before[key] != after[key]) {
            return Err(Error::input(format!("costs.{key} cannot change without simulating again, because a group, test type or treatment has a price of its own for it")).remedy("use `ringfence run` with these prices"));
        }
        let runs = 0..group[0].batch.outcomes.len() as u32;
        if group[0].is_deterministic && !uncertain.is_empty() {
            return Err(Error::input("uncertain prices need many runs, and the ODE stored one")
                .remedy("use `ringfence run` with these prices"));
        }
        let (fit, seed) = (results.fit.as_deref(), settings.seed);
        let level = |input: &Uncertain, run| Fit::level_in(fit, input, seed, run);
        let drawn = Scenario::draw_inputs(uncertain, runs.clone(), level);
        for run in runs {
            if !uncertain.is_empty() {
                settings = template.with_values(|input| input.quantile(level(input, run)))?;
            }
            for policy in group.iter_mut() {
                let outcomes = &mut Arc::make_mut(&mut policy.batch).outcomes[run as usize];
                let size = settings.population.size.unwrap_or(results.population);
                let cost = outcomes.priced(&settings.costs, size);
                if cost.is_nan() && !outcomes[Outcome::Cost].is_nan() {
                    return Err(Error::input("these prices need an outcome that was not stored")
                        .remedy("use `ringfence run` with these prices"));
                }
                outcomes[Outcome::Cost] = cost;
            }
        }
        for policy in group.iter_mut() {
            policy.inputs = drawn.clone();
            policy.is_baseline = policy.name == settings.policies[settings.baseline].name;
        }
        pair_with_baseline(group);
    }
    (results.asked.daily, results.asked.transmissions) = (false, false);
    Ok(results)
}
