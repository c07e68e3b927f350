//! The scenario as a JSON Schema, for editors. The reader checks more: ranges inside text, and
//! keys against each other.

use serde_json::{Map, Value, json};

use super::document::duration::{DISTRIBUTIONS, LONGEST};
use super::document::schema::{KeySpec, Omitted, Shape};
use super::grammar::SCENARIO;
use super::layers::kinds::LAYERS;
use super::uncertain::LAWS;
use super::values::MOST_PEOPLE;

pub fn json_schema() -> Value {
    let law = |key: &str, names: &[&str], parameters: &[&str]| {
        let mut properties: Map<_, _> = parameters.iter().map(|name| ((*name).to_owned(), json!({ "anyOf": [{ "type": "number" }, defined("percentage"), defined("uncertain")] }))).collect();
        properties.insert(key.to_owned(), json!({ "enum": names }));
        json!({ "type": "object", "required": [key], "properties": properties, "additionalProperties": false })
    };
    let layer = |(kind, keys): &(&str, &[KeySpec])| json!({ "if": { "required": ["kind"], "properties": { "kind": { "const": kind } } }, "then": table(keys) });
    let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "Ringfence scenario" });
    extend(&mut schema, table(SCENARIO.keys));
    schema["definitions"] = json!({
        "percentage": { "type": "string", "pattern": "^ *[0-9.eE+-]+ *% *$" },
        "uncertain": law("uncertain", LAWS, &["min", "mode", "max", "mean", "sd"]),
        "distribution": law("dist", DISTRIBUTIONS, &["mean", "sd", "mu", "sigma", "min", "max"]),
        "layer": {
            "type": "object",
            "required": ["kind"],
            "properties": { "kind": { "enum": LAYERS.iter().map(|(kind, _)| *kind).collect::<Value>() } },
            "allOf": LAYERS.iter().map(layer).collect::<Value>(),
        },
    });
    schema["definitions"]["distribution"]["properties"]["chances"] = value(Shape::Weights);
    for pointer in ["/properties/policies/additionalProperties", "/properties/disease"] {
        let table = schema.pointer_mut(pointer).expect("the grammar has both");
        *table = json!({ "if": { "required": ["like"] }, "then": as_copy(table), "else": table });
    }
    schema
}

/// In a policy or disease that is like another, no key is required, and any may be `false`.
fn as_copy(schema: &Value) -> Value {
    let or_false = |key: &Value| json!({ "anyOf": [{ "const": false }, as_copy(key)] });
    let mut copy = schema.clone();
    if let Some(keys) = schema["properties"].as_object() {
        copy["properties"] = keys.iter().map(|(name, key)| (name, or_false(key))).collect();
        copy["required"] = json!([]);
    } else if schema["additionalProperties"].is_object() {
        copy["additionalProperties"] = or_false(&schema["additionalProperties"]);
    }
    copy
}

fn defined(name: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{name}") })
}

fn extend(object: &mut Value, more: Value) {
    if let (Value::Object(object), Value::Object(more)) = (object, more) {
        object.extend(more);
    }
}

fn table(keys: &[KeySpec]) -> Value {
    let required = keys.iter().filter(|spec| matches!(spec.omitted, Omitted::Required(_)));
    json!({
        "type": "object",
        "properties": keys.iter().map(|spec| (spec.name, key(spec))).collect::<Value>(),
        "required": required.map(|spec| spec.name).collect::<Value>(),
        "additionalProperties": false,
    })
}

fn key(spec: &KeySpec) -> Value {
    let mut key = json!({ "description": spec.help });
    extend(&mut key, value(spec.shape));
    match spec.omitted {
        Omitted::Number(number) => key["default"] = number.into(),
        Omitted::Flag(flag) => key["default"] = flag.into(),
        Omitted::Word(word) => key["default"] = word.into(),
        Omitted::Absent | Omitted::Required(_) | Omitted::Usual(_) => {}
    }
    key
}

fn value(shape: Shape) -> Value {
    let number = |kind: &str, least: f64, most: f64, or: Option<&str>| {
        let plain = json!({ "type": kind, "minimum": least, "maximum": most });
        let forms: Value =
            [plain, defined("uncertain")].into_iter().chain(or.map(defined)).collect();
        json!({ "anyOf": forms })
    };
    match shape {
        // Several names may be a list, and a name may be a whole number.
        Shape::Text => json!({ "type": ["string", "integer", "array"] }),
        Shape::Path => json!({ "type": "string" }),
        Shape::Flag => json!({ "type": "boolean" }),
        Shape::Whole(least, most) => number("integer", least, most, None),
        Shape::WholeOr(least, most, word) => {
            json!({ "anyOf": [number("integer", least, most, None), { "const": word }] })
        }
        Shape::Number(least, most) => number("number", least, most, Some("percentage")),
        Shape::Chance => number("number", 0.0, 1.0, Some("percentage")),
        Shape::Amount => number("integer", 0.0, MOST_PEOPLE, Some("percentage")),
        Shape::Duration => number("number", 0.0, LONGEST, Some("distribution")),
        Shape::Choice(words) => {
            json!({ "anyOf": [{ "enum": words }, { "type": "string", "pattern": "," }, { "type": "array", "items": { "enum": words } }] })
        }
        Shape::Weights | Shape::Numbers(..) => json!({ "type": "array", "minItems": 1 }),
        Shape::Overrides | Shape::Labels | Shape::Values => json!({ "type": "object" }),
        Shape::Section(keys) | Shape::Switch(keys) => table(keys),
        Shape::Named(keys) => json!({ "type": "object", "additionalProperties": table(keys) }),
        Shape::Kinds(_) => json!({ "type": "object", "additionalProperties": defined("layer") }),
    }
}

#[test]
fn the_published_schema_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scenario.schema.json");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, format!("{}\n", json_schema())).unwrap();
    }
    let published: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert!(published == json_schema(), "{path} is stale: run with UPDATE_DOCS=1");
}
