//! Reads `runs.csv`. The manifest says what each block of rows is, so no name is guessed from a cell.

use std::sync::Arc;

use csv::StringRecord;
use serde_json::Value;

use super::entries::texts;
use crate::engines::outcome::{Outcome, Outcomes};
use crate::results::{PolicyResult, details};
use crate::store::csv_files::{cell_of, point_heading, text};

/// An error says what is wrong with the file.
pub fn read(
    csv: &[u8],
    manifest: &Value,
    entries: Vec<(PolicyResult, usize)>,
) -> Result<Vec<PolicyResult>, String> {
    let mut reader = csv::Reader::from_reader(csv);
    let header = reader.headers().map_err(|cause| cause.to_string())?.clone();
    let header: Vec<&str> = header.iter().collect();
    let required = |name: &str| column_of(&header, name);
    let (run, stored) = (required("run")?, texts(&manifest["outcomes"]));
    stored.iter().try_for_each(|outcome| required(outcome).map(drop))?;
    let outcomes: Vec<Option<usize>> =
        Outcome::ALL.iter().map(|outcome| required(outcome.name()).ok()).collect();
    // An uncertain input is named by a dotted path, which no outcome is.
    let dotted = (run..header.len()).filter(|&at| header[at].contains('.'));
    let (details, drawn): (Vec<usize>, Vec<usize>) =
        dotted.partition(|&at| details::is_a_name(header[at]));

    let (mut row, mut policies) = (StringRecord::new(), Vec::new());
    for (mut result, runs) in entries {
        let expected = marks_of(&result, &header, run)?;
        let mut inputs: Vec<_> =
            drawn.iter().map(|&at| (header[at].to_owned(), Vec::new())).collect();
        let (batch, mut kept) = (Arc::make_mut(&mut result.batch), details.clone());
        for index in 0..runs {
            if !reader.read_record(&mut row).unwrap_or(false) {
                return Err("rows are missing or cut short".to_owned());
            }
            let line = row.position().map_or(0, csv::Position::line);
            let changed = || format!("line {line} is not as it was written");
            let figure = |at: usize| match &row[at] {
                "" => Ok(f64::NAN),
                cell => cell.parse().map_err(|_| changed()),
            };
            if !has_marks(&row, &expected) {
                return Err(changed());
            }
            if index == 0 {
                batch.first_run = (figure(run)? - 1.0) as u32;
                kept.retain(|&at| !row[at].is_empty());
            }
            let mut figures = Outcomes::zero();
            for (&outcome, at) in Outcome::ALL.iter().zip(&outcomes) {
                // A release without these had no price of a group's own, and no treatment.
                let were_0 = [Outcome::PriceAdjustment, Outcome::Doses, Outcome::Aborted];
                let unstored = if were_0.contains(&outcome) { 0.0 } else { f64::NAN };
                figures[outcome] = at.map_or(Ok(unstored), figure)?;
            }
            batch.make_rows(index + 1);
            batch.outcomes[index] = figures;
            batch.set_details(index, kept.iter().map(|&at| figure(at)).collect::<Result<_, _>>()?);
            for ((_, draws), &at) in inputs.iter_mut().zip(&drawn) {
                draws.push(figure(at)?);
            }
        }
        inputs.retain(|(_, draws)| draws.iter().any(|draw| !draw.is_nan()));
        result.inputs = inputs.into();
        result.details = kept.iter().map(|&at| header[at].to_owned()).collect();
        policies.push(result);
    }
    match reader.read_record(&mut row) {
        Ok(false) => Ok(policies),
        _ => Err("it has more rows than the manifest lists".to_owned()),
    }
}

/// The cells that mark a row as this result's, by column. The table's own columns start at `first`.
pub(super) fn marks_of(
    result: &PolicyResult,
    header: &[&str],
    first: usize,
) -> Result<Vec<(usize, String)>, String> {
    let mut marks = vec![(0, text(&result.name)), (1, result.engine.to_string())];
    for (key, value) in &result.point {
        marks.push((
            column_of(header, &text(&point_heading(key, &header[first..])))?,
            cell_of(value),
        ));
    }
    Ok(marks)
}

pub(super) fn has_marks(row: &StringRecord, marks: &[(usize, String)]) -> bool {
    marks.iter().all(|(at, cell)| row.get(*at).is_some_and(|found| is_same(found, cell)))
}

pub(super) fn column_of(header: &[&str], name: &str) -> Result<usize, String> {
    header
        .iter()
        .position(|heading| *heading == name)
        .ok_or_else(|| format!("it has no column {name}"))
}

/// Parquet keeps a value's type and not its spelling, so 2.0 comes back as 2.
fn is_same(found: &str, expected: &str) -> bool {
    found == expected
        || found == text(expected)
        || found.parse::<f64>().is_ok_and(|number| expected.parse() == Ok(number))
}
