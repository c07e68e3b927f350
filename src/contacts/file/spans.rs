//! Contacts and visits that last: who overlaps whom, and how much of that falls on each day.

use super::contact_file::Stay;
use crate::error::{Error, Result};
use crate::memory;

const MOST_MEETINGS: usize = 100_000_000;
/// At the peak of reading and preparing them.
const BYTES_A_MEETING: f64 = 48.0;
/// In seconds. What ends at midnight is not on the next day.
pub const INSTANT: f64 = 1e-3;

/// Two people's contact within one day. Packed, since memory is much of the cost of a long file.
#[derive(Clone, Copy, PartialEq)]
#[repr(C, packed(4))]
pub struct Event {
    /// Two indexes, so that they sort as one number.
    pub who: u64,
    pub time: f64,
    pub amount: f32,
}

/// A contact, or a person's visit to a place.
#[derive(Clone, Copy, PartialEq)]
pub struct Span {
    pub who: u64,
    /// In UTC.
    pub start: f64,
    pub end: f64,
    /// How far the written start and end are ahead of those.
    pub offsets: [f32; 2],
    pub amount: f32,
}

pub fn pair(one: u32, other: u32) -> u64 {
    u64::from(one) << 32 | u64::from(other)
}

/// Cuts written times into days, counted from the file's first.
#[derive(Clone, Copy)]
pub struct Calendar {
    /// The start of day 0.
    pub origin: f64,
    pub day_length: f64,
    pub days: f64,
}

impl Calendar {
    #[inline]
    pub fn day_of(&self, time: f64) -> u32 {
        ((time - self.origin) / self.day_length).min(self.days - 1.0) as u32
    }

    pub fn start_of(&self, day: u32) -> f64 {
        self.origin + f64::from(day) * self.day_length
    }

    fn days_of(&self, span: &Span) -> std::ops::RangeInclusive<u32> {
        let first = self.day_of(span.start + f64::from(span.offsets[0]));
        first..=self.day_of(span.end + f64::from(span.offsets[1]) - INSTANT).max(first)
    }

    /// `is_daily` gives each day the whole amount, and not its share.
    pub fn split(&self, span: &Span, is_daily: bool, events: &mut Vec<Event>) {
        let (start, end) =
            (span.start + f64::from(span.offsets[0]), span.end + f64::from(span.offsets[1]));
        let days = self.days_of(span);
        let last = *days.end();
        let is_whole = is_daily || *days.start() == last;
        events.extend(days.map(|day| {
            let time = start.max(self.start_of(day));
            let until = if day == last { end } else { self.start_of(day + 1) };
            let share = if is_whole { 1.0 } else { (until - time) / (end - start) };
            Event { who: span.who, time, amount: (f64::from(span.amount) * share) as f32 }
        }));
    }

    /// Refuses spans that would make too many events, before any is made.
    pub fn check_size(&self, mut spans: impl Iterator<Item = Span>) -> Result<()> {
        let add = |total: usize, span: Span| {
            Some(total + self.days_of(&span).size_hint().0).filter(|&total| total <= MOST_MEETINGS)
        };
        let remedy = "look for a mistyped end, or use smaller places or a shorter period";
        let count = spans.try_fold(0, add).ok_or_else(|| {
            Error::input(format!("the rows make more than {MOST_MEETINGS} daily contacts"))
                .remedy(remedy)
        })?;
        let what = format!("the {count} daily contacts that the rows make");
        memory::require(count as f64 * BYTES_A_MEETING, memory::Need(&what, remedy))
    }

    /// Of visits whose `who` is a place and a person.
    pub fn stays(&self, visits: &[Span]) -> Vec<Stay> {
        let of_visit = |visit: &Span| {
            let (place, person) = ((visit.who >> 32) as u32, visit.who as u32);
            self.days_of(visit).map(move |day| Stay { day, place, person })
        };
        let mut stays: Vec<Stay> = visits.iter().flat_map(of_visit).collect();
        stays.sort_unstable();
        stays.dedup();
        stays
    }
}

/// Sorts them, drops exact repeats, and says how many those were.
pub fn without_repeats(spans: &mut Vec<Span>) -> u64 {
    spans.sort_unstable_by(|a, b| {
        a.who
            .cmp(&b.who)
            .then_with(|| a.start.total_cmp(&b.start))
            .then_with(|| a.end.total_cmp(&b.end))
            .then_with(|| a.amount.total_cmp(&b.amount))
    });
    let before = spans.len();
    spans.dedup();
    (before - spans.len()) as u64
}

/// Nobody is in one place twice at once, so a person's overlapping visits become one. They must
/// come sorted by `who` and start.
pub fn join_own_visits(visits: &mut Vec<Span>) {
    visits.dedup_by(|later, earlier| {
        let overlaps = later.who == earlier.who && later.start < earlier.end;
        if overlaps && later.end > earlier.end {
            (earlier.end, earlier.offsets[1]) = (later.end, later.offsets[1]);
        }
        overlaps
    });
}

/// Two visits to a place make a contact for as long as they overlap. They must come sorted by
/// place and start.
pub fn overlaps(visits: &[Span], seconds_per_amount: Option<f64>) -> impl Iterator<Item = Span> {
    visits.iter().enumerate().flat_map(move |(index, visit)| {
        let meets =
            move |other: &&Span| other.who >> 32 == visit.who >> 32 && other.start < visit.end;
        visits[index + 1..].iter().take_while(meets).filter(|other| other.who != visit.who).map(
            move |other| {
                let (a, b, leaver) = (
                    visit.who as u32,
                    other.who as u32,
                    if other.end < visit.end { other } else { visit },
                );
                Span {
                    who: pair(a.min(b), a.max(b)),
                    start: other.start,
                    end: leaver.end,
                    offsets: [other.offsets[0], leaver.offsets[1]],
                    amount: seconds_per_amount
                        .map_or(1.0, |seconds| (leaver.end - other.start) / seconds)
                        as f32,
                }
            },
        )
    })
}

/// Deals events out by their first index, and sorts each pile while it fits in the cache.
pub fn sorted(events: Vec<Event>, indexes: usize) -> Vec<Event> {
    let mut next = vec![0usize; indexes + 1];
    events.iter().for_each(|event| next[(event.who >> 32) as usize + 1] += 1);
    (1..next.len()).for_each(|index| next[index] += next[index - 1]);
    let mut piled = vec![Event { who: 0, time: 0.0, amount: 0.0 }; events.len()];
    for event in events {
        let place = &mut next[(event.who >> 32) as usize];
        piled[*place] = event;
        *place += 1;
    }
    for pile in piled.chunk_by_mut(|a, b| a.who >> 32 == b.who >> 32) {
        // Rows mostly come in order of time, which the first sort keeps and the second then finds.
        pile.sort_by_key(|event| event.who as u32);
        for same in pile.chunk_by_mut(|a, b| { a.who } == { b.who }) {
            same.sort_unstable_by(|a, b| {
                f64::total_cmp(&{ a.time }, &{ b.time })
                    .then(f32::total_cmp(&{ a.amount }, &{ b.amount }))
            });
        }
    }
    piled
}
