//! Says when a daily share of few people is far from the whole number that it becomes.

use crate::contacts::Community;
use crate::scenario::{Amount, GroupSet, Policy, Settings};

/// The same error comes every day, so it does not average out.
const NOTABLE_ERROR: f64 = 0.1;

pub fn warnings(settings: &Settings, policy: &Policy, community: &Community) -> Vec<String> {
    let mut warnings = Vec::new();
    for (key, amount, groups) in settings.stages_of(policy).into_iter().flat_map(daily_amounts) {
        let people = community.census.count(groups);
        let (exact, whole) = (amount.exact(people), amount.people(people));
        // A measure that comes to nobody at all has a warning of its own.
        let is_known = whole == 0 && groups == GroupSet::EVERYONE;
        let warning = format!(
            "policy `{}`: {key} comes to {exact:.2} a day, which is rounded to {whole} on every day",
            policy.name
        );
        if (f64::from(whole) - exact).abs() > NOTABLE_ERROR * exact
            && !is_known
            && !warnings.contains(&warning)
        {
            warnings.push(warning);
        }
    }
    warnings
}

/// Each with its key, and the people of whom it may be a share.
fn daily_amounts(policy: &Policy) -> impl Iterator<Item = (&'static str, Amount, GroupSet)> {
    let of_everyone = [
        ("vaccination.per_day", policy.vaccination.as_ref().map(|spec| spec.per_day)),
        ("tests.capacity", policy.tests.capacity),
        ("tracing.capacity", policy.tracing.and_then(|spec| spec.capacity)),
    ];
    let screening =
        policy.screening.map(|spec| ("screening.per_day", spec.per_day, spec.sampling.groups));
    let of_everyone = of_everyone.into_iter();
    of_everyone
        .filter_map(|(key, amount)| Some((key, amount?, GroupSet::EVERYONE)))
        .chain(screening)
}
