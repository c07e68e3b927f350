//! Signs that a search was asked the wrong thing, or had too few runs, in words.

use super::aim::Aim;
use super::verdict::is_unbounded;
use crate::results::PolicyResult;
use crate::scenario::{Settings, is_a_choice};
use crate::study::varied_key::Variable;

pub fn on_question(aim: &Aim, variables: &[Variable], settings: &Settings) -> Vec<String> {
    let slips = aim.constraints.iter().filter_map(|limit| limit.slip(settings));
    let beyond_control =
        variables.iter().filter(|variable| !is_a_choice(&variable.key, &settings.treatments));
    let unchosen = beyond_control.map(|variable| {
        format!("the search treats {} as yours to choose. If it only happens to you, make it uncertain, or sweep it", variable.key)
    });
    slips.chain(unchosen).collect()
}

/// The quantiles that the winner's fresh runs cannot bound. They number `multiple` times `runs`.
pub fn on_quantiles(aim: &Aim, winner: &PolicyResult, multiple: u32) -> Vec<String> {
    let statistics = aim.constraints.iter().map(|limit| &limit.statistic).chain([&aim.goal]);
    statistics
        .filter(|statistic| is_unbounded(statistic, winner))
        .map(|statistic| {
            let known = winner.values(statistic.outcome).filter(|value| !value.is_nan()).count();
            format!(
                "{known} fresh runs say little about {}, which may be far from the figure shown: search again with --runs {} or more (its last stage uses {multiple} times that)",
                statistic.text,
                (statistic.fewest_runs() * winner.batch.outcomes.len()).div_ceil(known.max(1) * multiple as usize)
            )
        })
        .collect()
}

pub fn on_disagreement() -> String {
    "the search's stages, each on its own runs, disagreed, so it may have missed a better policy: search again with more runs".to_owned()
}
