//! Says when a daily share of few people is far from the whole number that it becomes.

use crate::contacts::Community;
use crate::scenario::{Amount, GroupSet, Policy, Settings};

/// The same error comes every day, so it does not average out.
const NOTABLE_ERROR: f64 = 0.1;

pub fn warnings(settings: &Settings, policy: &Policy, community: &Community) -> Vec<String> {
    let mut warnings = Vec::new();
    for stage in settings.stages_of(policy) {
        for (key, amount, groups) in daily_amounts(settings, stage) {
            let people = community.census.count(groups);
            let (exact, whole) = (amount.exact(people), amount.people(people));
            let warning = format!(
                "policy `{}`: {key} comes to {exact:.2} a day, which is rounded to {whole} on every day",
                policy.name
            );
            let is_notable = (f64::from(whole) - exact).abs() > NOTABLE_ERROR * exact;
            if is_notable && !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }
    warnings
}

/// Each with its key, and the people of whom it may be a share.
fn daily_amounts(settings: &Settings, policy: &Policy) -> Vec<(String, Amount, GroupSet)> {
    let own = [
        ("vaccination.per_day", policy.vaccination.as_ref().map(|spec| spec.per_day)),
        ("tests.capacity", policy.tests.capacity),
        ("tracing.capacity", policy.tracing.as_ref().and_then(|spec| spec.capacity)),
    ];
    let types = policy.tests_used().into_iter().flatten().map(|test| &settings.test_types[test]);
    let campaigns = policy.campaigns.iter();
    let of_everyone =
        (own.into_iter().map(|(key, amount)| (key.to_owned(), amount)))
            .chain(campaigns.map(|one| {
                (format!("campaigns.{}.per_day", one.name), Some(one.vaccination.per_day))
            }))
            .chain(types.map(|test| (format!("test_types.{}.capacity", test.name), test.capacity)))
            .filter_map(|(key, amount)| Some((key, amount?, GroupSet::EVERYONE)));
    let given = settings.treatments.iter().enumerate().filter(|(index, _)| policy.gives(*index));
    let doses = given.filter_map(|(_, one)| {
        Some((format!("treatments.{}.capacity", one.name), one.capacity?, GroupSet::EVERYONE))
    });
    let screening = policy
        .screening
        .as_ref()
        .map(|spec| ("screening.per_day".to_owned(), spec.per_day, spec.sampling.groups));
    of_everyone.chain(doses).chain(screening).collect()
}
