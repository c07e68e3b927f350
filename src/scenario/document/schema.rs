//! How a key is described, and how defaults are filled in from the descriptions.

use super::tree::{Node, Origin, Value};
use crate::scenario::keys::{LAYERS, SCENARIO};

#[derive(Debug, Clone, Copy)]
pub enum Shape {
    Text,
    Flag,
    /// With its least and greatest value.
    Whole(f64, f64),
    Number(f64, f64),
    Chance,
    Amount,
    Duration,
    Choice(&'static [&'static str]),
    Weights,
    /// A list of numbers, each with its least and greatest value.
    Numbers(f64, f64),
    /// A file's path, relative to the scenario.
    Path,
    /// A table of other keys' dotted paths, and new values for them.
    Overrides,
    /// A table whose defaults apply even if it is left out.
    Section(&'static [KeySpec]),
    /// A table that is off if it is left out.
    Switch(&'static [KeySpec]),
    /// Tables with names of the user's choosing.
    Named(&'static [KeySpec]),
    /// Named tables whose keys depend on their `kind`.
    Layers,
}

#[derive(Debug, Clone, Copy)]
pub enum Omitted {
    Absent,
    /// An error, whose remedy shows this example.
    Required(&'static str),
    Number(f64),
    Flag(bool),
    Word(&'static str),
}

#[derive(Debug, Clone, Copy)]
pub struct KeySpec {
    pub name: &'static str,
    pub shape: Shape,
    pub omitted: Omitted,
    pub help: &'static str,
}

pub const fn key(name: &'static str, shape: Shape, help: &'static str) -> KeySpec {
    KeySpec { name, shape, omitted: Omitted::Absent, help }
}

impl KeySpec {
    pub const fn required(self, example: &'static str) -> Self {
        Self { omitted: Omitted::Required(example), ..self }
    }

    pub const fn number(self, default: f64) -> Self {
        Self { omitted: Omitted::Number(default), ..self }
    }

    pub const fn flag(self, default: bool) -> Self {
        Self { omitted: Omitted::Flag(default), ..self }
    }

    pub const fn word(self, default: &'static str) -> Self {
        Self { omitted: Omitted::Word(default), ..self }
    }

    pub fn default_value(&self) -> Option<Value> {
        match (self.omitted, self.shape) {
            (Omitted::Number(number), _) if number.fract() == 0.0 => {
                Some(Value::Whole(number as i64))
            }
            (Omitted::Number(number), _) => Some(Value::Number(number)),
            (Omitted::Flag(flag), _) => Some(Value::Flag(flag)),
            (Omitted::Word(word), _) => Some(Value::Text(word.to_owned())),
            (_, Shape::Section(_)) => Some(Value::Table(Vec::new())),
            _ => None,
        }
    }
}

pub fn layer_keys(layer: &Node) -> Option<&'static [KeySpec]> {
    let Value::Text(kind) = &layer.get("kind")?.value else { return None };
    LAYERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind.trim())).map(|(_, keys)| *keys)
}

/// Writes every default into a table and the tables below it.
pub fn fill_defaults(table: &mut Node, keys: &[KeySpec]) {
    let Value::Table(entries) = &mut table.value else { return };
    for spec in keys {
        if entries.iter().all(|(name, _)| name != spec.name) {
            entries.extend(
                spec.default_value()
                    .map(|value| (spec.name.to_owned(), Node { value, origin: Origin::Default })),
            );
        }
        let Some((_, node)) = entries.iter_mut().find(|(name, _)| name == spec.name) else {
            continue;
        };
        match (spec.shape, &mut node.value) {
            (Shape::Section(keys) | Shape::Switch(keys), _) => fill_defaults(node, keys),
            (Shape::Named(keys), Value::Table(named)) => {
                named.iter_mut().for_each(|(_, one)| fill_defaults(one, keys))
            }
            (Shape::Layers, Value::Table(named)) => {
                for (_, layer) in named {
                    fill_defaults(layer, layer_keys(layer).unwrap_or_default());
                }
            }
            _ => {}
        }
    }
}

/// Shows `visit` every path of a file that a table, or one below it, names.
pub fn visit_paths(table: &mut Node, keys: &[KeySpec], visit: &mut dyn FnMut(&mut String)) {
    let Value::Table(entries) = &mut table.value else { return };
    for (name, node) in entries {
        let Some(spec) = keys.iter().find(|spec| spec.name == name) else { continue };
        match (spec.shape, &mut node.value) {
            (Shape::Path, Value::Text(path)) => visit(path),
            // A file may be named with digits alone.
            (Shape::Path, Value::Whole(digits)) => {
                let mut path = digits.to_string();
                visit(&mut path);
                node.value = Value::Text(path);
            }
            (Shape::Section(keys) | Shape::Switch(keys), _) => visit_paths(node, keys, visit),
            (Shape::Named(keys), Value::Table(named)) => {
                named.iter_mut().for_each(|(_, one)| visit_paths(one, keys, visit))
            }
            (Shape::Layers, Value::Table(named)) => {
                for (_, layer) in named {
                    visit_paths(layer, layer_keys(layer).unwrap_or_default(), visit);
                }
            }
            _ => {}
        }
    }
}

/// The shape of a table's key or a list's item, whose value is `node`.
pub fn shape_below(shape: Shape, name: &str, node: &Node) -> Option<Shape> {
    match shape {
        Shape::Section(keys) | Shape::Switch(keys) => {
            keys.iter().find(|spec| spec.name == name).map(|spec| spec.shape)
        }
        Shape::Named(keys) => Some(Shape::Section(keys)),
        Shape::Layers => layer_keys(node).map(Shape::Section),
        Shape::Duration if name == "mu" => Some(Shape::Number(-12.0, 12.0)),
        Shape::Duration | Shape::Weights => Some(Shape::Number(0.0, 1e5)),
        Shape::Numbers(..) if matches!(node.value, Value::List(_)) => Some(shape),
        Shape::Numbers(least, most) => Some(Shape::Number(least, most)),
        _ => None,
    }
}

/// The shape of the key at a path, which need not be set. A change's new value has its key's.
pub fn shape_of(root: &Node, path: &[String]) -> Option<Shape> {
    let mut shape = Shape::Section(SCENARIO);
    for (depth, name) in path.iter().enumerate() {
        if let Shape::Overrides = shape {
            let owner =
                if ["contacts", "disease"].contains(&name.as_str()) { 0 } else { depth - 3 };
            return shape_of(root, &[&path[..owner], &path[depth..]].concat());
        }
        shape = shape_below(shape, name, root.at(&path[..=depth]).unwrap_or(root))?;
    }
    Some(shape)
}
