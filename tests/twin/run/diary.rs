//! The record of every contact that has happened.

use super::{Day, graphs::Pair};

/// Oldest first.
#[derive(Default)]
pub struct Diary(pub Vec<Page>);

/// One layer's contacts on one day. Each person's lines are chained, since a list for each person
/// would spend most of a run on allocation.
pub struct Page {
    day: Day,
    layer: usize,
    recall: Option<f64>,
    /// For each person, their latest line.
    latest: Vec<Option<u32>>,
    lines: Vec<Line>,
}

struct Line {
    other: u32,
    minutes: f32,
    /// The same person's line before this one.
    earlier: Option<u32>,
}

/// A contact, as one of the two sees it.
pub struct Meeting {
    pub day: Day,
    pub other: usize,
    pub layer: usize,
    /// The layer's own, as it was that day.
    pub recall: Option<f64>,
}

impl Page {
    pub fn new(day: Day, layer: usize, recall: Option<f64>, people: usize, pairs: usize) -> Page {
        Page {
            day,
            layer,
            recall,
            latest: vec![None; people],
            lines: Vec::with_capacity(2 * pairs),
        }
    }

    pub fn write(&mut self, (a, b): Pair, minutes: f64) {
        for (person, other) in [(a, b), (b, a)] {
            let earlier = self.latest[person].replace(self.lines.len() as u32);
            self.lines.push(Line { other: other as u32, minutes: minutes as f32, earlier });
        }
    }

    fn meetings(&self, person: usize, minutes: f64) -> impl Iterator<Item = Meeting> {
        let Page { day, layer, recall, .. } = *self;
        let line = |number: Option<u32>| Some(&self.lines[number? as usize]);
        std::iter::successors(line(self.latest[person]), move |later| line(later.earlier))
            .filter(move |line| line.minutes >= minutes as f32)
            .map(move |line| Meeting { day, other: line.other as usize, layer, recall })
    }
}

impl Diary {
    /// Those of the `days` ending on `end` that lasted `minutes` or more, latest first.
    pub fn meetings(
        &self,
        person: usize,
        end: Day,
        days: Day,
        minutes: f64,
    ) -> impl Iterator<Item = Meeting> {
        let recent = self.0.iter().rev().take_while(move |page| page.day > end - days);
        recent
            .filter(move |page| page.day <= end)
            .flat_map(move |page| page.meetings(person, minutes))
    }
}
