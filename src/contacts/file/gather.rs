//! Gathers contacts or visits, from any kind of file, into each pair's time together by day.

use super::clock::DAY;
use super::contact_file::{ContactFile, Meeting, Stay};
use crate::error::{Error, Result};
use crate::files::ids::{Names, look_alikes};
use crate::files::reading::{Reading, setting};
use crate::files::table::is_missing;
use crate::scenario::FileSpec;

const MOST_DAYS: f64 = 20_000.0;
const MOST_MEETINGS: usize = 100_000_000;

pub struct Timing {
    /// In seconds.
    pub day_start: f64,
    /// For a file of numbered steps: how many make a day, and the seconds in one if known.
    pub steps: Option<(u32, Option<f64>)>,
}

/// A contact between two people, or a visit by a person to a place.
#[derive(Clone, Copy, PartialEq)]
struct Event {
    /// Two indexes, so that they sort as one number.
    who: u64,
    time: f64,
    amount: f32,
}

/// Scanners write a negative id, or nothing, when they saw nobody.
#[inline]
pub fn is_placeholder(id: &str) -> bool {
    is_missing(id) || (id.starts_with('-') && id[1..].bytes().all(|byte| byte.is_ascii_digit()))
}

/// A problem and its remedy, for the caller to place.
type Added = std::result::Result<(), (String, &'static str)>;

pub struct Gatherer {
    pub reading: Reading,
    timing: Option<Timing>,
    seconds_per_amount: Option<f64>,
    people: Names,
    places: Names,
    events: Vec<Event>,
    span: (f64, f64),
}

impl Gatherer {
    pub fn new(
        spec: &FileSpec,
        mut reading: Reading,
        timing: Option<Timing>,
        seconds_per_amount: Option<f64>,
    ) -> Self {
        let sets_times = spec.time_unit.is_some()
            || spec.steps_per_day.is_some()
            || spec.day_start != 0.0
            || spec.day_first.is_some();
        reading.warnings.extend(
            (sets_times && timing.is_none())
                .then(|| "has no times, so the settings for time have no effect".to_owned()),
        );
        Self {
            reading,
            timing,
            seconds_per_amount,
            people: Names::default(),
            places: Names::default(),
            events: Vec::new(),
            span: (f64::INFINITY, f64::NEG_INFINITY),
        }
    }

    /// For a network with no columns to apply thresholds to.
    pub fn for_network(spec: &FileSpec, mut reading: Reading, layout: &'static str) -> Self {
        let unused =
            spec.columns.is_some() || spec.max_distance.is_some() || spec.min_signal.is_some();
        reading.warnings.extend(unused.then(|| {
            "has no columns, so `columns`, `max_distance` and `min_signal` have no effect"
                .to_owned()
        }));
        Self::new(spec, Reading { layout, ..reading }, None, spec.duration_unit)
    }

    /// Every row counts towards the recording's length, kept or not.
    #[inline]
    pub fn note_time(&mut self, time: f64) {
        self.span = (self.span.0.min(time), self.span.1.max(time));
    }

    pub fn add_person(&mut self, id: &str) {
        self.people.index(id);
    }

    /// Someone who met nobody still belongs to the population.
    pub fn add_placeholder(&mut self, other: &str) {
        self.reading.drop("placeholders", 1);
        if !is_placeholder(other) {
            self.add_person(other);
        }
    }

    #[inline]
    pub fn add_contact(&mut self, a: &str, b: &str, time: f64, amount: f64) -> Added {
        let (a, b) = (self.people.index(a), self.people.index(b));
        if a == b {
            self.reading.drop("self-contacts", 1);
            return Ok(());
        }
        self.add(a, b, time, amount)
    }

    pub fn add_visit(&mut self, person: &str, place: &str, time: f64, amount: f64) -> Added {
        let (person, place) = (self.people.index(person), self.places.index(place));
        self.add(person, place, time, amount)
    }

    #[inline]
    fn add(&mut self, one: u32, other: u32, time: f64, amount: f64) -> Added {
        if amount == 0.0 {
            self.reading.drop("zero weight or length", 1);
        } else if (1e-15..1e15).contains(&amount) {
            self.events.push(Event {
                who: u64::from(one) << 32 | u64::from(other),
                time,
                amount: amount as f32,
            });
        } else {
            return Err((
                format!("{amount} is not a weight or a duration"),
                "keep it from 0 to 1e15; if the column is a signal strength, say so in `columns`",
            ));
        }
        Ok(())
    }

    /// The day of a time, counted from the file's first.
    fn calendar(&self) -> impl Fn(f64) -> f64 + use<> {
        let (origin, length) = match self.timing {
            // Steps count from 1, unless there is a step 0.
            Some(Timing { steps: Some((steps, unit)), day_start }) => {
                let step = unit.unwrap_or(DAY / f64::from(steps));
                (
                    day_start + if self.span.0 > 0.0 { step / 2.0 } else { -step / 2.0 },
                    step * f64::from(steps),
                )
            }
            Some(Timing { day_start, .. }) => (day_start, DAY),
            None => (0.0, DAY),
        };
        let first =
            if self.timing.is_some() { ((self.span.0 - origin) / length).floor() } else { 0.0 };
        move |time| ((time - origin) / length).floor() - first
    }

    pub fn finish(mut self) -> Result<ContactFile> {
        let day_of = self.calendar();
        let days = self.timing.as_ref().map(|_| day_of(self.span.1) + 1.0);
        if let Some(days) = days.filter(|&days| days > MOST_DAYS) {
            return Err(Error::input(format!(
                "the times span {days} days, over the limit of {MOST_DAYS}"
            ))
            .remedy(format!(
                "look for a mistyped time, or set {}",
                setting("time_unit", "\"milliseconds\"")
            )));
        }
        let ((ids, person), (place_names, place)) = (self.people.sorted(), self.places.sorted());
        self.reading
            .warnings
            .extend([&ids, &place_names].into_iter().filter_map(|names| look_alikes(names)));
        for event in &mut self.events {
            let (one, other) = (person[(event.who >> 32) as usize], event.who as u32 as usize);
            let (high, low) = if place.is_empty() {
                (one.min(person[other]), one.max(person[other]))
            } else {
                (place[other], one)
            };
            event.who = u64::from(high) << 32 | u64::from(low);
        }
        let (mut events, mut stays) = (sorted(self.events, ids.len().max(place.len())), Vec::new());
        let before = events.len();
        events.dedup();
        self.reading.drop("duplicates", (before - events.len()) as u64);
        if !place.is_empty() {
            stays = events
                .iter()
                .map(|visit| Stay {
                    day: day_of(visit.time) as u32,
                    place: (visit.who >> 32) as u32,
                    person: visit.who as u32,
                })
                .collect();
            stays.sort_unstable();
            stays.dedup();
            let overlap = if self.seconds_per_amount.is_some() {
                "people meet while their visits overlap"
            } else {
                "people meet all who visit the same place on the same day"
            };
            self.reading.notes.push(overlap.to_owned());
            events =
                sorted(contacts_at_places(events, &day_of, self.seconds_per_amount)?, ids.len());
        }
        let minutes = self.seconds_per_amount.map_or(1.0, |seconds| seconds / 60.0);
        let meeting = |same: &[Event]| {
            let weight =
                (same.iter().map(|event| f64::from(event.amount)).sum::<f64>() * minutes) as f32;
            Meeting {
                day: day_of(same[0].time) as u32,
                a: (same[0].who >> 32) as u32,
                b: same[0].who as u32,
                weight,
            }
        };
        let meetings: Vec<Meeting> = events
            .chunk_by(|a, b| a.who == b.who && day_of(a.time) == day_of(b.time))
            .map(meeting)
            .collect();
        if meetings.is_empty() {
            let dropped: Vec<String> = self
                .reading
                .dropped
                .iter()
                .map(|(reason, rows)| format!(" ({reason}: {rows})"))
                .collect();
            return Err(Error::input(format!("the file gives no contacts{}", dropped.concat()))
                .remedy("check `columns` and any threshold"));
        }
        let has_minutes = self.seconds_per_amount.is_some();
        self.reading.notes.push(self.seconds_per_amount.map_or(
            "time together is not known; set duration_unit to give it".to_owned(),
            |seconds| format!("each row, or unit of weight, is {seconds} seconds together"),
        ));
        Ok(ContactFile {
            sha256: String::new(),
            ids,
            days: days.map(|days| days as u32),
            meetings,
            stays,
            has_minutes,
            reading: self.reading,
        })
    }
}

/// Deals events out by their first index, and sorts each pile while it fits in the cache.
fn sorted(events: Vec<Event>, indexes: usize) -> Vec<Event> {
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
        pile.sort_unstable_by(|a, b| {
            a.who
                .cmp(&b.who)
                .then_with(|| a.time.total_cmp(&b.time))
                .then_with(|| a.amount.total_cmp(&b.amount))
        });
    }
    piled
}

/// With lengths, two visits make a contact for as long as they overlap; without, one for sharing a day.
fn contacts_at_places(
    mut visits: Vec<Event>,
    day_of: &impl Fn(f64) -> f64,
    seconds_per_amount: Option<f64>,
) -> Result<Vec<Event>> {
    if seconds_per_amount.is_none() {
        visits.dedup_by(|a, b| a.who == b.who && day_of(a.time) == day_of(b.time));
    }
    visits.sort_by(|a, b| (a.who >> 32).cmp(&(b.who >> 32)).then(a.time.total_cmp(&b.time)));
    let end =
        |visit: &Event| visit.time + f64::from(visit.amount) * seconds_per_amount.unwrap_or(0.0);
    let companions = |index: usize| {
        let (visit, later) = (&visits[index], &visits[index + 1..]);
        let meets = |other: &Event| {
            other.who >> 32 == visit.who >> 32
                && if seconds_per_amount.is_some() {
                    other.time < end(visit)
                } else {
                    day_of(other.time) == day_of(visit.time)
                }
        };
        &later[..later.partition_point(meets)]
    };
    if (0..visits.len()).map(|index| companions(index).len()).sum::<usize>() > MOST_MEETINGS {
        return Err(Error::input(format!("the visits make more than {MOST_MEETINGS} contacts"))
            .remedy("use smaller places, or give each visit an end"));
    }
    let mut contacts = Vec::new();
    for (index, visit) in visits.iter().enumerate() {
        for other in companions(index).iter().filter(|other| other.who != visit.who) {
            let (a, b) = (u64::from(visit.who as u32), u64::from(other.who as u32));
            let amount = seconds_per_amount
                .map_or(1.0, |seconds| (end(visit).min(end(other)) - other.time) / seconds);
            contacts.push(Event {
                who: a.min(b) << 32 | a.max(b),
                time: other.time,
                amount: amount as f32,
            });
        }
    }
    Ok(contacts)
}
