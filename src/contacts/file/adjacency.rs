//! Matrices of people by people, and of people by the places that they attend.

use std::collections::BTreeSet;

use super::contact_file::ContactFile;
use super::gather::{Gatherer, When};
use super::layout::names_columns;
use super::spans::pair;
use crate::error::{Error, Result, excerpt};
use crate::files::cells::{is_error, is_missing, mark, whole_id};
use crate::files::dates::{Moment, is_date};
use crate::files::grid::Grid;
use crate::files::headings::{MOST_TITLE_ROWS, are_made_up};
use crate::files::ids::Names;
use crate::files::reading::{Reading, setting};
use crate::files::rows::Rows;
use crate::scenario::FileSpec;

/// A list of contacts is hardly ever square with more columns than this.
const WIDEST_LIST: usize = 6;
const EVERY_DAY: When = When::At(Moment { written: 0.0, offset: 0.0 });

fn value(grid: &Grid, cell: &str) -> Option<f64> {
    if cell == "0" || (is_missing(cell) && !is_error(cell)) {
        return Some(0.0);
    }
    grid.table.number(cell).or_else(|| mark(cell))
}

fn sampled<'a>(grid: &'a Grid) -> impl Iterator<Item = (usize, usize, Option<f64>)> + 'a {
    let places = (0..grid.height.min(100))
        .flat_map(|row| (0..grid.columns.len().min(100)).map(move |column| (row, column)));
    places.filter_map(|(row, column)| Some((row, column, value(grid, grid.cell(row, column)?))))
}

fn has_empty_diagonal(grid: &Grid) -> bool {
    sampled(grid).all(|(row, column, value)| row != column || value == Some(0.0))
}

fn is_symmetric(grid: &Grid) -> bool {
    let mirrored = |row, column| grid.cell(column, row).map(|cell| value(grid, cell));
    sampled(grid)
        .all(|(row, column, value)| mirrored(row, column).is_none_or(|other| other == value))
}

/// A short list can be square by chance, but hardly symmetric or with an empty diagonal.
fn has_shape_of_network(grid: &Grid) -> bool {
    let (size, table) = (grid.height, &grid.table);
    let is_bare = grid.row_labels.is_empty() && grid.column_labels.is_empty();
    // People may be called id1, id2 and id3, or a, b and c.
    let stems: BTreeSet<_> =
        grid.column_labels.iter().map(|label| label.trim_end_matches(char::is_numeric)).collect();
    let is_headed_as_list =
        || table.has_named_columns() && stems.len() > 1 && names_columns(&table.headings);
    grid.is_square()
        && (size > 2 || (size == 2 && (is_bare || table.has_row_names)))
        && sampled(grid).all(|(.., value)| value.is_some())
        && if is_headed_as_list() {
            has_empty_diagonal(grid) && (size > 3 || is_symmetric(grid))
        } else {
            size > WIDEST_LIST || has_empty_diagonal(grid) || (size > 2 && is_symmetric(grid))
        }
}

/// `None` if the rows are not a matrix.
pub fn read(rows: &Rows, spec: &FileSpec) -> Result<Option<ContactFile>> {
    let widest = rows.sample.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_a_list = spec.columns.is_some() || !spec.named_columns.is_empty();
    let is_too_long = rows.sample.len() > 2 * widest + MOST_TITLE_ROWS;
    let grid = match spec.is_matrix_of_people {
        Some(true) => return of_people(&Grid::of(rows, spec.header)?, spec).map(Some),
        Some(false) => {
            return of_places(&Grid::of(rows, spec.header)?, spec, Reading::default()).map(Some);
        }
        None if is_a_list || is_too_long => return Ok(None),
        None => Grid::of(rows, spec.header),
    };
    let Ok(grid) = grid else { return Ok(None) };
    let labels = |labels: &[String]| {
        labels.iter().map(|label| whole_id(label).into_owned()).collect::<BTreeSet<_>>()
    };
    let (of_rows, of_columns) = (labels(&grid.row_labels), labels(&grid.column_labels));
    let is_wide = grid.columns.len() > 2 || grid.table.has_row_names;
    let shares_labels = of_rows.len() == grid.height
        && of_rows.intersection(&of_columns).count() * 2
            >= of_rows.len().min(of_columns.len()).max(2);
    let has_words = of_rows.iter().any(|label| grid.table.number(label).is_none());
    let is_matrix = match grid.rows_of_columns() {
        // pandas numbers the rows and columns of a list too.
        Some(order) if are_made_up(&grid.column_labels) && !has_words && order.is_sorted() => {
            has_shape_of_network(&grid)
        }
        Some(_) => is_wide && grid.height > 1,
        None if shares_labels
            && !names_columns(&grid.table.headings)
            && is_wide
            && has_words
            && sampled(&grid).all(|(.., value)| value.is_some()) =>
        {
            true
        }
        None => has_shape_of_network(&grid) && grid.chosen_labels().contains(&None),
    };
    is_matrix.then(|| of_people(&grid, spec)).transpose()
}

/// For a table whose headings name no layout: people down the side, and ticks under places.
pub fn read_attendance(rows: &Rows, spec: &FileSpec) -> Result<Option<ContactFile>> {
    let is_labelled = rows.width > 2 && spec.named_columns.is_empty();
    let Some(Ok(grid)) = is_labelled.then(|| Grid::of(rows, spec.header)) else { return Ok(None) };
    let distinct: BTreeSet<&String> = grid.row_labels.iter().collect();
    if distinct.len() < grid.height
        || grid.column_labels.len() < 2
        || sampled(&grid).any(|(.., value)| value.is_none())
    {
        return Ok(None);
    }
    let has_words = grid
        .column_labels
        .iter()
        .any(|label| grid.table.number(label).is_none() && !is_date(label));
    let is_ticks = sampled(&grid).all(|(.., value)| value == Some(0.0) || value == Some(1.0));
    if is_ticks && has_words && grid.chosen_labels()[1].is_some() && !has_shape_of_network(&grid) {
        let mut reading = Reading::default();
        reading.warn("was read as a row for each person and a column for each class or place, whose members all meet. To confirm that, set matrix_of = \"places\"");
        return of_places(&grid, spec, reading).map(Some);
    }
    if is_ticks || grid.columns.len() > WIDEST_LIST || has_shape_of_network(&grid) {
        let remedy = format!(
            "if the columns are people, set {}; if they are classes or events, \"places\"; if it is no matrix, set `columns`",
            setting("matrix_of", "\"people\"")
        );
        return Err(grid.table.fault(
            grid.table.heading_line,
            "this looks like a matrix, but its rows and columns have different labels",
            remedy,
        ));
    }
    Ok(None)
}

fn gatherer<'a>(spec: &'a FileSpec, mut reading: Reading, layout: &'static str) -> Gatherer<'a> {
    if spec.max_distance.is_some() || spec.min_signal.is_some() {
        reading.warn("is a matrix, so `max_distance` and `min_signal` have no effect");
    }
    Gatherer::new(spec, Reading { layout, ..reading }, None, spec.duration_unit)
}

/// Visits each cell above 0, with its row and column.
fn for_each_link(grid: &Grid, mut visit: impl FnMut(usize, usize, f64)) -> Result<Reading> {
    grid.for_each(|line, row, cells| {
        for (column, cell) in
            grid.columns.iter().filter_map(|&column| cells.get(column)).enumerate()
        {
            let weight =
                value(grid, cell).filter(|weight| *weight == 0.0 || (1e-15..1e15).contains(weight));
            let weight = weight.ok_or_else(|| {
                grid.table.fault(
                    line,
                    format!("`{}` is not a weight", excerpt(cell)),
                    "write a number of 0 or more",
                )
            })?;
            if weight > 0.0 {
                visit(row, column, weight);
            }
        }
        Ok(())
    })
}

fn counted_from_one(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

/// The ids of the rows and of the columns.
fn ids_of(grid: &Grid) -> Result<[Vec<String>; 2]> {
    let (rows, columns) = (&grid.row_labels, &grid.column_labels);
    let is_number = |label: &String| grid.table.number(label).is_some();
    let columns_count =
        columns.is_empty() || (are_made_up(columns) && !columns.iter().all(is_number));
    let shares_a_label = rows.iter().any(|label| columns.contains(label));
    let ids = match (grid.rows_of_columns(), grid.chosen_labels()) {
        (Some(order), _) => {
            [rows.clone(), order.into_iter().map(|row| rows[row].clone()).collect()]
        }
        (_, [Some(_), Some(_)]) => [rows.clone(), columns.clone()],
        _ if !grid.is_square() && shares_a_label => [rows.clone(), columns.clone()],
        _ if !grid.is_square() => {
            let message =
                format!("the matrix has {} columns, but {} rows", grid.columns.len(), grid.height);
            return Err(Error::input(message)
                .remedy("give each person one row and one column, or label both"));
        }
        (_, [None, Some(ids)] | [Some(ids), None]) => [ids.to_vec(), ids.to_vec()],
        _ if !rows.is_empty() => [rows.clone(), rows.clone()],
        _ if !columns_count => [columns.clone(), columns.clone()],
        _ => [counted_from_one(grid.height), counted_from_one(grid.height)],
    };
    for side in &ids {
        let mut seen = BTreeSet::new();
        if let Some(label) = side.iter().find(|label| label.is_empty() || !seen.insert(*label)) {
            let problem = if label.is_empty() {
                "a blank label".to_owned()
            } else {
                format!("the label `{}` twice", excerpt(label))
            };
            let remedy = format!(
                "give each person one row and one column; or if it is no matrix, set {}",
                setting("columns", "\"a,b\"")
            );
            return Err(grid.table.fault(
                grid.table.heading_line,
                format!("the matrix has {problem}"),
                remedy,
            ));
        }
    }
    Ok(ids)
}

fn of_people(grid: &Grid, spec: &FileSpec) -> Result<ContactFile> {
    let [rows, columns] = ids_of(grid)?;
    let mut names = Names::default();
    let numbers =
        [&rows, &columns].map(|ids| ids.iter().map(|id| names.index(id)).collect::<Vec<_>>());
    let (ids, places) = names.sorted();
    let (mut links, mut diagonal, mut is_triangle) = (Vec::new(), 0, [true; 2]);
    let mut reading = for_each_link(grid, |row, column, weight| {
        let [a, b] = [numbers[0][row], numbers[1][column]].map(|number| places[number as usize]);
        if a == b {
            diagonal += 1;
        } else {
            links.push((pair(a.min(b), a.max(b)), weight));
            is_triangle[usize::from(column < row)] = false;
        }
    })?;
    links.sort_unstable_by_key(|(who, _)| *who);
    // Each pair, with its entry on either side of the diagonal.
    let weights = || {
        let both = links.chunk_by(|one, other| one.0 == other.0);
        both.map(|both| (both[0].0, [both[0].1, both.get(1).map_or(0.0, |back| back.1)]))
    };
    let uneven = weights().filter(|(_, [there, back])| there != back).count();
    if uneven > 0
        && diagonal == rows.len()
        && is_triangle == [false; 2]
        && spec.is_matrix_of_people.is_none()
    {
        let remedy = format!(
            "for mixing between age groups, use it in a layer with kind = \"matrix\"; if each row is one person, set {}",
            setting("matrix_of", "\"people\"")
        );
        return Err(Error::input("this looks like a matrix of contact rates between groups: it is not symmetric, and its diagonal is full").remedy(remedy));
    }
    let are_added = spec.directed == Some(false);
    if uneven > 0 && is_triangle == [false; 2] && spec.directed.is_none() {
        reading.warn(format!(
            "is not symmetric: for {uneven} pairs, the greater of the two entries was used"
        ));
    }
    if !grid.is_square() {
        reading.warn(format!(
            "has {} rows and {} columns, which were matched by their labels",
            rows.len(),
            columns.len()
        ));
    }
    if grid.row_labels.is_empty() && grid.column_labels.is_empty() {
        reading.notes.push("it has no labels, so people are numbered from 1. If its first row and column are labels, set header = true".to_owned());
    }
    reading.drop("self-contacts", diagonal as u64);
    let spec = FileSpec { directed: Some(false), ..spec.clone() };
    let mut gatherer = gatherer(&spec, reading, "adjacency matrix");
    ids.iter().for_each(|id| gatherer.add_person(id));
    for (who, [there, back]) in weights() {
        let (a, b) = (&ids[(who >> 32) as usize], &ids[who as u32 as usize]);
        let added = gatherer.add_contact(
            a,
            b,
            EVERY_DAY,
            if are_added { there + back } else { there.max(back) },
        );
        added.map_err(|(problem, remedy)| Error::input(problem).remedy(remedy))?;
    }
    gatherer.finish()
}

fn of_places(grid: &Grid, spec: &FileSpec, reading: Reading) -> Result<ContactFile> {
    let people = if grid.row_labels.is_empty() {
        counted_from_one(grid.height)
    } else {
        grid.row_labels.clone()
    };
    let places = counted_from_one(grid.columns.len());
    let mut gatherer = gatherer(spec, reading, "matrix of memberships");
    people.iter().for_each(|id| gatherer.add_person(id));
    let mut added = Ok(());
    let reading = for_each_link(grid, |row, column, _| {
        added =
            added.clone().and(gatherer.add_visit(&people[row], &places[column], EVERY_DAY, 1.0));
    })?;
    added.map_err(|(problem, remedy)| Error::input(problem).remedy(remedy))?;
    gatherer.reading.absorb(reading);
    gatherer.finish()
}
