//! A ptti scenario as its files and flags give it.

use std::path::{Path, PathBuf};

use super::meta::Meta;
use super::yaml;
use crate::error::{Result, closest};
use crate::files::text;
use crate::scenario::LARGEST_SCENARIO;
use crate::scenario::document::schema::{Grammar, Shape};
use crate::scenario::document::syntax;
use crate::scenario::document::table::Field;
use crate::scenario::document::tree::{Document, Node, Origin, Value};

const BLOCKS: [&str; 4] = ["meta", "initial", "parameters", "interventions"];

/// A flag as typed, the key that it sets as `block.key`, and its value.
pub struct Override {
    pub flag: String,
    pub key: String,
    pub value: String,
}

pub struct Script {
    pub meta: Meta,
    pub warnings: Vec<String>,
    pub(super) main: Document,
    /// Only their interventions are used.
    pub(super) appended: Vec<Document>,
    /// The starting values that flags set.
    pub(super) flags: Document,
}

impl Script {
    pub fn load(path: Option<&Path>, appended: &[PathBuf], flags: &[Override]) -> Result<Self> {
        let mut warnings = Vec::new();
        let blank = Document {
            name: "ptti's defaults".to_owned(),
            folder: PathBuf::new(),
            text: "".into(),
            root: Node::empty_table(Origin::Default),
        };
        let mut main = path.map_or(Ok(blank.clone()), |path| read(path, &mut warnings))?;
        let appended =
            appended.iter().map(|path| read(path, &mut warnings)).collect::<Result<_>>()?;
        let mut starting = blank;
        for Override { flag, key, value } in flags {
            let origin = Origin::Option(flag.as_str().into());
            // A prefix such as 007 or 1e3 is a name, not a number.
            let value = if key == "meta.output" {
                Node { value: Value::Text(value.clone()), origin }
            } else {
                syntax::parse_value(value, &origin)
            };
            let document = if key.starts_with("meta.") { &mut main } else { &mut starting };
            Grammar::FREE.set(&mut document.root, key, &value).map_err(|error| error.at(flag))?;
        }
        let meta = Meta::read(top_level(&main, "meta").as_ref(), &mut warnings)?;
        Ok(Self { meta, warnings, main, appended, flags: starting })
    }

    #[cfg(fuzzing)]
    pub fn from_text(text: &str) -> Result<Self> {
        let mut warnings = Vec::new();
        let main = Document {
            name: String::new(),
            folder: PathBuf::new(),
            text: text.into(),
            root: yaml::parse("", text, &mut warnings)?,
        };
        let flags = Document { root: Node::empty_table(Origin::Default), ..main.clone() };
        Ok(Self {
            meta: Meta::read(top_level(&main, "meta").as_ref(), &mut warnings)?,
            warnings,
            main,
            appended: Vec::new(),
            flags,
        })
    }

    pub fn name(&self) -> &str {
        &self.main.name
    }
}

pub(super) fn top_level<'a>(document: &'a Document, block: &str) -> Option<Field<'a>> {
    Field::root(document, &Grammar::FREE).member(block, Shape::Text)
}

fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Document> {
    let name = path.display().to_string();
    let text =
        text::decode(text::read_bytes(path, LARGEST_SCENARIO)?).map_err(|error| error.at(&name))?;
    warnings.extend(text.warning.map(|warning| format!("{name} {warning}")));
    let root = yaml::parse(&name, &text.content, warnings)?;
    let document = Document { name, folder: PathBuf::new(), text: text.content.into(), root };
    let top = Field::root(&document, &Grammar::FREE);
    if !matches!(document.root.value, Value::Table(_)) {
        return Err(top.fault(
            "this is not a ptti scenario",
            format!("its top level must have some of: {}", BLOCKS.join(", ")),
        ));
    }
    for (key, field) in top.members()? {
        if key == "meta" {
            field.members()?;
        } else if let Some(likely) = closest(key, BLOCKS).filter(|_| !BLOCKS.contains(&key)) {
            warnings.push(format!(
                "{}: `{key}` has no effect; did you mean `{likely}`?",
                document.name
            ));
        }
    }
    Ok(document)
}
