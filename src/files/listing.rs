//! Rows that another format's reader has made, such as a network's edges.

use super::rows::{Row, SAMPLE_ROWS};
use crate::error::Result;

/// Text holds no zero byte.
const BETWEEN_CELLS: char = '\0';

#[derive(Default)]
pub struct Listing {
    pub headings: Vec<String>,
    cells: String,
    /// Each row's line in the file, and its end in `cells`.
    rows: Vec<(u64, usize)>,
}

impl Listing {
    pub fn push<'a>(&mut self, line: u64, cells: impl IntoIterator<Item = &'a str>) {
        for cell in cells {
            self.cells.extend(cell.trim().split(BETWEEN_CELLS));
            self.cells.push(BETWEEN_CELLS);
        }
        self.rows.push((line, self.cells.len()));
    }

    pub fn bytes(&self) -> usize {
        self.cells.len()
    }

    pub fn scan(&self, mut visit: impl FnMut(u64, &[&str]) -> Result<bool>) -> Result<()> {
        let (mut start, mut cells) = (0, Vec::new());
        for &(line, end) in &self.rows {
            cells.clear();
            cells.extend(self.cells[start..end].split_terminator(BETWEEN_CELLS));
            start = end;
            if !visit(line, &cells)? {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn sample(&self) -> Result<Vec<Row>> {
        let mut sample = Vec::new();
        self.scan(|line, cells| {
            sample.push(Row { line, cells: cells.iter().map(|&cell| cell.to_owned()).collect() });
            Ok(sample.len() < SAMPLE_ROWS)
        })?;
        Ok(sample)
    }
}
