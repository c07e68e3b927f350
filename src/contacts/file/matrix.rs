//! Adjacency matrices, with or without labels.

use rustc_hash::FxHashMap;

use super::contact_file::ContactFile;
use super::gather::Gatherer;
use crate::error::{Error, Result, excerpt};
use crate::files::reading::{Reading, setting};
use crate::files::table::Table;
use crate::scenario::FileSpec;

pub struct Matrix {
    first_line: u64,
    /// Empty if the people are only numbered.
    labels: Vec<String>,
    size: usize,
}

impl Matrix {
    pub fn detect(table: &Table) -> Option<Self> {
        let sample = &table.sample;
        // A heading whose names come again down the first column, with or without a corner cell.
        for (index, heading) in sample.iter().enumerate().take(30) {
            let rows = &sample[index + 1..];
            for labels in [&heading.cells[1..], &heading.cells[..]] {
                let is_labelled = rows.len() >= 2
                    && rows.len() <= labels.len()
                    && rows.iter().zip(labels).all(|(row, label)| {
                        !label.is_empty() && row.cells[0].eq_ignore_ascii_case(label)
                    });
                if is_labelled
                    && (rows.len() == labels.len() || rows.len() >= 20)
                    && (labels.len() > 2 || heading.cells[0].is_empty())
                {
                    return Some(Self {
                        first_line: rows[0].line,
                        labels: rows
                            .iter()
                            .map(|row| row.cells[0].clone())
                            .chain(labels[rows.len()..].iter().cloned())
                            .collect(),
                        size: labels.len(),
                    });
                }
            }
        }
        let is_square =
            sample.len() == table.width || (sample.len() >= 20 && table.width > sample.len());
        let is_numeric = sample.iter().all(|row| {
            row.cells.len() == table.width
                && row.cells.iter().all(|cell| table.number(cell).is_some())
        });
        // A short edge list can be square by chance, but hardly with an empty diagonal.
        let has_empty_diagonal = || {
            sample
                .iter()
                .enumerate()
                .all(|(index, row)| table.number(&row.cells[index]) == Some(0.0))
        };
        (is_square && is_numeric && (table.width > 6 || has_empty_diagonal())).then(|| Self {
            first_line: sample[0].line,
            labels: Vec::new(),
            size: table.width,
        })
    }

    pub fn read(&self, table: &Table, spec: &FileSpec, reading: Reading) -> Result<ContactFile> {
        let ids: Vec<String> = if self.labels.is_empty() {
            (1..=self.size).map(|number| number.to_string()).collect()
        } else {
            self.labels.clone()
        };
        let mut gatherer = Gatherer::for_network(spec, reading, "adjacency matrix");
        let (mut weights, mut rows, mut diagonal) =
            (FxHashMap::<(usize, usize), [f64; 2]>::default(), 0, 0);
        table.for_each(self.first_line, |line, cells| {
            let (label, values) = cells.split_at(usize::from(!self.labels.is_empty()));
            if rows >= self.size
                || values.len() > self.size
                || label.iter().any(|label| !label.eq_ignore_ascii_case(&ids[rows]))
            {
                return Err(table.fault(
                    line,
                    "the matrix is not square, with its rows in the order of its columns",
                    "give each person one row and one column",
                ));
            }
            for (column, cell) in
                values.iter().enumerate().filter(|(_, cell)| !["", "0", "-", "NA"].contains(cell))
            {
                let unreadable = || {
                    table.fault(
                        line,
                        format!("`{}` is not a weight", excerpt(cell)),
                        "write a number of 0 or more",
                    )
                };
                match table.number(cell).filter(|weight| *weight >= 0.0).ok_or_else(unreadable)? {
                    0.0 => {}
                    _ if column == rows => diagonal += 1,
                    weight => {
                        weights.entry((rows.min(column), rows.max(column))).or_default()
                            [usize::from(column < rows)] = weight
                    }
                }
            }
            rows += 1;
            Ok(())
        })?;
        if rows < self.size
            || ids.iter().collect::<std::collections::BTreeSet<_>>().len() < self.size
        {
            return Err(Error::input(format!(
                "the matrix has {} columns, but not as many different rows",
                self.size
            ))
            .remedy(format!(
                "complete it; or if it is no matrix, set {}",
                setting("columns", "\"a,b\"")
            )));
        }
        let uneven = weights.values().filter(|[above, below]| above != below).count();
        let is_triangle = [0, 1].iter().any(|&side| weights.values().all(|pair| pair[side] == 0.0));
        if uneven > 0 && diagonal == self.size {
            let remedy = "a contact file has one row and column for each person, and an empty diagonal. For mixing between age groups, use it in a layer with kind = \"matrix\"";
            return Err(Error::input("this looks like a matrix of contact rates between groups: it is not symmetric, and its diagonal is full").remedy(remedy));
        }
        gatherer.reading.warnings.extend((uneven > 0 && !is_triangle).then(|| {
            format!("is not symmetric: for {uneven} pairs, the greater of the two entries was used")
        }));
        gatherer.reading.drop("self-contacts", diagonal as u64);
        ids.iter().for_each(|id| gatherer.add_person(id));
        for ((a, b), [above, below]) in weights {
            gatherer
                .add_contact(&ids[a], &ids[b], 0.0, above.max(below))
                .map_err(|(problem, remedy)| Error::input(problem).remedy(remedy))?;
        }
        gatherer.finish()
    }
}
