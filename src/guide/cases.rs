//! Recent cases, whether typed, pasted or in a file.

use std::path::PathBuf;

use jiff::civil::Date;

use super::case_table;
use super::counts::{Counts, MOST_DAYS, fault, too_long};
use crate::error::{Result, excerpt};
use crate::files::cells::is_among;
use crate::files::counts::LARGEST_FILE;
use crate::files::reading::{Purpose, counted};
use crate::files::source::Source;

/// An outbreak may still be live for this long after its last case, whichever is longer.
const RECENT_DAYS: f64 = 21.0;
const RECENT_GENERATIONS: f64 = 5.0;
/// So many of the last counts are said back.
const MOST_REPEATED: usize = 14;
const ONE_SHEET: &str = "put the cases in a workbook of one sheet, or paste them";

pub enum Cases {
    /// Numbers, or a table. Empty if there are no cases.
    Typed(String),
    /// With what to call it.
    File(PathBuf, String),
}

impl Cases {
    /// `None` if there have been none.
    pub(super) fn read(
        &self,
        today: Date,
        people: u32,
        serial_days: f64,
        notes: &mut Vec<String>,
    ) -> Result<Option<Counts>> {
        let recent_days = (RECENT_GENERATIONS * serial_days).max(RECENT_DAYS) as i32;
        let counts = match self {
            Self::Typed(text) => match list(text)? {
                Some(values) => Counts::daily(values, today),
                None => {
                    let source = Source::from_bytes(
                        "your cases",
                        text.clone().into(),
                        Purpose::Counts,
                        None,
                    )?;
                    case_table::read(&source, today, recent_days, notes)?
                }
            },
            Self::File(path, name) => {
                let is_workbook = name.to_lowercase().ends_with(".xlsx") && path.exists();
                let source = Source::open(path, LARGEST_FILE, Purpose::Counts, None)
                    .map_err(|error| if is_workbook { error.remedy(ONE_SHEET) } else { error })?;
                case_table::read(
                    &Source { name: name.clone(), ..source },
                    today,
                    recent_days,
                    notes,
                )?
            }
        };
        let total = counts.total();
        if counts.days() > MOST_DAYS {
            return Err(too_long(counts.days()));
        } else if total > people.into() {
            let message = format!("there are {total} cases, but only {people} people");
            return Err(fault(
                message,
                "give each day's new cases, and not running totals; or check the number of people",
            ));
        } else if counts.known().next().is_none() && !counts.values.is_empty() {
            return Err(fault(
                "every count is blank".to_owned(),
                "write 0 for a day with no cases",
            ));
        } else if total == 0 {
            return Ok(None);
        }
        notes.push(in_words(&counts));
        if counts.known().is_sorted() && counts.known().filter(|&count| count > 0).count() >= 5 {
            notes.push("Your counts never fall. If they are running totals, give each day's new cases instead.".to_owned());
        }
        Ok(Some(counts))
    }
}

fn in_words(counts: &Counts) -> String {
    let (cases, date) = (counted(counts.total() as usize, "case", "cases"), counts.last_date);
    let (earlier, last) = counts.values.split_at(counts.values.len().saturating_sub(MOST_REPEATED));
    let shown = last.iter().map(|count| count.map_or("?".to_owned(), |count| count.to_string()));
    let shown = Vec::from_iter(earlier.first().map(|_| "...".to_owned()).into_iter().chain(shown));
    match counts.days() {
        1 => format!("You have had {cases} on {date}, which is taken as today."),
        days => format!(
            "You have had {cases} in the {days} days to {date}, which is taken as today: {}.",
            shown.join(", ")
        ),
    }
}

/// `None` if the text is a table.
fn list(text: &str) -> Result<Option<Vec<Option<u32>>>> {
    let text = text.trim().trim_matches(['[', ']']).trim_end_matches([',', ';']);
    if is_among(&text.to_lowercase(), "none no") || text.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let rows = Vec::from_iter(text.lines().map(cells));
    let is_count = |cell: &&str| cell.is_empty() || *cell == "?" || cell.parse::<u32>().is_ok();
    let day_of = |row: &Vec<&str>| row[0].parse::<u32>().ok().filter(|_| row.len() == 2);
    let has_days = rows.len() > 2
        && !text.lines().any(|line| line.trim_end().ends_with([',', ';']))
        && rows
            .windows(2)
            .all(|two| day_of(&two[0]).is_some_and(|day| day_of(&two[1]) > Some(day)));
    if rows.len() > 1 && (has_days || !rows.iter().flatten().all(is_count)) {
        return Ok(None);
    }
    if text.lines().filter(|line| line.trim().contains('\t')).count() > 1 {
        let message = "your cases are in several columns, with no dates or headings".to_owned();
        return Err(fault(message, "add them up into one column, oldest first"));
    }
    let count = |cell: &&str| match cell.parse() {
        Ok(_) if cell.len() > 1 && cell.starts_with('0') => Err(fault(
            format!("`{cell}` starts with a 0"),
            "write each number without a thousands separator, as in 1000",
        )),
        Ok(count) => Ok(Some(count)),
        Err(_) if is_count(cell) => Ok(None),
        Err(_) => Err(fault(
            format!("`{}` is not a number of cases", excerpt(cell)),
            "write only each day's new cases, oldest first, such as 1, 0, 2. For three cases today, write 3",
        )),
    };
    rows.iter().flatten().map(count).collect::<Result<_>>().map(Some)
}

/// A blank between two separators is a day that is not known.
fn cells(line: &str) -> Vec<&str> {
    let parts = line.trim_end().trim_end_matches([',', ';']).split([',', ';', '\t']);
    parts
        .flat_map(|part| part.split_whitespace().chain(part.trim().is_empty().then_some("")))
        .filter(|cell| *cell != "and")
        .collect()
}
