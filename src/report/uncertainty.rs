//! What uncertain inputs do to the choice, in tables.

use super::numbers::{give_or_take, percent, plain};
use super::table::Table;
use crate::engines::outcome::Outcome;
use crate::results::PolicyResult;
use crate::results::robustness::assess;

/// Empty without uncertain inputs.
pub fn tables(group: &[PolicyResult], goal: Outcome) -> Vec<Table> {
    let Some(robustness) = assess(group, goal) else { return Vec::new() };
    let standing = group.iter().zip(&robustness.policies).map(|(policy, (chance, regret))| {
        vec![policy.name.clone(), percent(*chance), give_or_take(regret.mean, regret.margin())]
    });
    let influence = robustness.inputs.iter().map(|input| {
        vec![
            input.name.to_owned(),
            plain(input.value_of_knowing),
            input.best_when_low.to_owned(),
            input.best_when_high.to_owned(),
        ]
    });
    vec![
        Table {
            caption: "With the uncertain inputs. The advice goes by the average, so it may not win most often".to_owned(),
            header: [
                "policy",
                "outbreaks won",
                &format!("expected regret, in {}", goal.name()),
            ]
            .map(str::to_owned)
            .into(),
            rows: standing.collect(),
        },
        Table {
            caption: "What the choice depends on".to_owned(),
            header: ["input", "saving from knowing it", "best if it is low", "best if it is high"]
                .map(str::to_owned)
                .into(),
            rows: influence.collect(),
        },
    ]
}
