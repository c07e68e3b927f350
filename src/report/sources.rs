//! Where the inputs come from.

use super::markup::{section, table};
use super::table::Table;
use super::wording::{key_label, value_in_words};
use crate::results::Results;
use crate::scenario::SCENARIO;

const UNCHECKED: &str = "The library's figures and their sources were collected by an AI model and not checked by a person. Most come from abstracts or databases, not full papers. “Derived” marks arithmetic on a source, and “Assumption” a value that has none.";

pub fn html(results: &Results) -> String {
    let report = &results.settings.report;
    if report.sources.is_empty() {
        return String::new();
    }
    let root = results.settings.spelt_out();
    let row = |(key, source): &(String, String)| {
        let path = Vec::from_iter(key.split('.').map(str::to_owned));
        let shape = SCENARIO.shape_of(&root, &path);
        let value = root.at(&path).zip(shape);
        let value = value.map(|(node, shape)| value_in_words(&node.to_json(), shape));
        let is_told = |(at, part): &(usize, &String)| {
            *part != "*" && (*at > 0 || shape.is_none() || path.len() == 1)
        };
        let labels = path.iter().enumerate().filter(is_told).map(|(_, part)| key_label(part));
        vec![Vec::from_iter(labels).join(": "), value.unwrap_or_default(), source.clone()]
    };
    let sources = Table {
        caption: "Sources".to_owned(),
        header: ["input", "value", "source"].map(str::to_owned).into(),
        rows: report.sources.iter().map(row).collect(),
    };
    let explanation = if report.library.is_some() { UNCHECKED } else { "" };
    section(&sources.caption, explanation, &table(&sources, "words inputs"))
}
