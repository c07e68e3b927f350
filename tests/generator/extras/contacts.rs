//! Actions, responses, and the terms of orders.

use serde_json::{Value, json};

use super::community::{GROUPS, TEST_TYPES};
use super::draft::{ACTING, Draft, does, finds_cases, has, is_changed};
use super::draft::{quarantines, quarantines_or_monitors};
use super::{Extra, dice::Dice, policies, treatments};

const RESPONSE: &str = "policies.*.response";

pub const EXTRAS: &[Extra] = &[
    ("response", 0.3, |d| {
        // It would go through a whole town on every evening.
        if !d.community.is_screened_in_bulk {
            d.set(d.tables("policies.*", finds_cases), "response", |_| json!({}));
        }
    }),
    ("response.cases", 0.6, |d| d.set(d.all(RESPONSE), "cases", |dice| dice.whole(2, 5))),
    ("response.window_days", 0.6, |d| {
        d.set(d.tables(RESPONSE, |r| has(r, "cases")), "window_days", |dice| dice.whole(1, 5));
    }),
    ("response.delay_days", 0.5, |d| d.set(d.all(RESPONSE), "delay_days", |dice| dice.whole(1, 3))),
    ("response.groups", 0.6, |d| {
        if d.community.has_groups {
            d.set(d.all(RESPONSE), "groups", |dice| dice.pick(&GROUPS));
        }
    }),
    ("response.action", 0.8, |d| action(d, "response")),
    ("tracing.action", 0.45, |d| action(d, "tracing")),
    ("closure.action", 0.55, closure_action),
    ("response.recursive", 0.5, |d| {
        let finds = |m: &Value| does(m, "monitor") || does(m, "test");
        let responses = d.measures("response", |p| ACTING.iter().any(|&name| finds(&p[name])));
        d.set(responses, "recursive", |_| false);
    }),
    ("response.changes", 0.15, response_change),
    ("isolation.refusers", 0.2, |d| d.set(d.measures("isolation", |_| true), "refusers", refusers)),
    ("quarantine.refusers", 0.2, |d| {
        d.set(d.measures("quarantine", quarantines_or_monitors), "refusers", refusers);
    }),
    ("from", 0.3, |d| {
        d.set(d.measures("quarantine", quarantines_or_monitors), "from", |_| "exposure");
    }),
    ("test_days", 0.25, |d| {
        let days = [json!([0]), json!([2]), json!([0, 3]), json!([1, 2, 5]), json!([4, 9])];
        d.set(d.measures("quarantine", quarantines), "test_days", |dice| dice.pick(&days));
    }),
    ("by_layer", 0.25, by_layer),
    ("exempt", 0.3, exempt),
];

pub fn refusers(dice: &mut Dice) -> f64 {
    dice.number(0.15, 0.6)
}

fn action(draft: &mut Draft, name: &str) {
    let is_steady = |p: &Value| !is_changed(p, name, "action") && p[name]["quarantine"] != false;
    for pointer in draft.measures(name, is_steady) {
        let mut measure = draft.scenario.pointer(&pointer).unwrap().clone();
        let dice = &mut draft.dice;
        let mut actions = Vec::new();
        while actions.is_empty() {
            let chances = [("treat", 0.55), ("quarantine", 0.45), ("monitor", 0.4), ("test", 0.45)];
            let mut is_named =
                |(action, chance)| dice.happens(chance) || measure["action"] == action;
            actions.extend(chances.into_iter().filter(|&one| is_named(one)).map(|one| one.0));
        }
        measure["action"] = dice.shuffled(actions).join(", ").into();
        if does(&measure, "test") && name != "tracing" {
            dice.sometimes(0.75, &mut measure, "test", |dice| dice.pick(&TEST_TYPES));
        }
        if does(&measure, "treat") {
            measure["treatment"] = treatments::choose(draft).into();
        }
        *draft.scenario.pointer_mut(&pointer).unwrap() = measure;
    }
}

/// Too few policies have a closure that reaches anyone, so those with none get one.
fn closure_action(draft: &mut Draft) {
    let community = draft.community;
    let lacks_one = |p: &Value| finds_cases(p) && !has(p, "closure") && community.has_places;
    draft.set(draft.tables("policies.*", lacks_one), "closure", |dice| {
        let mut closure = policies::closure(dice, community);
        closure["quarantine"] = true.into();
        closure
    });
    action(draft, "closure");
}

/// Turns a response off, or turns one on.
fn response_change(draft: &mut Draft) {
    let community = draft.community;
    let policies = draft.tables("policies.*", |p| finds_cases(p) && !community.is_screened_in_bulk);
    draft.edit(policies, |dice, policy| {
        let action = dice.pick(&["quarantine", "monitor", "monitor, test"]);
        let set = match has(policy, "response") {
            true => json!({ "response": false }),
            false => json!({ "response": { "cases": 2, "delay_days": 2, "action": action } }),
        };
        policy["changes"]["response"] = policies::scheduled(dice, community, set);
    });
}

/// The board and closures find people only in layers with places.
fn by_layer(draft: &mut Draft) {
    let layers = &draft.community.layers;
    let has_places = |layer: &Value| {
        layer["kind"] == "places"
            || layer["kind"] == "fixed-groups"
            || layer["path"] == "visits.csv"
    };
    draft.edit(draft.tables("policies.*", finds_cases), |dice, policy| {
        let orders =
            |name: &str| does(&policy[name], "quarantine") || does(&policy[name], "monitor");
        let by_meetings = has(policy, "app") || orders("tracing");
        let by_visits = has(policy, "bulletin") || orders("closure");
        let open = layers.iter().filter(|(_, l)| by_meetings || (by_visits && has_places(l)));
        let most = dice.whole(1, 2) as usize;
        for (name, _) in dice.shuffled(open.collect()).into_iter().take(most) {
            policy["quarantine"]["by_layer"][name]["days"] = dice.duration(0, 11);
        }
    });
}

fn exempt(draft: &mut Draft) {
    let (has_groups, has_vaccine) = (draft.community.has_groups, draft.has("/population/vaccine"));
    let policies = draft.tables("policies.*", |policy| finds_cases(policy) && quarantines(policy));
    draft.edit(policies, |dice, policy| {
        let treats = ACTING.iter().any(|&name| does(&policy[name], "treat"));
        let mut names = vec!["recovered"];
        names.extend((has_vaccine || treats || has(policy, "vaccination")).then_some("vaccinated"));
        names.extend(has_groups.then(|| dice.pick(&GROUPS)));
        let names = dice.shuffled(names);
        policy["quarantine"]["exempt"] =
            if dice.happens(0.4) { names[0].into() } else { names.into() };
    });
}
