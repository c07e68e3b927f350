//! Which columns of a table give the cases. The guided start has no keys with which to say so, and
//! so it refuses any table that could be read in two ways.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use super::case_dates::is_date;
use super::case_headings::{DateKind, Heading};
use super::case_sheet::{LEAST_ACROSS, PLAIN_TABLE, Sheet};
use super::counts::fault;
use crate::error::{Result, excerpt};
use crate::files::cells::{is_among, is_missing, words};
use crate::files::counts::{self, Clock, Counts, Period, Wanted, iso_week, period_in};
use crate::files::rows::Row;
use crate::files::source::Source;

const ADD_UP: &str = "if they all count new cases, add them up; then keep one column of dates and one of that day's new cases";

/// The sum for each day. A blank in any part leaves it unknown.
type Sums = BTreeMap<i32, Option<f64>>;

fn add(sums: &mut Sums, day: i32, count: Option<f64>) {
    let sum = sums.entry(day).or_insert(Some(0.0));
    *sum = sum.zip(count).map(|(sum, count)| sum + count);
}

/// With whether its days are those of onset.
pub fn read(source: &Source, today: Date) -> Result<(Counts, bool)> {
    let mut sheet = Sheet::read(source, today).map_err(|error| error.at("cases"))?;
    let across = sheet.columns_where(|column| is_date(&sheet.names[column], today));
    let dated = sheet.columns_where(|column| sheet.holds_dates(column));
    if across.len() >= LEAST_ACROSS {
        let sums = by_headings(&sheet, &across)?;
        return Ok((finish(sheet, sums, (None, &across), "the dates".to_owned()), false));
    } else if dated.is_empty() {
        return undated(&sheet);
    }
    let is_list = lists_people(&sheet)?;
    let dates = choose_dates(&sheet, &dated, is_list)?;
    let counted = if is_list { Vec::new() } else { choose_counts(&sheet)? };
    let sums = by_rows(&mut sheet, dates, &counted)?;
    let are_onsets = sheet.heading(dates).date_kind() == Some(DateKind::Onset)
        || counted.iter().any(|&column| sheet.heading(column).has("onset onsets"));
    let starts_weeks = !is_list
        && sheet.heading(dates).has("from start starting")
        && BTreeSet::from_iter(sums.keys().map(|day| day % 7)).len() == 1;
    let is_weekly = starts_weeks || sheet.filled(dates).any(|cell| iso_week(cell).is_some());
    let period = is_weekly.then_some(Period::WeekStarting).or(period_in(&sheet.names[dates]));
    let named = if is_list { &[dates][..] } else { &counted };
    let label = Vec::from_iter(named.iter().map(|&column| &sheet.names[column][..])).join(" + ");
    let used = [named, &[dates]].concat();
    let read = Counts { is_list_of_cases: is_list, ..finish(sheet, sums, (period, &used), label) };
    refuse_other_things(&read)?;
    Ok((read, are_onsets))
}

fn finish(
    mut sheet: Sheet,
    sums: Sums,
    (period, used): (Option<Period>, &[usize]),
    label: String,
) -> Counts {
    let unused = sheet
        .columns_where(|column| !used.contains(&column) && sheet.filled(column).next().is_some());
    sheet.reading.unused = unused.into_iter().map(|column| sheet.names[column].clone()).collect();
    let values = sums.into_iter().collect();
    Counts {
        values,
        clock: Clock::Dates,
        period,
        is_list_of_cases: false,
        label,
        reading: sheet.reading,
    }
}

/// Days or weeks by their numbers, or just one after another.
fn undated(sheet: &Sheet) -> Result<(Counts, bool)> {
    let read = counts::read(sheet.source, &Wanted::default())
        .map_err(|error| error.remedy(PLAIN_TABLE))?;
    let mut numbered =
        sheet.columns_where(|column| sheet.heading(column).has("day week")).into_iter();
    let rises = |column| sheet.filled(column).filter_map(|cell| sheet.number(cell)).is_sorted();
    let falls = |column| {
        sheet.filled(column).filter_map(|cell| sheet.number(cell)).is_sorted_by(|a, b| a >= b)
    };
    if read.clock == Clock::Days
        && numbered.next().is_some_and(|column| !rises(column) && !falls(column))
    {
        return Err(fault(
            format!("the days of {} are out of order", sheet.source.name),
            PLAIN_TABLE,
        ));
    }
    refuse_other_things(&read)?;
    let are_onsets = Heading::new(read.label.clone()).has("onset onsets");
    Ok((read, are_onsets))
}

/// A column for each day, and a row for each class or ward.
fn by_headings(sheet: &Sheet, columns: &[usize]) -> Result<Sums> {
    let days =
        sheet.days_in(&Vec::from_iter(columns.iter().map(|&column| &sheet.names[column][..])))?;
    let labels =
        sheet.columns_where(|column| !columns.contains(&column) && !sheet.holds_numbers(column));
    if labels.iter().any(|&column| sheet.is_headed && sheet.heading(column).names_people()) {
        let message =
            format!("{} looks like a register, with a row for each person", sheet.source.name);
        return Err(fault(message, "list each case once, with the day on which it began"));
    }
    if BTreeSet::from_iter(days.iter().flatten()).len() < columns.len() {
        return Err(fault(
            format!("the dates across {} repeat, or differ in form", sheet.source.name),
            PLAIN_TABLE,
        ));
    }
    let mut sums = Sums::new();
    for row in &sheet.rows {
        for label in labels.iter().map(|&column| row.cell(column)) {
            if let Some(problem) = Heading::new(label.to_owned()).objection() {
                return Err(sheet.fault_in(
                    row,
                    format!("`{}` {problem}", excerpt(label)),
                    "remove that row",
                ));
            }
        }
        for (&column, &day) in columns.iter().zip(days.iter().flatten()) {
            add(&mut sums, day, sheet.count(row, column)?);
        }
    }
    Ok(sums)
}

/// Whether each row is one case.
fn lists_people(sheet: &Sheet) -> Result<bool> {
    let others = sheet.columns_where(|column| {
        !sheet.holds_dates(column) && sheet.filled(column).next().is_some()
    });
    let numeric =
        sheet.columns_where(|column| others.contains(&column) && sheet.holds_numbers(column));
    let numeric = Vec::from_iter(numeric.into_iter().map(|column| sheet.heading(column)));
    if numeric
        .iter()
        .any(|one| one.says_counts() || numeric.iter().any(|other| one.is_counterpart_of(other)))
    {
        return Ok(false);
    }
    let repeated = |column: usize| {
        let mut seen = BTreeSet::new();
        sheet
            .rows
            .iter()
            .find(|row| !is_missing(row.cell(column)) && !seen.insert(row.cell(column)))
    };
    // A column headed "Case" or "No." may as well count them.
    let numbers_rows = |column: usize| {
        let numbers = Vec::from_iter(sheet.filled(column).filter_map(|cell| sheet.number(cell)));
        let (least, most) = numbers
            .iter()
            .fold((f64::MAX, 0.0f64), |(least, most), &one| (least.min(one), most.max(one)));
        repeated(column).is_none()
            && (sheet.heading(column).has("id ref nhs")
                || (least == 1.0 && most == numbers.len() as f64))
    };
    let mut naming = others.clone();
    naming.retain(|&column| {
        sheet.is_headed
            && sheet.heading(column).names_people()
            && (!sheet.holds_numbers(column) || numbers_rows(column))
    });
    let whole =
        |row: &Row| Vec::from_iter(naming.iter().map(|&column| row.cell(column).to_owned()));
    let mut seen = BTreeSet::new();
    let twice = sheet
        .rows
        .iter()
        .find(|row| whole(row).iter().any(|name| !is_missing(name)) && !seen.insert(whole(row)));
    let has_numbers = others.iter().any(|&column| {
        sheet.holds_numbers(column)
            && !sheet.heading(column).describes_a_person()
            && !naming.contains(&column)
    });
    let dated = sheet.columns_where(|column| sheet.holds_dates(column));
    let days_repeat = dated.iter().all(|&column| repeated(column).is_some());
    let are_only_numbered = !days_repeat
        && !naming.is_empty()
        && naming.iter().all(|&column| sheet.holds_numbers(column));
    match twice {
        // They are the initials of whoever kept the tally.
        Some(_) if has_numbers => return Ok(false),
        Some(row) => {
            let problem = format!("`{}` is listed again", excerpt(&whole(row).join(" ")));
            return Err(sheet.fault_in(
                row,
                problem,
                "list each case once; if two people share a name, tell them apart",
            ));
        }
        None if has_numbers && are_only_numbered => {
            let message = "it is not clear whether each numbered row is a day or a case".to_owned();
            return Err(fault(
                message,
                "head the counts as Cases; or for a list, add a column of names",
            ));
        }
        None if !naming.is_empty() => return Ok(true),
        None if has_numbers => return Ok(false),
        None => {}
    }
    let is_plain = |&column: &usize| {
        sheet.heading(column).describes_a_person()
            || sheet.heading(column).has("result symptoms notes comments")
    };
    let has_figures =
        |column: usize| sheet.filled(column).any(|cell| cell.contains(char::is_numeric));
    let unclear = Vec::from_iter(others.iter().copied().filter(|column| !is_plain(column)));
    if unclear.is_empty() || (days_repeat && !unclear.iter().any(|&column| has_figures(column))) {
        return Ok(true);
    }
    let message = format!(
        "it is not clear whether {} counts cases, or each row is one",
        sheet.listed(&unclear)
    );
    Err(fault(
        message,
        "write counts as plain numbers; or for a row for each case, add a column headed Name",
    ))
}

/// Of a case's dates, the one that most have, and of those the nearest to the day on which it became known.
fn choose_dates(sheet: &Sheet, dated: &[usize], is_list: bool) -> Result<usize> {
    let kinds =
        dated.iter().filter_map(|&column| Some((sheet.heading(column).date_kind()?, column)));
    let distinct = |column| BTreeSet::from_iter(sheet.filled(column)).len();
    // A list that was reported all at once says nothing by that date.
    let rank = |(kind, column): (DateKind, usize)| {
        let is_one_day = distinct(column) == 1 && sheet.rows.len() > 2;
        (
            (
                kind == DateKind::Unsaid,
                sheet.rows.len() - sheet.filled(column).count(),
                is_one_day,
                kind,
            ),
            column,
        )
    };
    let mut ranked = Vec::from_iter(kinds.map(rank));
    ranked.sort();
    let agree =
        |one: usize, other: usize| sheet.rows.iter().all(|row| row.cell(one) == row.cell(other));
    let Some(&((.., kind), best)) = ranked.first() else {
        let message =
            format!("{} is not the day on which a case began or was found", sheet.listed(dated));
        return Err(fault(message, "add that day, in a column headed Onset or Reported"));
    };
    let is_rival = |&&((.., other), column): &&((bool, usize, bool, DateKind), usize)| {
        !agree(best, column) && (!is_list || other == kind)
    };
    match ranked.iter().find(is_rival) {
        Some(&(_, rival)) => Err(fault(
            format!("{} could each give the day", sheet.listed(&[best, rival])),
            PLAIN_TABLE,
        )),
        None => Ok(best),
    }
}

/// Two only if they are of staff and of those in their care.
fn choose_counts(sheet: &Sheet) -> Result<Vec<usize>> {
    let heading = |column: usize| sheet.heading(column);
    let is_time = |column: usize| {
        words(&sheet.names[column]).iter().all(|word| is_among(word, "day week month no number id"))
    };
    let numeric = sheet.columns_where(|column| {
        sheet.holds_numbers(column) && !heading(column).describes_a_person()
    });
    let mut possible = numeric.clone();
    possible.retain(|&column| {
        heading(column).objection().is_none() && (numeric.len() == 1 || !is_time(column))
    });
    if possible.iter().any(|&column| heading(column).says_new()) {
        let is_staff = |column| heading(column).has("staff");
        let new_ones_have_staff =
            possible.iter().any(|&column| heading(column).says_new() && is_staff(column));
        possible.retain(|&column| {
            heading(column).says_new() || (is_staff(column) && !new_ones_have_staff)
        });
    }
    let adds_up = |&&total: &&usize| {
        let value = |row: &Row, column| sheet.number(row.cell(column)).unwrap_or(0.0);
        let all = |row| possible.iter().map(|&column| value(row, column)).sum::<f64>();
        heading(total).says_total()
            && sheet.rows.iter().all(|row| all(row) == 2.0 * value(row, total))
    };
    match (&possible[..], possible.iter().find(adds_up)) {
        (&[column], _) | (_, Some(&column)) => Ok(vec![column]),
        (&[one, other], _) if heading(one).is_counterpart_of(&heading(other)) => {
            Ok(vec![one, other])
        }
        ([], _) => numeric
            .first()
            .map(|&column| vec![column])
            .ok_or_else(|| fault(format!("{} has no counts", sheet.source.name), PLAIN_TABLE)),
        (several, _) => {
            Err(fault(format!("{} could each be the new cases", sheet.listed(several)), ADD_UP))
        }
    }
}

/// Beside another kind's count an empty cell is none, but one such as "n/a" leaves the sum unknown.
fn sum_of(sheet: &Sheet, row: &Row, columns: &[usize]) -> Result<Option<f64>> {
    let filled = columns.iter().filter(|&&column| !row.cell(column).is_empty());
    let parts = filled.map(|&column| sheet.count(row, column)).collect::<Result<Vec<_>>>()?;
    Ok(if parts.is_empty() { None } else { parts.into_iter().sum() })
}

/// Without a column that is `counted`, each row is one case.
fn by_rows(sheet: &mut Sheet, dates: usize, counted: &[usize]) -> Result<Sums> {
    let (mut sums, mut seen, mut remarks) = (Sums::new(), BTreeSet::new(), Vec::new());
    let labels = sheet.columns_where(|column| {
        !sheet.holds_dates(column)
            && (!sheet.holds_numbers(column) || sheet.heading(column).describes_a_person())
    });
    for (row, day) in sheet.rows.iter().zip(sheet.days(dates)?) {
        let count = if counted.is_empty() { Some(1.0) } else { sum_of(sheet, row, counted)? };
        let Some(day) = day else {
            if row.filled().count() > 1 && count > Some(0.0)
                || (counted.is_empty() && dates == 0 && is_missing(row.cell(0)))
            {
                let problem = format!("there is no date under {}", sheet.listed(&[dates]));
                return Err(sheet.fault_in(
                    row,
                    problem,
                    "write the date on every row, or remove the row",
                ));
            }
            remarks.push(row.line);
            continue;
        };
        let part = Vec::from_iter(labels.iter().map(|&column| row.cell(column)));
        let is_total = part
            .iter()
            .any(|label| words(label).first().is_some_and(|word| is_among(word, "total all")));
        if !counted.is_empty()
            && (!seen.insert((day, part)) || (is_total && sums.contains_key(&day)))
        {
            return Err(sheet.fault_in(
                row,
                "a day is counted again".to_owned(),
                "give each day once, without totals",
            ));
        }
        let verdicts = Vec::from_iter(
            labels.iter().filter_map(|&column| sheet.heading(column).verdict(row.cell(column))),
        );
        if verdicts.contains(&false) && !verdicts.contains(&true) {
            return Err(sheet.fault_in(
                row,
                "there is a row that is not a case".to_owned(),
                "keep only the rows of cases",
            ));
        }
        add(&mut sums, day, count);
    }
    remarks.into_iter().for_each(|line| sheet.reading.drop_line("no date", line));
    Ok(sums)
}

/// Numbers that are not new cases.
fn refuse_other_things(read: &Counts) -> Result<()> {
    let heading = Heading::new(read.label.clone());
    let values = Vec::from_iter(read.values.iter().filter_map(|(_, count)| *count));
    let rises = values.windows(2).filter(|two| two[0] <= two[1]).count();
    let runs_on = heading.says_total()
        && !heading.says_new()
        && read.reading.unused.is_empty()
        && 3 * rises > 2 * (values.len().max(1) - 1);
    match heading.objection().or(runs_on.then_some("looks like running totals")) {
        Some(problem) if !read.is_list_of_cases => {
            Err(fault(format!("`{}` {problem}", excerpt(&read.label)), PLAIN_TABLE))
        }
        _ => Ok(()),
    }
}
