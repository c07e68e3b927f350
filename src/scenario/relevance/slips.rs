//! Values that are legal, but almost surely in the wrong unit.

use crate::scenario::document::schema::Shape;
use crate::scenario::document::tree::{Node, Value, quote_key};
use crate::scenario::grammar::SCENARIO;
use crate::scenario::settings::Settings;

/// Shares that are never a hundredth or less.
const LARGE_SHARES: &str = "sensitivity pool_sensitivity specificity adherence cooperation recall \
    reach uptake subscribed symptomatic level high against_infection against_symptoms \
    against_spread against_severity aborts initial_immune initial_vaccinated";
/// Among fewer people, a count of up to 100 is as likely as a percentage.
const FEWEST_TO_TELL: u32 = 120;

pub fn warnings(settings: &Settings, population: u32) -> Vec<String> {
    let (mut warnings, top) = (Vec::new(), Shape::Section(SCENARIO.keys));
    visit(&settings.written, top, &mut Vec::new(), &mut |path, value| {
        let people = match path {
            ["groups", name, ..] => {
                let group = settings.groups.iter().find(|group| group.name == *name);
                group
                    .and_then(|group| group.size)
                    .map_or(population, |size| size.people(population))
            }
            _ => population,
        };
        if let Some(doubt) = doubt(path, value, people) {
            let key = Vec::from_iter(path.iter().map(|part| quote_key(part))).join(".");
            warnings.push(format!("{key} = {doubt}"));
        }
    });
    warnings
}

fn visit<'a>(
    table: &'a Node,
    shape: Shape,
    path: &mut Vec<&'a str>,
    found: &mut dyn FnMut(&[&str], &Value),
) {
    for (name, node) in table.entries() {
        path.push(name);
        match shape.below(name, node) {
            Some(below) if below.keys().is_some() || below.holds_names() => {
                visit(node, below, path, found);
            }
            _ => found(path, &node.value),
        }
        path.pop();
    }
}

/// The value, what it means, and what was probably meant.
fn doubt(path: &[&str], value: &Value, people: u32) -> Option<String> {
    let number = match value {
        Value::Whole(whole) => *whole as f64,
        Value::Number(number) => *number,
        Value::Text(text) => {
            let percent: f64 = text.trim().strip_suffix('%')?.trim().parse().ok()?;
            let is_large = || {
                matches!(path, [.., "self_report", "share"])
                    || LARGE_SHARES.split_whitespace().any(|name| path.last() == Some(&name))
            };
            let meant = (percent * 1e8).round() / 1e6;
            return ((0.05..1.0).contains(&percent) && is_large()).then(|| {
                format!("\"{percent}%\" is under one in a hundred. If you mean {meant}%, write \"{meant}%\" or {percent}")
            });
        }
        _ => return None,
    };
    let as_percent = format_args!("If you mean {number}%, write \"{number}%\"");
    let meaning = match path {
        [.., "initial_immune" | "initial_vaccinated"]
            if (10.0..100.0).contains(&number) && people >= FEWEST_TO_TELL =>
        {
            let share = (1e4 * number / f64::from(people)).round() / 100.0;
            format!("is {number} people, or {share}% of {people}. {as_percent}")
        }
        [.., "infectiousness" | "susceptibility"] if number >= 20.0 => {
            format!("means {number} times as much. {as_percent}")
        }
        [.., "fatality" | "hospitalised"]
        | ["disease", "hospital", "share"]
        | [.., "imports", "risk"]
            if number == 1.0 =>
        {
            format!("means 100%. {as_percent}")
        }
        [.., "specificity"] if number > 0.0 && number <= 0.2 => {
            let meant = ((1.0 - number) * 1e9).round() / 1e9;
            format!(
                "makes most tests of healthy people positive. If it is the share of false positives, write {meant}"
            )
        }
        ["test_types", _, "delay_days"]
        | [.., "latent_days" | "presymptomatic_days" | "detect_after_days"]
        | [
            ..,
            "tests" | "tracing" | "self_report" | "bulletin" | "closure" | "response",
            "delay_days",
        ] if [24.0, 36.0, 48.0, 72.0, 96.0].contains(&number) => {
            format!("is in days. If you mean {number} hours, write {}", number / 24.0)
        }
        ["disease", "drift"] if number >= 2.0 => {
            format!(
                "lets transmission change many times over in a week. If you mean {number}%, write {}",
                number / 100.0
            )
        }
        _ => return None,
    };
    Some(format!("{number} {meaning}"))
}
