//! Changes, and the settings that result from those in force.

use super::keys::{self, Keys};
use super::{Day, Scenario, layers::Layer, policy::Policy, r0};
use std::{collections::BTreeSet, ops::Range};
use toml::{Table, Value};

/// Everything that a change can alter, as it stands on one day.
pub struct Settings {
    pub transmission: f64,
    pub layers: Vec<Layer>,
    pub policy: Policy,
}

/// All that is ever set under one policy, in the order in which it is applied: the scenario's own
/// contacts and transmission, the policy's measures, the scenario's changes, the policy's changes.
pub struct Plan {
    pub changes: Vec<Change>,
    /// Where the scenario's changes stand among them, which is the same in every plan.
    pub shared: Range<usize>,
}

#[derive(Clone)]
pub struct Change {
    /// Each key's path, and its value.
    set: Vec<(Vec<String>, Value)>,
    pub first_day: Day,
    /// Its own day, which may be before the policy lets it start.
    pub dated: Option<Day>,
    pub days: Option<Day>,
    pub when: Option<String>,
    pub above: Option<f64>,
    pub below: Option<f64>,
    pub until: Option<f64>,
}

/// Setting the first key of a pair drops the second.
const ALTERNATIVES: [(&str, &str); 4] = [
    ("size", "attribute"),
    ("attribute", "size"),
    ("detect_after_days", "sensitivity_by_day"),
    ("linger_days", "sensitivity_by_day"),
];

impl Plan {
    /// Each with the name of its policy, in written order.
    pub fn read_all(top: &mut Keys, scenario: &Scenario) -> Vec<(String, Plan)> {
        let read_changes = |keys: &mut Keys, start_day| -> Vec<Change> {
            keys.named("changes").map(|keys| Change::read(keys, start_day, scenario)).collect()
        };
        let beginning = Change::lasting(scenario.changeable.clone(), 0, scenario);
        let shared = read_changes(top, 1);
        let plans = top.named("policies").map(|mut keys| {
            let (name, start_day) = (keys.name.clone(), keys.days("start_day").unwrap_or(1));
            keys.take("title");
            let own = read_changes(&mut keys, start_day);
            let measures = Change::lasting(keys.rest(), start_day, scenario);
            let changes = [vec![beginning.clone(), measures], shared.clone(), own].concat();
            let plan = Plan { changes, shared: 2..2 + shared.len() };
            // An unknown key must panic even in a change that never starts.
            plan.settings(|_| true, scenario);
            (name, plan)
        });
        plans.collect()
    }

    pub fn settings(&self, in_force: impl Fn(usize) -> bool, scenario: &Scenario) -> Settings {
        let mut table = Table::new();
        let mut switched_off = BTreeSet::new();
        let changes = (0..self.changes.len()).filter(|&change| in_force(change));
        for (path, value) in changes.flat_map(|change| &self.changes[change].set) {
            let has_names = ["routine_tests", "campaigns"].contains(&path[0].as_str());
            let is_measure = path.len() == 1 || (path.len() == 2 && has_names);
            match value {
                Value::Boolean(false) if is_measure => _ = switched_off.insert(path),
                Value::Boolean(true) if is_measure => {
                    switched_off.remove(path);
                    table_at(&mut table, path);
                }
                Value::Table(empty) if empty.is_empty() => _ = table_at(&mut table, path),
                _ => {
                    let (key, parents) = path.split_last().unwrap();
                    let parent = table_at(&mut table, parents);
                    for (_, dropped) in ALTERNATIVES.iter().filter(|(set, _)| set == key) {
                        parent.remove(*dropped);
                    }
                    parent.insert(key.clone(), value.clone());
                }
            }
        }
        let mut keys = Keys::new("policy", table);
        let mut policy = Policy::read(&mut keys, scenario);
        switched_off.into_iter().for_each(|measure| switch_off(&mut policy, measure));
        let transmission = keys.table("disease").or("transmission", 0.0);
        let layers = keys.named("contacts").map(|keys| Layer::read(keys, scenario)).collect();
        Settings { transmission, layers, policy }
    }
}

impl Change {
    fn read(mut keys: Keys, start_day: Day, scenario: &Scenario) -> Change {
        let dated = keys.days("day");
        let first_day = dated.unwrap_or(1).max(start_day);
        Change {
            dated,
            days: keys.days("days"),
            when: keys.text("when"),
            above: keys.unrounded_amount("above", scenario.size),
            below: keys.unrounded_amount("below", scenario.size),
            until: keys.unrounded_amount("until", scenario.size),
            ..Change::lasting(keys.raw_table("set"), first_day, scenario)
        }
    }

    fn lasting(values: Table, first_day: Day, scenario: &Scenario) -> Change {
        let mut set = flatten(&[], values);
        for (path, value) in set.iter_mut().filter(|(path, _)| *path == ["disease", "r0"]) {
            path[1] = "transmission".into();
            *value = r0::transmission_for(keys::number(value), scenario).into();
        }
        Change {
            set,
            first_day,
            dated: None,
            days: None,
            when: None,
            above: None,
            below: None,
            until: None,
        }
    }
}

/// Nested and dotted keys alike become paths. A distribution is one value.
fn flatten(parents: &[String], table: Table) -> Vec<(Vec<String>, Value)> {
    let mut set = Vec::new();
    for (key, value) in table {
        let path: Vec<_> =
            parents.iter().cloned().chain(key.split('.').map(String::from)).collect();
        match value {
            Value::Table(inner) if !inner.is_empty() && !inner.contains_key("dist") => {
                set.extend(flatten(&path, inner));
            }
            value => set.push((path, value)),
        }
    }
    set
}

fn table_at<'a>(table: &'a mut Table, path: &[String]) -> &'a mut Table {
    path.iter().fold(table, |table, key| {
        table.entry(key).or_insert(Table::new().into()).as_table_mut().expect("a table")
    })
}

fn switch_off(policy: &mut Policy, measure: &[String]) {
    match measure[0].as_str() {
        "self_report" => policy.self_report = None,
        "screening" => policy.screening = None,
        "tracing" => policy.tracing = None,
        "app" => policy.app = None,
        "bulletin" => policy.bulletin = None,
        "closure" => policy.closure = None,
        "response" => policy.response = None,
        "lockdown" => policy.lockdown = None,
        "routine_tests" => {
            policy
                .routine_tests
                .retain(|(_, round)| measure.get(1).is_some_and(|n| *n != round.name));
        }
        "vaccination" => policy.campaigns.retain(|one| !one.name.is_empty()),
        "campaigns" => policy
            .campaigns
            .retain(|one| one.name.is_empty() || measure.get(1).is_some_and(|n| *n != one.name)),
        other => panic!("the twin cannot switch off `{other}`"),
    }
}
