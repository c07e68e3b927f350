//! The same model as a Kappa 4 file, for the KaSim simulator.

use crate::engines::rules::reactions::rules;
use crate::engines::seir::Course;
use crate::engines::seir::control::{Change, Condition};
use crate::engines::seir::state::*;

pub const TOKEN_NAMES: [&str; 4] = ["CS", "CE", "CI", "CR"];
const VARIABLES: [&str; 9] =
    ["beta", "c", "alpha", "gamma", "theta", "kappa", "eta", "chi", "lockdown"];

fn pattern(state: Option<usize>) -> String {
    let stage = |index: usize| ["s", "e", "i", "r"][index];
    match state {
        None => ".".to_owned(),
        Some(token) if token >= CONTACTS => {
            format!("Contact(stage{{{}}})", stage(token - CONTACTS))
        }
        Some(person) => format!(
            "Person(stage{{{}}}, status{{{}}})",
            stage(person / 2),
            ["free", "isolated"][person % 2]
        ),
    }
}

/// The changes that the model reads, as updates of its variables.
fn updates(change: &Change) -> Option<String> {
    let named =
        change.iter().filter_map(|&(index, value)| Some((*Rates::NAMES.get(index)?, value)));
    let updates: String = named
        .filter(|(name, _)| VARIABLES.contains(name))
        .map(|(name, value)| format!(" $UPDATE '{name}' {value:e};"))
        .collect();
    (!updates.is_empty()).then_some(updates)
}

/// `None` if the course has a condition that Kappa is not told how to state.
pub fn export(course: &Course) -> Option<String> {
    let mut lines = vec![
        "// SEIR-TTI as rules, written by Ringfence. Time is in days.".to_owned(),
        "%agent: Person(stage{s e i r}, status{free isolated})".to_owned(),
        "%agent: Contact(stage{s e i r})".to_owned(),
        format!("%var: 'N' {:e}", course.size),
    ];
    let values = Rates::NAMES
        .iter()
        .zip(&course.regimen.parameters)
        .filter(|(name, value)| VARIABLES.contains(name) && value.is_finite());
    lines.extend(values.map(|(name, value)| format!("%var: '{name}' {value:e}")));
    for rule in rules(Rates::from_values(&course.regimen.parameters).alpha.is_finite()) {
        let (before, after): (Vec<String>, Vec<String>) =
            rule.agents.iter().map(|&(before, after)| (pattern(before), pattern(after))).unzip();
        lines.push(format!(
            "{} -> {} @ {}",
            before.join(", "),
            after.join(", "),
            rule.rate.in_kappa()
        ));
    }
    for (state, name) in PEOPLE_NAMES.iter().chain(&TOKEN_NAMES).enumerate() {
        lines.push(format!("%init: {} {}", course.start[state], pattern(Some(state))));
        lines.push(format!("%obs: '{name}' |{}|", pattern(Some(state))));
    }
    for (time, change) in &course.regimen.timed {
        // KaSim looks at the clock only when an alarm rings, the first time at 0.
        let wait = time - course.start_time;
        let when = if wait <= 0.0 {
            "[true]".to_owned()
        } else {
            format!("alarm {wait:e} [T] > {:e}", wait / 2.0)
        };
        lines.extend(updates(change).map(|updates| format!("%mod: {when} do{updates}")));
    }
    for trigger in &course.regimen.triggers {
        let infected = "'EU' + 'ED' + 'IU' + 'ID'";
        let condition = match trigger.condition {
            Condition::KnownAbove(threshold) => format!("'ID' > {threshold:e}"),
            Condition::KnownBelow(threshold) => format!("'ID' < {threshold:e} && {infected} > 0"),
            Condition::Over => format!("{infected} < 1"),
            Condition::Custom(_) => return None,
        };
        lines.extend(
            updates(&trigger.change)
                .map(|updates| format!("%mod: {condition} do{updates} repeat [true]")),
        );
    }
    Some(lines.join("\n") + "\n")
}
