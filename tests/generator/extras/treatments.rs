//! Treatments, for those at the start and for contacts.

use serde_json::{Value, json};

use super::draft::{ACTING, Draft, Tables, has, quarantines};
use super::{Extra, dice::Dice};

const ALL: &str = "treatments.*";

pub const EXTRAS: &[Extra] = &[
    ("against_infection", 0.4, |d| d.set(d.all(ALL), "against_infection", efficacy)),
    ("against_spread", 0.3, |d| d.set(d.all(ALL), "against_spread", efficacy)),
    ("against_symptoms", 0.45, |d| d.set(d.all(ALL), "against_symptoms", efficacy)),
    ("against_severity", 0.5, |d| {
        if d.has("/disease/fatality") || d.has("/disease/hospital") {
            d.set(d.all(ALL), "against_severity", efficacy);
        }
    }),
    ("treatments.days", 0.55, |d| d.set(d.all(ALL), "days", |dice| dice.whole(1, 9))),
    ("daily", 0.5, |d| d.set(offered(d, |one| has(one, "days")), "daily", |_| true)),
    ("treatments.uptake", 0.4, |d| d.set(offered(d, |_| true), "uptake", |d| d.number(0.3, 0.9))),
    ("treatments.delay_days", 0.4, |d| {
        d.set(offered(d, |_| true), "delay_days", |d| d.whole(1, 3))
    }),
    ("treatments.capacity", 0.3, |d| {
        let amounts = [json!(9), json!(20), json!("10%")];
        d.set(offered(d, |_| true), "capacity", |dice| dice.pick(&amounts));
    }),
    ("stock", 0.3, |d| {
        let amounts = [json!(15), json!(60), json!("40%")];
        d.set(offered(d, |_| true), "stock", |dice| dice.pick(&amounts));
    }),
    ("treatments.cost", 0.4, |d| d.set(offered(d, |_| true), "cost", |dice| dice.whole(5, 20))),
    ("costs.dose", 0.6, |d| {
        if !offered(d, |_| true).is_empty() {
            d.scenario["costs"]["dose"] = 4.into();
        }
    }),
    ("aborts", 0.5, |d| d.set(offered(d, |_| true), "aborts", efficacy)),
    ("ends_quarantine", 0.45, |d| {
        if !d.measures("quarantine", quarantines).is_empty() {
            d.set(offered(d, |_| true), "ends_quarantine", |_| true);
        }
    }),
    ("treatments.window_days", 0.55, |d| {
        let timed = offered(d, |one| has(one, "aborts") || has(one, "ends_quarantine"));
        d.set(timed, "window_days", |dice| dice.whole(0, 3));
    }),
];

fn efficacy(dice: &mut Dice) -> f64 {
    if dice.happens(0.2) { 1.0 } else { dice.number(0.3, 0.95) }
}

/// Names one of two treatments, and gives it one effect if it is new.
pub fn choose(draft: &mut Draft) -> &'static str {
    let name = draft.dice.pick(&["shot", "drug"]);
    let effect = draft.dice.pick(&["against_infection", "against_spread", "against_symptoms"]);
    let treatment = json!({ effect: efficacy(&mut draft.dice) });
    if !has(&draft.scenario["treatments"], name) {
        draft.scenario["treatments"][name] = treatment;
    }
    name
}

/// Those that a measure gives, and that pass `keep`.
fn offered(draft: &Draft, keep: fn(&Value) -> bool) -> Tables {
    let is_offered = |pointer: &String| {
        let name = pointer.trim_start_matches("/treatments/");
        let gives = |policy: &Value| ACTING.iter().any(|&one| policy[one]["treatment"] == name);
        !draft.tables("policies.*", gives).is_empty()
    };
    draft.tables(ALL, keep).into_iter().filter(is_offered).collect()
}
