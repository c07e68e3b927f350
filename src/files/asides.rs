//! Rows that stand among a table's data without being data: totals, notes and ruled lines.

use super::cells::{is_among, is_missing, words};

/// How surely a label names a total.
#[derive(Clone, Copy, PartialEq)]
pub enum Total {
    Surely,
    /// Someone may be called Sum, so the figures must bear it out.
    Perhaps,
}

/// "Total", "Grand total", "3A Total"; "Sum", "Number of pupils".
pub fn total_named(label: &str) -> Option<Total> {
    if !label.as_bytes().iter().any(|byte| b"tTmMaAnN".contains(byte)) {
        return None;
    }
    let words = words(label);
    let is_total = |word: &str| is_among(word, "total totals subtotal totale totaal gesamt");
    match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [word] | [_, word] | [_, _, word] | [word, "n", _] if is_total(word) => Some(Total::Surely),
        [word] if is_among(word, "sum summe suma somme mean average count all n") => {
            Some(Total::Perhaps)
        }
        [first, .., last] if is_total(first) || is_total(last) => Some(Total::Perhaps),
        ["number" | "no", "of", ..] => Some(Total::Perhaps),
        _ => None,
    }
}

pub fn total_in<T: AsRef<str>>(cells: &[T]) -> Option<Total> {
    let mut filled = cells.iter().map(T::as_ref).filter(|cell| !cell.is_empty());
    let label = filled.next().filter(|label| !label.ends_with(|c: char| c.is_ascii_digit()))?;
    let is_figure = |cell: &str| {
        cell.bytes().all(|byte| byte.is_ascii_digit() || b".,:% -".contains(&byte))
            || is_missing(cell)
    };
    let says_total = label.as_bytes().windows(4).any(|part| part.eq_ignore_ascii_case(b"otal"));
    let are_figures = filled.all(|cell| is_figure(cell) || cell == label);
    (says_total || are_figures)
        .then(|| total_named(label))?
        .filter(|&total| are_figures || (total == Total::Surely && !label.contains(' ')))
}

/// Whether each of a row's numbers is the sum or the mean of its column, or the count of rows.
pub fn adds_up(own: &[Option<f64>], others: &[Vec<Option<f64>>]) -> bool {
    let fits = |(column, own): (usize, f64)| {
        let numbers = others.iter().filter_map(|row| *row.get(column)?);
        let sum: f64 = numbers.clone().sum();
        let mean_or_count = if numbers.clone().next().is_none() {
            others.len() as f64
        } else {
            sum / numbers.count() as f64
        };
        [sum, mean_or_count].iter().any(|figure| (figure - own).abs() <= 0.005 * own.abs())
    };
    let figures: Vec<(usize, f64)> =
        own.iter().enumerate().filter_map(|(column, own)| Some((column, (*own)?))).collect();
    // A mean of equal numbers proves nothing.
    let is_unlike = |row: &Vec<Option<f64>>| row != own;
    others.len() > 1
        && !figures.is_empty()
        && others.iter().all(is_unlike)
        && figures.into_iter().all(fits)
}

/// "Source: the ward's register", "(12 rows)", "Printed on Monday", "-----".
pub fn is_note<T: AsRef<str>>(cells: &[T]) -> bool {
    let first = cells[0].as_ref();
    if first.starts_with("--") || first.starts_with("==") {
        return cells.iter().all(|cell| cell.as_ref().bytes().all(|byte| b"-=+ ".contains(&byte)));
    }
    if first == "```" {
        return true;
    }
    let Some((opening, rest)) = first.split_once(' ') else { return false };
    let opening = opening.to_lowercase();
    let is_stamp = is_among(&opening, "generated printed exported downloaded")
        && (rest.starts_with(|c: char| c.is_ascii_digit() || c.is_lowercase()));
    let is_prose = || {
        let lower_case =
            first.split(' ').filter(|word| word.starts_with(char::is_lowercase)).count();
        let words = words(first);
        lower_case > 2
            || (first.contains(": ") && words.len() > 2)
            || first.starts_with("N = ")
            || first.to_lowercase().starts_with("end of ")
            || matches!(&words[..], [count, rows, ..] if count.parse::<u64>().is_ok() && is_among(rows, "row rows records"))
    };
    is_stamp
        || is_among(&opening, "* note: notes: source: sources:")
        || (cells[1..].iter().all(|cell| cell.as_ref().is_empty()) && is_prose())
}
