//! More vaccines, and later doses.

use serde_json::{Value, json};

use super::draft::{Draft, has};
use super::{Extra, policies};

pub const EXTRAS: &[Extra] = &[
    ("campaigns", 0.35, campaigns),
    ("campaigns.changes", 0.45, change),
    ("campaigns.exempt", 0.3, |d| {
        let lacks_it = |p: &Value| has(p, "campaigns") && !has(&p["quarantine"], "exempt");
        d.set(d.measures("quarantine", lacks_it), "exempt", |_| "vaccinated");
    }),
];

fn campaigns(draft: &mut Draft) {
    let community = draft.community;
    draft.edit(draft.all("policies.*"), |dice, policy| {
        let mut doses =
            dice.pick(&[&[1][..], &[1, 1], &[1, 2], &[1, 1, 2], &[1, 2, 2], &[1, 2, 3]]);
        // `vaccination` can give the first.
        if has(policy, "vaccination") && doses.len() > 1 && dice.happens(0.6) {
            doses = &doses[1..];
        }
        for (name, dose) in ["one", "two", "three"].into_iter().zip(dice.shuffled(doses.to_vec())) {
            let mut campaign = policies::vaccination(dice, community);
            if dose > 1 {
                campaign["dose"] = dose.into();
                campaign["after_days"] = dice.whole(1, 5).into();
            }
            policy["campaigns"][name] = campaign;
        }
    });
}

/// Turns campaigns off, describes one anew, or adds one.
fn change(draft: &mut Draft) {
    let community = draft.community;
    draft.edit(draft.tables("policies.*", |policy| has(policy, "campaigns")), |dice, policy| {
        let campaigns = match dice.whole(0, 5) {
            0 => json!(false),
            1 | 2 => json!({ "one": false }),
            3 | 4 => json!({ "one": policies::vaccination(dice, community) }),
            _ => json!({ "late": policies::vaccination(dice, community) }),
        };
        let set = json!({ "campaigns": campaigns });
        policy["changes"]["campaigns"] = policies::scheduled(dice, community, set);
    });
}
