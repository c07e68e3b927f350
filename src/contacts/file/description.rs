//! Says what was made of a table's columns, and what may have been meant instead.

use std::collections::BTreeSet;

use super::classes;
use super::layout::Layout;
use super::roles::{may_be_a_time, names_a_person, unit_in};
use crate::error::excerpt;
use crate::files::cells::{folded, words};
use crate::files::dates::{is_date, time_of_day};
use crate::files::headings::heads_row_names;
use crate::files::reading::quoted;
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role};

pub fn describe(table: &Table, layout: &mut Layout, spec: &FileSpec, is_timed: bool) {
    let is_visits = layout.column(Role::B).is_none();
    let name = match (is_visits, is_timed, layout.column(Role::Weight)) {
        (true, true, _) => "visit log",
        (true, ..) => "list of memberships",
        (_, true, _) => "timed contacts",
        (.., Some(_)) => "weighted edge list",
        _ => "edge list",
    };
    let role = |column: usize| layout.roles.get(column).copied().unwrap_or(Role::Skip);
    let widest = table.sample.iter().map(|row| row.cells.len()).fold(table.width, usize::max);
    let notes: Vec<String> = if table.is_listed() {
        let used = (2..widest).filter(|&column| role(column) != Role::Skip);
        used.map(|column| {
            format!("the edges' `{}` is the {}", table.column_name(column), role(column).name())
        })
        .collect()
    } else {
        let columns = 0..widest.max(layout.roles.len()).min(20);
        vec![format!(
            "the columns are {}",
            columns.map(|column| role(column).name()).collect::<Vec<_>>().join(",")
        )]
    };
    let of_classes = classes::named(table, spec).unwrap_or_default();
    let is_unused = |&column: &usize| {
        let is_row_names =
            table.has_row_names && column < 2 && heads_row_names(&table.heading(column));
        role(column) == Role::Skip
            && table.cells(column).next().is_some()
            && !is_row_names
            && !of_classes.contains(&column)
    };
    let unused: Vec<usize> = (0..widest).filter(is_unused).collect();
    let doubts = [
        doubt_unused(table, layout, spec, &unused, is_timed),
        doubt_shared_ids(table, layout),
        doubt_days(table, layout),
        doubt_thousands(table, layout),
        doubt_lone_date(table, layout, spec),
    ];
    let reading = &mut layout.reading;
    reading.layout = name;
    reading.notes.extend(notes);
    reading.unused = unused.iter().map(|&column| table.column_name(column)).collect();
    reading.warnings.extend(doubts.into_iter().flatten());
}

/// What a column that was not used might be, if it might be anything.
fn likely_role(
    table: &Table,
    layout: &Layout,
    column: usize,
    is_timed: bool,
) -> Option<&'static str> {
    let (heading, first) = (table.heading(column), table.cells(column).next()?);
    let is_length = unit_in(&heading).is_some()
        || ["dur", "weight"].iter().any(|part| folded(&heading).contains(part))
        || Role::of_heading(&heading) == Some(Role::Weight);
    if is_date(first) || time_of_day(first).is_some() {
        let has_end = layout.column(Role::End).or(layout.column(Role::EndDay)).is_some();
        return if is_timed { (!has_end).then_some("end") } else { Some("time") };
    }
    let is_part_of_date = matches!(
        Role::of_heading(&heading),
        Some(Role::Day | Role::Month | Role::Year | Role::Hour)
    );
    match table.numbers(column) {
        Some(_) if is_timed && is_part_of_date => None,
        Some(_) if is_length => Some("weight"),
        Some(_) if may_be_a_time(&heading) => Some(if is_timed { "day" } else { "time" }),
        _ if layout.column(Role::B).is_none() => {
            Some(if names_a_person(&heading) { "person" } else { "place" })
        }
        Some(_) if !is_timed && !table.is_listed() => Some("weight"),
        _ => None,
    }
}

fn doubt_unused(
    table: &Table,
    layout: &Layout,
    spec: &FileSpec,
    unused: &[usize],
    is_timed: bool,
) -> Option<String> {
    let is_chosen = |column: usize| {
        (spec.columns.is_some() && !table.is_listed())
            || spec.named_columns.iter().any(|(_, name)| table.find_column(name) == Some(column))
    };
    let doubted = unused.iter().filter(|&&column| !is_chosen(column) && table.has_named_columns());
    let suspects: Vec<(String, &str)> = doubted
        .filter_map(|&column| {
            Some((table.column_name(column), likely_role(table, layout, column, is_timed)?))
        })
        .collect();
    let (name, role) = suspects.first()?;
    let names: Vec<&str> = suspects.iter().map(|(name, _)| name.as_str()).collect();
    let choice = match (*role, layout.column(Role::Person)) {
        ("person", Some(person)) => format!("a={},b={name}", table.column_name(person)),
        _ => format!("{role}={name}"),
    };
    Some(format!(
        "has columns that were not used: {}. If one matters, give its role, as in columns = {}; if not, write {}",
        excerpt(&names.join(", ")),
        quoted(&choice),
        quoted(&format!("skip={name}"))
    ))
}

/// Staff and patients may each be numbered from 1.
fn doubt_shared_ids(table: &Table, layout: &Layout) -> Option<String> {
    let columns = [layout.column(Role::A)?, layout.column(Role::B)?];
    let [one, other] = columns.map(|column| table.heading(column));
    let [ours, theirs] = columns.map(|column| table.cells(column).collect::<BTreeSet<_>>());
    let are_two_kinds =
        names_a_person(&one) && names_a_person(&other) && words(&one)[0] != words(&other)[0];
    let id = ours.intersection(&theirs).next().filter(|_| are_two_kinds)?;
    Some(format!(
        "has the id `{}` under both `{one}` and `{other}`, which counts as one person. If they are two, give each kind its own ids",
        excerpt(id)
    ))
}

fn doubt_days(table: &Table, layout: &Layout) -> Option<String> {
    let heading = table.heading(layout.column(Role::Day)?);
    (folded(&heading) == "days").then(|| format!("has a column `{heading}`, which was read as the day of each contact. If it counts days of contact, set columns = \"weight={heading}\""))
}

/// The date of a link may be when it began, and not the one day on which it was used.
fn doubt_lone_date(table: &Table, layout: &Layout, spec: &FileSpec) -> Option<String> {
    let heading = table.column_name(layout.column(Role::Day).or(layout.column(Role::Time))?);
    let is_plain = |role| role == Role::Time || !table.is_listed();
    let is_doubtful = layout.column(Role::B).is_some()
        && layout.column(Role::End).or(layout.column(Role::EndDay)).is_none()
        && table.has_named_columns()
        && spec.columns.is_none()
        && spec.named_columns.is_empty()
        && !Role::of_heading(&heading).is_some_and(is_plain);
    is_doubtful.then(|| format!("was read as a recording, in which each contact is only on its `{heading}`. If the links hold every day, set columns = \"skip={heading}\""))
}

/// Beside decimal commas, a point separates thousands.
fn doubt_thousands(table: &Table, layout: &Layout) -> Option<String> {
    let mut weights = table.cells(layout.column(Role::Weight)?);
    let has_commas = weights.clone().any(|cell| cell.contains(','));
    let cell = weights
        .find(|cell| has_commas && cell.split_once('.').is_some_and(|(_, rest)| rest.len() == 3))?;
    Some(format!(
        "has decimal commas, and also `{}`, whose point was read as a decimal point. Write it without a thousands separator",
        excerpt(cell)
    ))
}
