//! Recent cases, whether typed, pasted or in a file.

use std::path::PathBuf;

use jiff::civil::Date;

use crate::error::{Error, Result, excerpt};
use crate::files::cells::{is_among, words};
use crate::files::counts::{self, Clock, Period, Wanted, date_of, days_since_1970};
use crate::files::reading::{Purpose, counted};
use crate::files::source::Source;

const QUESTION: &str = "cases";
const MOST_DAYS: usize = 365;
/// A list of cases that ends no longer ago than this is taken to be up to date.
const RECENT_DAYS: i32 = 21;
const PLAIN_TABLE: &str = "keep one column of dates, written as 2026-12-25, and one of that day's new cases; or just type the numbers, oldest first";

pub enum Cases {
    /// Numbers, or a table. Empty if there are no cases.
    Typed(String),
    /// With what to call it.
    File(PathBuf, String),
}

/// New cases, oldest first. At least one is above 0.
pub struct Counts {
    /// `None` is not known.
    pub values: Vec<Option<u32>>,
    /// The days that each covers.
    pub step: u32,
    pub last_date: Date,
}

fn fault(message: String, remedy: &str) -> Error {
    Error::input(message).at(QUESTION).remedy(remedy)
}

impl Cases {
    /// `None` if there have been none.
    pub(super) fn read(
        &self,
        today: Date,
        people: u32,
        notes: &mut Vec<String>,
    ) -> Result<Option<Counts>> {
        let counts = match self {
            Self::Typed(text) => match list(text)? {
                Some(values) => Counts { values, step: 1, last_date: today },
                None => table(
                    Source::from_bytes("your cases", text.clone().into(), Purpose::Counts, None)?,
                    today,
                    notes,
                )?,
            },
            Self::File(path, name) => {
                let source = Source::open(path, counts::LARGEST_FILE, Purpose::Counts, None)?;
                table(Source { name: name.clone(), ..source }, today, notes)?
            }
        };
        let known = || counts.values.iter().flatten();
        let (total, days) = (
            known().map(|&count| u64::from(count)).sum::<u64>(),
            counts.values.len() * counts.step as usize,
        );
        if days > MOST_DAYS {
            return Err(too_long(days));
        }
        if total > people.into() {
            let message = format!("there are {total} cases, but only {people} people");
            return Err(fault(
                message,
                "give each day's new cases, and not running totals; or check the number of people",
            ));
        }
        if total == 0 {
            return Ok(None);
        }
        let period = if days == 1 { "on".to_owned() } else { format!("in the {days} days to") };
        let cases = counted(total as usize, "case", "cases");
        notes.push(format!(
            "You have had {cases} {period} {}, which is taken as today.",
            counts.last_date
        ));
        if known().is_sorted() && known().filter(|&&count| count > 0).count() >= 5 {
            notes.push("Your counts never fall. If they are running totals, give each day's new cases instead.".to_owned());
        }
        Ok(Some(counts))
    }
}

fn too_long(days: usize) -> Error {
    fault(
        format!("the cases cover {days} days, over the limit of {MOST_DAYS}"),
        "give only those of this outbreak, and check their dates",
    )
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
    let has_days =
        rows.windows(2).all(|two| day_of(&two[0]).is_some_and(|day| day_of(&two[1]) > Some(day)));
    if rows.len() > 1 && (has_days || !rows.iter().flatten().all(is_count)) {
        return Ok(None);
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
        .collect()
}

fn table(source: Source, today: Date, notes: &mut Vec<String>) -> Result<Counts> {
    let read = counts::read(&source, &Wanted::default())
        .map_err(|error| error.at(&source.name).remedy(PLAIN_TABLE))?;
    if words(&read.label).iter().any(|word| word.starts_with("cum")) {
        return Err(fault(
            format!("`{}` looks like running totals", excerpt(&read.label)),
            PLAIN_TABLE,
        ));
    }
    notes.extend(read.reading.warnings_about(&source.name).map(|warning| format!("{warning}.")));
    let (Some(&(first, _)), Some(&(last, _))) = (read.values.first(), read.values.last()) else {
        return Err(fault(format!("{} has no counts", source.name), PLAIN_TABLE));
    };
    let are_weeks_apart = read.values.iter().all(|(time, _)| (time - first) % 7 == 0);
    let is_weekly = match read.period {
        Some(period) => period != Period::Day,
        None => are_weeks_apart && read.values.len() > 2 && !read.is_list_of_cases,
    };
    let stride = if is_weekly && read.clock != Clock::Order { 7 } else { 1 };
    if stride > 1 && !are_weeks_apart {
        return Err(fault(format!("the weeks of {} overlap", source.name), PLAIN_TABLE));
    }
    let now = days_since_1970(today);
    let is_up_to_date = read.is_list_of_cases
        && read.clock == Clock::Dates
        && stride == 1
        && (0..=RECENT_DAYS).contains(&(now - last));
    let last = if is_up_to_date { now } else { last };
    if (last - first) as usize >= MOST_DAYS {
        return Err(too_long((last - first) as usize + 1));
    }
    let mut values = vec![Some(0); ((last - first) / stride) as usize + 1];
    for &(time, count) in &read.values {
        if let Some(count) = count.filter(|count| *count < 0.0) {
            return Err(fault(
                format!("{} has a count of {count}", source.name),
                "take the correction off the day that it belongs to",
            ));
        }
        values[((time - first) / stride) as usize] = count.map(|count| count as u32);
    }
    if values.len() > read.values.len() {
        notes.push(format!(
            "{} with no row are taken to have had no cases.",
            if is_weekly { "Weeks" } else { "Days" }
        ));
    }
    if is_weekly && read.period.is_none() {
        notes.push("Each row is taken as the week that ends on its day.".to_owned());
    }
    let last_date = match (read.clock, read.period) {
        (Clock::Dates, Some(Period::WeekStarting)) => date_of(last + 6),
        (Clock::Dates, _) => date_of(last),
        _ => today,
    };
    Ok(Counts { values, step: if is_weekly { 7 } else { 1 }, last_date })
}
