//! The people file: an id, and any attributes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::id_column::{Chooser, rank_as_id};
pub use super::id_column::{Expected, id_setting};
use crate::error::{Result, excerpt};
use crate::files::cells::{folded, is_among, is_error, is_missing, whole_id};
use crate::files::headings::{Told, heads_row_names};
use crate::files::ids::strays;
use crate::files::reading::{Reading, counted};
use crate::files::rows::Rows;
use crate::files::source::Source;
use crate::files::table::Table;
use crate::memory;

/// Results are not split by an attribute with more values than this.
pub const MOST_REPORTED_VALUES: usize = 200;
const MOST_ATTRIBUTES: usize = 200;

pub struct People {
    pub sha256: String,
    /// Sorted.
    pub ids: Vec<String>,
    pub attributes: Vec<Attribute>,
    pub reading: Reading,
    /// `None` if people are numbered by their rows.
    id_column: Option<String>,
    /// Another column that holds every id of the contact files, where this one does not.
    pub better_column: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Attribute {
    pub name: String,
    /// Each value, and how many people have it.
    pub groups: Vec<(String, u32)>,
    /// For each person, an index into `groups`.
    pub group_of: Arc<[u32]>,
}

impl People {
    pub fn in_one_line(&self, path: &str) -> String {
        let named = self.id_column.as_ref().map_or("numbered by their rows".to_owned(), |column| {
            format!("named by `{}`", excerpt(column))
        });
        self.reading
            .in_one_line(path, &format!("{}, {named}", counted(self.ids.len(), "person", "people")))
    }
}

pub fn read(source: &Source, expected: &Expected) -> Result<People> {
    let has_contacts = |cell: &str| expected.contacts.contains(&*whole_id(cell));
    let tell = |cells: &[String]| {
        let is_heading = |cell: &String| {
            let plain = folded(cell);
            rank_as_id(cell).is_some()
                || expected
                    .columns
                    .iter()
                    .chain(&expected.id_column)
                    .any(|name| folded(name) == plain && plain.parse::<u32>().is_err())
                || is_among(&plain, "age sex gender role class household department grade")
        };
        match cells {
            [first, ..]
                if has_contacts(first) && !(first == "0" && cells.iter().any(is_heading)) =>
            {
                Told::Data
            }
            _ if cells.iter().any(is_heading) => Told::Heading,
            _ => Told::Unknown,
        }
    };
    let mut rows = Rows::new(source)?;
    // Names with spaces, one to a line.
    let first = &rows.sample[0].cells;
    let is_lone_heading = first.len() == 1
        && rank_as_id(&first[0]).is_some()
        && !rows.starts_with_quote(&rows.sample[0])
        && rows.sample[1..].iter().all(|row| rows.number(row.cell(0)).is_none());
    let is_whole_name = |cells: &[String]| cells.len() > 1 && has_contacts(&cells.join(" "));
    if rows.is_cut_at_spaces()
        && (is_lone_heading || rows.sample.iter().any(|row| is_whole_name(&row.cells)))
    {
        rows = Rows::uncut(source)?;
    }
    let table = Table::of(&rows, expected.header, &tell)?;
    let (mut lines, mut columns) = (Vec::new(), vec![Vec::new(); table.width.min(MOST_ATTRIBUTES)]);
    let mut reading = source.reading.clone();
    reading.layout = "list of people";
    reading.absorb(table.for_each(|line, cells| {
        if cells.len() > table.width && !table.headings.is_empty() && !source.is_workbook {
            return Err(table.fault(
                line,
                "the row has more cells than the heading",
                "put quotes around a cell that holds the separator, or give each column a heading",
            ));
        }
        if lines.len() == lines.capacity() {
            memory::require(
                (lines.len() * columns.len() * size_of::<String>()) as f64,
                memory::FOR_A_FILE,
            )?;
        }
        memory::require_more(cells.iter().map(|cell| cell.len() + 32).sum(), memory::FOR_A_FILE)?;
        lines.push(line);
        for (index, column) in columns.iter_mut().enumerate() {
            column.push(cells.get(index).map_or(String::new(), |&cell| cell.to_owned()));
        }
        Ok(())
    })?);
    reading.unused.extend((MOST_ATTRIBUTES..table.width).map(|column| table.column_name(column)));

    let chooser = Chooser { table: &table, columns: &columns, expected };
    let id_column = chooser.choose(&mut reading)?;
    let ids: Vec<String> = match id_column {
        Some(column) => columns[column].iter().map(|id| whole_id(id).into_owned()).collect(),
        None => (1..=lines.len()).map(|number| number.to_string()).collect(),
    };
    let other_column = chooser.other_than(id_column);
    let order = in_order(&table, &ids, &lines, other_column.as_deref())?;
    let may_be_heading =
        table.headings.is_empty() && expected.header.is_none() && !has_contacts(&ids[0]);
    if may_be_heading && table.number(&ids[0]).is_none() {
        reading.warn(format!("starts with `{}`, which was read as a person. If it is a heading, set population.header = true", excerpt(&ids[0])));
    } else {
        reading.warnings.extend(strays(&ids));
    }
    if (1..table.width).contains(&table.headings.len()) {
        reading.warn("has more cells in its rows than in its heading, so a heading may be over the wrong column. Give each column one, and put quotes around a cell that holds the separator");
    }
    if let Some(two) = lines.windows(2).find(|two| two[1] > two[0] + 1 && id_column.is_none()) {
        reading.warn(format!("has no person on line {}. If that is someone whose cells are all blank, write NA there", two[0] + 1));
    }
    let is_attribute = |&column: &usize| {
        Some(column) != id_column
            && !(table.has_row_names && column < 2 && heads_row_names(&table.heading(column)))
    };
    let attribute = |column: usize| {
        if let Some(error) = columns[column].iter().find(|cell| is_error(cell)) {
            reading
                .warn(format!("has errors such as {error} under `{}`", table.column_name(column)));
        }
        // A scenario may know a column by its number.
        let numbered = Some(format!("column {}", column + 1))
            .filter(|name| expected.columns.contains(&name.as_str()));
        attribute_of(
            numbered.unwrap_or_else(|| table.column_name(column)),
            order.iter().map(|&row| columns[column][row].as_str()).collect(),
        )
    };
    let attributes = (0..columns.len()).filter(is_attribute).map(attribute).collect();
    Ok(People {
        sha256: source.sha256.clone(),
        ids: order.iter().map(|&row| ids[row].clone()).collect(),
        attributes,
        id_column: id_column.map(|column| table.column_name(column)),
        better_column: other_column.filter(|_| !expected.contacts.is_empty()),
        reading,
    })
}

/// The rows by their ids, which must all be there and different.
fn in_order(
    table: &Table,
    ids: &[String],
    lines: &[u64],
    other_column: Option<&str>,
) -> Result<Vec<usize>> {
    let otherwise = match other_column {
        Some(column) => format!("if the ids are in another column, set {}", id_setting(column)),
        None => format!("if the file has no ids, set {}", id_setting("none")),
    };
    if let Some(row) = ids.iter().position(|id| id.is_empty() || is_error(id)) {
        return Err(table.fault(
            lines[row],
            "the row has no id",
            format!("add it, or remove the row; {otherwise}"),
        ));
    }
    let mut order: Vec<usize> = (0..ids.len()).collect();
    order.sort_by_key(|&row| &ids[row]);
    match order.windows(2).filter(|two| ids[two[0]] == ids[two[1]]).map(|two| two[1]).min() {
        Some(row) => Err(table.fault(
            lines[row],
            format!("the id `{}` is listed twice", excerpt(&ids[row])),
            format!("keep one row for each person; {otherwise}"),
        )),
        None => Ok(order),
    }
}

pub fn attribute_of(name: String, values: Vec<&str>) -> Attribute {
    // One missing value makes pandas write a column of whole numbers as floats.
    let are_whole = values.iter().all(|value| {
        is_missing(value) || whole_id(value.trim_start_matches('-')).parse::<u64>().is_ok()
    });
    let values: Vec<_> = values
        .into_iter()
        .map(|value| if are_whole { whole_id(value) } else { value.into() })
        .collect();
    let mut counts: BTreeMap<&str, u32> = BTreeMap::new();
    values.iter().for_each(|value| *counts.entry(value).or_default() += 1);
    let groups: Vec<(String, u32)> =
        counts.into_iter().map(|(value, count)| (value.to_owned(), count)).collect();
    let group_of = values
        .iter()
        .map(|value| groups.partition_point(|(other, _)| **other < **value) as u32)
        .collect();
    Attribute { name, group_of, groups }
}
