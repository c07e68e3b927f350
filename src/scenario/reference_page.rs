//! Keeps the table of keys in `docs/scenario.md` equal to the schema.

use super::document::schema::{KeySpec, Omitted, Shape};
use super::grammar::SCENARIO;
use super::layers::kinds::LAYERS;

const MARK: &str =
    "<!-- The rest of this page comes from src/scenario/: UPDATE_DOCS=1 cargo test --lib -->\n";

fn value_of(shape: Shape) -> Option<String> {
    let range = |least: f64, most: f64| {
        if most >= 1e15 { format!("from {least}") } else { format!("{least} to {most}") }
    };
    Some(match shape {
        Shape::Text => "text".to_owned(),
        Shape::Flag => "true or false".to_owned(),
        Shape::Whole(least, most) => format!("whole, {}", range(least, most)),
        Shape::WholeOr(least, most, word) => format!("whole, {}, or {word}", range(least, most)),
        Shape::Number(least, most) => range(least, most),
        Shape::Chance => "chance".to_owned(),
        Shape::Amount => "amount".to_owned(),
        Shape::Duration => "duration".to_owned(),
        Shape::Choice(words) => words.join(", "),
        Shape::Weights | Shape::Numbers(..) => "list of numbers".to_owned(),
        Shape::Path => "path".to_owned(),
        Shape::Overrides | Shape::Labels | Shape::Values => "table".to_owned(),
        Shape::Section(_) | Shape::Switch(_) | Shape::Named(_) | Shape::Kinds(_) => return None,
    })
}

fn section(path: &str, help: &str, keys: &[KeySpec]) -> String {
    let row = |spec: &KeySpec| {
        let default = match spec.omitted {
            Omitted::Required(_) => "required".to_owned(),
            Omitted::Usual(_) => "required, unless replaced".to_owned(),
            _ => spec.default_value().map(|value| value.to_string()).unwrap_or_default(),
        };
        Some(format!(
            "| `{}` | {} | {default} | {} |\n",
            spec.name,
            value_of(spec.shape)?,
            spec.help
        ))
    };
    let rows: String = keys.iter().filter(|spec| spec.name != "kind").filter_map(row).collect();
    let heading = if path.is_empty() { "Top level".to_owned() } else { format!("`{path}`") };
    let mut page = format!("\n### {heading}\n\n{help}\n");
    if !rows.is_empty() {
        page += &format!("\n| key | value | default | meaning |\n|---|---|---|---|\n{rows}");
    }
    for spec in keys {
        let path = format!("{path}.{}", spec.name);
        let path = path.trim_start_matches('.');
        match spec.shape {
            Shape::Section(keys) | Shape::Switch(keys) => page += &section(path, spec.help, keys),
            Shape::Named(keys) => page += &section(&format!("{path}.NAME"), spec.help, keys),
            Shape::Kinds(_) => page += &layers(path),
            _ => {}
        }
    }
    page
}

/// Keys that most kinds have are listed once.
fn layers(path: &str) -> String {
    let has = |keys: &[KeySpec], spec: &KeySpec| {
        keys.iter().any(|own| (own.name, own.help) == (spec.name, spec.help))
    };
    let is_shared = |spec: &KeySpec| {
        2 * LAYERS.iter().filter(|(_, keys)| has(keys, spec)).count() > LAYERS.len()
    };
    let shared = Vec::from_iter(LAYERS[0].1.iter().copied().filter(is_shared));
    let help = "A layer is one way in which people meet. It has a `kind`, that kind's keys below, and any of these.";
    let of_kind = |(kind, keys): &(&str, &[KeySpec])| {
        let lacking = shared.iter().filter(|spec| keys.iter().all(|own| own.name != spec.name));
        let lacking =
            String::from_iter(lacking.map(|spec| format!(" It takes no `{}`.", spec.name)));
        let own = Vec::from_iter(keys.iter().copied().filter(|spec| !has(&shared, spec)));
        section(
            &format!("{path}.NAME:{kind}"),
            &format!("A layer with `kind = \"{kind}\"`.{lacking}"),
            &own,
        )
    };
    section(&format!("{path}.NAME"), help, &shared) + &String::from_iter(LAYERS.iter().map(of_kind))
}

#[test]
fn the_reference_page_matches_the_schema() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scenario.md");
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let (written, _) = page.split_once(MARK).unwrap();
    let expected = format!(
        "{written}{MARK}{}",
        section("", "These go above the first `[heading]`.", SCENARIO.keys)
    );
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &expected).unwrap();
    } else {
        assert!(page == expected, "docs/scenario.md is stale: run with UPDATE_DOCS=1");
    }
}
