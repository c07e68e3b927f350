//! Which keys a scenario really uses, so that an engine can refuse by name those it cannot honour.

use super::document::schema::{KeySpec, Shape};
use super::document::tree::{Node, Value};
use super::engine_kind::EngineKind;
use super::grammar::SCENARIO;
use super::policy::Policy;
use super::settings::Settings;
use crate::error::{Error, Result};

/// A key that differs from its default, or a table that switches something on.
struct Stated {
    path: Vec<String>,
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
        let mut refused = Vec::new();
        let mut note = |path: &[&str], pattern: &str| {
            let is_run = || path[0] != "policies" || policies.iter().any(|run| run.name == path[1]);
            if path.len() > 1 && !honours(pattern) && is_run() {
                let path = path.iter().map(|&part| part.to_owned()).collect();
                refused.push(Stated { path, pattern: pattern.to_owned() });
            }
        };
        visit(&self.resolved.root, SCENARIO.keys, &mut Vec::new(), &mut String::new(), &mut note);
        let Some(first) = refused.first() else { return Ok(()) };
        let mut others: Vec<&str> =
            refused.iter().map(|key| key.pattern.trim_start_matches("policies.")).collect();
        others
            .retain(|pattern| !pattern.starts_with(first.pattern.trim_start_matches("policies.")));
        others.sort_unstable();
        others.dedup();
        let path: Vec<&str> = first.path.iter().map(String::as_str).collect();
        let error = self.cannot_honour(engine, &path, remedy);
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

/// Shows `stated` the path and the pattern of each. Those that are given are the table's own.
fn visit<'a>(
    table: &'a Node,
    keys: &[KeySpec],
    path: &mut Vec<&'a str>,
    pattern: &mut String,
    stated: &mut dyn FnMut(&[&str], &str),
) {
    let above = pattern.len();
    for (name, node) in table.entries() {
        let is_plain = node.entries().is_empty();
        let Some(spec) = keys.iter().find(|spec| spec.name == name) else { continue };
        if is_plain && spec.default_value().is_some_and(|usual| means_the_same(&usual, &node.value))
        {
            continue;
        }
        path.push(name);
        pattern.push_str(name);
        if !matches!(spec.shape, Shape::Section(_) | Shape::Named(_) | Shape::Kinds(_)) {
            stated(path, pattern);
        }
        pattern.push('.');
        match spec.shape {
            Shape::Section(keys) | Shape::Switch(keys) => visit(node, keys, path, pattern, stated),
            Shape::Named(_) | Shape::Kinds(_) => {
                for (name, named) in node.entries() {
                    let keys = spec.shape.below(name, named).and_then(Shape::keys);
                    path.push(name);
                    visit(named, keys.unwrap_or_default(), path, pattern, stated);
                    path.pop();
                }
            }
            _ => {}
        }
        path.pop();
        pattern.truncate(above);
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
