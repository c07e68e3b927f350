//! The people file: an id, then any attributes.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use crate::error::{Result, excerpt};
use crate::files::content::{LARGEST_FILE, content_of};
use crate::files::reading::Reading;
use crate::files::table::Table;
use crate::files::text;
use crate::scenario::Role;

/// Results are not split by an attribute with more values than this.
pub const MOST_REPORTED_VALUES: usize = 200;
const MOST_ATTRIBUTES: usize = 200;

pub struct People {
    pub sha256: String,
    /// Sorted.
    pub ids: Vec<String>,
    pub attributes: Vec<Attribute>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Attribute {
    pub name: String,
    /// Each value, and how many people have it.
    pub groups: Vec<(String, u32)>,
    /// For each person, an index into `groups`.
    pub group_of: Arc<[u32]>,
}

/// `has_contacts` says whether an id is in any contact file, which no heading is.
pub fn read(path: &Path, has_contacts: impl Fn(&str) -> bool) -> Result<People> {
    let (name, bytes, mut reading) =
        (path.display().to_string(), text::read_bytes(path, LARGEST_FILE)?, Reading::default());
    let sha256 = text::sha256(&bytes);
    let content = content_of(bytes, None, &mut reading).map_err(|error| error.at(&name))?;
    let table = Table::new(&name, &content).map_err(|error| error.at(&name))?;
    let is_id = |cell: &String| {
        matches!(Role::of_heading(cell), Some(Role::Person | Role::A))
            || cell.to_lowercase().ends_with("id")
    };
    let top = table
        .sample
        .iter()
        .position(|row| row.cells.len() >= table.width || has_contacts(&row.cells[0]))
        .unwrap_or(0);
    let (first, rest) = (&table.sample[top], &table.sample[top + 1..]);
    let tops_numbers = table.number(&first.cells[0]).is_none()
        && !rest.is_empty()
        && rest.iter().all(|row| table.number(&row.cells[0]).is_some());
    let named_id = first
        .cells
        .iter()
        .position(|cell| cell.eq_ignore_ascii_case("id"))
        .or(first.cells.iter().position(|cell| cell.len() > 1 && is_id(cell)));
    let has_heading = !has_contacts(&first.cells[0]) && (named_id.is_some() || tops_numbers);
    let id_column = named_id.filter(|_| has_heading).unwrap_or(0);
    if !has_heading && !has_contacts(&first.cells[0]) && table.number(&first.cells[0]).is_none() {
        reading.warnings.push(format!("starts with `{}`, which was read as a person. If it is a heading, name the first column id", excerpt(&first.cells[0])));
    }
    reading
        .warnings
        .extend((top > 0).then(|| {
            format!("has {top} rows above line {} that were read as a title", first.line)
        }));

    let mut rows: BTreeMap<String, Vec<String>> = BTreeMap::new();
    table.for_each(first.line + u64::from(has_heading), |line, cells| {
        let id = cells
            .get(id_column)
            .filter(|id| !id.is_empty())
            .ok_or_else(|| table.fault(line, "the row has no id", "add it, or remove the row"))?;
        match rows.insert(
            (*id).to_owned(),
            cells.iter().take(MOST_ATTRIBUTES).map(|&cell| cell.to_owned()).collect(),
        ) {
            Some(_) => Err(table.fault(
                line,
                format!("the id `{}` is listed twice", excerpt(id)),
                "keep one row for each person",
            )),
            None => Ok(()),
        }
    })?;
    let attribute = |column: usize| {
        let values = || rows.values().map(|cells| cells.get(column).map_or("", String::as_str));
        let mut counts: BTreeMap<&str, u32> = BTreeMap::new();
        values().for_each(|value| *counts.entry(value).or_default() += 1);
        let groups: Vec<(String, u32)> =
            counts.into_iter().map(|(value, count)| (value.to_owned(), count)).collect();
        let name = first
            .cells
            .get(column)
            .filter(|_| has_heading)
            .cloned()
            .unwrap_or_else(|| format!("column {}", column + 1));
        Attribute {
            name,
            group_of: values()
                .map(|value| groups.partition_point(|(other, _)| other.as_str() < value) as u32)
                .collect(),
            groups,
        }
    };
    let columns = 0..first.cells.len().max(table.width).min(MOST_ATTRIBUTES);
    let attributes = columns.filter(|&column| column != id_column).map(attribute).collect();
    Ok(People { sha256, attributes, ids: rows.into_keys().collect(), warnings: reading.warnings })
}
