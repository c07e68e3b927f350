//! Lays a table of recent cases onto the days up to today.

use jiff::civil::Date;

use super::case_columns;
use super::case_sheet::PLAIN_TABLE;
use super::counts::{Counts, MOST_DAYS, fault, too_long};
use crate::error::{Result, excerpt};
use crate::files::counts::{self, Clock, Period, date_of, days_since_1970};
use crate::files::source::Source;

/// A table that ends longer ago than `recent_days` is of a past outbreak, and has its own today.
pub fn read(
    source: &Source,
    today: Date,
    recent_days: i32,
    notes: &mut Vec<String>,
) -> Result<Counts> {
    let (read, are_onsets) = case_columns::read(source, today)?;
    notes.extend(read.reading.warnings_about(&source.name).map(|warning| {
        match warning.split_once(". ") {
            // The reader's remedies are keys of a scenario.
            Some((doubt, _)) => format!("{doubt}. If that is wrong, {PLAIN_TABLE}."),
            None => format!("{warning}."),
        }
    }));
    let unused = Some(&read.reading.unused).filter(|unused| !unused.is_empty());
    let unused =
        unused.map_or(String::new(), |all| format!(" Not used: {}.", excerpt(&all.join(", "))));
    let label = excerpt(&read.label);
    notes.push(match (read.is_list_of_cases, read.clock, read.period) {
        (true, ..) => format!("Each row is taken as one case, on its `{label}`.{unused}"),
        (_, Clock::Days, None) => format!(
            "The counts are those under `{label}`, and the numbers beside them are days.{unused}"
        ),
        _ => format!("The counts are those under `{label}`.{unused}"),
    });
    if are_onsets {
        notes.push("These are the days on which people fell ill, so the latest counts are expected to rise still.".to_owned());
    }
    Ok(Counts { are_onsets, ..lay_out(&read, &source.name, today, recent_days, notes)? })
}

fn lay_out(
    read: &counts::Counts,
    name: &str,
    today: Date,
    recent_days: i32,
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
    if let Some(two) = rows.windows(2).find(|two| is_dated && two[1].0 - two[0].0 > 2 * recent_days)
    {
        let message =
            format!("{name} has nothing between {} and {}", date_of(two[0].0), date_of(two[1].0));
        return Err(fault(message, "check those dates, and give only the cases of this outbreak"));
    }
    // A tally that writes its zeros has not counted the days that it skips, except at weekends.
    let writes_zeros = rows.iter().any(|(_, count)| *count == Some(0.0));
    let is_weekend = |time: i32| is_dated && date_of(time).weekday().to_monday_one_offset() > 5;
    let skipped = Vec::from_iter(
        (first..=last)
            .step_by(stride as usize)
            .filter(|time| rows.binary_search_by_key(time, |row| row.0).is_err()),
    );
    let unwritten = |time| (!writes_zeros || (stride == 1 && is_weekend(time))).then_some(0);
    let mut values = Vec::from_iter((first..=last).step_by(stride as usize).map(unwritten));
    for &(time, count) in &rows {
        if let Some(count) = count.filter(|count| *count < 0.0) {
            return Err(fault(
                format!("{name} has a count of {count}"),
                "take the correction off the day that it belongs to",
            ));
        }
        values[((time - first) / stride) as usize] = count.map(|count| count as u32);
    }
    let lists_only_cases = read.is_list_of_cases
        || (!writes_zeros && skipped.iter().any(|&time| is_weekly || !is_weekend(time)));
    if !lists_only_cases && !skipped.is_empty() {
        notes.push("A weekend with no row is taken to have had no cases, and any other time as not counted.".to_owned());
    } else if lists_only_cases {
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
    if since > recent_days {
        return Ok(Counts::daily(values, date_of(last)));
    }
    if since > 0 && !lists_only_cases {
        notes.push(format!("The counts end on {}, so later days are taken as not counted. If they had no cases, add them with a 0.", date_of(last)));
    }
    values.extend(std::iter::repeat_n(lists_only_cases.then_some(0), since as usize));
    Ok(Counts::daily(values, today))
}
