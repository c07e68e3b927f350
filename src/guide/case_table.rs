//! Recent cases from a table: a row for each day, week or case.

use jiff::civil::Date;

use super::counts::{Counts, MOST_DAYS, fault, too_long};
use crate::error::{Result, excerpt};
use crate::files::cells::{is_among, words};
use crate::files::counts::{self, Clock, Period, Wanted, date_of, days_since_1970};
use crate::files::source::Source;

/// A table that ends longer ago than this is of a past outbreak, and has its own today.
const RECENT_DAYS: i32 = 21;
const PLAIN_TABLE: &str = "keep one column of dates, written as 2026-12-25, and one of that day's new cases; or just type the numbers, oldest first";
/// Among several columns of dates, the best first.
const DATES_OF_A_CASE: [&str; 3] = [
    "report reported notified notification confirmed confirmation diagnosed diagnosis",
    "test tested sample specimen",
    "onset",
];
const NOT_CASES: [&str; 4] = ["negative", "ruled out", "not a case", "discarded"];

pub fn read(source: Source, today: Date, notes: &mut Vec<String>) -> Result<Counts> {
    let name = source.name.clone();
    let (read, source) = understand(source, today)?;
    refuse_other_things(&read, &source)?;
    notes.extend(read.reading.warnings_about(&name).map(
        |warning| match warning.split_once(". ") {
            // The reader's remedies are keys of a scenario.
            Some((doubt, _)) => format!("{doubt}. If that is wrong, {PLAIN_TABLE}."),
            None => format!("{warning}."),
        },
    ));
    let unused = Some(&read.reading.unused).filter(|unused| !unused.is_empty());
    let unused =
        unused.map_or(String::new(), |all| format!(" Not used: {}.", excerpt(&all.join(", "))));
    notes.push(match (read.is_list_of_cases, read.clock) {
        (true, _) => {
            format!("Each row is taken as one case, on its `{}`.{unused}", excerpt(&read.label))
        }
        (_, Clock::Days) => {
            format!("The first of the two columns is taken to number the days.{unused}")
        }
        _ => format!("The counts are those under `{}`.{unused}", excerpt(&read.label)),
    });
    let says_onset = |text: &str| words(text).iter().any(|word| is_among(word, "onset onsets"));
    let heading = source.text.lines().next().unwrap_or_default();
    let are_onsets = says_onset(&read.label)
        || (says_onset(heading) && unused.is_empty() && !read.is_list_of_cases);
    if are_onsets {
        notes.push("These are the days on which people fell ill, so the latest counts are expected to rise still.".to_owned());
    }
    Ok(Counts { are_onsets, ..lay_out(&read, &name, today, notes)? })
}

/// As the reader takes it; or else by its best column of dates, or with this year after each date.
fn understand(source: Source, today: Date) -> Result<(counts::Counts, Source)> {
    let refusal = match counts::read(&source, &Wanted::default()) {
        Ok(read) => return Ok((read, source)),
        Err(refusal) => refusal.at(&source.name).remedy(PLAIN_TABLE),
    };
    let headings = source.text.lines().take(5).flat_map(|line| line.split([',', ';', '\t']));
    let headings =
        Vec::from_iter(headings.map(|heading| heading.trim().trim_matches('"').to_owned()));
    let is_of = |kind: &str, heading: &str| {
        words(heading).iter().any(|word| is_among(word, kind))
            || (kind.starts_with("test") && heading.eq_ignore_ascii_case("date"))
    };
    let candidates = DATES_OF_A_CASE
        .iter()
        .flat_map(|kind| headings.iter().filter(|heading| is_of(kind, heading)));
    let by_column = |column: &String| {
        let read =
            counts::read(&source, &Wanted { column: Some(column.clone()), ..Wanted::default() })
                .ok()?;
        // Beside counts, a row is not one case.
        let has_only_dates = headings
            .iter()
            .filter(|one| words(one).iter().any(|word| is_among(word, "date dob onset")))
            .count()
            > 1;
        (read.is_list_of_cases
            && has_only_dates
            && !headings.iter().any(|one| is_among(&one.to_lowercase(), "cases count n")))
        .then_some(read)
    };
    if let Some(read) = candidates.into_iter().find_map(by_column) {
        return Ok((read, source));
    }
    let with_year = |line: &str| match line.split_once(['\t', ',', ';']) {
        Some((day, rest))
            if day.contains(char::is_numeric) && day.contains(char::is_alphabetic) =>
        {
            format!("{day} {}\t{rest}\n", today.year())
        }
        Some((heading, rest)) => format!("{heading}\t{rest}\n"),
        None => format!("{line}\n"),
    };
    let source = Source { text: source.text.lines().map(with_year).collect(), ..source };
    let read = counts::read(&source, &Wanted::default())
        .ok()
        .filter(|read| read.clock == Clock::Dates && read.reading.unused.is_empty());
    read.map(|read| (read, source)).ok_or(refusal)
}

/// Numbers that are not each day's new cases.
fn refuse_other_things(read: &counts::Counts, source: &Source) -> Result<()> {
    let (label, heading) = (excerpt(&read.label), words(&read.label));
    let has = |list: &str| heading.iter().any(|word| is_among(word, list));
    let values = Vec::from_iter(read.values.iter().filter_map(|(_, count)| *count));
    let never_fall = values.len() > 2 && values.is_sorted();
    let text = source.text.to_lowercase();
    let message = match NOT_CASES.iter().find(|words| text.contains(*words)) {
        Some(words) if read.is_list_of_cases => {
            let message = format!(
                "{} has rows that say “{words}”, and every row would count as a case",
                source.name
            );
            return Err(fault(message, "keep only the rows of cases"));
        }
        _ if read.is_list_of_cases => return Ok(()),
        _ if heading.iter().any(|word| word.starts_with("cum"))
            || (has("total totals") && never_fall) =>
        {
            format!("`{label}` looks like running totals")
        }
        _ if has("death deaths died admissions admitted tests") => {
            format!("`{label}` does not count cases")
        }
        _ if has("case id no number")
            && !has("cases of")
            && never_fall
            && values.windows(2).all(|two| two[0] < two[1]) =>
        {
            format!("`{label}` may number the cases, or count them")
        }
        _ => return Ok(()),
    };
    Err(fault(message, PLAIN_TABLE))
}

fn lay_out(
    read: &counts::Counts,
    name: &str,
    today: Date,
    notes: &mut Vec<String>,
) -> Result<Counts> {
    let (now, is_dated) = (days_since_1970(today), read.clock == Clock::Dates);
    // A sheet may have rows ready for days that are still to come.
    let rows = Vec::from_iter(
        read.values
            .iter()
            .copied()
            .filter(|&(time, count)| !is_dated || time <= now || count > Some(0.0)),
    );
    let (Some(&(first, _)), Some(&(last, _))) = (rows.first(), rows.last()) else {
        return Err(fault(format!("{name} has no counts up to {today}"), PLAIN_TABLE));
    };
    let are_weeks_apart = rows.iter().all(|(time, _)| (time - first) % 7 == 0);
    let is_weekly = match read.period {
        Some(period) => period != Period::Day,
        None => are_weeks_apart && rows.len() > 2 && !read.is_list_of_cases,
    };
    let stride = if is_weekly && read.clock != Clock::Order { 7 } else { 1 };
    let end = if read.period == Some(Period::WeekStarting) { last + 6 } else { last };
    if stride > 1 && !are_weeks_apart {
        return Err(fault(format!("the weeks of {name} overlap"), PLAIN_TABLE));
    } else if is_dated && end - now >= stride {
        let message = format!("{name} has cases on {}, but today is {today}", date_of(last));
        return Err(fault(
            message,
            "correct one of the two, and write dates with their years, as 2026-12-25",
        ));
    } else if (last - first) as usize >= MOST_DAYS {
        return Err(too_long((last - first) as usize + 1));
    }
    let mut values = vec![Some(0); ((last - first) / stride) as usize + 1];
    for &(time, count) in &rows {
        if let Some(count) = count.filter(|count| *count < 0.0) {
            return Err(fault(
                format!("{name} has a count of {count}"),
                "take the correction off the day that it belongs to",
            ));
        }
        values[((time - first) / stride) as usize] = count.map(|count| count as u32);
    }
    let lists_only_cases = read.is_list_of_cases || values.len() > rows.len();
    if lists_only_cases {
        notes.push(format!(
            "{} with no row are taken to have had no cases.",
            if is_weekly { "Weeks" } else { "Days" }
        ));
    }
    if is_weekly {
        notes.extend(
            read.period
                .is_none()
                .then(|| "Each row is taken as the week that ends on its day.".to_owned()),
        );
        let is_unfinished = is_dated && end > now;
        notes.extend(is_unfinished.then(|| "The last week is not over, so its count may still rise, and the choices start after it.".to_owned()));
        return Ok(Counts {
            step: 7,
            is_unfinished,
            ..Counts::daily(values, if is_dated { date_of(end) } else { today })
        });
    }
    let since = if is_dated { now - last } else { 0 };
    if since > RECENT_DAYS {
        return Ok(Counts::daily(values, date_of(last)));
    }
    if since > 0 && !lists_only_cases {
        notes.push(format!("The counts end on {}, so later days are taken as not counted. If they had no cases, add them with a 0.", date_of(last)));
    }
    values.extend(std::iter::repeat_n(lists_only_cases.then_some(0), since as usize));
    Ok(Counts::daily(values, today))
}
