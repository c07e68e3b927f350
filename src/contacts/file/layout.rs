//! Tells what each column holds, from headings and from values.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::files::dates::is_date;
use crate::files::reading::{Reading, setting};
use crate::files::table::{Row, Table};
use crate::scenario::{FileSpec, Role, names_a_layout};

/// A heading is looked for among this many rows.
const MOST_TITLE_ROWS: usize = 30;

pub struct Layout<'a> {
    pub roles: Vec<Role>,
    pub headings: Vec<String>,
    /// The sample's rows of data; there is at least one.
    pub rows: &'a [Row],
}

impl Layout<'_> {
    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == role)
    }

    pub fn heading(&self, column: usize) -> String {
        self.headings.get(column).map_or(String::new(), |heading| heading.to_lowercase())
    }
}

pub fn cells(rows: &[Row], column: usize) -> impl Iterator<Item = &str> {
    rows.iter()
        .filter_map(move |row| row.cells.get(column))
        .map(String::as_str)
        .filter(|cell| !cell.is_empty())
}

pub fn numbers(table: &Table, rows: &[Row], column: usize) -> Option<Vec<f64>> {
    cells(rows, column)
        .map(|cell| table.number(cell))
        .collect::<Option<Vec<f64>>>()
        .filter(|numbers| !numbers.is_empty())
}

/// SocioPatterns' badges report every 20 seconds.
pub fn is_on_badge_ticks(times: &[f64]) -> bool {
    let distinct: BTreeSet<u64> = times.iter().map(|time| time.to_bits()).collect();
    let phase = if distinct.len() >= 5 { times[0].rem_euclid(20.0) } else { 0.0 };
    times.iter().all(|time| time.rem_euclid(20.0) == phase) && times.iter().any(|&time| time > 0.0)
}

/// The seconds in a unit, if these are Unix times from 1989 to 2103.
pub fn unix_unit(times: &[f64]) -> Option<f64> {
    [1.0, 1e-3]
        .into_iter()
        .find(|unit| times.iter().all(|time| (6e8..4.2e9).contains(&(time * unit))))
}

fn roles_of(headings: &[String]) -> Option<Vec<Role>> {
    let mut roles: Vec<Role> =
        headings.iter().map(|heading| Role::of_heading(heading).unwrap_or(Role::Skip)).collect();
    if roles.contains(&Role::B) && !roles.contains(&Role::A) {
        *roles.iter_mut().rfind(|role| **role == Role::Person)? = Role::A;
    }
    if roles.contains(&Role::A) && roles.contains(&Role::B) {
        roles
            .iter_mut()
            .filter(|role| matches!(role, Role::Person | Role::Place))
            .for_each(|role| *role = Role::Skip);
    }
    names_a_layout(&roles).then_some(roles)
}

pub fn detect<'a>(table: &'a Table, spec: &FileSpec, reading: &mut Reading) -> Result<Layout<'a>> {
    let sample = &table.sample[..];
    // People may be called A and B, but a heading's words do not come again below it.
    let recurs = |index: usize| {
        sample[index + 1..]
            .iter()
            .flat_map(|row| &row.cells)
            .any(|cell| !cell.is_empty() && sample[index].cells.contains(cell))
    };
    let has_values = |index: usize| {
        sample[index].cells.iter().any(|cell| table.number(cell).is_some() || is_date(cell))
    };
    let is_heading =
        |index: usize| !has_values(index) && (spec.header == Some(true) || !recurs(index));
    let known = (0..sample.len().min(MOST_TITLE_ROWS)).find(|&index| {
        spec.header != Some(false) && roles_of(&sample[index].cells).is_some() && is_heading(index)
    });
    let is_all_letters = sample
        .iter()
        .flat_map(|row| &row.cells)
        .all(|cell| cell.len() == 1 && table.number(cell).is_none());
    if let Some(index) = known.filter(|_| is_all_letters && spec.header.is_none()) {
        return Err(table.fault(
            sample[index].line,
            "this row may be a heading or a contact",
            format!("set {}, or false", setting("header", "true")),
        ));
    }
    let first_full = sample.iter().position(|row| row.cells.len() >= table.width).unwrap_or(0);
    let tops_values = |column: usize| {
        numbers(table, &sample[first_full + 1..], column).is_some()
            || cells(&sample[first_full + 1..], column).next().is_some_and(is_date)
    };
    let unknown = spec
        .header
        .unwrap_or_else(|| is_heading(first_full) && (0..table.width).any(tops_values))
        .then_some(first_full);

    let heading_row = known.or(unknown);
    let titles = heading_row.unwrap_or(first_full);
    if let Some(row) = sample[..titles].iter().find(|row| {
        row.cells.iter().filter(|cell| table.number(cell).is_some()).count()
            >= row.cells.len().max(2)
    }) {
        return Err(table.fault(
            row.line,
            "this row has fewer cells than those below it",
            "complete it, or remove it",
        ));
    }
    reading.drop("title rows", titles as u64);
    let rows = &sample[heading_row.map_or(first_full, |index| index + 1)..];
    if rows.is_empty() {
        return Err(Error::input("the file has a heading but no rows")
            .remedy("check that this is the right file"));
    }
    let commented = table.comments.last().filter(|_| spec.header != Some(false)).map(|comment| {
        let words =
            comment.cells.iter().map(|cell| cell.trim_start_matches(['#', '%']).trim().to_owned());
        words.skip_while(|word| word.is_empty()).collect::<Vec<String>>()
    });
    let headings = heading_row
        .map(|index| sample[index].cells.clone())
        .or(commented.filter(|words| words.len() == table.width && roles_of(words).is_some()))
        .unwrap_or_default();
    let roles = match spec.columns.clone().or_else(|| roles_of(&headings)) {
        Some(roles) => roles,
        None if heading_row.is_some() => {
            return Err(ambiguous(
                table,
                &sample[titles],
                "its headings do not say which columns hold the people and the time",
            ));
        }
        None => from_values(table, rows, reading)?,
    };
    if heading_row.is_none()
        && spec.header.is_none()
        && table.width == 2
        && rows.len() > 5
        && is_heading(first_full)
    {
        reading.warnings.push(format!("starts with `{}`, which was read as a contact. If it is a heading, set header = true and columns = \"a,b\"", rows[0].cells.join(" ")));
    }
    Ok(Layout { roles, headings, rows })
}

fn ambiguous(table: &Table, row: &Row, problem: &str) -> Error {
    let likely = match table.width {
        ..=2 => format!("set {}", setting("columns", "\"a,b\"")),
        3 => format!(
            "for timed contacts set {}; for a weighted network, \"a,b,weight\"; for visits, \"person,place,time\"",
            setting("columns", "\"time,a,b\"")
        ),
        _ => format!(
            "name each in order, such as {}, from: time, day, end, a, b, person, place, weight, distance, signal, skip",
            setting("columns", "\"time,a,b,distance\"")
        ),
    };
    table.fault(row.line, format!("the file's layout cannot be told: {problem}"), likely)
}

fn from_values(table: &Table, rows: &[Row], reading: &mut Reading) -> Result<Vec<Role>> {
    use Role::{A, B, Time, Weight};
    let [first, second, third] = [0, 1, 2].map(|column| numbers(table, rows, column));
    let distinct = |column| cells(rows, column).collect::<BTreeSet<&str>>();
    let shared = |one, other| distinct(one).intersection(&distinct(other)).count();
    let holds_dates = |column| cells(rows, column).next().is_some_and(is_date);
    let is_konect = table.comments.first().is_some_and(|comment| comment.cells[0].starts_with('%'));
    // Times are not ids, so few of them turn up among the people.
    let is_time = |column, values: &Option<Vec<f64>>| {
        shared(column, 1) * 2 < distinct(column).len().max(1)
            && values
                .as_ref()
                .is_some_and(|times| is_on_badge_ticks(times) || unix_unit(times).is_some())
    };
    Ok(match table.width {
        ..2 => {
            return Err(table.fault(
                rows[0].line,
                "the rows have only one cell",
                "separate the cells with commas, semicolons, tabs or spaces",
            ));
        }
        2 => vec![A, B],
        3 | 4 if is_konect => [A, B, Weight, Time][..table.width].to_vec(),
        3 if holds_dates(0) && shared(1, 2) > 0 => vec![Time, A, B],
        3 if holds_dates(2) && shared(0, 1) > 0 => vec![A, B, Time],
        _ if (0..table.width.min(8)).any(holds_dates) => {
            return Err(ambiguous(table, &rows[0], "it may list contacts or visits"));
        }
        _ if is_time(0, &first) => {
            let is_doubtful = second.is_some() && third.is_some() && distinct(0).len() < 3;
            reading.warnings.extend(is_doubtful.then(|| "has too few rows to be sure that its first column is the time. If it is not, set `columns`".to_owned()));
            vec![Time, A, B]
        }
        3 if first.is_some() && second.is_none() && third.is_none() => vec![Time, A, B],
        3 if third.as_deref().is_some_and(|times| unix_unit(times).is_some())
            && shared(2, 1) == 0 =>
        {
            vec![A, B, Time]
        }
        3 if third
            .as_ref()
            .is_some_and(|weights| weights.iter().any(|weight| weight.fract() != 0.0)) =>
        {
            vec![A, B, Weight]
        }
        3 if first.is_none() && third.is_some() && shared(0, 1) > 0 => {
            reading.warnings.push("has a third column, which was read as a weight. If it is a time, set columns = \"a,b,time\"".to_owned());
            vec![A, B, Weight]
        }
        _ => {
            return Err(ambiguous(
                table,
                &rows[0],
                &format!("it has {} columns and no heading", table.width),
            ));
        }
    })
}
