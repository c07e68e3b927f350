//! The people file and contact recordings, in plain CSV.

use super::Day;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each person's number, by their id.
pub type Ids = BTreeMap<String, usize>;

pub struct Csv {
    heading: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Csv {
    pub fn read(path: &Path) -> Csv {
        let text = std::fs::read_to_string(path).unwrap_or_else(|e| panic!("{path:?}: {e}"));
        let cells = |line: &str| line.split(',').map(|cell| cell.trim().to_string()).collect();
        let mut rows = text.lines().filter(|line| !line.trim().is_empty()).map(cells);
        Csv { heading: rows.next().expect("a heading"), rows: rows.collect() }
    }

    pub fn column(&self, name: &str) -> impl Iterator<Item = &str> {
        let column = self.heading.iter().position(|heading| heading == name);
        let column = column.unwrap_or_else(|| panic!("no column `{name}`"));
        self.rows.iter().map(move |row| row[column].as_str())
    }
}

#[derive(Default)]
pub struct RecordedDay {
    /// Each pair's time together.
    pub minutes: BTreeMap<(usize, usize), f64>,
    /// Who was at each place.
    pub visitors: BTreeMap<usize, BTreeSet<usize>>,
}

pub struct Recording {
    days: Vec<RecordedDay>,
    /// Over pairs and days. `None` for a visit log.
    pub mean_minutes: Option<f64>,
}

impl Recording {
    /// Adds anyone new to `people`.
    pub fn read(path: &Path, people: &mut Ids) -> Recording {
        let csv = Csv::read(path);
        let times: Vec<usize> = csv.column("time").map(|t| t.parse().expect("a day")).collect();
        let mut days = Vec::new();
        days.resize_with(times.iter().max().expect("a row") + 1, RecordedDay::default);
        if csv.heading == ["person", "place", "time"] {
            let mut places = Ids::new();
            for (row, time) in csv.rows.iter().zip(times) {
                let visitors = days[time].visitors.entry(number(&mut places, &row[1])).or_default();
                visitors.insert(number(people, &row[0]));
            }
            return Recording { days, mean_minutes: None };
        }
        assert_eq!(csv.heading, ["time", "a", "b", "minutes"], "the twin reads two layouts only");
        let mut seen = BTreeSet::new();
        for (row, time) in csv.rows.iter().zip(times).filter(|(row, _)| row[1] != row[2]) {
            let (a, b) = (number(people, &row[1]), number(people, &row[2]));
            let (pair, minutes) = ((a.min(b), a.max(b)), row[3].parse::<f64>().expect("minutes"));
            if seen.insert((time, pair, minutes.to_bits())) {
                *days[time].minutes.entry(pair).or_default() += minutes;
            }
        }
        let all: Vec<f64> = days.iter().flat_map(|day| day.minutes.values().copied()).collect();
        Recording { days, mean_minutes: Some(all.iter().sum::<f64>() / all.len() as f64) }
    }

    /// The file's day 0 is the run's day 1, and the file repeats.
    pub fn on(&self, day: Day) -> &RecordedDay {
        &self.days[(day - 1) as usize % self.days.len()]
    }
}

/// Ids are numbered in order of appearance.
pub fn number(ids: &mut Ids, id: &str) -> usize {
    let is_placeholder = id.is_empty() || id == "NA" || id.starts_with('-');
    assert!(!is_placeholder, "the twin does not support placeholder ids");
    let next = ids.len();
    *ids.entry(id.into()).or_insert(next)
}
