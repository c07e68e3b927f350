//! Files with one contact or one visit to a row.

use super::clock::Clock;
use super::contact_file::ContactFile;
use super::gather::{Gatherer, Timing, is_placeholder};
use super::layout::{self, Layout};
use crate::error::{Error, Result, excerpt};
use crate::files::reading::Reading;
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role, seconds_in};

pub fn read(table: &Table, spec: &FileSpec, mut reading: Reading) -> Result<ContactFile> {
    let layout = layout::detect(table, spec, &mut reading)?;
    let clock = Clock::detect(table, &layout, spec, &mut reading)?;
    let [weight, distance, signal, place] =
        [Role::Weight, Role::Distance, Role::Signal, Role::Place].map(|role| layout.column(role));
    let is_visit_log = layout.column(Role::B).is_none();
    let (one, other) = if is_visit_log {
        (layout.column(Role::Person), place)
    } else {
        (layout.column(Role::A), layout.column(Role::B))
    };
    let (one, other) = (one.unwrap_or(0), other.unwrap_or(0));
    for (key, limit, column, role) in [
        ("max_distance", spec.max_distance, distance, "distance"),
        ("min_signal", spec.min_signal, signal, "signal"),
    ] {
        match (limit, column) {
            (Some(_), None) => {
                return Err(Error::input(format!("{key} is set, but no column holds the {role}"))
                    .remedy(format!("name it in `columns`, or remove {key}")));
            }
            (None, Some(_)) => reading.warnings.push(format!(
                "has a {role} column, but every row counts as a contact until you set {key}"
            )),
            _ => {}
        }
    }
    let has_end = layout.column(Role::End).is_some() && clock.is_some();
    let seconds_per_weight = match weight {
        _ if has_end => Some(1.0),
        Some(column) => spec
            .duration_unit
            .or(layout.heading(column).split(|c: char| !c.is_alphabetic()).find_map(seconds_in)),
        None => spec.duration_unit.or(clock.as_ref().and_then(|clock| clock.tick)),
    };
    describe(table, &layout, is_visit_log, clock.is_some(), &mut reading);
    let timing = clock.as_ref().map(|_| Timing {
        day_start: spec.day_start * 3600.0,
        steps: spec.steps_per_day.map(|steps| (steps, spec.time_unit)),
    });
    let mut gatherer = Gatherer::new(spec, reading, timing, seconds_per_weight);

    let needed = one.max(other) + 1;
    table.for_each(layout.rows[0].line, |line, cells| {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        if cells.len() < needed {
            return Err(table.fault(
                line,
                format!("the row has {} cells, where {needed} are needed", cells.len()),
                "complete it, or remove it",
            ));
        }
        if cells.len() > layout.roles.len().max(table.width) && spec.columns.is_none() {
            return Err(table.fault(
                line,
                "the row has more cells than the others",
                "put quotes around a cell that holds the separator, or set `columns`",
            ));
        }
        if !layout.headings.is_empty()
            && cells[0] == layout.headings[0]
            && cells.iter().eq(&layout.headings)
        {
            gatherer.reading.drop("repeated headings", 1);
            return Ok(());
        }
        let number = |column: usize| {
            let unreadable = || {
                table.fault(
                    line,
                    format!("`{}` in column {} is not a number", excerpt(cell(column)), column + 1),
                    "write it without units or thousands separators",
                )
            };
            table.number(cell(column)).ok_or_else(unreadable)
        };
        let time = clock.as_ref().map_or(Ok(0.0), |clock| clock.start(table, line, cells))?;
        gatherer.note_time(time);
        if is_placeholder(cell(one)) || is_placeholder(cell(other)) {
            gatherer.add_placeholder(if is_visit_log || is_placeholder(cell(other)) {
                cell(one)
            } else {
                cell(other)
            });
            return Ok(());
        }
        let exceeds = |column: Option<usize>, limit: Option<f64>, sign: f64| {
            column.zip(limit).map_or(Ok(false), |(column, limit)| {
                number(column).map(|value| sign * value > sign * limit)
            })
        };
        if exceeds(distance, spec.max_distance, 1.0)? || exceeds(signal, spec.min_signal, -1.0)? {
            gatherer.reading.drop("beyond the threshold", 1);
            return Ok(());
        }
        let length = clock.as_ref().map_or(Ok(None), |clock| clock.length(table, line, cells))?;
        let amount = length.map_or_else(|| weight.map_or(Ok(1.0), number), Ok)?;
        let added = if is_visit_log {
            gatherer.add_visit(cell(one), cell(other), time, amount)
        } else {
            gatherer.add_contact(cell(one), cell(other), time, amount)
        };
        added.map_err(|(problem, remedy)| table.fault(line, problem, remedy))
    })?;
    gatherer.finish()
}

fn describe(
    table: &Table,
    layout: &Layout,
    is_visit_log: bool,
    is_timed: bool,
    reading: &mut Reading,
) {
    reading.layout = match (is_visit_log, is_timed, layout.column(Role::Weight)) {
        (true, ..) => "visit log",
        (_, true, _) => "timed contacts",
        (.., Some(_)) => "weighted edge list",
        _ => "edge list",
    };
    let role = |column: usize| layout.roles.get(column).copied().unwrap_or(Role::Skip);
    let columns: Vec<&str> = (0..table.width.max(layout.roles.len()).min(20))
        .map(|column| role(column).name())
        .collect();
    reading.notes.push(format!("the columns are {}", columns.join(",")));
    let unused: Vec<&str> = layout
        .headings
        .iter()
        .enumerate()
        .filter(|(column, name)| role(*column) == Role::Skip && !name.is_empty())
        .map(|(_, name)| name.as_str())
        .collect();
    if !unused.is_empty() {
        let note = format!(
            "has columns that were not used: {}. If one holds the time or a weight, set `columns`",
            excerpt(&unused.join(", "))
        );
        // Without a time, an unused column may well be one.
        if is_timed {
            reading.notes.push(format!("the file {note}"))
        } else {
            reading.warnings.push(note)
        }
    }
}
