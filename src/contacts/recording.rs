//! Recorded contacts, replayed day by day and repeated to fill the horizon.

use std::ops::Range;

use super::layer::{Attempt, Layer, Sources};
use crate::random::{Coins, Key};
use crate::scenario::{Day, Person};

/// One pair on one day of the recording, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Meeting {
    pub day: u32,
    pub a: Person,
    pub b: Person,
}

/// Each person's partners, by day. Its size follows the meetings, however many days are empty.
#[derive(Debug)]
pub struct Recording {
    length: u32,
    starts: Vec<usize>,
    days: Vec<u32>,
    partners: Vec<Person>,
    /// Each partner's multiplier of the chance of transmission.
    weights: Vec<f32>,
}

impl Recording {
    /// The meetings must be distinct.
    pub fn new(people: u32, length: u32, meetings: impl Iterator<Item = Meeting>) -> Self {
        let mut ends: Vec<(Person, u32, Person)> =
            meetings.flat_map(|Meeting { day, a, b }| [(a, day, b), (b, day, a)]).collect();
        ends.sort_unstable();
        Self {
            length,
            starts: (0..=people).map(|person| ends.partition_point(|end| end.0 < person)).collect(),
            days: ends.iter().map(|end| end.1).collect(),
            partners: ends.iter().map(|end| end.2).collect(),
            weights: vec![1.0; ends.len()],
        }
    }

    pub fn mean_daily_contacts(&self) -> f64 {
        self.partners.len() as f64 / f64::from(self.length) / (self.starts.len() - 1) as f64
    }

    fn span(&self, person: Person, day: Day) -> Range<usize> {
        let recorded = (day - 1) as u32 % self.length;
        let start = self.starts[person as usize];
        let days = &self.days[start..self.starts[person as usize + 1]];
        start + days.partition_point(|&day| day < recorded)
            ..start + days.partition_point(|&day| day <= recorded)
    }
}

pub struct Replay<'a> {
    pub recording: &'a Recording,
    pub key: Key,
}

impl Layer for Replay<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let today = self.key.with(day);
        let mut chosen = Vec::new();
        for (source, (&person, &infectiousness)) in
            (0..).zip(sources.people.iter().zip(sources.infectiousness))
        {
            let span = self.recording.span(person, day);
            let (partners, weights) =
                (&self.recording.partners[span.clone()], &self.recording.weights[span]);
            Coins::new(today.with(person)).select(
                partners,
                weights,
                transmission as f32 * infectiousness,
                &mut chosen,
            );
            found.extend(
                chosen.drain(..).map(|index| Attempt { source, target: partners[index as usize] }),
            );
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        found.extend(&self.recording.partners[self.recording.span(person, day)]);
    }
}
