//! What tests detect, when they are taken, and who refuses them.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::draft::{ACTING, Draft, Tables, does, finds_cases, has, quarantines, remove};
use super::{Extra, contacts::refusers, illness::times_onset, policies};

const REPORTS: &str = "policies.*.self_report";
const ROUTINES: &str = "policies.*.routine_tests.*";

pub const EXTRAS: &[Extra] = &[
    ("detection_limit", 0.85, detection_limit),
    ("detect_from", 0.3, |d| {
        let events =
            &["infectious", "onset"][..1 + usize::from(times_onset(&d.scenario["disease"]))];
        let tests = tests_in_use(d, |test| !has(test, "detection_limit"));
        d.set(tests, "detect_from", |dice| dice.pick(events));
    }),
    ("detect_days_before", 0.6, |d| {
        let tests = tests_in_use(d, |test| has(test, "detect_from"));
        d.set(tests, "detect_days_before", |dice| dice.whole(1, 3));
    }),
    ("self_report.before_contacts", 0.2, |d| d.set(d.all(REPORTS), "before_contacts", |_| true)),
    ("daily_chance", 0.2, |d| d.set(d.all(REPORTS), "daily_chance", |dice| dice.number(0.15, 0.7))),
    ("screening.before_contacts", 0.3, |d| d.set(screening(d), "before_contacts", |_| true)),
    ("screening.refusers", 0.25, |d| d.set(screening(d), "refusers", refusers)),
    ("routine_tests.before_contacts", 0.4, |d| {
        d.edit(d.all(ROUTINES), |dice, one| dice.sometimes(0.7, one, "before_contacts", |_| true));
    }),
    ("routine_tests.refusers", 0.25, |d| d.set(d.all(ROUTINES), "refusers", refusers)),
    ("while_awaiting", 0.7, while_awaiting),
    ("tests.refusers", 0.2, |d| {
        if !d.community.is_screened_in_bulk {
            d.set(d.measures("tests", |policy| !testers(policy).is_empty()), "refusers", refusers);
        }
    }),
    ("testing.changes", 0.12, change),
];

pub const POOL_EXTRAS: &[Extra] = &[("pool_sensitivity", 0.6, |d| {
    let tests = tests_taken_by(d, |measure| has(measure, "pool_size"));
    d.set(tests, "pool_sensitivity", |dice| match dice.whole(0, 7) {
        0 => json!(0),
        1..=2 => json!(format!("{}%", dice.whole(20, 70))),
        _ => json!(dice.number(0.2, 0.7)),
    });
})];

/// That of a bulk town is left as it is, since refusers or mornings would send it person by person.
fn screening(draft: &Draft) -> Tables {
    draft.tables("policies.*.screening", |_| !draft.community.is_screened_in_bulk)
}

fn routines(policy: &Value) -> impl Iterator<Item = &Value> {
    policy["routine_tests"].as_object().into_iter().flat_map(|all| all.values())
}

/// The measures of a policy that take tests.
fn testers(policy: &Value) -> Vec<&Value> {
    let (report, quarantine) = (&policy["self_report"], &policy["quarantine"]);
    let keys = ["daily_tests", "release_test_day", "test_days"];
    let tests_in_quarantine = quarantines(policy) && keys.iter().any(|key| has(quarantine, key));
    let acting = ACTING.iter().map(|&name| &policy[name]);
    let testers = routines(policy)
        .chain(policy.get("screening"))
        .chain((report["needs_test"] == true).then_some(report))
        .chain(tests_in_quarantine.then_some(quarantine))
        .chain(acting.filter(|measure| does(measure, "test") || has(measure, "backward_days")));
    testers.filter(|_| finds_cases(policy)).collect()
}

/// The pointer to the test that a measure takes, given that to its policy.
fn test_of(measure: &Value, policy: &str) -> String {
    measure["test"].as_str().map_or(format!("{policy}/tests"), |name| format!("/test_types/{name}"))
}

fn tests_taken_by(draft: &Draft, is_chosen: fn(&Value) -> bool) -> Tables {
    let at = |pointer: &str| draft.scenario.pointer(pointer).unwrap();
    let mut tests = BTreeSet::new();
    for policy in draft.all("policies.*") {
        let measures = testers(at(&policy)).into_iter().filter(|measure| is_chosen(measure));
        tests.extend(measures.map(|measure| test_of(measure, &policy)));
    }
    tests.into_iter().collect()
}

fn tests_in_use(draft: &Draft, keep: fn(&Value) -> bool) -> Tables {
    let mut tests = tests_taken_by(draft, |_| true);
    tests.retain(|test| keep(draft.scenario.pointer(test).unwrap()));
    tests
}

fn detection_limit(draft: &mut Draft) {
    if !draft.has("/disease/viral_load") {
        return;
    }
    draft.edit(tests_in_use(draft, |_| true), |dice, test| {
        if dice.happens(0.75) {
            remove(test, &["sensitivity_by_day", "detect_after_days", "linger_days"]);
            test["detection_limit"] = dice.number(2.0, 7.0).into();
        }
    });
}

fn while_awaiting(draft: &mut Draft) {
    let at = |pointer: &str| draft.scenario.pointer(pointer).unwrap();
    let mut routines = draft.all(ROUTINES);
    routines.retain(|routine| {
        let (policy, _) = routine.split_once("/routine_tests/").unwrap();
        has(at(&test_of(at(routine), policy)), "delay_days")
    });
    draft.set(routines, "while_awaiting", |_| true);
}

/// Moves a measure between morning and evening, or alters who refuses.
fn change(draft: &mut Draft) {
    let community = draft.community;
    draft.edit(draft.tables("policies.*", finds_cases), |dice, policy| {
        let mut choices = vec![json!({ "isolation": { "refusers": refusers(dice) } })];
        let is_free = !community.is_screened_in_bulk;
        for name in ["self_report", "screening"] {
            if has(policy, name) && (is_free || name != "screening") {
                let is_morning = has(&policy[name], "before_contacts");
                choices.push(json!({ name: { "before_contacts": !is_morning } }));
            }
        }
        if is_free && !testers(policy).is_empty() {
            choices.push(json!({ "tests": { "refusers": refusers(dice) } }));
        }
        let set = dice.pick(&choices);
        policy["changes"]["testing"] = policies::scheduled(dice, community, set);
    });
}
