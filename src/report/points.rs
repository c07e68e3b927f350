//! Varied keys and their values, as people read them.

use serde_json::Value;

use super::numbers::percent;
use super::table::{Table, chance_with_range, large_outbreak_heading, with_margin};
use crate::engines::outcome::Outcome;
use crate::results::{Point, PolicyResult, Results};

/// A varied key's value, short enough for a table or an axis.
pub fn shown(value: &Value) -> String {
    let short = |number: f64| {
        format!("{number:.3e}")
            .parse::<f64>()
            .map_or(number, |rounded| if number.fract() == 0.0 { number } else { rounded })
    };
    match (value, number_of(value)) {
        (Value::Number(_), Some(number)) => short(number).to_string(),
        (Value::String(_), Some(number)) => format!("{}%", short(number)),
        (Value::String(text), None) => text.clone(),
        _ => value.to_string(),
    }
}

/// Percentages count as their number of percent.
pub fn number_of(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.strip_suffix('%')?.trim().parse().ok())
}

/// A key without the parts that all keys of its kind share.
pub fn short_key(key: &str) -> &str {
    key.strip_prefix("policies.*.").or_else(|| key.strip_prefix("policies.")).unwrap_or(key)
}

/// One row for each result, with a column for each varied key.
pub fn by_point<'a>(
    results: &Results,
    caption: &str,
    rows: impl Iterator<Item = (&'a PolicyResult, &'a str)>,
) -> Table {
    let keys = results.varied_keys();
    let (is_priced, has_engines) = (results.is_priced(), results.settings.engines.len() > 1);
    let large = large_outbreak_heading(results);
    let chances = [
        large.as_deref().map(|heading| (heading, Outcome::LargeOutbreak)),
        results.settings.stop_at_infected.map(|_| match results.settings.has_later_arrivals() {
            true => ("stopped", Outcome::Stopped),
            false => ("still going", Outcome::StillGoing),
        }),
    ];
    let chances = Vec::from_iter(chances.into_iter().flatten());
    let row = |(result, remark): (&PolicyResult, &str)| {
        let mut cells = vec![if has_engines {
            format!("{} ({})", result.name, result.engine)
        } else {
            result.name.clone()
        }];
        cells.extend(keys.iter().map(|key| {
            result
                .point
                .iter()
                .find(|(known, _)| known == key)
                .map_or(String::new(), |(_, value)| shown(value))
        }));
        cells.extend([
            with_margin(result, Outcome::Infected),
            with_margin(result, Outcome::R),
            percent(result.summarise(Outcome::LabourLost).mean),
        ]);
        cells.extend(chances.iter().map(|&(_, outcome)| chance_with_range(result, outcome)));
        cells.extend(is_priced.then(|| with_margin(result, Outcome::Cost)));
        cells.push(remark.to_owned());
        cells
    };
    let header = ["policy"]
        .into_iter()
        .chain(keys.iter().map(|key| short_key(key)))
        .chain(["infected", "R", "time away"])
        .chain(chances.iter().map(|(heading, _)| *heading))
        .chain(is_priced.then_some("cost"))
        .chain([""]);
    Table {
        caption: caption.to_owned(),
        header: header.map(str::to_owned).collect(),
        rows: rows.map(row).collect(),
    }
}

pub fn described(policy: &str, point: &Point) -> String {
    let values = point.iter().map(|(key, value)| format!("{} = {}", short_key(key), shown(value)));
    Vec::from_iter([policy.to_owned()].into_iter().chain(values)).join(", ")
}
