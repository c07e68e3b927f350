//! Policies, and changes to them.

use serde_json::{Value, json};

use super::community::{BULK_PER_DAY, Community, GROUPS, TEST_TYPES};
use super::dice::Dice;

type Measure = fn(&mut Dice, &Community) -> Value;

/// Each with its chance of being on.
const MEASURES: [(&str, f64, Measure); 9] = [
    ("self_report", 0.8, self_report),
    ("screening", 0.45, screening),
    ("routine_tests", 0.4, routine_tests),
    ("tracing", 0.65, tracing),
    ("app", 0.5, app),
    ("bulletin", 0.45, bulletin),
    ("closure", 0.45, closure),
    ("lockdown", 0.25, lockdown),
    ("vaccination", 0.3, vaccination),
];

pub fn policy(dice: &mut Dice, community: &Community) -> Value {
    let mut policy = json!({
        "tests": tests(dice, community),
        "isolation": confinement(dice),
        "quarantine": confinement(dice),
    });
    dice.sometimes(0.2, &mut policy["isolation"], "until_recovered", |_| true);
    match dice.whole(0, 4) {
        0 => policy["quarantine"]["daily_tests"] = true.into(),
        1 => policy["quarantine"]["release_test_day"] = dice.whole(1, 4).into(),
        _ => {}
    }
    choose_test(dice, &mut policy["quarantine"]);
    for (name, chance, measure) in MEASURES {
        if community.has_places || !["bulletin", "closure"].contains(&name) {
            dice.sometimes(chance, &mut policy, name, |dice| measure(dice, community));
        }
    }
    if community.is_screened_in_bulk {
        policy["screening"] = json!({ "per_day": BULK_PER_DAY });
        choose_test(dice, &mut policy["screening"]);
    }
    dice.sometimes(0.3, &mut policy, "start_day", |dice| dice.whole(2, community.days / 2));
    for name in ["one", "two"] {
        if dice.happens(0.2) {
            policy["changes"][name] = change(dice, community, Some(&policy));
        }
    }
    policy
}

/// A change of this policy's, or else of the scenario's.
pub fn change(dice: &mut Dice, community: &Community, policy: Option<&Value>) -> Value {
    let (name, _, measure) = dice.pick(&MEASURES);
    let set = match (dice.whole(0, 5), policy) {
        (0, _) | (1..=2, None) => {
            let mut choices = vec![
                json!({ "weekdays": "mon, thu" }),
                json!({ "while_confined": 0.5, "recall": 0.5 }),
            ];
            match community.layers["layer0"]["kind"].as_str().unwrap() {
                "random" => choices.push(json!({ "per_day": 2 })),
                "places" | "matrix" => {}
                _ => choices.extend([0.0, 0.5].map(|chance| json!({ "daily_chance": chance }))),
            }
            json!({ "contacts": { "layer0": dice.pick(&choices) } })
        }
        (1, _) | (_, None) => json!({ "disease": { "transmission": community.unit_transmission } }),
        (2, _) => json!({ "quarantine": confinement(dice), "isolation": confinement(dice) }),
        (3 | 4, Some(policy)) if !policy[name].is_null() => json!({ name: false }),
        _ => json!({ name: measure(dice, community) }),
    };
    scheduled(dice, community, set)
}

/// A change that sets these values, on a day or on a trigger.
pub fn scheduled(dice: &mut Dice, community: &Community, set: Value) -> Value {
    let mut change = if dice.happens(0.5) {
        json!({ "day": dice.whole(2, community.days - 4) })
    } else {
        let counts =
            ["known_cases", "confirmed_yesterday", "confirmed_last_week", "in_hospital", "deaths"];
        let (side, level, until) = dice.pick(&[("above", 1, 1), ("above", 4, 2), ("below", 2, 3)]);
        let mut change = json!({ "when": dice.pick(&counts), side: level });
        dice.sometimes(0.5, &mut change, "until", |_| until);
        change
    };
    dice.sometimes(0.5, &mut change, "days", |dice| dice.whole(1, 7));
    change["set"] = set;
    change
}

fn choose_test(dice: &mut Dice, measure: &mut Value) {
    dice.sometimes(0.4, measure, "test", |dice| dice.pick(&TEST_TYPES));
}

fn tests(dice: &mut Dice, community: &Community) -> Value {
    let mut tests = community.test_quality(dice);
    if !community.is_screened_in_bulk {
        dice.sometimes(0.35, &mut tests, "capacity", |dice| dice.whole(4, 40));
    }
    dice.sometimes(0.3, &mut tests, "priority", |dice| {
        dice.shuffled(vec!["self_report", "quarantine", "screening", "tracing"]).join(", ")
    });
    tests
}

fn confinement(dice: &mut Dice) -> Value {
    let mut order = json!({ "days": dice.duration(2, 9) });
    dice.weaken(&mut order, &["adherence"]);
    dice.sometimes(0.25, &mut order, "restart", |_| false);
    order
}

fn self_report(dice: &mut Dice, _: &Community) -> Value {
    let mut report = json!({ "delay_days": dice.duration(0, 2), "needs_test": dice.happens(0.5) });
    dice.weaken(&mut report, &["share"]);
    choose_test(dice, &mut report);
    report
}

fn sampling(dice: &mut Dice, community: &Community, mut measure: Value) -> Value {
    choose_test(dice, &mut measure);
    dice.sometimes(0.3, &mut measure, "pool_size", |dice| dice.whole(2, 6));
    dice.sometimes(0.25, &mut measure, "weekdays", |dice| dice.pick(&["mon-fri", "tue, fri"]));
    if community.has_groups {
        dice.sometimes(0.3, &mut measure, "groups", |dice| dice.pick(&GROUPS));
    }
    measure
}

fn screening(dice: &mut Dice, community: &Community) -> Value {
    let per_day = format!("{}%", dice.whole(5, 40));
    sampling(dice, community, json!({ "per_day": per_day }))
}

fn routine_tests(dice: &mut Dice, community: &Community) -> Value {
    let mut routines = json!({});
    for name in &["one", "two"][..dice.whole(1, 2) as usize] {
        let every_days = if community.is_screened_in_bulk { 30 } else { dice.whole(1, 7) };
        routines[name] = sampling(dice, community, json!({ "every_days": every_days }));
    }
    routines
}

/// The keys that tracers, app and board share.
fn seeking(dice: &mut Dice) -> Value {
    let mut measure = json!({ "window_days": dice.whole(1, 5) });
    dice.weaken(&mut measure, &["cooperation", "recall"]);
    measure
}

fn time_limit(dice: &mut Dice, community: &Community, measure: &mut Value) {
    if community.has_file("contacts.csv") && !community.has_file("visits.csv") {
        dice.sometimes(0.5, measure, "min_minutes", |_| 15);
    }
}

pub fn tracing(dice: &mut Dice, community: &Community) -> Value {
    let mut tracing = seeking(dice);
    dice.weaken(&mut tracing, &["reach"]);
    time_limit(dice, community, &mut tracing);
    choose_test(dice, &mut tracing);
    dice.sometimes(0.5, &mut tracing, "delay_days", |dice| dice.duration(1, 2));
    dice.sometimes(0.5, &mut tracing, "depth", |dice| dice.pick(&[0.5, 1.5, 2.0, 2.0, 2.5]));
    dice.sometimes(0.25, &mut tracing, "action", |_| "test");
    dice.sometimes(0.2, &mut tracing, "recursive", |_| false);
    dice.sometimes(0.4, &mut tracing, "skip_confined", |_| true);
    dice.sometimes(0.2, &mut tracing, "backward_days", |dice| dice.whole(4, 9));
    dice.sometimes(0.25, &mut tracing, "capacity", |dice| dice.whole(1, 5));
    dice.sometimes(0.5, &mut tracing, "backlog_days", |dice| dice.whole(0, 3));
    tracing
}

fn app(dice: &mut Dice, community: &Community) -> Value {
    let mut app = seeking(dice);
    app["uptake"] = dice.number(0.7, 1.0).into();
    dice.sometimes(0.5, &mut app, "adherence", |dice| dice.pick(&[0.0, 0.3, 0.7]));
    time_limit(dice, community, &mut app);
    app
}

fn bulletin(dice: &mut Dice, _: &Community) -> Value {
    let mut bulletin = seeking(dice);
    dice.weaken(&mut bulletin, &["subscribed", "adherence"]);
    dice.sometimes(0.5, &mut bulletin, "delay_days", |dice| dice.duration(1, 2));
    bulletin
}

pub fn closure(dice: &mut Dice, community: &Community) -> Value {
    let mut closure = json!({
        "cases": dice.whole(1, 3),
        "window_days": dice.whole(1, 6),
        "delay_days": dice.whole(0, 2),
        "days": dice.whole(0, 6),
        "quarantine": dice.happens(0.6),
    });
    if community.layers["layer0"]["kind"] == "fixed-groups" {
        dice.sometimes(0.5, &mut closure, "layer", |_| "layer0");
    }
    closure
}

fn lockdown(dice: &mut Dice, _: &Community) -> Value {
    let on_off = json!({ "level": 0.1, "high": 0.8, "on": 5, "off": 3 });
    if dice.happens(0.5) { on_off } else { json!({ "level": dice.number(0.1, 0.6) }) }
}

pub fn vaccination(dice: &mut Dice, community: &Community) -> Value {
    let mut vaccination = json!({
        "per_day": dice.pick(&[json!(1), json!(3), json!("5%"), json!("20%")]),
        "start_day": dice.whole(1, 8),
        "delay_days": dice.whole(0, 3),
        "against_infection": dice.number(0.0, 0.9),
        "against_severity": dice.number(0.3, 1.0),
    });
    dice.weaken(&mut vaccination, &["uptake"]);
    dice.sometimes(0.3, &mut vaccination, "half_life_days", |dice| dice.whole(3, 10));
    if community.has_groups {
        dice.sometimes(0.4, &mut vaccination, "groups", |dice| {
            dice.pick(&["first", "rest, first"])
        });
    }
    vaccination
}
