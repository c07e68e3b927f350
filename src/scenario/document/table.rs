//! Walks a document's tables, refusing unknown keys and supplying the place for every error.

use super::schema::{Grammar, KeySpec, Omitted, Shape};
use super::tree::{Document, Node, Value, quote_key};
use crate::error::{Error, Result, closest, excerpt, suggest};

pub const MOST_NAMED_TABLES: usize = 1000;
const LONGEST_NAME: usize = 200;

/// One value, with what is needed to complain about it.
#[derive(Clone)]
pub struct Field<'a> {
    document: &'a Document,
    pub grammar: &'static Grammar,
    /// Where it stands in the document. That is `node`, unless a part of it is being read.
    place: &'a Node,
    pub node: &'a Node,
    pub shape: Shape,
}

pub struct Table<'a> {
    field: Field<'a>,
    pub keys: &'static [KeySpec],
    /// Of a table that the user named.
    pub name: &'a str,
}

impl<'a> Field<'a> {
    pub fn root(document: &'a Document, grammar: &'static Grammar) -> Self {
        Self {
            document,
            grammar,
            place: &document.root,
            node: &document.root,
            shape: Shape::Section(grammar.keys),
        }
    }

    /// Its dotted key. It is searched for, since only messages need it.
    pub fn path(&self) -> String {
        let mut parts = keys_up_from(self.place, &self.document.root).unwrap_or_default();
        parts.reverse();
        parts.join(".")
    }

    /// "KEY = VALUE {problem}".
    pub fn invalid(&self, problem: &str, remedy: impl Into<String>) -> Error {
        self.fault(
            format!("{} = {} {problem}", self.path(), excerpt(&self.node.value.to_string())),
            remedy,
        )
    }

    pub fn fault(&self, message: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.locate(Error::input(message).remedy(remedy))
    }

    pub fn locate(&self, error: Error) -> Error {
        self.document.locate(&self.node.origin, error)
    }

    /// One key of a table that has no schema.
    pub fn member(&self, name: &str, shape: Shape) -> Option<Self> {
        Some(self.child(self.node.get(name)?, shape))
    }

    pub fn required(&self, name: &str) -> Result<Self> {
        self.member(name, Shape::Text)
            .ok_or_else(|| self.fault(format!("`{}` has no `{name}`", self.path()), "add it"))
    }

    pub fn members(&self) -> Result<Vec<(&'a str, Self)>> {
        Ok(self
            .entries()?
            .iter()
            .map(|(name, node)| (name.as_str(), self.child(node, Shape::Text)))
            .collect())
    }

    /// A list's items. YAML's empty value is an empty list too.
    pub fn items(&self) -> Result<Vec<Self>> {
        match &self.node.value {
            Value::List(items) => {
                Ok(items.iter().map(|item| self.child(item, self.shape)).collect())
            }
            Value::Table(entries) if entries.is_empty() => Ok(Vec::new()),
            _ => Err(self.invalid(
                "is not a list",
                "write its items in square brackets, separated by commas",
            )),
        }
    }

    /// `node` must be part of the document.
    pub fn child(&self, node: &'a Node, shape: Shape) -> Self {
        Self { place: node, node, shape, ..*self }
    }

    pub fn with_node(&self, node: &'a Node) -> Self {
        Self { node, ..self.clone() }
    }

    fn entries(&self) -> Result<&'a [(String, Node)]> {
        match &self.node.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.invalid(
                "is not a table",
                "write its keys in braces, or {} for the defaults, or leave it out",
            )),
        }
    }

    /// Opens a table whose keys the schema gives.
    pub fn table(&self) -> Result<Table<'a>> {
        self.table_of(self.shape.keys().unwrap_or_default())
    }

    pub fn table_of(&self, keys: &'static [KeySpec]) -> Result<Table<'a>> {
        for (name, node) in self.entries()? {
            if keys.iter().all(|spec| spec.name != name) {
                let unknown = self.child(node, Shape::Text);
                return Err(unknown.fault(
                    format!("unknown key `{}`", excerpt(&unknown.path())),
                    remedy_for(name, keys, self.grammar),
                ));
            }
        }
        Ok(Table { field: self.clone(), keys, name: "" })
    }

    /// The policies or layers in this table, in written order.
    pub fn named(&self) -> Result<Vec<(&'a str, Field<'a>)>> {
        let shape =
            if let Shape::Named(keys) = self.shape { Shape::Section(keys) } else { self.shape };
        let entries = self.entries()?;
        if entries.len() > MOST_NAMED_TABLES {
            return Err(self.fault(
                format!("`{}` has more than {MOST_NAMED_TABLES} entries", self.path()),
                "use fewer",
            ));
        }
        let open = |(name, node): &'a (String, Node)| {
            let field = self.child(node, shape);
            if !matches!(node.value, Value::Table(_)) {
                let remedy = match shape.keys() {
                    Some([only]) => format!(
                        "write {}.{} = {}",
                        field.path(),
                        only.name,
                        excerpt(&node.value.to_string())
                    ),
                    _ => format!("put it under a heading such as [{}.my-name]", self.path()),
                };
                return Err(field.invalid("is outside any named table", remedy));
            }
            if name.trim().is_empty() || name.len() > LONGEST_NAME {
                return Err(field.fault(
                    format!("a name must have 1 to {LONGEST_NAME} characters"),
                    "rename it",
                ));
            }
            Ok((name.as_str(), field))
        };
        entries.iter().map(open).collect()
    }
}

/// The keys and list indexes that lead from `from` to this very node, last first.
fn keys_up_from(wanted: &Node, from: &Node) -> Option<Vec<String>> {
    if std::ptr::eq(wanted, from) {
        return Some(Vec::new());
    }
    let (mut keys, key) = match &from.value {
        Value::List(items) => items
            .iter()
            .enumerate()
            .find_map(|(index, item)| Some((keys_up_from(wanted, item)?, index.to_string())))?,
        _ => from
            .entries()
            .iter()
            .find_map(|(name, node)| Some((keys_up_from(wanted, node)?, quote_key(name))))?,
    };
    keys.push(key);
    Some(keys)
}

/// A slip of the finger, a key in the wrong table, or else the list of keys.
fn remedy_for(name: &str, keys: &[KeySpec], grammar: &Grammar) -> String {
    let names = || keys.iter().map(|spec| spec.name);
    match home_of(name, grammar.keys, "") {
        Some(home) if closest(name, names()).is_none() => {
            format!("it belongs in {home}; here, {}", suggest(name, names()))
        }
        _ => suggest(name, names()),
    }
}

fn home_of(name: &str, keys: &[KeySpec], path: &str) -> Option<String> {
    if keys.iter().any(|spec| spec.name == name) {
        let top = "the top of the file, above every [heading]".to_owned();
        return Some(path.strip_prefix('.').map_or(top, |path| format!("[{path}]")));
    }
    keys.iter().find_map(|spec| match spec.shape {
        Shape::Section(keys) | Shape::Switch(keys) => {
            home_of(name, keys, &format!("{path}.{}", spec.name))
        }
        Shape::Named(keys) => home_of(name, keys, &format!("{path}.{}.NAME", spec.name)),
        _ => None,
    })
}

impl<'a> Table<'a> {
    fn spec(&self, name: &str) -> Option<&'static KeySpec> {
        self.keys.iter().find(|spec| spec.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.field.node.get(name).is_some()
    }

    /// The names of the tables under a key, which may be left out.
    pub fn names_under(&self, name: &str) -> Vec<&'a str> {
        let tables = self.field.node.get(name).map(Node::entries).unwrap_or_default();
        tables.iter().map(|(name, _)| name.as_str()).collect()
    }

    pub fn optional(&self, name: &str) -> Option<Field<'a>> {
        Some(self.field.child(self.field.node.get(name)?, self.spec(name)?.shape))
    }

    /// A key that is required or has a default.
    pub fn get(&self, name: &str) -> Result<Field<'a>> {
        self.optional(name).ok_or_else(|| {
            let above = self.field.path();
            let path = if above.is_empty() { name.to_owned() } else { format!("{above}.{name}") };
            let remedy = match self.spec(name) {
                Some(KeySpec {
                    omitted: Omitted::Required(example) | Omitted::Usual(example),
                    help,
                    ..
                }) => {
                    format!("add it, such as {name} = {example}. {help}")
                }
                Some(spec) => format!("add it. {}", spec.help),
                None => "add it".to_owned(),
            };
            self.field.fault(format!("`{path}` is missing"), remedy)
        })
    }

    pub fn read_optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.optional(name).as_ref().map(read).transpose()
    }

    /// A table that is off unless present.
    pub fn read_switch<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Table<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.read_optional(name, |field| read(&field.table()?))
    }

    /// Each of the named tables under a key, which may be left out.
    pub fn read_named<T>(
        &self,
        name: &str,
        mut read: impl FnMut(&Table<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let named = self.read_optional(name, Field::named)?.unwrap_or_default();
        named.into_iter().map(|(name, field)| read(&Table { name, ..field.table()? })).collect()
    }

    pub fn fault(&self, message: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.field.fault(message, remedy)
    }

    /// Refuses two keys that say the same thing.
    pub fn at_most_one_of(&self, first: &str, second: &str) -> Result<()> {
        match (self.optional(first), self.optional(second)) {
            (Some(one), Some(other)) => Err(other.fault(
                format!("`{}` and `{}` are both given", one.path(), other.path()),
                "keep one",
            )),
            _ => Ok(()),
        }
    }

    /// The one of two keys that is given, and whether it is the first.
    pub fn one_of(&self, first: &str, second: &str) -> Result<(Field<'a>, bool)> {
        self.at_most_one_of(first, second)?;
        let given = self
            .optional(first)
            .map(|field| (field, true))
            .or_else(|| Some((self.optional(second)?, false)));
        given.ok_or_else(|| {
            self.field.fault(
                format!("`{}` needs `{first}` or `{second}`", self.field.path()),
                "add one of them",
            )
        })
    }
}
