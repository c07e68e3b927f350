//! A matrix of daily contacts between groups, with or without labels.

use std::path::Path;

use super::table::Table;
use super::{Reading, content_of};
use crate::error::{Result, excerpt};
use crate::text;

const LARGEST_FILE: u64 = 4 << 20;

#[derive(Debug, Clone)]
pub struct RateFile {
    pub sha256: String,
    pub rows: Vec<Vec<f64>>,
    /// Of the columns, or else of the rows; empty if there are none.
    pub labels: Vec<String>,
    pub warnings: Vec<String>,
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
    if of_rows != of_columns
        && !of_rows.is_empty()
        && of_rows.iter().all(|label| of_columns.contains(label))
    {
        return Err(table.fault(
            lines[0].0,
            "the rows are not in the order of the columns",
            "sort them alike",
        ));
    }
    Ok(RateFile {
        sha256,
        rows,
        labels: if of_columns.is_empty() { of_rows } else { of_columns },
        warnings: reading.warnings,
    })
}
