//! A scenario that is being added to, and the places where a key could act.

use serde_json::Value;

use super::{community::Community, dice::Dice};

pub struct Draft<'a> {
    pub dice: Dice,
    pub community: &'a Community,
    pub scenario: &'a mut Value,
    pub files: &'a mut [(&'static str, String)],
}

/// JSON pointers to tables of the scenario.
pub type Tables = Vec<String>;

/// The measures that have an `action`.
pub const ACTING: [&str; 3] = ["tracing", "closure", "response"];

impl Draft<'_> {
    pub fn has(&self, pointer: &str) -> bool {
        self.scenario.pointer(pointer).is_some()
    }

    /// Those of a path, in which `*` stands for every name, that exist and pass `keep`.
    pub fn tables(&self, path: &str, keep: impl Fn(&Value) -> bool) -> Tables {
        let mut found = vec![(String::new(), &*self.scenario)];
        for step in path.split_terminator('.') {
            let children = found.iter().flat_map(|(pointer, table)| {
                let named = table.as_object().unwrap().iter();
                let chosen = named.filter(|(name, _)| step == "*" || step == *name);
                chosen.map(move |(name, child)| (format!("{pointer}/{name}"), child))
            });
            found = children.collect();
        }
        found.into_iter().filter(|(_, table)| keep(table)).map(|(pointer, _)| pointer).collect()
    }

    pub fn all(&self, path: &str) -> Tables {
        self.tables(path, |_| true)
    }

    /// The table `name` of each policy that has it, finds cases and passes `keep`.
    pub fn measures(&self, name: &str, keep: impl Fn(&Value) -> bool) -> Tables {
        let policies = self.tables("policies.*", |p| finds_cases(p) && has(p, name) && keep(p));
        policies.into_iter().map(|policy| format!("{policy}/{name}")).collect()
    }

    pub fn edit(&mut self, tables: Tables, edit: impl Fn(&mut Dice, &mut Value)) {
        for pointer in tables {
            edit(&mut self.dice, self.scenario.pointer_mut(&pointer).unwrap());
        }
    }

    pub fn set<T: Into<Value>>(
        &mut self,
        tables: Tables,
        key: &str,
        value: impl Fn(&mut Dice) -> T,
    ) {
        self.edit(tables, |dice, table| table[key] = value(dice).into());
    }
}

pub fn has(table: &Value, key: &str) -> bool {
    !table[key].is_null()
}

pub fn remove(table: &mut Value, keys: &[&str]) {
    if let Some(table) = table.as_object_mut() {
        table.retain(|key, _| !keys.contains(&key.as_str()));
    }
}

pub fn finds_cases(policy: &Value) -> bool {
    ["self_report", "screening", "routine_tests"].iter().any(|name| has(policy, name))
}

/// Whether a measure of `ACTING` is on and does this to those whom it reaches.
pub fn does(measure: &Value, action: &str) -> bool {
    !measure.is_null()
        && measure["quarantine"] != false
        && measure["action"].as_str().unwrap_or("quarantine").contains(action)
}

pub fn quarantines(policy: &Value) -> bool {
    has(policy, "app")
        || has(policy, "bulletin")
        || ACTING.iter().any(|&name| does(&policy[name], "quarantine"))
}

/// Watching takes its obedience and its length from the keys of `quarantine`.
pub fn quarantines_or_monitors(policy: &Value) -> bool {
    quarantines(policy) || ACTING.iter().any(|&name| does(&policy[name], "monitor"))
}

/// Whether a change sets this key of a measure, which an extra might then contradict.
pub fn is_changed(policy: &Value, measure: &str, key: &str) -> bool {
    let mut changes = policy["changes"].as_object().into_iter().flat_map(|all| all.values());
    changes.any(|change| has(&change["set"][measure], key))
}
