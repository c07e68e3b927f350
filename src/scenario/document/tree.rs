//! A document as written: a tree of values, each of which remembers where it came from.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{Error, excerpt};

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Flag(bool),
    Whole(i64),
    Number(f64),
    Text(String),
    List(Vec<Node>),
    /// In written order, which decides the baseline.
    Table(Entries),
}

/// Copies share them until one is changed, since a fit or a sweep makes thousands that differ in a number.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Entries(Arc<Vec<(String, Node)>>);

impl Entries {
    pub fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl From<Vec<(String, Node)>> for Entries {
    fn from(entries: Vec<(String, Node)>) -> Self {
        Self(Arc::new(entries))
    }
}

impl Deref for Entries {
    type Target = Vec<(String, Node)>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Entries {
    fn deref_mut(&mut self) -> &mut Self::Target {
        Arc::make_mut(&mut self.0)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Origin {
    Default,
    /// A byte offset into the document's text.
    Offset(usize),
    /// A command-line option, as typed.
    Option(Arc<str>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub value: Value,
    pub origin: Origin,
}

impl Node {
    pub fn empty_table(origin: Origin) -> Self {
        Self { value: Value::Table(Default::default()), origin }
    }

    pub fn entries(&self) -> &[(String, Node)] {
        match &self.value {
            Value::Table(entries) => entries,
            _ => &[],
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        let Value::Table(entries) = &mut self.value else { return None };
        entries.iter_mut().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn at(&self, path: &[String]) -> Option<&Node> {
        path.iter().try_fold(self, |node, key| node.get(key))
    }

    /// Whether a key of this name, at any depth, has this value.
    pub fn mentions(&self, key: &str, name: &str) -> bool {
        let is_key = |own: &str| own.rsplit('.').next() == Some(key);
        self.entries().iter().any(|(own, node)| match &node.value {
            Value::Text(text) => text == name && is_key(own),
            Value::Whole(number) => number.to_string() == name && is_key(own),
            _ => node.mentions(key, name),
        })
    }

    pub fn remove(&mut self, path: &[String]) {
        let Some((key, above)) = path.split_last() else { return };
        let table = above.iter().try_fold(self, |node, key| node.get_mut(key));
        if let Some(Node { value: Value::Table(entries), .. }) = table {
            entries.retain(|(name, _)| name != key);
        }
    }

    /// A whole document as a TOML file. The tables under a key that `is_named` get a heading each.
    pub fn to_toml(&self, is_named: impl Fn(&str) -> bool) -> String {
        let lines = |entries: &mut dyn Iterator<Item = &(String, Node)>| -> String {
            entries.map(|(key, node)| format!("{} = {}\n", quote_key(key), node.value)).collect()
        };
        let is_table = |(_, node): &&(String, Node)| matches!(node.value, Value::Table(_));
        let mut text = lines(&mut self.entries().iter().filter(|entry| !is_table(entry)));
        for (key, table) in self.entries().iter().filter(is_table) {
            if is_named(key) && table.entries().iter().all(|entry| is_table(&entry)) {
                for (name, named) in table.entries() {
                    text += &format!(
                        "\n[{key}.{}]\n{}",
                        quote_key(name),
                        lines(&mut named.entries().iter())
                    );
                }
            } else {
                text += &format!("\n[{key}]\n{}", lines(&mut table.entries().iter()));
            }
        }
        text
    }

    pub fn to_json(&self) -> serde_json::Value {
        match &self.value {
            Value::Flag(flag) => (*flag).into(),
            Value::Whole(whole) => (*whole).into(),
            Value::Number(number) => (*number).into(),
            Value::Text(text) => text.as_str().into(),
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => {
                entries.iter().map(|(key, node)| (key.clone(), node.to_json())).collect()
            }
        }
    }
}

/// As it would be written in TOML, on one line.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => write!(out, "{flag}"),
            Self::Whole(whole) => write!(out, "{whole}"),
            Self::Number(number) => write!(out, "{number:?}"),
            Self::Text(text) => write!(out, "{}", serde_json::Value::from(text.as_str())),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(|item| item.value.to_string()).collect();
                write!(out, "[{}]", items.join(", "))
            }
            Self::Table(entries) if entries.is_empty() => write!(out, "{{}}"),
            Self::Table(entries) => {
                let entries: Vec<String> = entries
                    .iter()
                    .map(|(key, node)| format!("{} = {}", quote_key(key), node.value))
                    .collect();
                write!(out, "{{ {} }}", entries.join(", "))
            }
        }
    }
}

pub fn is_bare(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_' || c == b'-')
}

pub fn quote_key(key: &str) -> String {
    if is_bare(key) { key.to_owned() } else { Value::Text(key.to_owned()).to_string() }
}

#[derive(Debug, Clone)]
pub struct Document {
    /// The file's name, for messages.
    pub name: String,
    /// Paths in the scenario are relative to this.
    pub folder: PathBuf,
    pub text: Arc<str>,
    pub root: Node,
}

impl Document {
    /// Adds the place that `origin` stands for to an error.
    pub fn locate(&self, origin: &Origin, error: Error) -> Error {
        match origin {
            Origin::Default => error.at(&self.name),
            Origin::Option(option) => error.at(excerpt(option)),
            Origin::Offset(offset) => at_offset(&self.name, &self.text, *offset, error),
        }
    }

    /// Adds the place of a key, or of the nearest table above it that was written.
    pub fn locate_key(&self, path: &[impl AsRef<str>], error: Error) -> Error {
        let mut node = &self.root;
        for key in path {
            match node.get(key.as_ref()) {
                Some(child) => node = child,
                None => break,
            }
        }
        self.locate(&node.origin, error)
    }
}

pub fn at_offset(name: &str, text: &str, offset: usize, error: Error) -> Error {
    let before = text.as_bytes().iter().take(offset).filter(|&&byte| byte == b'\n').count();
    error.at(format!("{name}:{}", before + 1)).quoting(text.lines().nth(before).unwrap_or_default())
}
