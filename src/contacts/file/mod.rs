//! Reads SocioPatterns recordings: rows of `t i j`, with t in seconds.

use std::collections::BTreeSet;
use std::path::Path;

use super::recording::Meeting;
use crate::error::{Error, Result};
use crate::text;

const LARGEST_FILE: u64 = 4 << 30;
const SECONDS_A_DAY: i64 = 86_400;
const MOST_DAYS: i64 = 20_000;

#[derive(Debug)]
pub struct ContactFile {
    pub sha256: String,
    pub ids: Vec<String>,
    pub days: u32,
    /// Distinct, with people as indexes into `ids`.
    pub meetings: Vec<Meeting>,
}

pub fn read(path: &Path) -> Result<ContactFile> {
    let bytes = text::read_bytes(path, LARGEST_FILE)?;
    let sha256 = text::sha256(&bytes);
    let text = text::unzip(bytes, LARGEST_FILE)
        .and_then(text::decode)
        .map_err(|error| error.at(path.display()))?;
    let mut rows = BTreeSet::new();
    for (number, line) in
        (1..).zip(text.content.lines()).filter(|(_, line)| !line.trim().is_empty())
    {
        let mut cells = line.split_whitespace();
        let (Some(Ok(time)), Some(a), Some(b)) =
            (cells.next().map(str::parse::<i64>), cells.next(), cells.next())
        else {
            let error = Error::input("the row is not a time and two people")
                .remedy("write rows of `seconds id id`");
            return Err(error.at(format!("{}:{number}", path.display())).quoting(line));
        };
        if a != b {
            rows.insert((time.div_euclid(SECONDS_A_DAY), a.min(b), a.max(b)));
        }
    }
    let span = rows.first().zip(rows.last()).map(|(first, last)| (first.0, last.0));
    let Some((first, last)) = span.filter(|(first, last)| last - first < MOST_DAYS) else {
        return Err(Error::input(format!("the file must hold contacts on 1 to {MOST_DAYS} days"))
            .at(path.display()));
    };
    let ids: Vec<&str> =
        rows.iter().flat_map(|row| [row.1, row.2]).collect::<BTreeSet<_>>().into_iter().collect();
    let index = |id| ids.partition_point(|&other| other < id) as u32;
    let meetings = rows
        .iter()
        .map(|&(day, a, b)| Meeting { day: (day - first) as u32, a: index(a), b: index(b) })
        .collect();
    Ok(ContactFile {
        sha256,
        ids: ids.iter().map(|&id| id.to_owned()).collect(),
        days: (last - first + 1) as u32,
        meetings,
    })
}
