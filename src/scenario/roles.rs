//! What a key is to someone who must decide: a choice, a price, or something that happens to them.

use super::document::overrides::split_path;
use super::treatments::Treatment;

/// Keys of a policy that say how people behave or how well a tool works. Nobody can just choose more.
const BEYOND_CONTROL: &str = "adherence refusers cooperation recall reach subscribed uptake share \
    daily_chance sensitivity sensitivity_by_day pool_sensitivity specificity detect_after_days \
    detect_from detect_days_before detection_limit linger_days against_infection against_severity \
    half_life_days";

pub fn is_a_choice(key: &str, treatments: &[Treatment]) -> bool {
    let path = split_path(key).unwrap_or_default();
    // The keys of a change may be dotted in turn.
    let rest = Vec::from_iter(path.iter().skip(2).flat_map(|part| part.split('.')));
    let is_beyond_control = |name: &&str| BEYOND_CONTROL.split_whitespace().any(|one| one == *name);
    match (path.first().map_or("", String::as_str), &rest[..]) {
        ("policies", ["changes", _, "set", "disease", ..]) => false,
        ("policies", ["changes", _, "set", measure @ ..] | measure) => match measure {
            ["self_report" | "vaccination", "delay_days", ..] | ["campaigns", _, "delay_days"] => {
                false
            }
            ["own", ..] => true,
            ["routine_tests" | "campaigns", _, own @ ..] | own => {
                !own.iter().any(is_beyond_control)
            }
        },
        ("test_types", [own, ..]) => ["capacity", "delay_days"].contains(own),
        // A daily course lasts as long as it is prescribed; any other, as long as it works.
        ("treatments", ["days"]) => {
            treatments.iter().any(|one| one.daily && ["*", &one.name].contains(&&*path[1]))
        }
        ("treatments", [own, ..]) => ["capacity", "stock", "ends_quarantine"].contains(own),
        _ => false,
    }
}

pub fn is_a_price(key: &str) -> bool {
    let path = split_path(key).unwrap_or_default();
    matches!(
        Vec::from_iter(path.iter().map(String::as_str))[..],
        ["costs", ..] | ["groups", _, "costs", ..] | ["test_types" | "treatments", _, "cost", ..]
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orders_are_choices_and_behaviour_is_not() {
        let choices = "policies.*.tracing.window_days policies.a.routine_tests.share.every_days \
            policies.a.changes.b.set.tracing.capacity policies.a.tests.delay_days \
            policies.a.changes.b.set.contacts.work.per_day treatments.drug.stock";
        let others = "disease.r0 days costs.test contacts.work.per_day policies.*.tracing.recall \
            policies.a.self_report.delay_days.mean policies.a.changes.b.set.disease.r0 \
            test_types.rapid.sensitivity test_types.rapid.cost policies.a.isolation.adherence";
        assert!(choices.split_whitespace().all(|key| is_a_choice(key, &[])));
        assert!(!others.split_whitespace().any(|key| is_a_choice(key, &[])));
    }
}
