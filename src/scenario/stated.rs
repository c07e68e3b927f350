//! Which keys a scenario really uses, so that an engine can refuse by name those it cannot honour.

use super::document::schema::{KeySpec, Shape};
use super::document::tree::{Node, Value};
use super::engine_kind::EngineKind;
use super::grammar::SCENARIO;
use super::policy::Policy;
use super::settings::Settings;
use crate::error::{Error, Result};

/// A key that differs from its default, or a table that switches something on.
struct Stated<'a> {
    path: Vec<&'a str>,
    /// The path without the name of its policy or layer: `policies.tracing.depth`.
    pattern: String,
}

impl Settings {
    /// Refuses the first key in use whose pattern the engine does not honour.
    pub fn refuse_keys(
        &self,
        engine: EngineKind,
        policies: &[&Policy],
        honours: impl Fn(&str) -> bool,
        remedy: &str,
    ) -> Result<()> {
        let mut stated = Vec::new();
        collect(&self.resolved.root, SCENARIO.keys, &[], "", &mut stated);
        let is_run = |key: &&Stated| {
            key.path[0] != "policies" || policies.iter().any(|policy| policy.name == key.path[1])
        };
        let refused: Vec<&Stated> = stated
            .iter()
            .filter(|key| key.path.len() > 1 && !honours(&key.pattern))
            .filter(is_run)
            .collect();
        let Some(first) = refused.first() else { return Ok(()) };
        let mut others: Vec<&str> =
            refused.iter().map(|key| key.pattern.trim_start_matches("policies.")).collect();
        others
            .retain(|pattern| !pattern.starts_with(first.pattern.trim_start_matches("policies.")));
        others.sort_unstable();
        others.dedup();
        let error = self.cannot_honour(engine, &first.path, remedy);
        Err(if others.is_empty() {
            error
        } else {
            error.remedy(format!("{remedy}. The same goes for: {}", others.join(", ")))
        })
    }

    pub fn cannot_honour(&self, engine: EngineKind, path: &[&str], remedy: &str) -> Error {
        self.fault(path, format!("the {engine} engine cannot honour `{}`", path.join(".")), remedy)
    }
}

fn collect<'a>(
    table: &'a Node,
    keys: &[KeySpec],
    path: &[&'a str],
    pattern: &str,
    stated: &mut Vec<Stated<'a>>,
) {
    for (name, node) in table.entries() {
        let Some(spec) = keys.iter().find(|spec| spec.name == name) else { continue };
        if node.entries().is_empty()
            && spec.default_value().is_some_and(|default| means_the_same(&default, &node.value))
        {
            continue;
        }
        let (path, pattern) = ([path, &[name]].concat(), format!("{pattern}{name}"));
        if !matches!(spec.shape, Shape::Section(_) | Shape::Named(_) | Shape::Kinds(_)) {
            stated.push(Stated { path: path.clone(), pattern: pattern.clone() });
        }
        let below = pattern + ".";
        match spec.shape {
            Shape::Section(keys) | Shape::Switch(keys) => {
                collect(node, keys, &path, &below, stated)
            }
            Shape::Named(_) | Shape::Kinds(_) => {
                for (name, named) in node.entries() {
                    let keys =
                        spec.shape.below(name, named).and_then(Shape::keys).unwrap_or_default();
                    collect(named, keys, &[&path[..], &[name]].concat(), &below, stated);
                }
            }
            _ => {}
        }
    }
}

fn means_the_same(default: &Value, given: &Value) -> bool {
    match (default, given) {
        (Value::Whole(default), Value::Number(given)) => *default as f64 == *given,
        (Value::Whole(default), Value::Text(given)) => {
            given.trim().strip_suffix('%').and_then(|percent| percent.trim().parse().ok())
                == Some(*default as f64 * 100.0)
        }
        (Value::Text(default), Value::Text(given)) => default.eq_ignore_ascii_case(given.trim()),
        _ => default == given,
    }
}
