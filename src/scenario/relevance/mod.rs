//! Warnings for settings that are valid but cannot act, so that none is silently ignored. Those
//! about a single measure are in its own file.

mod policy;
mod scenario;
mod treatments;

use super::measures::measure::CommunityFacts;
use super::policy::Policy;
use super::settings::Settings;

pub fn warnings(
    settings: &Settings,
    policies: &[&Policy],
    community: CommunityFacts,
) -> Vec<String> {
    let mut warnings = [
        scenario::of_disease(settings, community),
        scenario::unused_parts(settings),
        treatments::warnings(settings),
    ]
    .concat();
    for policy in policies {
        let problems = policy::warnings(settings, policy, community);
        warnings.extend(
            problems.into_iter().map(|problem| format!("policy `{}`: {problem}", policy.name)),
        );
    }
    warnings
}
