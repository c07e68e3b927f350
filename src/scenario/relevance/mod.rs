//! Warnings for settings that are valid but cannot act, so that none is silently ignored, or that
//! are unlikely to be meant. Those about a single measure are in its own file.

mod idealised;
mod library;
mod policy;
mod scenario;
mod slips;
mod strains;
mod treatments;

pub use idealised::Ideal;

use super::measures::measure::CommunityFacts;
use super::policy::Policy;
use super::settings::Settings;

pub fn warnings(
    settings: &Settings,
    policies: &[&Policy],
    community: CommunityFacts,
) -> Vec<String> {
    let mut warnings = [
        slips::warnings(settings, community.population),
        library::warnings(settings),
        scenario::of_disease(settings, community),
        scenario::unused_parts(settings),
        strains::warnings(settings, community.population),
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
