//! A matrix of daily contacts between groups: square, or with a row for each pair of groups.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Result, excerpt};
use crate::files::asides::{Total, total_named};
use crate::files::bands::bands;
use crate::files::cells::{is_among, is_missing, words};
use crate::files::grid::Grid;
use crate::files::headings::{Told, are_made_up};
use crate::files::reading::{Reading, counted};
use crate::files::rows::{Rows, SAMPLE_ROWS};
use crate::files::source::Source;
use crate::files::table::Table;

pub const LARGEST_FILE: u64 = 4 << 20;
const MOST_LABELS: usize = 1000;
/// Words in the heading over those who were met, and over those who met them.
const MET: &str = "to contact contacts cnt contactee cotactee contacted alter target col column j";
const MEETING: &str = "from part participant contactor respondent ego source individual row i";
const RATES: &str = "contacts rate rates mean value freq number count n m";

#[derive(Debug, Clone)]
pub struct RateFile {
    pub sha256: String,
    pub rows: Vec<Vec<f64>>,
    /// Those of the rows and those of the columns, if someone chose them; both in the order of `rows`.
    pub labels: Vec<Vec<String>>,
    /// Labels such as 1, 2, 3, which count only where they are the groups' names.
    pub numbering: Vec<String>,
    /// Whether the file has an order of its own, to fall back on where labels say nothing.
    pub has_one_order: bool,
    pub populations: Option<Vec<f64>>,
    pub reading: Reading,
}

pub fn read(source: &Source, header: Option<bool>) -> Result<RateFile> {
    let rows = Rows::new(source)?;
    let tell = |cells: &[String]| {
        let has =
            |list| cells.iter().any(|cell| words(cell).iter().any(|word| is_among(word, list)));
        if cells.len() > 2 && has(MET) && has(MEETING) { Told::Heading } else { Told::Unknown }
    };
    let table = Table::of(&rows, header, &tell)?;
    let mut file = match pair_columns(&table) {
        Some(columns) => read_pairs(&table, columns)?,
        None => read_square(&Grid::of(&rows, header)?)?,
    };
    file.reading.absorb(source.reading.clone());
    Ok(file)
}

impl RateFile {
    /// `matching` says how its rows became the groups'.
    pub fn in_one_line(&self, path: &str, matching: &str) -> String {
        let facts = self
            .reading
            .notes
            .iter()
            .filter(|note| !note.starts_with("cells are"))
            .map(String::as_str);
        let groups = format!("{}, {matching}", counted(self.rows.len(), "group", "groups"));
        self.reading.in_one_line(
            path,
            &[groups.as_str()].into_iter().chain(facts).collect::<Vec<_>>().join("; "),
        )
    }
}

fn rate(table: &Table, line: u64, cell: &str) -> Result<f64> {
    table.number(cell).filter(|rate| (0.0..=500.0).contains(rate)).ok_or_else(|| {
        let message = format!("`{}` is not a number of contacts a day", excerpt(cell));
        table.fault(
            line,
            message,
            "write a number from 0 to 500, and keep only the matrix and its labels",
        )
    })
}

/// The columns of those who meet and of those who are met: two with the same few labels, in
/// more rows than a square matrix would have.
fn pair_columns(table: &Table) -> Option<[usize; 2]> {
    let labels: Vec<BTreeSet<&str>> =
        (0..table.width.min(20)).map(|column| table.cells(column).collect()).collect();
    let (height, is_text) = (table.sample.len(), |column| table.numbers(column).is_none());
    let pairs =
        (0..labels.len()).flat_map(|one| (one + 1..labels.len()).map(move |other| [one, other]));
    let [one, other] = pairs.filter(|_| table.width > 2).find(|&[one, other]| {
        let is_complete =
            height * 2 > labels[one].len() * labels[other].len() || height >= SAMPLE_ROWS - 1;
        let shared = labels[one].intersection(&labels[other]).count();
        (shared > 1
            && shared * 2 > labels[one].len().min(labels[other].len())
            && labels[one].len().max(labels[other].len()) < height)
            && ((is_text(one) && is_text(other))
                || (is_complete
                    && height + usize::from(table.has_named_columns()) > table.width + 1))
    })?;
    let says =
        |column: usize, list| words(&table.heading(column)).iter().any(|word| is_among(word, list));
    let is_met = |column| says(column, MET) && !says(column, MEETING);
    Some(if (is_met(one) || says(other, MEETING)) && !is_met(other) && !says(one, MEETING) {
        [other, one]
    } else {
        [one, other]
    })
}

fn read_pairs(table: &Table, [from, to]: [usize; 2]) -> Result<RateFile> {
    let is_other =
        |&column: &usize| column != from && column != to && !(column == 0 && table.has_row_names);
    let others: Vec<usize> = (0..table.width).filter(is_other).collect();
    let mut numeric: Vec<usize> =
        others.iter().copied().filter(|&column| table.numbers(column).is_some()).collect();
    if numeric.len() > 1 {
        numeric.retain(|&column| {
            words(&table.heading(column)).iter().any(|word| is_among(word, RATES))
        });
    }
    let ((&[value], _) | (_, &[value])) = (&numeric[..], &others[..]) else {
        let message = "the file has a row for each pair of groups, but not one column that plainly holds their contacts";
        return Err(table.fault(
            table.heading_line,
            message,
            "keep the two columns of groups and one of contacts a day",
        ));
    };
    let (mut labels, mut rates) = (Vec::<String>::new(), BTreeMap::new());
    let mut reading = table.for_each(|line, cells| {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        if [from, to].into_iter().any(|column| {
            is_missing(cell(column)) || total_named(cell(column)) == Some(Total::Surely)
        }) || labels.len() > MOST_LABELS
        {
            return Err(table.fault(
                line,
                format!("the row does not name two of up to {MOST_LABELS} groups"),
                "complete it, or remove it",
            ));
        }
        let pair = [from, to].map(|column| {
            labels.iter().position(|label| label == cell(column)).unwrap_or_else(|| {
                labels.push(cell(column).to_owned());
                labels.len() - 1
            })
        });
        if rates.insert(pair, rate(table, line, cell(value))?).is_some() {
            let message = format!(
                "`{}` and `{}` come twice, so the file holds several matrices",
                excerpt(cell(from)),
                excerpt(cell(to))
            );
            return Err(table.fault(
                line,
                message,
                "keep the rows of one, such as one country and setting",
            ));
        }
        Ok(())
    })?;
    reading.layout = "contact rates by pair of groups";
    reading.unused = others
        .into_iter()
        .filter(|&column| column != value)
        .map(|column| table.column_name(column))
        .collect();
    reading.notes.push(format!(
        "those under `{}` meet those under `{}`",
        table.column_name(from),
        table.column_name(to)
    ));
    let size = labels.len();
    if rates.len() < size * size {
        reading.warn(format!(
            "has no row for {} of the {} pairs of groups, which were read as 0",
            size * size - rates.len(),
            size * size
        ));
    }
    let mut order: Vec<usize> = (0..size).collect();
    if labels.iter().all(|label| label.parse::<u32>().is_ok()) {
        order.sort_by_key(|&index| labels[index].parse::<u32>().ok());
    }
    let labels: Vec<String> = order.iter().map(|&index| labels[index].clone()).collect();
    let row =
        |&i: &usize| order.iter().map(|&j| rates.get(&[i, j]).copied().unwrap_or(0.0)).collect();
    Ok(RateFile {
        sha256: table.source.sha256.clone(),
        rows: order.iter().map(row).collect(),
        labels: Some(labels.clone()).filter(|labels| !are_made_up(labels)).into_iter().collect(),
        numbering: labels,
        has_one_order: true,
        populations: None,
        reading,
    })
}

/// For each row, the column of the same group.
fn columns_of_rows(grid: &Grid) -> Option<Vec<usize>> {
    let by_age = || {
        let (rows, columns) = (bands(&grid.row_labels)?, bands(&grid.column_labels)?);
        rows.iter().map(|row| columns.iter().position(|column| column.from == row.from)).collect()
    };
    let inverse = |order: Vec<usize>| {
        (0..grid.height).map(|row| order.iter().position(|&other| other == row)).collect()
    };
    grid.rows_of_columns().and_then(inverse).or_else(by_age)
}

fn read_square(grid: &Grid) -> Result<RateFile> {
    let (table, size) = (&grid.table, grid.columns.len());
    let (mut rows, mut populations) = (Vec::<Vec<f64>>::new(), Vec::new());
    let mut reading = grid.for_each(|line, _, cells| {
        let numbers = grid.columns.iter().filter_map(|&column| cells.get(column)).filter(|cell| !cell.is_empty());
        if numbers.clone().count() != size || size != grid.height {
            let message = if size == grid.height { "this row has a blank cell".to_owned() } else { format!("the matrix has {} rows, but {size} columns", grid.height) };
            return Err(table.fault(line, message, "give each group one row and one column, with a number in every cell; keep only one matrix and its labels, without totals"));
        }
        rows.push(numbers.map(|cell| rate(table, line, cell)).collect::<Result<_>>()?);
        if let Some(column) = grid.populations {
            let people = cells.get(column).and_then(|cell| table.number(cell)).filter(|people| *people >= 0.0);
            populations.push(people.ok_or_else(|| table.fault(line, "the row's population is not a number", "write it without thousands separators"))?);
        }
        Ok(())
    })?;
    reading.layout = "matrix of contact rates";
    let order = columns_of_rows(grid).unwrap_or_else(|| (0..size).collect());
    let [of_rows, of_columns] = grid.chosen_labels();
    for labels in
        [of_rows, of_columns].into_iter().flatten().filter(|_| grid.rows_of_columns().is_none())
    {
        // Numbers pass for labels only as ages do: whole, and rising.
        let numbers: Option<Vec<f64>> = labels.iter().map(|label| table.number(label)).collect();
        if numbers.is_some_and(|numbers| {
            !numbers.is_sorted_by(|a, b| a < b)
                || numbers.iter().any(|number| number.fract() != 0.0)
        }) {
            let message = "the matrix has a row or column that is no group's, such as totals";
            return Err(table.fault(
                table.heading_line,
                message,
                "remove it, leaving one row and one column for each group",
            ));
        }
    }
    let of_columns =
        of_columns.map(|labels| order.iter().map(|&column| labels[column].clone()).collect());
    Ok(RateFile {
        sha256: table.source.sha256.clone(),
        rows: rows.iter().map(|row| order.iter().map(|&column| row[column]).collect()).collect(),
        labels: of_rows.map(<[String]>::to_vec).into_iter().chain(of_columns).collect(),
        numbering: if grid.row_labels.is_empty() { &grid.column_labels } else { &grid.row_labels }
            .clone(),
        has_one_order: order.is_sorted(),
        populations: grid.populations.map(|_| populations),
        reading,
    })
}
