//! Parses TOML or JSON into a document, keeping each value's place.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::scenario::document::tree::{Node, Origin, Value, at_offset};

const DEEPEST_NESTING: usize = 16;

/// JSON is told by its opening brace, which TOML cannot start with.
pub fn parse(name: &str, text: &str) -> Result<Node> {
    let source = Source { name, text };
    let mut root = if text.trim_start().starts_with('{') { source.json() } else { source.toml() }?;
    root.origin = Origin::Default;
    Ok(root)
}

/// One value from the command line. What is not TOML is text, so `80%` needs no quotes.
pub fn parse_value(text: &str, origin: &Origin) -> Node {
    let text = text.trim();
    let parsed = DeValue::parse(text)
        .ok()
        .and_then(|value| Source { name: "", text }.toml_node(&value, 0).ok());
    let mut node =
        parsed.unwrap_or(Node { value: Value::Text(text.to_owned()), origin: Origin::Default });
    set_origin(&mut node, origin);
    node
}

pub fn set_origin(node: &mut Node, origin: &Origin) {
    node.origin = origin.clone();
    match &mut node.value {
        Value::List(items) => items.iter_mut().for_each(|item| set_origin(item, origin)),
        Value::Table(entries) => entries.iter_mut().for_each(|(_, item)| set_origin(item, origin)),
        _ => {}
    }
}

struct Source<'a> {
    name: &'a str,
    text: &'a str,
}

impl Source<'_> {
    fn fault(&self, offset: usize, message: impl Into<String>, remedy: &str) -> Error {
        at_offset(self.name, self.text, offset, Error::input(message).remedy(remedy))
    }

    fn check_depth(&self, depth: usize, offset: usize) -> Result<()> {
        if depth > DEEPEST_NESTING {
            let message = format!("values are nested more than {DEEPEST_NESTING} deep");
            return Err(self.fault(
                offset,
                message,
                "no scenario needs so many brackets; remove some",
            ));
        }
        Ok(())
    }

    fn toml(&self) -> Result<Node> {
        let table = DeTable::parse(self.text).map_err(|cause| {
            let remedy = "write key = value, once per key, with a point in decimals and with text and percentages in straight quotes: \"80%\"";
            self.fault(cause.span().map_or(0, |span| span.start), format!("not valid TOML: {}", cause.message()), remedy)
        })?;
        Ok(Node { value: self.toml_table(table.get_ref(), 0)?, origin: Origin::Default })
    }

    fn toml_table(&self, table: &DeTable, depth: usize) -> Result<Value> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let entry = |(key, value): (&Spanned<_>, _)| {
            Ok((format!("{}", key.get_ref()), self.toml_node(value, depth + 1)?))
        };
        entries
            .into_iter()
            .map(entry)
            .collect::<Result<Vec<_>>>()
            .map(|all| Value::Table(all.into()))
    }

    fn toml_node(&self, spanned: &Spanned<DeValue>, depth: usize) -> Result<Node> {
        let offset = spanned.span().start;
        self.check_depth(depth, offset)?;
        let out_of_range = || self.fault(offset, "the number is out of range", "use a smaller one");
        let value = match spanned.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(whole) => Value::Whole(
                i64::from_str_radix(whole.as_str(), whole.radix()).map_err(|_| out_of_range())?,
            ),
            DeValue::Float(number) => {
                Value::Number(number.as_str().parse().map_err(|_| out_of_range())?)
            }
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(date) => Value::Text(date.to_string()),
            DeValue::Array(items) => Value::List(
                items.iter().map(|item| self.toml_node(item, depth + 1)).collect::<Result<_>>()?,
            ),
            DeValue::Table(table) => self.toml_table(table, depth)?,
        };
        Ok(Node { value, origin: Origin::Offset(offset) })
    }

    fn json(&self) -> Result<Node> {
        let root = serde_json::from_str(self.text).map_err(|cause| {
            let offset = self
                .text
                .split_inclusive('\n')
                .take(cause.line().saturating_sub(1))
                .map(str::len)
                .sum();
            self.fault(
                offset,
                format!("not valid JSON: {cause}"),
                "check the commas, quotes and brackets",
            )
        })?;
        self.json_node(root, 0)
    }

    /// A raw value borrows from the text, so its address gives its place.
    fn json_node(&self, raw: &RawValue, depth: usize) -> Result<Node> {
        let text = raw.get();
        let offset = text.as_ptr().addr() - self.text.as_ptr().addr();
        self.check_depth(depth, offset)?;
        let invalid =
            |cause| self.fault(offset, format!("not valid JSON: {cause}"), "correct the value");
        let value = match text.as_bytes().first() {
            Some(b'{') => {
                let Members(members) = serde_json::from_str(text).map_err(invalid)?;
                let mut seen = std::collections::BTreeSet::new();
                let mut entries = Vec::new();
                for (key, member) in members {
                    let node = self.json_node(member, depth + 1)?;
                    if let (false, Origin::Offset(offset)) =
                        (seen.insert(key.clone()), &node.origin)
                    {
                        return Err(self.fault(
                            *offset,
                            format!("`{key}` is given twice"),
                            "remove one",
                        ));
                    }
                    entries.push((key, node));
                }
                Value::Table(entries.into())
            }
            Some(b'[') => {
                let items: Vec<&RawValue> = serde_json::from_str(text).map_err(invalid)?;
                Value::List(
                    items
                        .into_iter()
                        .map(|item| self.json_node(item, depth + 1))
                        .collect::<Result<_>>()?,
                )
            }
            Some(b'"') => Value::Text(serde_json::from_str(text).map_err(invalid)?),
            Some(b't' | b'f') => Value::Flag(text == "true"),
            Some(b'n') => {
                return Err(self.fault(offset, "null is not a value", "leave the key out"));
            }
            _ => match text.parse() {
                Ok(whole) => Value::Whole(whole),
                Err(_) => Value::Number(serde_json::from_str(text).map_err(invalid)?),
            },
        };
        Ok(Node { value, origin: Origin::Offset(offset) })
    }
}

/// A JSON object's members in written order, repeats included.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
