//! How a key is described, and how defaults are filled in from the descriptions.

use crate::scenario::document::tree::{Node, Origin, Value};

#[derive(Debug, Clone, Copy)]
pub enum Shape {
    Text,
    Flag,
    /// With its least and greatest value.
    Whole(f64, f64),
    /// The same, or else this word.
    WholeOr(f64, f64, &'static str),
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
    /// A table of a file's columns, and the values wanted in them.
    Labels,
    /// A table of numbers, with names of the user's choosing.
    Values,
    /// A table whose defaults apply even if it is left out.
    Section(&'static [KeySpec]),
    /// A table that is off if it is left out.
    Switch(&'static [KeySpec]),
    /// Tables with names of the user's choosing.
    Named(&'static [KeySpec]),
    /// Named tables whose keys depend on their `kind`.
    Kinds(Kinds),
}

/// Each kind's name, and its keys.
pub type Kinds = &'static [(&'static str, &'static [KeySpec])];

/// All that may be written in one sort of file.
#[derive(Debug)]
pub struct Grammar {
    pub keys: &'static [KeySpec],
    /// Two ways to say one thing. Setting one replaces the other, as the user surely means.
    pub rivals: &'static [(&'static str, &'static str)],
}

impl Grammar {
    /// For a file whose keys are not described.
    pub const FREE: Self = Self { keys: &[], rivals: &[] };

    /// Whether this key at the top of the file holds tables with names of the user's choosing.
    pub fn is_named(&self, key: &str) -> bool {
        self.keys.iter().any(|spec| spec.name == key && spec.shape.holds_names())
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Omitted {
    Absent,
    /// An error, whose remedy shows this example.
    Required(&'static str),
    /// The same, unless another key replaces it.
    Usual(&'static str),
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

/// These lists of keys, one after another.
macro_rules! joined {
    ($($part:expr),* $(,)?) => {{
        use $crate::scenario::document::schema::{KeySpec, count_keys, join_keys};
        const PARTS: &[&[KeySpec]] = &[$($part),*];
        const ALL: [KeySpec; count_keys(PARTS)] = join_keys(PARTS);
        &ALL
    }};
}
pub(crate) use joined;

pub const fn count_keys(parts: &[&[KeySpec]]) -> usize {
    match parts {
        [] => 0,
        [first, rest @ ..] => first.len() + count_keys(rest),
    }
}

pub const fn join_keys<const N: usize>(mut parts: &[&[KeySpec]]) -> [KeySpec; N] {
    let (mut all, mut filled) = ([key("", Shape::Text, ""); N], 0);
    while let [first, rest @ ..] = parts {
        all.split_at_mut(filled).1.split_at_mut(first.len()).0.copy_from_slice(first);
        (parts, filled) = (rest, filled + first.len());
    }
    all
}

impl KeySpec {
    /// Empty `help` keeps what the key has.
    pub const fn called(self, name: &'static str, help: &'static str) -> Self {
        Self { name, help: if help.is_empty() { self.help } else { help.trim_ascii() }, ..self }
    }

    pub const fn required(self, example: &'static str) -> Self {
        Self { omitted: Omitted::Required(example), ..self }
    }

    pub const fn usual(self, example: &'static str) -> Self {
        Self { omitted: Omitted::Usual(example), ..self }
    }

    pub const fn or(self, default: f64) -> Self {
        Self { omitted: Omitted::Number(default), ..self }
    }

    pub const fn or_flag(self, default: bool) -> Self {
        Self { omitted: Omitted::Flag(default), ..self }
    }

    pub const fn or_word(self, default: &'static str) -> Self {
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
            (_, Shape::Section(_)) => Some(Value::Table(Default::default())),
            _ => None,
        }
    }
}

impl Shape {
    pub const ANY_NUMBER: Self = Self::Number(-1e12, 1e12);

    pub fn holds_names(self) -> bool {
        matches!(self, Self::Named(_) | Self::Kinds(_))
    }

    /// The keys of a table of this shape, if it has fixed ones.
    pub fn keys(self) -> Option<&'static [KeySpec]> {
        if let Self::Section(keys) | Self::Switch(keys) = self { Some(keys) } else { None }
    }

    /// The shape of a table's key or a list's item, whose value is `node`.
    pub fn below(self, name: &str, node: &Node) -> Option<Self> {
        match self {
            Self::Section(keys) | Self::Switch(keys) => {
                keys.iter().find(|spec| spec.name == name).map(|spec| spec.shape)
            }
            Self::Named(keys) => Some(Self::Section(keys)),
            Self::Values => Some(Self::ANY_NUMBER),
            Self::Kinds(kinds) => {
                let Value::Text(kind) = &node.get("kind")?.value else { return None };
                let found = kinds.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind.trim()));
                found.map(|(_, keys)| Self::Section(keys))
            }
            Self::Duration if name == "mu" => Some(Self::Number(-12.0, 12.0)),
            Self::Duration if name == "chances" => Some(Self::Weights),
            Self::Duration | Self::Weights => Some(Self::Number(0.0, 1e5)),
            Self::Numbers(..) if matches!(node.value, Value::List(_)) => Some(self),
            Self::Numbers(least, most) => Some(Self::Number(least, most)),
            _ => None,
        }
    }
}

/// Shows `visit` a value, and then each described value in the tables below it.
fn walk(node: &mut Node, shape: Shape, visit: &mut impl FnMut(&mut Node, Shape)) {
    visit(node, shape);
    let Value::Table(entries) = &mut node.value else { return };
    for (name, child) in entries.iter_mut() {
        if let Some(shape) = shape.below(name, child) {
            walk(child, shape, visit);
        }
    }
}

impl Grammar {
    /// Writes every default into the document. Only its keys and each `kind` decide which, and sweeps rely on that.
    pub fn fill_defaults(&self, root: &mut Node) {
        walk(root, Shape::Section(self.keys), &mut |table, shape| {
            let (Some(keys), Value::Table(entries)) = (shape.keys(), &mut table.value) else {
                return;
            };
            let written = entries.len();
            for spec in keys {
                if let Some(value) = spec.default_value()
                    && entries[..written].iter().all(|(name, _)| name != spec.name)
                {
                    entries.push((spec.name.to_owned(), Node { value, origin: Origin::Default }));
                }
            }
        });
    }

    /// Shows `visit` the path of every file that the document names.
    pub fn visit_paths(&self, root: &mut Node, visit: &mut dyn FnMut(&mut String)) {
        walk(root, Shape::Section(self.keys), &mut |node, shape| {
            // A file may be named with digits alone.
            if let (Shape::Path, Value::Whole(digits)) = (shape, &node.value) {
                node.value = Value::Text(digits.to_string());
            }
            if let (Shape::Path, Value::Text(path)) = (shape, &mut node.value) {
                visit(path);
            }
        });
    }

    /// The shape of the key at a path, which need not be set. `*` takes the first table that has
    /// the key, and a new value among overrides has the shape of the key that it replaces.
    pub fn shape_of(&self, root: &Node, path: &[String]) -> Option<Shape> {
        let mut shape = Shape::Section(self.keys);
        for (depth, name) in path.iter().enumerate() {
            if name == "*" {
                return root.at(&path[..depth])?.entries().iter().find_map(|(name, _)| {
                    let mut named = path.to_vec();
                    named[depth].clone_from(name);
                    (name != "*").then(|| self.shape_of(root, &named))?
                });
            }
            if let Shape::Overrides = shape {
                // Overrides stand three levels below the table that owns them.
                let from = |owner| self.shape_of(root, &[&path[..owner], &path[depth..]].concat());
                return from(depth - 3).or_else(|| from(0));
            }
            shape = shape.below(name, root.at(&path[..=depth]).unwrap_or(root))?;
        }
        Some(shape)
    }
}
