//! Reads YAML into a document tree, within limits on nesting and on what aliases expand to.

use std::collections::BTreeMap;

use saphyr_parser::{Event, Parser, ScalarStyle, Span, Tag};

use crate::error::{Error, Result};
use crate::scenario::document::tree::{Node, Origin, Value, at_offset};

const DEEPEST_NESTING: usize = 32;
/// Each value counts 1, and text 1 more for every 16 bytes.
const MOST_VALUES: usize = 1_000_000;

/// Empty values (`key:` or `null`) become empty tables.
pub fn parse(name: &str, text: &str, warnings: &mut Vec<String>) -> Result<Node> {
    let line_starts =
        [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let mut reader = Reader {
        name,
        text,
        line_starts,
        events: Parser::new_from_str(text),
        anchors: BTreeMap::new(),
        values: 0,
        deepest: 0,
        warnings,
    };
    let mut root = None;
    loop {
        match reader.next()? {
            (Event::StreamEnd, _) => return Ok(root.unwrap_or(Node::empty_table(Origin::Default))),
            (Event::DocumentStart(_), span) if root.is_some() => {
                return Err(reader.fault(
                    span,
                    "the file holds more than one YAML document",
                    "keep one",
                ));
            }
            (Event::DocumentStart(_), _) => {
                let first = reader.next()?;
                root = Some(reader.node(first, 0)?);
            }
            _ => {}
        }
    }
}

struct Anchored {
    node: Node,
    values: usize,
    height: usize,
}

struct Reader<'a> {
    name: &'a str,
    text: &'a str,
    line_starts: Vec<usize>,
    events: Parser<'a, saphyr_parser::StrInput<'a>>,
    anchors: BTreeMap<usize, Anchored>,
    values: usize,
    /// The greatest depth within the value being read.
    deepest: usize,
    warnings: &'a mut Vec<String>,
}

impl<'a> Reader<'a> {
    fn offset(&self, line: usize) -> usize {
        self.line_starts[line.clamp(1, self.line_starts.len()) - 1]
    }

    fn fault(&self, span: Span, message: impl Into<String>, remedy: &str) -> Error {
        at_offset(
            self.name,
            self.text,
            self.offset(span.start.line()),
            Error::input(message).remedy(remedy),
        )
    }

    fn next(&mut self) -> Result<(Event<'a>, Span)> {
        self.events.next_event().unwrap_or(Ok((Event::StreamEnd, Span::default()))).map_err(
            |cause| {
                self.fault(
                    Span::empty(*cause.marker()),
                    format!("not valid YAML: {}", cause.info()),
                    "check the indentation, colons and quotes",
                )
            },
        )
    }

    fn spend(&mut self, values: usize, depth: usize, span: Span) -> Result<()> {
        self.values += values;
        self.deepest = self.deepest.max(depth);
        if self.values > MOST_VALUES {
            return Err(self.fault(
                span,
                format!("with its aliases expanded, the file has more than {MOST_VALUES} values"),
                "use fewer",
            ));
        }
        if depth > DEEPEST_NESTING {
            return Err(self.fault(
                span,
                format!("values are nested more than {DEEPEST_NESTING} deep"),
                "no scenario needs so many levels; remove some",
            ));
        }
        Ok(())
    }

    fn refuse_tag(&self, tag: Option<&Tag>, span: Span) -> Result<()> {
        let is_plain = |tag: &Tag| {
            tag.is_yaml_core_schema()
                && ["str", "int", "float", "bool", "null", "seq", "map"]
                    .contains(&tag.suffix.as_str())
        };
        tag.filter(|tag| !is_plain(tag)).map_or(Ok(()), |tag| {
            let remedy = "ptti saves Python objects so, and loading them could run code; replace each tagged value with a plain name or number";
            Err(self.fault(span, format!("the YAML tag `{}` is not supported", tag.suffix), remedy))
        })
    }

    fn node(&mut self, (event, span): (Event<'a>, Span), depth: usize) -> Result<Node> {
        let (values_before, deepest_before) = (self.values, std::mem::take(&mut self.deepest));
        self.spend(1, depth, span)?;
        let (value, anchor) = match event {
            Event::Alias(anchor) => {
                let unknown =
                    || self.fault(span, "an alias refers to the value that holds it", "remove it");
                let (values, height) = self
                    .anchors
                    .get(&anchor)
                    .map(|found| (found.values, found.height))
                    .ok_or_else(unknown)?;
                self.spend(values, depth + height, span)?;
                (self.anchors[&anchor].node.value.clone(), 0)
            }
            Event::Scalar(text, style, anchor, tag) => {
                self.refuse_tag(tag.as_deref(), span)?;
                self.spend(text.len() / 16, depth, span)?;
                (
                    if style == ScalarStyle::Plain {
                        scalar(&text)
                    } else {
                        Value::Text(text.into_owned())
                    },
                    anchor,
                )
            }
            Event::SequenceStart(anchor, tag) => {
                self.refuse_tag(tag.as_deref(), span)?;
                (Value::List(self.children(depth)?), anchor)
            }
            Event::MappingStart(anchor, tag) => {
                self.refuse_tag(tag.as_deref(), span)?;
                (self.mapping(span, depth)?, anchor)
            }
            _ => return Err(self.fault(span, "not valid YAML: a value is missing", "add it")),
        };
        let node = Node { value, origin: Origin::Offset(self.offset(span.start.line())) };
        if anchor != 0 {
            self.anchors.insert(
                anchor,
                Anchored {
                    node: node.clone(),
                    values: self.values - values_before,
                    height: self.deepest - depth,
                },
            );
        }
        self.deepest = self.deepest.max(deepest_before);
        Ok(node)
    }

    fn children(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut children = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd | Event::MappingEnd, _) => return Ok(children),
                event => children.push(self.node(event, depth + 1)?),
            }
        }
    }

    /// As in Python, a repeated key keeps its first place and its last value, and `<<` merges.
    fn mapping(&mut self, span: Span, depth: usize) -> Result<Value> {
        let (mut merged, mut own) = (Vec::new(), Vec::new());
        let mut children = self.children(depth)?.into_iter();
        while let (Some(key), Some(value)) = (children.next(), children.next()) {
            match (key.value, &value.value) {
                (Value::Text(key), Value::List(tables)) if key == "<<" => {
                    merged.extend(tables.iter().rev().flat_map(Node::entries).cloned())
                }
                (Value::Text(key), _) if key == "<<" => merged.extend_from_slice(value.entries()),
                (Value::Text(key), _) => own.push((key, value)),
                (other, _) => own.push((other.to_string(), value)),
            }
        }
        let (inherited, mut places, mut entries) =
            (merged.len(), BTreeMap::new(), Vec::<(String, Node)>::new());
        for (index, (key, value)) in merged.into_iter().chain(own).enumerate() {
            let (place, first_seen) = *places.entry(key.clone()).or_insert((entries.len(), index));
            if first_seen == index {
                entries.push((key, value));
                continue;
            }
            if first_seen >= inherited {
                self.warnings.push(format!(
                    "{}:{}: `{key}` is given twice below here; as in ptti, the last counts",
                    self.name,
                    span.start.line()
                ));
            }
            entries[place].1 = value;
        }
        Ok(Value::Table(entries.into()))
    }
}

fn scalar(text: &str) -> Value {
    let digits = text.replace('_', "");
    let is_numeric = text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    match text.to_lowercase().as_str() {
        "" | "~" | "null" => Value::Table(Default::default()),
        "true" | "yes" | "on" => Value::Flag(true),
        "false" | "no" | "off" => Value::Flag(false),
        _ if !is_numeric => Value::Text(text.to_owned()),
        _ => number(&digits).unwrap_or_else(|| Value::Text(text.to_owned())),
    }
}

/// As in YAML 1.1: 010 is octal, 0x1F hexadecimal, 0b11 binary, and 1:30 is 90.
fn number(text: &str) -> Option<Value> {
    let (sign, unsigned) = match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let in_base = |(prefix, base): (&str, u32)| {
        let digits =
            unsigned.strip_prefix(prefix).filter(|digits| !digits.starts_with(['+', '-']))?;
        i64::from_str_radix(digits, base).ok().map(|whole| Value::Whole(sign * whole))
    };
    if let Some((head, rest)) = unsigned.split_once(':') {
        let sixtieth =
            |part: &str| part.parse::<f64>().ok().filter(|part| (0.0..60.0).contains(part));
        let add = |total: f64, part| Some(total * 60.0 + sixtieth(part)?);
        let total =
            sign as f64 * rest.split(':').try_fold(head.parse::<u32>().ok()?.into(), add)?;
        return Some(if rest.contains('.') {
            Value::Number(total)
        } else {
            Value::Whole(total as i64)
        });
    }
    if unsigned.eq_ignore_ascii_case(".inf") {
        return Some(Value::Number(sign as f64 * f64::INFINITY));
    }
    [("0x", 16), ("0b", 2), ("0", 8)]
        .into_iter()
        .find_map(in_base)
        .or_else(|| text.parse().map(Value::Whole).ok())
        .or_else(|| text.parse().map(Value::Number).ok())
}
