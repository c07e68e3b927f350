//! What could still come up, though no run so far has shown it.

use super::policy_result::PolicyResult;
use crate::engines::outcome::{Outcome, prices};
use crate::scenario::Settings;

/// After n runs, something that has not come up may still have a chance of this / n.
const UNSEEN: f64 = 3.0;
/// From this many runs on, a large outbreak that has not come up is no longer waited for.
const RUNS_FOR_AN_OUTBREAK: usize = 1000;
/// Fewer deaths than this, in all runs, say little of their rate.
const FEW_DEATHS: f64 = 10.0;

/// What it could add to the policy's mean. `settings` are those of its own point of a sweep.
pub fn harm(policy: &PolicyResult, goal: Outcome, settings: &Settings, population: f64) -> f64 {
    let has_cases = policy.values(Outcome::Infected).any(|infected| infected > 0.0);
    if policy.is_deterministic || !(has_cases || settings.has_later_arrivals()) {
        return 0.0;
    }
    let harm = outbreak(policy, goal, settings, population) + death(policy, goal, settings);
    harm * UNSEEN / policy.batch.outcomes.len() as f64
}

/// One that reaches everyone, beyond the largest so far.
fn outbreak(policy: &PolicyResult, goal: Outcome, settings: &Settings, population: f64) -> f64 {
    let spared = (population - policy.values(Outcome::Infected).fold(0.0, f64::max)).max(0.0);
    match goal {
        _ if policy.batch.outcomes.len() >= RUNS_FOR_AN_OUTBREAK => 0.0,
        Outcome::Infected => spared,
        Outcome::Cost => spared * cost_of_infection(policy, settings),
        _ => 1.0,
    }
}

/// Each part is as seen or as the scenario expects, if that is more: a few cases may all be mild.
fn cost_of_infection(policy: &PolicyResult, settings: &Settings) -> f64 {
    let (disease, infected) = (&settings.disease, policy.summarise(Outcome::Infected).mean);
    let ill_days = disease.symptomatic_days.as_ref().unwrap_or(&disease.infectious_days).mean();
    let hospital_days = disease.hospital.as_ref().map(|stay| stay.share.get() * stay.days.mean());
    let expected = |outcome| match outcome {
        Outcome::Infected => 1.0,
        Outcome::Deaths => highest_fatality(settings),
        Outcome::HospitalDays => hospital_days.unwrap_or(0.0),
        Outcome::SymptomaticDays => disease.symptomatic.get() * ill_days,
        Outcome::AsymptomaticDays => (1.0 - disease.symptomatic.get()) * ill_days,
        _ => 0.0,
    };
    let part = |(key, outcome, _): (&str, Outcome, f64)| {
        // With no infections, the first is NaN, and `max` gives the second.
        let each = (policy.summarise(outcome).mean / infected).max(expected(outcome));
        highest_price(settings, key) * each
    };
    let all = prices(&settings.costs).into_iter();
    all.filter(|(_, outcome, _)| outcome.measures_illness()).map(part).sum()
}

fn death(policy: &PolicyResult, goal: Outcome, settings: &Settings) -> f64 {
    let is_rare = policy.values(Outcome::Deaths).sum::<f64>() < FEW_DEATHS;
    let matters = goal == Outcome::Cost && highest_fatality(settings) > 0.0 && is_rare;
    if matters { highest_price(settings, "death") } else { 0.0 }
}

fn highest_fatality(settings: &Settings) -> f64 {
    let of_groups = settings.groups.iter().filter_map(|group| group.fatality);
    of_groups.fold(settings.disease.fatality.get(), |highest, chance| chance.get().max(highest))
}

/// Of this key of `costs`, in any group.
fn highest_price(settings: &Settings, key: &str) -> f64 {
    let usual = prices(&settings.costs).into_iter().map(|(key, _, price)| (key, price));
    let all = usual.chain(settings.own_prices().map(|own| (own.replaces, own.value)));
    all.filter(|(own, _)| *own == key).fold(0.0, |highest, (_, price)| price.max(highest))
}
