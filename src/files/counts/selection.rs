//! Which rows are wanted, and which of them may be added up.

use std::collections::BTreeSet;

use crate::error::{Error, Result, excerpt, suggest};
use crate::files::cells::{folded, is_among, mark, whole_id};
use crate::files::reading::quoted;
use crate::files::table::Table;

const MOST_SHOWN: usize = 8;
const MOST_REMEMBERED: usize = 10_000;

/// A row that was kept.
pub struct Kept {
    pub line: u64,
    pub cells: Vec<String>,
}

impl Kept {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// For some columns: the values wanted, and the first few thousand seen.
pub struct Selection<'a>(Vec<(usize, &'a [String], BTreeSet<String>)>);

pub fn column_named(table: &Table, name: &str) -> Result<usize> {
    table.find_column(name).ok_or_else(|| {
        let remedy = if table.headings.is_empty() {
            "the file has no headings, so give the column's number, from 1".to_owned()
        } else {
            suggest(name, table.headings.iter().take(40).map(String::as_str))
        };
        table.fault(table.heading_line, format!("there is no column `{}`", excerpt(name)), remedy)
    })
}

fn is_meant(wanted: &str, cell: &str) -> bool {
    wanted == "*"
        || wanted.trim().eq_ignore_ascii_case(&whole_id(cell))
        || (!wanted.is_ascii() && wanted.trim().to_lowercase() == cell.to_lowercase())
        || (wanted.len() >= 4
            && mark(wanted)
                .is_some_and(|wanted| Some(wanted) == mark(cell).or_else(|| cell.parse().ok())))
}

impl<'a> Selection<'a> {
    pub fn new(table: &Table, rows: &'a [(String, Vec<String>)]) -> Result<Self> {
        let of_column = |(name, values): &'a (String, Vec<String>)| {
            Ok((column_named(table, name)?, &values[..], BTreeSet::new()))
        };
        rows.iter().map(of_column).collect::<Result<_>>().map(Self)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|(column, ..)| *column)
    }

    pub fn keeps(&mut self, cells: &[&str]) -> bool {
        let mut is_kept = true;
        for (column, wanted, seen) in &mut self.0 {
            let cell = cells.get(*column).copied().unwrap_or_default();
            let matches = wanted.iter().any(|wanted| is_meant(wanted, cell));
            if (matches || seen.len() < MOST_REMEMBERED) && !seen.contains(cell) {
                seen.insert(cell.to_owned());
            }
            is_kept &= matches;
        }
        is_kept
    }

    /// After every row has been seen. A misspelt name in a list would otherwise drop out of the sum.
    pub fn check(&self, table: &Table, kept: &[Kept]) -> Result<()> {
        for (column, wanted, seen) in &self.0 {
            if let Some(unknown) =
                wanted.iter().find(|one| !seen.iter().any(|cell| is_meant(one, cell)))
            {
                let holds = |cell: &&String| cell.to_lowercase().contains(&unknown.to_lowercase());
                let remedy = match seen.iter().find(holds) {
                    Some(longer) => format!("did you mean `{longer}`?"),
                    None => excerpt(&suggest(unknown, seen.iter().map(String::as_str))),
                };
                let name = table.column_name(*column);
                return Err(Error::input(format!(
                    "no row has `{}` as its {name}",
                    excerpt(unknown)
                ))
                .remedy(remedy));
            }
        }
        if kept.is_empty() {
            return Err(
                Error::input("no row has all the values in `where`").remedy("ask for fewer")
            );
        }
        Ok(())
    }

    /// A row of totals must not be added to the rows that it sums.
    pub fn refuse_totals(&self, table: &Table, kept: &[Kept]) -> Result<()> {
        for column in self.columns() {
            let is_total = |row: &&Kept| {
                is_among(&folded(row.cell(column)), "total totals grandtotal all allages overall")
            };
            if let Some(total) =
                kept.iter().find(is_total).filter(|_| !kept.iter().all(|row| is_total(&row)))
            {
                let message =
                    format!("`{}` would be added to the rows that it sums", total.cell(column));
                return Err(table.fault(
                    total.line,
                    message,
                    "choose it alone in `where`, or list the others",
                ));
            }
        }
        Ok(())
    }

    /// What tells apart the rows that the user asked to have added up.
    pub fn part_of<'r>(&self, row: &'r Kept) -> Vec<&'r str> {
        self.columns().map(|column| row.cell(column)).collect()
    }

    /// For two rows that give the same part on the same day. `labels` are the columns that may name it.
    pub fn refuse_pair(
        table: &Table,
        (one, other): (&Kept, &Kept),
        all: &[Kept],
        labels: &[usize],
        otherwise: &str,
    ) -> Error {
        let Some(&column) = labels.iter().find(|&&column| one.cell(column) != other.cell(column))
        else {
            let message = format!("this row repeats the day of line {}", one.line);
            return table.fault(other.line, message, otherwise);
        };
        let values: BTreeSet<&str> = all.iter().map(|row| row.cell(column)).collect();
        let mut shown: Vec<String> =
            values.iter().take(MOST_SHOWN).map(|value| quoted(&excerpt(value))).collect();
        shown.extend((values.len() > MOST_SHOWN).then(|| "...".to_owned()));
        let name = table.column_name(column);
        table.fault(
            other.line,
            format!("there are counts for more than one {name}: {}", shown.join(", ")),
            format!(
                "choose with where = {{ {} = {} }}, or add them all up with \"*\" (for inspect, --where {}). Otherwise, {otherwise}",
                quoted(&name),
                quoted(other.cell(column)),
                quoted(&format!("{name}={}", other.cell(column))),
            ),
        )
    }
}
