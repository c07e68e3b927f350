//! Reads `groups.csv` back into the sums that it was worked out from.

use std::sync::Arc;

use csv::StringRecord;

use super::rows::{column_of, has_marks, marks_of};
use crate::contacts::file::people::Attribute;
use crate::engines::outcome::BY_GROUP;
use crate::results::PolicyResult;
use crate::store::csv_files::text;

/// An error says what is wrong with the file.
pub fn read(csv: &[u8], policies: &mut [PolicyResult]) -> Result<(), String> {
    let mut reader = csv::Reader::from_reader(csv);
    let header = reader.headers().map_err(|cause| cause.to_string())?.clone();
    let header: Vec<&str> = header.iter().collect();
    let rows =
        reader.records().collect::<Result<Vec<_>, _>>().map_err(|cause| cause.to_string())?;
    let [attribute, group, people] =
        ["attribute", "group", "people"].map(|name| column_of(&header, name));
    let (attribute, group, people, mut rest) = (attribute?, group?, people?, &rows[..]);
    let changed = |row: &StringRecord| {
        format!("line {} is not as it was written", row.position().map_or(0, csv::Position::line))
    };
    for result in policies {
        let marks = marks_of(result, &header, attribute)?;
        // A sweep may hold the same point twice.
        let starts_again = |index: usize| index > 0 && rest[index] == rest[0];
        let own = (0..rest.len())
            .take_while(|&index| has_marks(&rest[index], &marks) && !starts_again(index))
            .count();
        let own = rest.split_off(..own).unwrap_or_default();
        let attributes = &mut Arc::make_mut(&mut result.files).attributes;
        for rows in own.chunk_by(|one, other| one[attribute] == other[attribute]) {
            let named = |row: &StringRecord| {
                Ok((as_written(&row[group]), row[people].parse().map_err(|_| changed(row))?))
            };
            let groups = rows.iter().map(named).collect::<Result<_, String>>()?;
            attributes.push(Attribute {
                name: as_written(&rows[0][attribute]),
                groups,
                group_of: [].into(),
            });
        }
        let batch = Arc::make_mut(&mut result.batch);
        for (outcome, _) in BY_GROUP {
            let (mean, se) = (
                column_of(&header, outcome.name())?,
                column_of(&header, &format!("{}_se", outcome.name()))?,
            );
            for row in own {
                batch.by_group.push(
                    sums(&row[mean], &row[se], batch.outcomes.len() as u128)
                        .ok_or_else(|| changed(row))?,
                );
            }
        }
    }
    rest.first().map_or(Ok(()), |row| Err(changed(row)))
}

/// Without the mark that keeps a spreadsheet from running it.
fn as_written(cell: &str) -> String {
    cell.strip_prefix('\'').filter(|unmarked| text(unmarked) == cell).unwrap_or(cell).to_owned()
}

/// The sum of whole counts over the runs, and of their squares. One run has no standard error.
fn sums(mean: &str, se: &str, runs: u128) -> Option<(u128, u128)> {
    let figure = |cell: &str| cell.parse().ok().filter(|figure| (0.0..1e11).contains(figure));
    let se: f64 = if runs > 1 { figure(se)? } else { 0.0 };
    let sum = (figure(mean)? * runs as f64).round() as u128;
    let spread = (se * se * (runs * runs * runs.checked_sub(1)?) as f64).round() as u128;
    Some((sum, (sum * sum).checked_add(spread)?.div_ceil(runs)))
}
