//! Keys and values in the words of someone who has never seen a scenario file.

use serde_json::Value;

use crate::report::numbers::{percent, plain};
use crate::scenario::document::schema::{KeySpec, Shape};

/// The names that do not read well as they are written.
const LABELS: [(&str, &str); 15] = [
    ("observed", "Your counts"),
    ("where", "Only rows with"),
    ("population", "People"),
    ("people", "People file"),
    ("size", "Number of people"),
    ("costs", "Prices"),
    ("path", "File"),
    ("self_report", "Self-reporting"),
    ("bulletin", "Bulletin board"),
    ("infected_share", "Share infected"),
    ("labour_lost", "Share of time away"),
    ("report", "The report"),
    ("sd", "Standard deviation"),
    ("covid-19", "COVID-19"),
    ("sars", "SARS"),
];

/// Keys that need more words, where there is room for them.
const LONG_LABELS: [(&str, &str); 19] = [
    ("r0", "R0 (infected by one case)"),
    ("latent_days", "Days before it can be passed on"),
    ("presymptomatic_days", "Infectious days before symptoms"),
    ("symptomatic", "Share with symptoms"),
    ("fatality", "Share who die"),
    ("asymptomatic", "Without symptoms"),
    ("initial_infectious", "Infectious at the start"),
    ("initial_exposed", "Just infected at the start"),
    ("initial_immune", "Immune at the start"),
    ("initial_vaccinated", "Vaccinated at the start"),
    ("imports", "Infections from outside"),
    ("adherence", "Share who comply"),
    ("confined_day", "A day away"),
    ("symptomatic_day", "A day of symptoms"),
    ("structure", "Ages, homes and work"),
    ("campaigns", "More vaccines and doses"),
    ("escape", "Escape from immunity"),
    ("mean_degree", "Regular contacts"),
    ("aborts", "Stops infection after exposure"),
];

pub fn key_label(name: &str) -> String {
    let found = LONG_LABELS.iter().find(|(known, _)| *known == name);
    found.map_or_else(|| label(name), |(_, label)| (*label).to_owned())
}

pub fn label(name: &str) -> String {
    if let Some((_, label)) = LABELS.iter().find(|(known, _)| *known == name) {
        return (*label).to_owned();
    }
    capitalised(&name.replace('_', " "))
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// What a value is counted in; empty for a pure number.
pub fn unit(spec: &KeySpec) -> &'static str {
    match spec.shape {
        Shape::Chance => "% or 0–1",
        Shape::Amount => "people or %",
        Shape::Duration => "days",
        Shape::Whole(..) | Shape::Number(..) if spec.name.ends_with("days") => "days",
        Shape::Whole(..) | Shape::Number(..) if spec.name.ends_with("minutes") => "minutes",
        Shape::Whole(..) | Shape::Number(..) if spec.name == "per_day" => "a day",
        _ => "",
    }
}

/// Every digit that was written, since these are inputs.
fn exact(number: f64) -> String {
    if number.fract() == 0.0 { plain(number) } else { number.to_string() }
}

pub fn value_in_words(value: &Value, shape: Shape) -> String {
    let law = |key| value.get(key).and_then(Value::as_str);
    let inner = |value| value_in_words(value, shape);
    match value {
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => match (number.as_f64(), shape) {
            (Some(chance), Shape::Chance) => percent(chance),
            (Some(number), Shape::Whole(..) | Shape::Number(..) | Shape::Amount)
                if number < 1e15 =>
            {
                exact(number)
            }
            _ => number.to_string(),
        },
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(inner).collect::<Vec<_>>().join(", "),
        Value::Object(table) => {
            let parts =
                table.iter().filter(|(key, _)| !["dist", "uncertain"].contains(&key.as_str()));
            let parts: Vec<String> =
                parts.map(|(key, value)| format!("{key} {}", inner(value))).collect();
            match (law("dist"), law("uncertain")) {
                (Some(name), _) => format!("{} ({name})", parts.join(", ")),
                (_, Some(name)) => format!("not known: {} ({name})", parts.join(", ")),
                _ => parts.join(", "),
            }
        }
        Value::Null => String::new(),
    }
}
