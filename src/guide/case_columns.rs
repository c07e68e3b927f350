//! Which columns of a table give the cases. The guided start has no keys with which to say so.

use std::collections::BTreeSet;

use super::counts::fault;
use crate::error::{Result, excerpt};
use crate::files::cells::{folded, is_among, words};
use crate::files::counts::{self, Column, Counts, Wanted};
use crate::files::source::Source;

pub const PLAIN_TABLE: &str = "keep one column of dates, written as 2026-12-25, and one of that day's new cases; or just type the numbers, oldest first";
/// Among several dates of a case, the best first.
const DATES_OF_A_CASE: [&str; 4] = [
    "report reported notification confirmed confirmation diagnosed diagnosis",
    "test tested sample specimen",
    "onset",
    "date",
];
const OF_A_PERSON: &str = "name surname initials id pupil resident employee student patient case";
const NOT_CASES: [&str; 6] =
    ["negative", "neg", "not detected", "ruled out", "not a case", "discarded"];
const SEPARATORS: [char; 3] = [',', ';', '\t'];

fn has(heading: &str, list: &str) -> bool {
    words(heading).iter().any(|word| is_among(word, list))
}

/// With whether its days are those of onset. Dates that have no year get `year`.
pub fn read(source: &Source, year: i16) -> Result<(Counts, bool)> {
    let text = with_years(&source.text, year);
    let dated = Source {
        text,
        name: source.name.clone(),
        sha256: String::new(),
        reading: source.reading.clone(),
        ..*source
    };
    let columns = counts::columns(&dated)?;
    let as_it_stands = counts::read(&dated, &Wanted::default());
    let others = || columns.iter().filter(|column| !column.holds_dates);
    // Numbers that repeat cannot be people's.
    let repeats = |column: &Column| {
        let read = as_it_stands.as_ref().ok().filter(|read| read.label == column.name);
        read.is_some_and(|read| {
            let distinct =
                BTreeSet::from_iter(read.values.iter().map(|(_, count)| count.map(f64::to_bits)));
            distinct.len() < read.values.len()
        })
    };
    let names_people = others().any(|column| has(&column.name, OF_A_PERSON) && !repeats(column));
    let has_counts = others().any(|column| column.is_headed_as_counts);
    let dates = Vec::from_iter(
        columns.iter().filter(|column| column.holds_dates && !has(&column.name, "dob birth born")),
    );
    let lists_people = !has_counts && (names_people || dates.len() > 1);
    let read = match lists_people.then(|| by_best_date(&dated, &dates)).flatten() {
        Some(read) => read,
        None => as_it_stands.or_else(|error| {
            let read = (dates.len() == 1).then(|| by_new_cases(&dated, &columns));
            read.flatten().ok_or_else(|| error.remedy(PLAIN_TABLE))
        })?,
    };
    refuse_other_things(&read, &dated)?;
    let used_dates = dates.iter().filter(|column| !read.reading.unused.contains(&column.name));
    let are_onsets = used_dates
        .map(|column| &column.name)
        .chain([&read.label])
        .any(|name| has(name, "onset onsets"));
    Ok((read, are_onsets))
}

/// The one that most cases have, and of those the nearest to the day on which they became known.
fn by_best_date(source: &Source, dates: &[&Column]) -> Option<Counts> {
    let read = |column: &&Column| {
        let rank = DATES_OF_A_CASE.iter().position(|kind| has(&column.name, kind));
        let wanted = Wanted { column: Some(column.name.clone()), ..Wanted::default() };
        let read = counts::read(source, &wanted).ok().filter(|read| read.is_list_of_cases)?;
        let dropped: u64 = read.reading.dropped.values().sum();
        Some(((dropped, rank.or((dates.len() == 1).then_some(0))?), read))
    };
    dates.iter().filter_map(read).min_by_key(|(rank, _)| *rank).map(|(_, read)| read)
}

/// Among several columns of counts, the one that is headed as new cases.
fn by_new_cases(source: &Source, columns: &[Column]) -> Option<Counts> {
    let headed = |heading| columns.iter().find(|column| folded(&column.name) == heading);
    let column = headed("newcases").or_else(|| headed("cases"))?.name.clone();
    counts::read(source, &Wanted { column: Some(column), ..Wanted::default() }).ok()
}

/// "14 Dec", "Dec 14" and "14/12", in any cell.
fn with_years(text: &str, year: i16) -> String {
    let is_day = |part: &str| part.len() <= 2 && part.parse::<u8>().is_ok();
    let is_month = |part: &str| {
        part.get(..3).is_some_and(|start| {
            is_among(&start.to_lowercase(), "jan feb mar apr may jun jul aug sep oct nov dec")
                && part.len() <= "september".len()
        })
    };
    let cell = |whole: &str| {
        let day = whole.trim_end_matches(SEPARATORS).trim_end();
        let between = match (day.trim().split_once([' ', '-']), day.trim().split_once('/')) {
            (Some((one, other)), _)
                if (is_day(one) && is_month(other)) || (is_month(one) && is_day(other)) =>
            {
                if day.contains('-') { "-" } else { " " }
            }
            (_, Some((one, other))) if is_day(one) && is_day(other) => "/",
            _ => return whole.to_owned(),
        };
        format!("{day}{between}{year}{}", &whole[day.len()..])
    };
    // In "Dec 14, 2026" the year follows a comma.
    let has_years = text
        .split(|letter: char| !letter.is_ascii_digit())
        .any(|number| number.len() == 4 && number.starts_with("20"));
    if has_years {
        text.to_owned()
    } else {
        text.split_inclusive([',', ';', '\t', '\n']).map(cell).collect()
    }
}

/// Rows or numbers that are not new cases.
fn refuse_other_things(read: &Counts, source: &Source) -> Result<()> {
    if read.is_list_of_cases {
        let mut cells =
            source.text.split([',', ';', '\t', '\n']).map(|cell| cell.trim().trim_matches('"'));
        let other = cells.find(|cell| NOT_CASES.iter().any(|word| cell.eq_ignore_ascii_case(word)));
        return other.map_or(Ok(()), |cell| {
            let message = format!(
                "{} has rows that say “{cell}”, and every row would count as a case",
                source.name
            );
            Err(fault(message, "keep only the rows of cases"))
        });
    }
    let (label, says) = (excerpt(&read.label), |list| has(&read.label, list));
    let values = Vec::from_iter(read.values.iter().filter_map(|(_, count)| *count));
    let never_fall = values.len() > 2 && values.is_sorted();
    let problem = if says("cum cumul cumulative running far active current")
        || (says("to") && says("date"))
        || (says("total totals") && never_fall)
    {
        "looks like running totals"
    } else if says("death deaths died admissions admitted") || (says("tests") && !says("positive"))
    {
        "does not count cases"
    } else {
        return Ok(());
    };
    Err(fault(format!("`{label}` {problem}"), PLAIN_TABLE))
}
