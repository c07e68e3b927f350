//! The scenario's keys as the form needs them, so that it cannot drift from the reader.

use serde_json::{Value, json};

use super::guided;
use super::limits::{LARGEST_UPLOAD, MOST_VARIED_KEYS};
use crate::engines::outcome::Outcome;
use crate::planner::formulas::DISEASES;
use crate::report::wording::{key_label, label, unit};
use crate::scenario::document::schema::{KeySpec, Omitted, Shape};
use crate::scenario::{LAYERS, SCENARIO};

/// The tables that may stand for a number: the key that names the law, the law, and its parameters.
const LAWS: [(&str, &str, &[&str]); 13] = [
    ("dist", "gamma", &["mean", "sd"]),
    ("dist", "lognormal", &["mean", "sd"]),
    ("dist", "weibull", &["mean", "sd"]),
    ("dist", "normal", &["mean", "sd"]),
    ("dist", "exponential", &["mean"]),
    ("dist", "geometric", &["mean"]),
    ("dist", "uniform", &["min", "max"]),
    ("uncertain", "uniform", &["min", "max"]),
    ("uncertain", "triangular", &["min", "mode", "max"]),
    ("uncertain", "normal", &["mean", "sd"]),
    ("uncertain", "lognormal", &["mean", "sd"]),
    ("uncertain", "gamma", &["mean", "sd"]),
    ("uncertain", "beta", &["mean", "sd"]),
];

pub fn describe() -> Value {
    json!({
        "keys": keys(SCENARIO.keys),
        "layers": LAYERS.iter().map(|(kind, own)| json!({ "kind": kind, "keys": keys(own) })).collect::<Value>(),
        "laws": LAWS.map(|(key, name, parameters)| json!({ "key": key, "name": name, "parameters": parameters })),
        "outcomes": Outcome::ALL.iter().map(|outcome| json!({ "name": outcome.name(), "label": label(outcome.name()) })).collect::<Value>(),
        "diseases": DISEASES.map(|(name, r0, days)| json!({ "name": name, "label": label(name), "r0": r0, "infectious_days": days })),
        "guide": guided::choices(),
        "largest_upload": LARGEST_UPLOAD,
        "most_varied_keys": MOST_VARIED_KEYS,
    })
}

fn keys(specs: &[KeySpec]) -> Value {
    // The app runs no code, so it has no measures of one's own.
    specs.iter().filter(|spec| !["own", "own_measure"].contains(&spec.name)).map(key).collect()
}

fn key(spec: &KeySpec) -> Value {
    let mut key = match spec.shape {
        Shape::Text => json!({ "shape": "text" }),
        Shape::Flag => json!({ "shape": "flag" }),
        Shape::Whole(least, most) | Shape::WholeOr(least, most, _) => {
            json!({ "shape": "whole", "least": least, "most": most })
        }
        Shape::Number(least, most) => json!({ "shape": "number", "least": least, "most": most }),
        Shape::Chance => json!({ "shape": "chance", "least": 0, "most": 1 }),
        Shape::Amount => json!({ "shape": "amount" }),
        Shape::Duration => json!({ "shape": "duration" }),
        Shape::Choice(words) if spec.name == "action" => {
            json!({ "shape": "choice", "choices": combinations(words) })
        }
        Shape::Choice(words) => json!({ "shape": "choice", "choices": words }),
        Shape::Weights | Shape::Numbers(..) => json!({ "shape": "list" }),
        Shape::Path => json!({ "shape": "path" }),
        Shape::Overrides => json!({ "shape": "overrides" }),
        Shape::Labels | Shape::Values => json!({ "shape": "labels" }),
        Shape::Section(own) => json!({ "shape": "section", "keys": keys(own) }),
        Shape::Switch(own) => json!({ "shape": "switch", "keys": keys(own) }),
        Shape::Named(own) => json!({ "shape": "named", "keys": keys(own) }),
        Shape::Kinds(_) => json!({ "shape": "layers" }),
    };
    key["name"] = spec.name.into();
    key["label"] = key_label(spec.name).into();
    key["unit"] = unit(spec).into();
    key["help"] = spec.help.into();
    match spec.omitted {
        Omitted::Absent => {}
        Omitted::Required(example) => key["example"] = example.into(),
        Omitted::Usual(example) => key["usual"] = example.into(),
        Omitted::Number(number) => key["default"] = number.to_string().into(),
        Omitted::Flag(flag) => key["default"] = flag.to_string().into(),
        Omitted::Word(word) => key["default"] = word.into(),
    }
    key
}

/// Every way to choose one or more, fewest first.
fn combinations(words: &[&str]) -> Vec<String> {
    let mut sets = Vec::from_iter(1..1u32 << words.len());
    sets.sort_by_key(|set| set.count_ones());
    let chosen = |set: u32| (0..).zip(words).filter(move |(bit, _)| set >> bit & 1 == 1);
    sets.into_iter()
        .map(|set| Vec::from_iter(chosen(set).map(|(_, word)| *word)).join(", "))
        .collect()
}

#[test]
fn the_reader_takes_every_law_that_the_form_offers() {
    for (key, name, parameters) in LAWS {
        let values = [("mean", 0.3), ("sd", 0.1), ("min", 0.1), ("mode", 0.2), ("max", 0.4)];
        let (target, scale) =
            if key == "dist" { ("latent_days", 10.0) } else { ("symptomatic", 1.0) };
        let given = values.iter().filter(|(parameter, _)| parameters.contains(parameter));
        let given: String =
            given.map(|(name, value)| format!(", {name} = {}", value * scale)).collect();
        let mut scenario = crate::Scenario::from_text(crate::scenario::EXAMPLES[0].text).unwrap();
        scenario
            .set(&format!("disease.{target}"), &format!("{{ {key} = '{name}'{given} }}"))
            .unwrap();
        assert_eq!(scenario.settings().err().map(|error| error.to_string()), None);
    }
}
