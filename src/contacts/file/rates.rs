//! A matrix of daily contacts between groups, with or without labels.

use std::path::Path;

use crate::error::{Result, excerpt};
use crate::files::content::content_of;
use crate::files::reading::Reading;
use crate::files::table::Table;
use crate::files::text;

const LARGEST_FILE: u64 = 4 << 20;

#[derive(Debug, Clone)]
pub struct RateFile {
    pub sha256: String,
    rows: Vec<Vec<f64>>,
    /// Of the rows and of the columns; either may be empty.
    labels: [Vec<String>; 2],
    pub warnings: Vec<String>,
}

impl RateFile {
    /// The rows and columns in the order of these names, if the labels of either are those names.
    /// Otherwise they stay as they are, and a label that is no name comes with them.
    pub fn in_order_of(&self, names: &[&str]) -> (Vec<Vec<f64>>, Option<&String>) {
        let order = |labels: &Vec<String>| {
            let find = |name: &&str| {
                labels
                    .iter()
                    .position(|label| label == name)
                    .or_else(|| labels.iter().position(|label| is_same(label, name)))
            };
            names
                .iter()
                .map(find)
                .collect::<Option<Vec<usize>>>()
                .filter(|order| order.len() == self.rows.len())
        };
        let [of_rows, of_columns] = self.labels.each_ref().map(order);
        match of_rows.clone().or(of_columns.clone()).zip(of_columns.or(of_rows)) {
            Some((rows, columns)) => (
                rows.iter().map(|&i| columns.iter().map(|&j| self.rows[i][j]).collect()).collect(),
                None,
            ),
            None => (
                self.rows.clone(),
                self.labels
                    .iter()
                    .flatten()
                    .find(|label| !names.iter().any(|name| is_same(label, name))),
            ),
        }
    }
}

fn is_same(label: &str, name: &str) -> bool {
    label.to_lowercase() == name.to_lowercase()
}

pub fn read(path: &Path) -> Result<RateFile> {
    let (name, bytes, mut reading) =
        (path.display().to_string(), text::read_bytes(path, LARGEST_FILE)?, Reading::default());
    let sha256 = text::sha256(&bytes);
    let content = content_of(bytes, None, &mut reading).map_err(|error| error.at(&name))?;
    let table = Table::new(&name, &content).map_err(|error| error.at(&name))?;
    let mut lines: Vec<(u64, Vec<String>)> = Vec::new();
    table.for_each(table.sample[0].line, |line, cells| {
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        lines.extend(
            (width > 0)
                .then(|| (line, cells[..width].iter().map(|&cell| cell.to_owned()).collect())),
        );
        Ok(())
    })?;
    let is_text = |cell: &String| table.number(cell).is_none();
    let width = lines.last().map_or(0, |(_, cells)| cells.len());
    let has_heading = lines.len() > 1
        && (lines[0].1.iter().all(is_text) || lines[0].1[0].is_empty() || lines.len() == width + 1
 // A corner cell, above labels that are all numbers.
 || (is_text(&lines[0].1[0]) && lines[0].1[1..].iter().eq(lines[1..].iter().map(|(_, cells)| &cells[0]))));
    let heading = has_heading.then(|| lines.remove(0).1);
    let label_columns =
        usize::from(width == lines.len() + 1 || lines.iter().all(|(_, cells)| is_text(&cells[0])));
    let read_row = |(line, cells): &(u64, Vec<String>)| {
        let rate = |cell: &String| {
            table.number(cell).filter(|rate| (0.0..=500.0).contains(rate)).ok_or_else(|| {
                table.fault(
                    *line,
                    format!("`{}` is not a number of contacts a day", excerpt(cell)),
                    "write a number from 0 to 500, and keep only the matrix and its labels",
                )
            })
        };
        if cells.len() != lines.len() + label_columns {
            let message = format!(
                "this row has {} numbers, but the matrix has {} rows",
                cells.len() - label_columns,
                lines.len()
            );
            return Err(table.fault(
                *line,
                message,
                "give each group one row and one column, and keep only the matrix and its labels",
            ));
        }
        cells[label_columns..].iter().map(rate).collect()
    };
    let rows: Vec<Vec<f64>> = lines.iter().map(read_row).collect::<Result<_>>()?;
    let of_rows: Vec<String> =
        lines.iter().flat_map(|(_, cells)| &cells[..label_columns]).cloned().collect();
    let of_columns = heading
        .map(|cells| cells[cells.len().saturating_sub(rows.len())..].to_vec())
        .unwrap_or_default();
    let fault =
        |problem: &str, remedy: &str| Err(table.fault(table.sample[0].line, problem, remedy));
    let is_shuffled = !of_rows.iter().zip(&of_columns).all(|(row, column)| is_same(row, column))
        && of_rows.iter().all(|row| of_columns.iter().any(|column| is_same(row, column)));
    if is_shuffled {
        return fault("the rows are not in the order of the columns", "sort them alike");
    }
    for labels in [&of_rows, &of_columns] {
        // Numbers pass for labels only as ages do: whole, and rising.
        let numbers: Option<Vec<f64>> = labels.iter().map(|label| table.number(label)).collect();
        let are_rates = numbers.is_some_and(|numbers| {
            !numbers.is_sorted_by(|a, b| a < b)
                || numbers.iter().any(|number| number.fract() != 0.0)
        });
        if are_rates
            || labels
                .iter()
                .any(|label| ["total", "totals", "sum"].iter().any(|word| is_same(label, word)))
        {
            return fault(
                "the matrix has a row or column that is no group's, such as totals",
                "remove it, leaving one row and one column for each group",
            );
        }
    }
    Ok(RateFile { sha256, rows, labels: [of_rows, of_columns], warnings: reading.warnings })
}
