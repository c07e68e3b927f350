//! Other prices on stored runs. Every cost is a function of a run's other figures.

use std::sync::Arc;

use crate::engines::outcome::{Outcome, price_adjustment};
use crate::error::{Error, Result};
use crate::results::fit::Fit;
use crate::results::{Kind, PolicyResult, Results, details, pair_with_baseline};
use crate::scenario::{Scenario, Settings, Uncertain, is_a_price};

const RUN_AGAIN: &str = "use `ringfence run` with these prices";

/// `original` is the scenario that the results came from; `prices` are keys, with values.
pub fn reprice(
    mut results: Results,
    original: &Scenario,
    prices: &[(&str, &str)],
) -> Result<Results> {
    for (key, value) in prices {
        let refuse = |problem: &str, remedy: &str| {
            Err(Error::input(problem).at(format!("--set {key}={value}")).remedy(remedy))
        };
        if !is_a_price(key.trim()) {
            return refuse(
                "only prices can change without simulating again",
                "set keys under `costs`, or the price of a group, test type or treatment; or use `ringfence run`",
            );
        }
        if results.policies[0].point.iter().any(|(varied, _)| Scenario::replaces(key, varied)) {
            return refuse("the sweep varies this price", "set another, or sweep again");
        }
    }
    let repriced = |mut scenario: Scenario| {
        prices.iter().try_for_each(|(key, value)| scenario.set(key, value).map(drop))?;
        Ok::<_, Error>(scenario)
    };
    let first =
        if let Kind::Sweep(_) = results.kind { &results.policies[0].point[..] } else { &[] };
    results.settings = repriced(original.at(first)?)?.settings()?;
    let longer = results.longer.as_mut().map_or(&mut [][..], |longer| &mut longer.policies);
    for all in [&mut results.policies[..], longer] {
        for group in all.chunk_by_mut(|a, b| a.shares_draws_with(b)) {
            let stored = original.at(&group[0].point)?;
            let scenario = repriced(stored.clone())?;
            price(group, (&stored, &scenario), results.fit.as_deref(), results.population)?;
        }
    }
    (results.asked.daily, results.asked.transmissions) = (false, false);
    Ok(results)
}

fn units_among(details: &[String]) -> impl Iterator<Item = &String> {
    details.iter().filter(|name| name.starts_with(details::UNITS))
}

/// `group` shares its draws.
fn price(
    group: &mut [PolicyResult],
    (stored, scenario): (&Scenario, &Scenario),
    fit: Option<&Fit>,
    population: u32,
) -> Result<()> {
    let template = scenario.template()?;
    let (mut settings, uncertain) = (template.clone().at_medians()?, &template.uncertain);
    let has_units =
        units_among(&details::names(&settings, false)).eq(units_among(&group[0].details));
    if !has_units {
        refuse_new_adjustment(stored, scenario, &settings)?;
    }
    if group[0].is_deterministic && !uncertain.is_empty() {
        return Err(Error::input("uncertain prices need many runs, and the ODE stored one")
            .remedy(RUN_AGAIN));
    }
    let (runs, seed) = (0..group[0].batch.outcomes.len() as u32, settings.seed);
    let (before, kept) = (stored.template()?.uncertain, Arc::clone(&group[0].inputs));
    // Another version draws other values from the same seed, so only a new law is drawn from.
    let value = |input: &Uncertain, run: u32| {
        let old = before.iter().find(|old| old.name == input.name);
        let is_unchanged = old.is_some_and(|old| old.has_law_of(input));
        match kept.iter().find(|(name, _)| is_unchanged && *name == input.name) {
            Some((_, draws)) => draws[run as usize],
            None => input.quantile(Fit::level_in(fit, input, seed, run)),
        }
    };
    let drawn = Scenario::draw_inputs(uncertain, runs.clone(), value);
    for run in runs {
        if !uncertain.is_empty() {
            settings = template.with_values(|input| value(input, run))?;
        }
        for policy in group.iter_mut() {
            let batch = Arc::make_mut(&mut policy.batch);
            let outcomes = &mut batch.outcomes[run as usize];
            if let Some(units) = batch.details.get(run as usize).filter(|_| has_units) {
                outcomes[Outcome::PriceAdjustment] = price_adjustment(&settings, units);
            }
            let cost =
                outcomes.priced(&settings.costs, settings.population.size.unwrap_or(population));
            if cost.is_nan() && !outcomes[Outcome::Cost].is_nan() {
                return Err(Error::input("these prices need an outcome that was not stored")
                    .remedy(RUN_AGAIN));
            }
            outcomes[Outcome::Cost] = cost;
        }
    }
    for policy in group.iter_mut() {
        policy.inputs = drawn.clone();
        policy.is_baseline = policy.name == settings.policies[settings.baseline].name;
    }
    pair_with_baseline(group);
    Ok(())
}

/// Runs that did not count what the own prices are paid on know only what those added in all.
fn refuse_new_adjustment(
    stored: &Scenario,
    scenario: &Scenario,
    settings: &Settings,
) -> Result<()> {
    let written = |scenario: &Scenario, settings: &Settings| {
        let keys = settings
            .own_prices()
            .flat_map(|own| [settings.key_of(own), format!("costs.{}", own.replaces)]);
        Vec::from_iter(keys.map(|key| (scenario.value_of(&key), key)))
    };
    let (before, after) = (written(stored, &stored.settings()?), written(scenario, settings));
    let changed = after.iter().find(|one| !before.contains(one));
    match changed.or(before.iter().find(|one| !after.contains(one))) {
        None => Ok(()),
        Some((_, key)) => Err(Error::input(format!(
            "{key} cannot change without simulating again, because the runs did not count what each group, test type or treatment with a price of its own used"
        ))
        .remedy(RUN_AGAIN)),
    }
}
