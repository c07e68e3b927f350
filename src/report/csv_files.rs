//! The tidy CSV files of a result folder.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::Value;

use crate::engines::daily::SERIES;
use crate::engines::log::Cause;
use crate::engines::outcome::Outcome;
use crate::study::{PolicyResult, Results};

/// Users' text, marked so that a spreadsheet cannot take it for a formula.
pub fn text(cell: &str) -> String {
    if cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

/// Every digit; empty where there is no value.
fn number(value: f64) -> String {
    if value.is_nan() { String::new() } else { (value + 0.0).to_string() }
}

pub fn cell_of(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), text)
}

/// Writes rows that each start with their policy, engine and point.
struct Sheet<'a, W: Write>(csv::Writer<W>, Vec<&'a str>);

impl<'a, W: Write> Sheet<'a, W> {
    fn new(out: W, results: &'a Results, columns: &[&str]) -> io::Result<Self> {
        let (mut writer, keys) = (csv::Writer::from_writer(out), results.varied_keys());
        // A varied `engine`, `runs` or `seed` must not pass for the column of the same name.
        let headings = keys.iter().map(|key| {
            if *key == "engine" || columns.contains(key) {
                format!("point.{key}")
            } else {
                text(key)
            }
        });
        writer.write_record(
            ["policy", "engine"]
                .map(str::to_owned)
                .into_iter()
                .chain(headings)
                .chain(columns.iter().map(|&column| text(column))),
        )?;
        Ok(Self(writer, keys))
    }

    fn row(
        &mut self,
        policy: &PolicyResult,
        cells: impl IntoIterator<Item = String>,
    ) -> io::Result<()> {
        let point = self.1.iter().map(|key| {
            policy
                .point
                .iter()
                .find(|(known, _)| known == key)
                .map_or(String::new(), |(_, value)| cell_of(value))
        });
        Ok(self.0.write_record(
            [text(&policy.name), policy.engine.to_owned()].into_iter().chain(point).chain(cells),
        )?)
    }
}

pub fn summary(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let columns = [
        "outcome",
        "runs",
        "mean",
        "sd",
        "se",
        "q05",
        "median",
        "q95",
        "versus_baseline_mean",
        "versus_baseline_se",
    ];
    let mut sheet = Sheet::new(out, results, &columns)?;
    for policy in &results.policies {
        for &outcome in Outcome::ALL {
            let s = policy.summarise(outcome);
            let (difference, its_error) =
                policy.difference(outcome).map_or((f64::NAN, f64::NAN), |d| (d.mean, d.se));
            let figures =
                [s.runs as f64, s.mean, s.sd, s.se, s.q05, s.median, s.q95, difference, its_error];
            sheet
                .row(policy, [outcome.name().to_owned()].into_iter().chain(figures.map(number)))?;
        }
    }
    sheet.0.flush()
}

pub fn runs(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let inputs: BTreeSet<&str> = results
        .policies
        .iter()
        .flat_map(|policy| policy.inputs.iter().map(|(name, _)| name.as_str()))
        .collect();
    let columns: Vec<&str> = ["run"]
        .into_iter()
        .chain(Outcome::ALL.iter().map(|outcome| outcome.name()))
        .chain(inputs.iter().copied())
        .collect();
    let mut sheet = Sheet::new(out, results, &columns)?;
    for policy in &results.policies {
        let mut columns: Vec<_> =
            Outcome::ALL.iter().map(|&outcome| policy.values(outcome)).collect();
        for index in 0..policy.batch.outcomes.len() {
            let drawn = inputs.iter().map(|input| {
                policy
                    .inputs
                    .iter()
                    .find(|(name, _)| name == input)
                    .map_or(f64::NAN, |(_, draws)| draws[index])
            });
            let run = policy.batch.first_run as usize + index + 1;
            sheet.row(
                policy,
                [run.to_string()]
                    .into_iter()
                    .chain(columns.iter_mut().filter_map(Iterator::next).chain(drawn).map(number)),
            )?;
        }
    }
    sheet.0.flush()
}

pub fn daily(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet =
        Sheet::new(out, results, &["series", "day", "mean", "q05", "q25", "median", "q75", "q95"])?;
    for (policy, bands) in
        results.policies.iter().filter_map(|policy| Some((policy, policy.batch.bands.as_ref()?)))
    {
        for (series, _) in SERIES {
            for (day, band) in bands.series(series).iter().enumerate() {
                let quantiles =
                    [0.05, 0.25, 0.5, 0.75, 0.95].map(|level| number(band.quantile(level)));
                sheet.row(
                    policy,
                    [(*series).to_owned(), day.to_string(), number(band.mean())]
                        .into_iter()
                        .chain(quantiles),
                )?;
            }
        }
    }
    sheet.0.flush()
}

pub fn transmissions(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(
        out,
        results,
        &["run", "day", "person", "cause", "infector", "layer", "found_day", "found_by"],
    )?;
    for policy in &results.policies {
        let id = |person: u32| {
            policy
                .files
                .ids
                .get(person as usize)
                .map_or_else(|| (person + 1).to_string(), |id| text(id))
        };
        for (run, infections) in (1u32..).zip(&policy.batch.infections) {
            for infection in infections {
                let (cause, infector, layer) = match infection.cause {
                    Cause::FirstCase => ("first_case", String::new(), String::new()),
                    Cause::Import => ("import", String::new(), String::new()),
                    Cause::Contact { source, layer } => (
                        "contact",
                        id(source),
                        text(&results.settings.layers[usize::from(layer)].name),
                    ),
                };
                let (found_day, found_by) = infection
                    .found
                    .map(|(day, by)| (day.to_string(), by.name().to_owned()))
                    .unwrap_or_default();
                sheet.row(
                    policy,
                    [
                        run.to_string(),
                        infection.day.to_string(),
                        id(infection.person),
                        cause.to_owned(),
                        infector,
                        layer,
                        found_day,
                        found_by,
                    ],
                )?;
            }
        }
    }
    sheet.0.flush()
}

pub fn groups(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(
        out,
        results,
        &["attribute", "group", "people", "infected", "infected_se", "infected_share"],
    )?;
    for policy in &results.policies {
        for group in policy.by_group() {
            let figures =
                [group.people, group.mean, group.se, group.mean / group.people].map(number);
            sheet.row(
                policy,
                [text(group.attribute), text(group.group)].into_iter().chain(figures),
            )?;
        }
    }
    sheet.0.flush()
}
