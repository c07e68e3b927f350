//! Makes the form's changes in a scenario's text, and keeps its comments and layout.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value as Json, json};
use toml_edit::{DocumentMut, InlineTable, Item, Key, Table, TableLike, Value};

use super::limits::{LARGEST_REQUEST, MOST_CHANGES};
use super::refusal::SCENARIO_NAME;
use crate::error::{Error, Result};
use crate::scenario::Scenario;

const LONGEST_PATH: usize = 12;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Change {
    path: Vec<String>,
    action: Action,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Action {
    /// As after `--set KEY=`.
    Set(String),
    Remove,
    Rename(String),
    /// Under this name.
    Copy(String),
}

fn parse(text: &str) -> Result<Scenario> {
    Scenario::parse(SCENARIO_NAME.into(), PathBuf::new(), text)
}

/// JSON is rewritten as TOML once it is changed.
pub fn apply(text: String, changes: &[Change]) -> Result<String> {
    if changes.is_empty() {
        return Ok(text);
    }
    let too_much = || Error::input("the scenario would be too large").remedy("make fewer changes");
    if changes.len() > MOST_CHANGES || changes.iter().any(|change| change.path.len() > LONGEST_PATH)
    {
        return Err(too_much());
    }
    let scenario = parse(&text)?;
    let text = if text.trim_start().starts_with('{') { scenario.to_toml() } else { text };
    let mut document: DocumentMut =
        text.parse().map_err(|cause| Error::input(format!("not valid TOML: {cause}")))?;
    for change in changes {
        change_below(document.as_item_mut(), &change.path, &change.action, 0)?;
        // Each copy can double it.
        if matches!(change.action, Action::Copy(_)) && document.to_string().len() > LARGEST_REQUEST
        {
            return Err(too_much());
        }
    }
    Ok(document.to_string())
}

fn change_below(item: &mut Item, path: &[String], action: &Action, depth: usize) -> Result<()> {
    let Some((key, rest)) = path.split_first() else { return Ok(()) };
    let is_set = matches!(action, Action::Set(_));
    if is_set && !item.is_table_like() {
        *item = toml_edit::value(InlineTable::new());
    }
    // Sections, policies and layers get headings; what is inside them goes on one line.
    let takes_headings = item.as_table().is_some_and(|table| {
        depth == 0 || (depth == 1 && table.is_implicit() && !table.is_dotted())
    });
    let Some(table) = item.as_table_like_mut() else { return Ok(()) };
    match (rest, action) {
        ([], Action::Set(typed)) => set(table, key, typed, takes_headings),
        ([], Action::Remove) => drop(table.remove(key)),
        ([], Action::Rename(name)) => insert_beside(table, key, name, false)?,
        ([], Action::Copy(name)) => insert_beside(table, key, name, true)?,
        _ => {
            if is_set && !table.contains_key(key) {
                table.insert(key, new_table(takes_headings, rest.len() > 1));
            }
            if let Some(child) = table.get_mut(key) {
                change_below(child, rest, action, depth + 1)?;
                keep_if_empty(child);
            }
        }
    }
    if let Some(inline) = item.as_inline_table_mut() {
        inline.fmt();
    }
    Ok(())
}

fn new_table(has_heading: bool, is_implicit: bool) -> Item {
    let mut table = Table::new();
    table.set_implicit(is_implicit);
    if has_heading { Item::Table(table) } else { toml_edit::value(InlineTable::new()) }
}

/// `lockdown.level = 1` without its one key must still switch the lockdown on.
fn keep_if_empty(item: &mut Item) {
    let is_unwritten = |table: &dyn TableLike| table.is_empty() && table.is_dotted();
    if item.as_table_like().is_some_and(is_unwritten) {
        *item = toml_edit::value(InlineTable::new());
    } else if let Some(table) = item.as_table_mut().filter(|table| table.is_empty()) {
        table.set_implicit(false);
    }
}

fn set(table: &mut dyn TableLike, key: &str, typed: &str, takes_headings: bool) {
    let quoted = |name: &str| Key::new(name).to_string();
    let rivals: Vec<String> = table
        .iter()
        .map(|(name, _)| name.to_owned())
        .filter(|name| name != key && key != "*" && Scenario::replaces(&quoted(key), &quoted(name)))
        .collect();
    rivals.iter().for_each(|name| drop(table.remove(name)));
    let mut value: Value = typed.trim().parse().unwrap_or_else(|_| typed.trim().into());
    let is_empty_table = value.as_inline_table().is_some_and(InlineTable::is_empty);
    match table.get_mut(key) {
        Some(Item::Value(old)) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        _ if is_empty_table => drop(table.insert(key, new_table(takes_headings, false))),
        _ => drop(table.insert(key, Item::Value(value))),
    }
}

/// The order of policies decides the baseline, so the new name takes the old one's place or follows it.
fn insert_beside(table: &mut dyn TableLike, key: &str, name: &str, keep_old: bool) -> Result<()> {
    if table.contains_key(name) {
        return Err(
            Error::input(format!("there is already a `{name}`")).remedy("choose another name")
        );
    }
    let entries: Vec<(Key, Item)> = table
        .iter()
        .filter_map(|(name, item)| Some((table.key(name)?.clone(), item.clone())))
        .collect();
    table.clear();
    for (old, mut item) in entries {
        if keep_old || old.get() != key {
            table.entry_format(&old).or_insert(item.clone());
        }
        if old.get() == key {
            // No two policies may share a title.
            if let Some(copy) = item.as_table_like_mut().filter(|_| keep_old) {
                copy.remove("title");
            }
            table
                .entry_format(&Key::new(name).with_leaf_decor(old.leaf_decor().clone()))
                .or_insert(item);
        }
    }
    Ok(())
}

/// Every value as the form shows it, in written order; null if the text cannot be parsed.
pub fn outline(text: &str) -> Json {
    fn node(value: &Json) -> Json {
        match value {
            Json::Object(table) => {
                json!({ "entries": table.iter().map(|(key, value)| json!([key, node(value)])).collect::<Json>() })
            }
            Json::String(text) => json!({ "text": text }),
            _ => json!({ "text": inline_toml(value) }),
        }
    }
    parse(text).map_or(Json::Null, |scenario| node(&scenario.to_json()))
}

/// As it would be typed after `--set KEY=`.
pub fn inline_toml(value: &Json) -> String {
    match value {
        Json::Object(table) => {
            let entry =
                |(key, value): (&String, _)| format!("{} = {}", Key::new(key), inline_toml(value));
            format!("{{ {} }}", table.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        Json::Array(items) => {
            format!("[{}]", items.iter().map(inline_toml).collect::<Vec<_>>().join(", "))
        }
        Json::Null => "nan".to_owned(),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, changes: Json) -> String {
        apply(text.to_owned(), &serde_json::from_value::<Vec<Change>>(changes).unwrap()).unwrap()
    }

    #[test]
    fn a_change_keeps_comments_and_replaces_its_rival() {
        let text = "# Mine\ndays = 9  # long\n\n[disease]\nr0 = 2\n";
        let changes = json!([
            { "path": ["days"], "action": { "set": "12" } },
            { "path": ["disease", "transmission"], "action": { "set": "3%" } },
        ]);
        assert_eq!(
            edited(text, changes),
            "# Mine\ndays = 12  # long\n\n[disease]\ntransmission = \"3%\"\n"
        );
    }

    #[test]
    fn a_copy_leaves_the_title_behind() {
        let changes = json!([{ "path": ["policies", "a"], "action": { "copy": "b" } }]);
        let after = edited("[policies.a]\ntitle = 'A'\n", changes);
        assert_eq!(
            parse(&after).unwrap().to_json()["policies"],
            json!({ "a": { "title": "A" }, "b": {} })
        );
    }

    #[test]
    fn policies_keep_their_order_and_measures_however_they_are_written() {
        let changes = json!([
            { "path": ["policies", "a"], "action": { "rename": "first one" } },
            { "path": ["policies", "first one"], "action": { "copy": "c" } },
            { "path": ["policies", "c", "lockdown", "level"], "action": "remove" },
            { "path": ["policies", "b", "tracing", "depth"], "action": { "set": "2" } },
            { "path": ["policies", "d"], "action": { "set": "{}" } },
        ]);
        let expected = r#"{"first one":{"lockdown":{"level":1}},"c":{"lockdown":{}},"b":{"tracing":{"depth":2}},"d":{}}"#;
        for text in [
            "[policies.a]\nlockdown.level = 1\n[policies.b]\n",
            "[policies.a.lockdown]\nlevel = 1\n[policies.b]\n",
            "[policies]\na = { lockdown.level = 1 }\nb = {}\n",
            "policies.a.lockdown.level = 1\npolicies.b = {}\n",
            r#"{ "policies": { "a": { "lockdown": { "level": 1 } }, "b": {} } }"#,
        ] {
            let after = edited(text, changes.clone());
            assert_eq!(
                parse(&after).unwrap().to_json()["policies"].to_string(),
                expected,
                "{after}"
            );
        }
    }
}
