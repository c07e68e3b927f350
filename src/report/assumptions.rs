//! The end of the report: what was assumed, and how to repeat the study.

use serde_json::Value;

use super::chart::escape;
use super::markup::{note, section, table};
use super::table::Table;
use super::wording::{label, value_in_words};
use crate::results::{Kind, Results};
use crate::scenario::document::schema::{KeySpec, Shape};
use crate::scenario::{LAYERS, Policy, SCENARIO};

/// One value of the scenario, with the labels of the tables above it.
struct Input {
    labels: Vec<String>,
    value: String,
    help: &'static str,
}

/// Every value in a table and below it, in the schema's order.
fn collect(table: &Value, keys: &[KeySpec], above: &[String]) -> Vec<Input> {
    let of_key = |spec: &KeySpec| {
        let Some(value) = table.get(spec.name) else { return Vec::new() };
        let labels = [above, &[label(spec.name)]].concat();
        let named = |keys_of: &dyn Fn(&Value) -> &'static [KeySpec]| {
            let entries = value.as_object().into_iter().flatten();
            entries
                .flat_map(|(name, one)| {
                    collect(one, keys_of(one), &[&labels[..], std::slice::from_ref(name)].concat())
                })
                .collect()
        };
        let single = |value| vec![Input { labels: labels.clone(), value, help: spec.help }];
        match spec.shape {
            Shape::Switch(_) if value.as_object().is_some_and(serde_json::Map::is_empty) => {
                single("on".to_owned())
            }
            Shape::Section(keys) | Shape::Switch(keys) => collect(value, keys, &labels),
            Shape::Named(keys) => named(&|_| keys),
            Shape::Kinds(_) => named(&layer_keys),
            shape => single(value_in_words(value, shape)),
        }
    };
    keys.iter().flat_map(of_key).collect()
}

fn layer_keys(layer: &Value) -> &'static [KeySpec] {
    let kind = layer["kind"].as_str().unwrap_or_default().trim();
    LAYERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind)).map_or(&[], |(_, keys)| keys)
}

/// "window 5 days", "recall 70%", "restart (no)".
fn phrase(input: &Input) -> String {
    let (name, value) = (input.labels[1..].join(" ").to_lowercase(), &input.value);
    let phrase = match (name.strip_suffix("days"), value.as_str()) {
        (Some(stem), "1") => format!("{stem}1 day"),
        (Some(stem), _) if value.parse::<f64>().is_ok() => format!("{stem}{value} days"),
        (_, "yes" | "no") => format!("{name} ({value})"),
        _ => format!("{name} {value}"),
    };
    phrase.trim().to_owned()
}

/// A sentence for each measure.
fn in_sentences(inputs: &[Input]) -> String {
    let sentence = |measure: &[Input]| {
        format!(
            "{}: {}.",
            measure[0].labels[0],
            measure.iter().map(phrase).collect::<Vec<_>>().join(", ")
        )
    };
    inputs.chunk_by(|a, b| a.labels[0] == b.labels[0]).map(sentence).collect::<Vec<_>>().join(" ")
}

fn policies(results: &Results, written: &Value) -> Table {
    let keys = SCENARIO.keys.iter().find_map(|spec| match spec.shape {
        Shape::Named(keys) if spec.name == "policies" => Some(keys),
        _ => None,
    });
    let (keys, complete) = (keys.unwrap_or_default(), results.settings.complete().to_json());
    let (mut rows, mut defaults) = (Vec::new(), Vec::<Input>::new());
    for name in results
        .settings
        .policies
        .iter()
        .map(|policy| &policy.name)
        .filter(|name| results.policy(name).is_some())
    {
        let stated = collect(&written["policies"][name], keys, &[]);
        let measures =
            if stated.is_empty() { "Does nothing.".to_owned() } else { in_sentences(&stated) };
        rows.push(vec![name.clone(), measures]);
        for input in collect(&complete["policies"][name], keys, &[]) {
            let is_new = stated.iter().chain(&defaults).all(|known| known.labels != input.labels);
            defaults.extend((is_new && !stated.is_empty()).then_some(input));
        }
    }
    defaults.sort_by_key(|input| keys.iter().position(|spec| label(spec.name) == input.labels[0]));
    rows.extend(
        (!defaults.is_empty())
            .then(|| vec!["(where not stated)".to_owned(), in_sentences(&defaults)]),
    );
    Table {
        caption: "Policies".to_owned(),
        header: ["policy", "measures"].map(str::to_owned).into(),
        rows,
    }
}

pub fn inputs(results: &Results) -> String {
    let mut written = results.settings.spelt_out();
    // They have a table of their own.
    written.remove(&["report", "sources"].map(str::to_owned));
    let written = written.to_json();
    let is_shown = |spec: &&KeySpec| spec.name != "policies" && written[spec.name].is_object();
    let group = |spec: &KeySpec| {
        let row = |input: Input| {
            vec![input.labels[1..].join(": "), input.value, input.help.replace('`', "")]
        };
        Table {
            caption: label(spec.name),
            header: ["input", "value", "meaning"].map(str::to_owned).into(),
            rows: collect(&written, &[*spec], &[]).into_iter().map(row).collect(),
        }
    };
    let titled = |inputs: Table, class| {
        format!("<h3>{}</h3>{}", escape(&inputs.caption), table(&inputs, class))
    };
    let groups =
        SCENARIO.keys.iter().filter(is_shown).map(group).filter(|group| !group.rows.is_empty());
    let tables: String = groups
        .map(|group| titled(group, "words inputs"))
        .chain([titled(policies(results, &written), "words")])
        .collect();
    let varied = match results.varied_keys().join(", ") {
        keys if keys.is_empty() => keys,
        keys => format!(" The study varies {keys}; only the first value of each is shown."),
    };
    let explanation = format!(
        "The intervals above cover chance within the model, not errors in these inputs.{varied}"
    );
    section("Assumptions", &explanation, &tables)
}

fn command(results: &Results) -> String {
    let verb = match results.kind {
        Kind::Comparison => "run",
        Kind::Sweep(_) => "sweep",
        Kind::Search(_) => "optimize",
    };
    let quoted = |option: String| {
        option.split_once(' ').map_or(String::new(), |(flag, value)| {
            format!(" {flag} '{}'", value.replace('\'', r"'\''"))
        })
    };
    let (policies, was_run) =
        (&results.settings.policies, |policy: &&Policy| results.policy(&policy.name).is_some());
    let is_selection = verb != "optimize" && !policies.iter().all(|policy| was_run(&policy));
    let selection = policies
        .iter()
        .filter(was_run)
        .filter(|_| is_selection)
        .map(|policy| format!("--policy {}", policy.name));
    let options: String = results.options().iter().cloned().chain(selection).map(quoted).collect();
    let other_seed =
        results.fit.as_ref().map(|fit| fit.seed).filter(|&seed| seed != results.settings.seed);
    match other_seed {
        Some(seed) => format!(
            "ringfence fit scenario.toml --seed {seed} --out fitted\nringfence {verb} scenario.toml --fit fitted{options}"
        ),
        None => format!("ringfence {verb} scenario.toml{options}"),
    }
}

pub fn reproduction(results: &Results) -> String {
    let hashes =
        results.inputs.iter().map(|(path, sha256)| note(&format!("{path} has SHA-256 {sha256}.")));
    let written = results.settings.written.to_toml(|key| SCENARIO.is_named(key));
    let scenario: Vec<String> = written.lines().map(escape).collect();
    section(
        "How to reproduce this",
        &format!(
            "With Ringfence {}, save the second box as scenario.toml and enter the first.",
            env!("CARGO_PKG_VERSION")
        ),
        &format!(
            "<pre class=\"command\">{}</pre><pre>{}</pre>{}",
            escape(&command(results)),
            scenario.join("\n"),
            hashes.collect::<String>()
        ),
    )
}
