//! Tracing and closures that come on late, or again, and take up the cases confirmed meanwhile.

use serde_json::{Value, json};

use super::draft::{Draft, finds_cases, has, is_changed};
use super::{Community, Extra, dice::Dice, policies};

pub const EXTRAS: &[Extra] = &[
    ("tracing.catch_up_days", 0.3, |d| catch_up(d, "tracing", policies::tracing)),
    ("closure.catch_up_days", 0.4, |d| {
        if d.community.has_places {
            catch_up(d, "closure", policies::closure);
        }
    }),
];

fn catch_up(draft: &mut Draft, name: &str, new_measure: fn(&mut Dice, &Community) -> Value) {
    let community = draft.community;
    // A town's run is too short to leave a gap after every `start_day`.
    if community.is_screened_in_bulk {
        return;
    }
    let policies =
        draft.tables("policies.*", |p| finds_cases(p) && !is_changed(p, name, "window_days"));
    draft.edit(policies, |dice, policy| {
        let start_day = policy["start_day"].as_u64().unwrap_or(1) as u32;
        // Late enough for there to be cases, and early enough for their contacts to matter.
        let on_day = dice.whole((start_day + 3).max(7), community.days - 4);
        let is_new = !has(policy, name);
        let mut measure = if is_new { new_measure(dice, community) } else { policy[name].clone() };
        measure["catch_up_days"] = dice.pick(&[1, 2, 3, 5, 8, 30]).into();
        // In a window of one day, no case who waited could count.
        if name == "closure" && measure["window_days"] == 1 {
            measure["window_days"] = dice.whole(2, 9).into();
        }
        let mut change = if dice.happens(0.25) {
            // These can turn it off and on many times.
            let side = if is_new { "above" } else { dice.pick(&["above", "below"]) };
            json!({ "when": "confirmed_yesterday", side: 1, "days": dice.whole(1, 4) })
        } else if is_new {
            json!({ "day": on_day })
        } else {
            let off_day = dice.whole(start_day, on_day - 2);
            json!({ "day": off_day, "days": on_day - off_day })
        };
        if is_new {
            change["set"][name] = measure;
        } else {
            change["set"][name] = false.into();
            policy[name] = measure;
        }
        policy["changes"][format!("late-{name}")] = change;
    });
}
