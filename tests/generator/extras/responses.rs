//! The edges of responses and of watching.

use serde_json::{Value, json};

use super::draft::{ACTING, Draft, does, finds_cases, has, remove};
use super::{Extra, policies};

pub const EXTRAS: &[Extra] = &[
    ("response.no_cases", 0.25, without_cases),
    ("response.new_settings", 0.25, new_settings),
    ("monitor.test_days", 0.3, |d| {
        let lacks_them = |p: &Value| monitors(p) && !has(&p["quarantine"], "test_days");
        let days = [json!([0]), json!([2]), json!([0, 3])];
        d.set(d.measures("quarantine", lacks_them), "test_days", |dice| dice.pick(&days));
    }),
    // With no isolation period, only the rule against it stops a second confirmation.
    ("monitor.no_isolation", 0.25, |d| {
        if !d.community.is_screened_in_bulk {
            d.set(d.measures("isolation", monitors), "days", |_| 0);
        }
    }),
];

fn monitors(policy: &Value) -> bool {
    ACTING.iter().any(|&name| does(&policy[name], "monitor"))
}

/// It needs no way to find cases, so policies with none get a response too.
fn without_cases(draft: &mut Draft) {
    if draft.community.is_screened_in_bulk {
        return;
    }
    draft.set(
        draft.tables("policies.*", |policy| !finds_cases(policy)),
        "response",
        |dice| json!({ "action": dice.pick(&["quarantine", "monitor", "test"]) }),
    );
    draft.edit(draft.all("policies.*.response"), |_, response| {
        response["cases"] = 0.into();
        remove(response, &["window_days"]);
    });
}

/// Both its start and its end can bring a decision with no new case.
fn new_settings(draft: &mut Draft) {
    let community = draft.community;
    draft.edit(draft.tables("policies.*", |policy| has(policy, "response")), |dice, policy| {
        let delay_days = policy["response"]["delay_days"].as_u64().unwrap_or(0) + 1;
        let set = json!({ "response": { "delay_days": delay_days } });
        policy["changes"]["slower"] = policies::scheduled(dice, community, set);
    });
}
