//! Tells a table's titles, heading and units from its data.

use std::collections::BTreeSet;

use super::asides::{is_note, total_in};
use super::cells::{self, folded, is_among, is_missing, whole_id, words};
use super::dates::{is_date, seconds_in, time_of_day};
use super::rows::{Row, Rows};

/// A heading is looked for among this many rows.
pub const MOST_TITLE_ROWS: usize = 30;

/// What a reader makes of a row from its words alone.
#[derive(Clone, Copy, PartialEq)]
pub enum Told {
    Heading,
    Data,
    Unknown,
}

pub type Tell<'a> = &'a dyn Fn(&[String]) -> Told;

/// Places in the sample.
pub(super) struct Top {
    pub titles: usize,
    pub heading: Option<usize>,
    /// As R writes it, with no cell above the row names.
    pub is_short: bool,
    pub units: Option<usize>,
    pub first_data: usize,
}

/// Headings that a tool made up: 0, 1, 2; V1, V2; X1, X2; Var1, Var2; Column1, Column2.
pub fn are_made_up(labels: &[String]) -> bool {
    let stems = "v x var col column field unnamed c";
    let counts_from = |first: usize| {
        labels.iter().zip(first..).all(|(label, count)| match &words(label)[..] {
            [number] => *number == count.to_string(),
            [stem, number] => is_among(stem, stems) && *number == count.to_string(),
            _ => false,
        })
    };
    labels.len() > 1 && (counts_from(0) || counts_from(1))
}

/// What stands above row names, also once R or pandas has read and written them again.
pub fn heads_row_names(heading: &str) -> bool {
    ["", "X", "...1", "Unnamed: 0", "row.names", "Row.names", "rownames"].contains(&heading)
}

/// Files that were joined end to end each have their heading.
pub(super) fn repeats<T: AsRef<str>>(cells: &[T], heading: &[String]) -> bool {
    cells.len() == heading.len()
        && cells.iter().zip(heading).all(|(cell, word)| cell.as_ref().eq_ignore_ascii_case(word))
}

fn is_bracketed(cell: &str) -> bool {
    cell.starts_with(['(', '[', '<']) && cell.ends_with([')', ']', '>'])
}

/// A type as R prints it, such as <chr>, or a humanitarian data tag, such as #date.
fn is_tag(cell: &str) -> bool {
    (cell.starts_with('<') && is_bracketed(cell))
        || cell.strip_prefix('#').is_some_and(|name| name.starts_with(char::is_lowercase))
}

fn is_unit(cell: &str) -> bool {
    let plain = folded(cell);
    is_bracketed(cell)
        || cell == "%"
        || (seconds_in(&plain).is_some() && !plain.starts_with(char::is_numeric))
        || is_among(&plain, "m cm ft metres meters dbm db years yrs count number date time utc")
        || ["yy", "hhmm", "mmss"].iter().any(|part| plain.contains(part))
}

struct Finder<'a> {
    rows: &'a Rows<'a>,
    sample: &'a [Row],
    tell: Tell<'a>,
}

pub(super) fn find(rows: &Rows, header: Option<bool>, tell: Tell) -> Top {
    let finder = Finder { rows, sample: &rows.sample, tell };
    let near_top = || 0..rows.sample.len().min(MOST_TITLE_ROWS + 1);
    let untitled = near_top().find(|&index| !finder.is_title(index)).unwrap_or(0);
    let full = near_top()
        .skip(untitled)
        .find(|&index| rows.sample[index].cells.len() >= rows.width)
        .unwrap_or(untitled);
    // A heading does not come below data.
    let first_data = near_top().skip(untitled).find(|&index| finder.is_like_data(index));
    let heading = match header {
        Some(false) => None,
        _ => near_top()
            .take(first_data.map_or(usize::MAX, |index| index + 1))
            .find(|&index| finder.is_known_heading(index, header))
            .map(|index| index + usize::from(finder.spans_columns(index)))
            .or(Some(full).filter(|&index| finder.looks_like_heading(index)))
            .or(full.checked_sub(1).filter(|&index| finder.is_short_heading(index)))
            .or(Some(untitled).filter(|&index| finder.looks_like_heading(index)))
            .or(header.map(|_| full)),
    };
    let units = heading.map(|index| index + 1).filter(|&index| finder.gives_units(index));
    Top {
        titles: heading.unwrap_or(untitled),
        heading,
        is_short: heading.is_some_and(|index| finder.is_short_heading(index)),
        units,
        first_data: units.or(heading).map_or(untitled, |index| index + 1),
    }
}

impl Finder<'_> {
    fn told(&self, index: usize) -> Told {
        (self.tell)(&self.sample[index].cells)
    }

    fn is_value(&self, cell: &str) -> bool {
        self.rows.number(cell).is_some() || is_date(cell) || time_of_day(cell).is_some()
    }

    fn has_values(&self, index: usize) -> bool {
        self.sample[index].filled().any(|cell| self.is_value(cell))
    }

    /// The data under a row, were it the heading.
    fn below(&self, index: usize) -> impl Iterator<Item = &Row> + Clone {
        let heading = &self.sample[index].cells;
        let is_data = move |row: &&Row| {
            !repeats(&row.cells, heading) && total_in(&row.cells).is_none() && !is_note(&row.cells)
        };
        self.sample[index + 1..].iter().filter(is_data)
    }

    fn holds_values<'r>(&self, rows: impl Iterator<Item = &'r Row> + Clone, column: usize) -> bool {
        let cells = rows.map(|row| row.cell(column));
        // Someone may be called x, but a column of ticks has gaps.
        let has_gaps = cells.clone().any(str::is_empty);
        let is_tick = |cell: &str| cells::mark(cell).is_some() && (cell.len() > 1 || has_gaps);
        let mut filled = cells.filter(|cell| !is_missing(cell)).peekable();
        filled.peek().is_some() && filled.all(|cell| self.is_value(cell) || is_tick(cell))
    }

    /// How many of a row's cells are words above numbers or dates. Two are proof enough.
    fn words_above_values(&self, index: usize) -> usize {
        let units = usize::from(self.gives_units(index + 1));
        let is_word = |cell: &str| {
            !is_missing(cell)
                && !self.is_value(cell)
                && cells::mark(cell).is_none_or(|_| cell.len() == 1)
        };
        let cells = self.sample[index].cells.iter().enumerate();
        let tops = |(column, cell): &(usize, &String)| {
            is_word(cell) && self.holds_values(self.below(index).skip(units), *column)
        };
        cells.filter(tops).take(2).count()
    }

    /// Whether a row gives the units of the heading above it, or says it again at more length.
    fn gives_units(&self, index: usize) -> bool {
        let Some(row) = self.sample.get(index) else { return false };
        let is_above_values = |(column, cell): (usize, &String)| {
            (is_unit(cell) || cell.ends_with('?')) && self.holds_values(self.below(index), column)
        };
        let spells_out = |(cell, above): (&String, &String)| {
            cell.contains(' ') && above.len() > 1 && words(cell).contains(&above.to_lowercase())
        };
        let is_spelt_out =
            |row: &Row| row.cells.iter().zip(&self.sample[index - 1].cells).all(spells_out);
        !self.has_values(index)
            && (row.filled().all(is_tag)
                || (row.cell(0).is_empty() && row.filled().all(|cell| cell == "-"))
                || row.cells.iter().enumerate().any(is_above_values)
                || (row.cells.len() > 1
                    && is_spelt_out(row)
                    && !self.below(index).any(is_spelt_out)))
    }

    /// People may be called A and B, or P1 and P2, but a heading's words do not come again among them.
    fn recurs(&self, index: usize) -> bool {
        let heading = &self.sample[index];
        let is_alike = |one: &str, other: &str| {
            let stems =
                [one, other].map(|cell| cell.trim_end_matches(|c: char| c.is_ascii_digit()));
            one == other
                || (stems[0] == stems[1]
                    && !stems[0].is_empty()
                    && stems[0] != one
                    && stems[1] != other)
        };
        self.below(index).any(|row| {
            row.cells.iter().enumerate().any(|(column, cell)| {
                !cell.is_empty()
                    && (is_alike(cell, heading.cell(column))
                        || column < 2 && cell == heading.cell(1 - column))
            })
        })
    }

    /// A full row may still be a title, such as "Site,Lyon", if what is below it is unlike it.
    fn is_like_data(&self, index: usize) -> bool {
        let (row, next) = (&self.sample[index], self.sample.get(index + 1));
        let is_set_apart = next.is_some_and(|next| next.line > row.line + 1);
        let is_full = row.filled().count() >= self.rows.width && !self.is_title(index);
        let heads_values =
            || next.is_some() && !self.has_values(index) && self.words_above_values(index + 1) > 0;
        self.told(index) == Told::Data
            || (is_full && (self.recurs(index) || !(is_set_apart || heads_values())))
    }

    /// Whether a row only groups the columns of a heading below it.
    fn spans_columns(&self, index: usize) -> bool {
        let row = &self.sample[index];
        row.filled().collect::<BTreeSet<_>>().len() < self.rows.width
            && index + 2 < self.sample.len()
            && self.sample[index + 1].filled().count() == self.rows.width
            && self.told(index + 1) == Told::Heading
            && !self.has_values(index + 1)
            && self.words_above_values(index + 1) > 0
    }

    fn is_title(&self, index: usize) -> bool {
        let row = &self.sample[index];
        let is_unlike_data = if self.rows.is_cut_at_spaces() {
            row.cells.len() != self.rows.width && !row.filled().all(|cell| self.is_value(cell))
        } else {
            self.rows.width > 1
                && (row.cell(0).ends_with(':')
                    || (is_note(&row.cells) && row.cells.len() != self.rows.width)
                    || self.rows.is_prose(index)
                    || (row.filled().count() == 1
                        && !self.has_values(index)
                        && (row.cells.len() == 1 || row.filled().all(|cell| cell.contains(' ')))))
        };
        let is_named_below = |cell: &str| {
            !self.is_value(cell)
                && self
                    .below(index)
                    .take(200)
                    .any(|row| row.filled().take(50).any(|other| other == cell))
        };
        is_unlike_data
            && self.told(index) != Told::Data
            && !row.filled().take(5).any(is_named_below)
    }

    fn is_known_heading(&self, index: usize, header: Option<bool>) -> bool {
        self.told(index) == Told::Heading
            && (self.sample[index].filled().count() > 1
                || self.rows.width == 1
                || self.is_short_heading(index))
            && (self.words_above_values(index) > 0
                || (!self.has_values(index) && (header == Some(true) || !self.recurs(index))))
    }

    /// Whether most of these labels come again down the first column, as in a matrix.
    fn labels_rows(&self, index: usize, labels: &[String]) -> bool {
        let labels: BTreeSet<_> = labels.iter().map(|label| whole_id(label)).collect();
        let firsts: BTreeSet<_> = self.below(index).map(|row| whole_id(row.cell(0))).collect();
        firsts.len() > 1
            && firsts.len() == self.below(index).count()
            && firsts.intersection(&labels).count() * 2 > firsts.len()
    }

    fn looks_like_heading(&self, index: usize) -> bool {
        let cells = &self.sample[index].cells;
        let (corner, labels) = (&cells[0], &cells[1..]);
        let is_numbered = cells.iter().all(|cell| self.is_value(cell));
        // pandas' 0, 1, 2 differ from data where the data are words, dates or floats.
        let differs_from_data = |column: usize| {
            let mut below = self
                .below(index)
                .map(|row| row.cell(column))
                .filter(|cell| !cell.is_empty())
                .peekable();
            below.peek().is_some() && below.all(|cell| cell.parse::<i64>().is_err())
        };
        if are_made_up(cells) {
            return if is_numbered {
                corner == "0" && (0..cells.len()).any(differs_from_data)
            } else {
                !self.recurs(index)
            };
        }
        if self.told(index) == Told::Data && !heads_row_names(corner) {
            return false;
        }
        let tops_row_names = heads_row_names(corner)
            && self.below(index).all(|row| !row.cell(0).is_empty())
            && (are_made_up(labels)
                || labels == ["0"]
                || (corner.is_empty()
                    && !self.has_values(index)
                    && (labels.len() > 1 || !self.recurs(index))));
        let tops_matrix = !self.is_value(corner)
            && labels.len() > 1
            && self.labels_rows(index, labels)
            && (1..cells.len().min(20)).all(|column| {
                self.below(index)
                    .all(|row| is_missing(row.cell(column)) || self.is_value(row.cell(column)))
            });
        let evidence = self.words_above_values(index);
        tops_row_names
            || tops_matrix
            || evidence > 1
            || (evidence > 0 && !self.has_values(index) && !self.recurs(index))
    }

    /// One cell short of the rows, whose first cells are all different.
    fn is_short_heading(&self, index: usize) -> bool {
        let (heading, below) = (&self.sample[index], self.below(index));
        let names: BTreeSet<&str> = below.clone().map(|row| row.cell(0)).collect();
        let Some(first) = below.clone().next() else { return false };
        let is_counted = || {
            [0, 1].into_iter().any(|first| {
                below.clone().zip(first..).all(|(row, count)| row.cell(0) == count.to_string())
            })
        };
        let are_quoted =
            || self.rows.starts_with_quote(heading) && self.rows.starts_with_quote(first);
        let is_matrix = || {
            names.len() == heading.cells.len()
                && names.iter().all(|name| !self.is_value(name))
                && (1..self.rows.width).all(|column| self.holds_values(below.clone(), column))
        };
        heading.cells.len() + 1 == self.rows.width
            && below.clone().all(|row| row.cells.len() <= self.rows.width)
            && names.len() == below.clone().count()
            && !heads_row_names(heading.cell(0))
            && !heading.cell(0).contains(' ')
            && (self.labels_rows(index, &heading.cells)
                || (!self.has_values(index)
                    && (are_quoted()
                        || (names.len() > 1 && is_counted() && heading.cells.len() > 1)
                        || is_matrix())))
    }
}
