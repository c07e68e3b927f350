//! Finds the column of a people file that holds the ids.

use std::collections::BTreeSet;

use super::roles::{names_a_person, names_a_place};
use crate::error::{Error, Result, excerpt, suggest};
use crate::files::cells::{folded, is_among, whole_id, words};
use crate::files::headings::heads_row_names;
use crate::files::reading::{Purpose, Reading, quoted};
use crate::files::table::Table;
use crate::scenario::Role;

/// What the rest of the scenario says of the file.
#[derive(Default)]
pub struct Expected<'a> {
    pub id_column: Option<&'a str>,
    pub header: Option<bool>,
    /// The columns that the scenario names.
    pub columns: Vec<&'a str>,
    /// The ids in the contact files.
    pub contacts: BTreeSet<&'a str>,
}

pub fn id_setting(column: &str) -> String {
    Purpose::People.setting("id_column", &quoted(column))
}

/// How surely a heading names the ids, the least first. "David" ends in "id" but names nothing.
pub fn rank_as_id(heading: &str) -> Option<u8> {
    let (plain, words) = (folded(heading), words(heading));
    let ends_in_id = words.last().is_some_and(|word| word == "id")
        || plain
            .strip_suffix("id")
            .is_some_and(|stem| is_among(stem, "u uu hh rf") || names_a_place(stem));
    match Role::of_heading(heading) {
        _ if plain == "id" => Some(0),
        _ if plain.len() < 2 => None,
        Some(Role::Person | Role::A) => Some(1),
        _ if ends_in_id => Some(if names_a_place(heading) { 3 } else { 1 }),
        _ => names_a_person(heading).then_some(2),
    }
}

pub struct Chooser<'a> {
    pub table: &'a Table<'a>,
    pub columns: &'a [Vec<String>],
    pub expected: &'a Expected<'a>,
}

impl Chooser<'_> {
    /// Whether its values are all different, and include everyone who has contacts.
    fn fits(&self, column: usize) -> bool {
        let mut ids = BTreeSet::new();
        self.columns[column].iter().all(|id| !id.is_empty() && ids.insert(whole_id(id)))
            && self.expected.contacts.iter().all(|id| ids.contains(*id))
    }

    /// Another column that fits, where the chosen one does not.
    pub fn other_than(&self, chosen: Option<usize>) -> Option<String> {
        if chosen.is_some_and(|column| self.fits(column)) {
            return None;
        }
        let other =
            (0..self.columns.len()).find(|&column| Some(column) != chosen && self.fits(column))?;
        Some(self.table.column_name(other))
    }

    /// `None` if people are numbered by their rows.
    pub fn choose(&self, reading: &mut Reading) -> Result<Option<usize>> {
        let table = self.table;
        if let Some(name) = self.expected.id_column {
            let unknown = || {
                Error::input(format!("the people file has no column `{}`", excerpt(name))).remedy(
                    suggest(name, table.headings.iter().map(String::as_str).chain(["1", "none"])),
                )
            };
            let found = table.find_column(name).filter(|&column| column < self.columns.len());
            return if found.is_none() && name == "none" {
                Ok(None)
            } else {
                found.map(Some).ok_or_else(unknown)
            };
        }
        let rank =
            |column: usize| table.headings.get(column).and_then(|heading| rank_as_id(heading));
        let mut likely: Vec<usize> =
            (0..self.columns.len()).filter(|&column| rank(column).is_some()).collect();
        likely.sort_by_key(|&column| rank(column));
        // Row numbers are the ids only if nothing else is.
        let is_counted = |column: usize| {
            let counts_from = |first: usize| {
                self.columns[column]
                    .iter()
                    .zip(first..)
                    .all(|(name, count)| *name == count.to_string())
            };
            table.has_row_names
                && heads_row_names(&table.heading(column))
                && (counts_from(0) || counts_from(1))
        };
        let first = (0..self.columns.len()).find(|&column| !is_counted(column)).unwrap_or(0);
        let is_attribute =
            self.expected.columns.iter().any(|name| table.find_column(name) == Some(first));
        let is_needless = first > 0 && self.expected.contacts.is_empty();
        let is_named = !likely.is_empty();
        likely.extend((!likely.contains(&first) && !is_attribute && !is_needless).then_some(first));
        likely.extend(
            (first > 0
                && (!is_named
                    || likely.iter().any(|&column| self.fits(column) && rank(column) != Some(0))))
            .then_some(0),
        );
        let fitting: Vec<usize> =
            likely.iter().copied().filter(|&column| self.fits(column)).collect();
        let Some(&best) = fitting.first() else {
            return Ok(Some(likely.first().copied().unwrap_or(0)));
        };
        // The first column gives way only to a heading that says more than its own.
        let keeps_first = rank(best) > Some(1)
            || (rank(best) == Some(1) && rank(first).is_some_and(|rank| rank < 3));
        let chosen = if keeps_first && fitting.contains(&first) && rank(first) != Some(3) {
            first
        } else {
            best
        };
        let differs = |column: &&usize| self.columns[**column] != self.columns[chosen];
        if let Some(&other) =
            fitting.iter().filter(|_| !self.expected.contacts.is_empty()).find(differs)
        {
            let [one, another] = [chosen, other].map(|column| table.column_name(column));
            let problem = format!("both `{one}` and `{another}` hold every id of the contacts");
            if chosen != first && other >= first && rank(chosen) != Some(0) {
                return Err(table.fault(
                    table.heading_line,
                    problem,
                    format!("choose one: set {}", id_setting(&another)),
                ));
            }
            reading.warn(format!("names people by `{one}`, but {problem}. For the other, set population.id_column = {}", quoted(&another)));
        }
        Ok(Some(chosen))
    }
}
