//! The tidy CSV files of a result folder.

use std::io::{self, Write};

use serde_json::Value;

use super::long_tables::{Cell, LongTable};
use crate::engines::outcome::{BY_GROUP, Outcome};
use crate::results::{PolicyResult, Results};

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

pub fn written(cell: Cell) -> String {
    match cell {
        Cell::Text(words) => text(words),
        Cell::Whole(whole) => whole.to_string(),
        Cell::Number(value) => number(value),
        Cell::Empty => String::new(),
    }
}

/// A varied `engine`, `runs` or `seed` must not pass for the column of the same name.
pub fn point_heading(key: &str, columns: &[&str]) -> String {
    if key == "engine" || columns.contains(&key) { format!("point.{key}") } else { key.to_owned() }
}

/// Writes rows that each start with their policy, engine and point.
struct Sheet<'a, W: Write>(csv::Writer<W>, Vec<&'a str>);

impl<'a, W: Write> Sheet<'a, W> {
    fn new(out: W, results: &'a Results, columns: &[&str]) -> io::Result<Self> {
        let (mut writer, keys) = (csv::Writer::from_writer(out), results.varied_keys());
        let headings = keys.iter().map(|key| text(&point_heading(key, columns)));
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
            [text(&policy.name), policy.engine.to_string()].into_iter().chain(point).chain(cells),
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

pub fn long(table: &LongTable, results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let columns: Vec<&str> = (table.columns)(results).into_iter().map(|(name, _)| name).collect();
    let mut sheet = Sheet::new(out, results, &columns)?;
    (table.rows)(results, &mut |policy, cells| {
        sheet.row(policy, cells.iter().copied().map(written))
    })?;
    sheet.0.flush()
}

pub fn groups(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let figures =
        BY_GROUP.map(|(outcome, _)| [outcome.name().to_owned(), format!("{}_se", outcome.name())]);
    let columns = ["attribute", "group", "people", "infected_share"]
        .into_iter()
        .chain(figures.as_flattened().iter().map(String::as_str));
    let mut sheet = Sheet::new(out, results, &columns.collect::<Vec<_>>())?;
    for policy in &results.policies {
        for group in policy.by_group() {
            let figures = [group.people, group.infected_share()]
                .into_iter()
                .chain(group.outcomes.iter().flat_map(|&(mean, se)| [mean, se]))
                .map(number);
            sheet.row(
                policy,
                [text(group.attribute), text(group.group)].into_iter().chain(figures),
            )?;
        }
    }
    sheet.0.flush()
}
