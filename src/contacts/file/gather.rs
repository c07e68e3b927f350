//! Gathers contacts or visits, from any kind of file, into each pair's time together by day.

use rustc_hash::FxHashMap;

use super::contact_file::ContactFile;
use super::meetings;
use super::spans::{self, Calendar, Event, INSTANT, Span, pair, sorted};
use crate::error::{Error, Result, excerpt};
use crate::files::dates::{DAY, Moment};
use crate::files::ids::{Names, lists, look_alikes, strays};
use crate::files::reading::{Reading, counted, setting};
use crate::scenario::FileSpec;

const MOST_DAYS: f64 = 20_000.0;
/// The seconds that a row with no length counts for, unless other rows are shorter.
const BRIEF: f64 = 60.0;
/// Whether a list is directed is told from this many rows.
const ROWS_FOR_DIRECTION: usize = 100_000;

/// What rows say of how long they last.
#[derive(Clone, Copy, PartialEq)]
pub enum Lengths {
    Unknown,
    Exact,
    /// They cover days, and their amounts are for each of those.
    WholeDays,
}

pub struct Timing {
    /// In seconds.
    pub day_start: f64,
    /// For a file of numbered steps: how many make a day, and the seconds in one if known.
    pub steps: Option<(u32, Option<f64>)>,
    pub is_one_day: bool,
    /// Without one, all of a day's visits seem to start together.
    pub has_time_of_day: bool,
    pub lengths: Lengths,
}

#[derive(Clone, Copy)]
pub enum When {
    At(Moment),
    /// With its length in seconds.
    For(Moment, f64),
    /// The end may be blank, and the start minus infinity.
    Between(Moment, Option<Moment>),
}

/// A problem and its remedy, for the caller to place.
type Added = std::result::Result<(), (String, &'static str)>;

pub struct Gatherer<'a> {
    pub reading: Reading,
    /// In a network's own format, an edge that comes twice counts twice.
    pub are_repeats_meant: bool,
    spec: &'a FileSpec,
    timing: Option<Timing>,
    lengths: Lengths,
    seconds_per_amount: Option<f64>,
    people: Names,
    places: Names,
    events: Vec<Event>,
    /// Visits, and contacts that may not lie within one day.
    spans: Vec<Span>,
    /// The earliest and latest times written.
    period: (f64, f64),
    /// Of the rows with a length: the shortest, their number, and how many last over a day.
    shortest: f64,
    measured: u64,
    long: u64,
}

impl<'a> Gatherer<'a> {
    pub fn new(
        spec: &'a FileSpec,
        mut reading: Reading,
        timing: Option<Timing>,
        seconds_per_amount: Option<f64>,
    ) -> Self {
        let sets_times = spec.time_unit.is_some()
            || spec.steps_per_day.is_some()
            || spec.day_start != 0.0
            || spec.day_first.is_some()
            || spec.is_ongoing.is_some();
        if sets_times && timing.is_none() {
            reading.warn("has no times, so the settings for time have no effect");
        }
        Self {
            reading,
            are_repeats_meant: false,
            spec,
            lengths: timing.as_ref().map_or(Lengths::Unknown, |timing| timing.lengths),
            timing,
            seconds_per_amount,
            people: Names::default(),
            places: Names::default(),
            events: Vec::new(),
            spans: Vec::new(),
            period: (f64::INFINITY, f64::NEG_INFINITY),
            shortest: f64::INFINITY,
            measured: 0,
            long: 0,
        }
    }

    /// Every row counts towards the recording's length, kept or not.
    #[inline]
    pub fn note_time(&mut self, time: f64) {
        if time.is_finite() {
            self.period = (self.period.0.min(time), self.period.1.max(time));
        }
    }

    pub fn add_person(&mut self, id: &str) {
        self.people.index(id);
    }

    #[inline(always)]
    pub fn add_contact(&mut self, a: &str, b: &str, when: When, amount: f64) -> Added {
        let (a, b) = (self.people.index(a), self.people.index(b));
        match when {
            _ if a == b => self.reading.drop("self-contacts", 1),
            When::At(start) if (1e-15..1e15).contains(&amount) => {
                self.events.push(Event {
                    who: pair(a, b),
                    time: start.written,
                    amount: amount as f32,
                });
            }
            _ => return self.add_span(pair(a, b), when, amount, false),
        }
        Ok(())
    }

    pub fn add_visit(&mut self, person: &str, place: &str, when: When, amount: f64) -> Added {
        let who = pair(self.people.index(person), self.places.index(place));
        let when = match (when, self.lengths) {
            (When::At(start), Lengths::Exact) => {
                When::For(start, amount * self.seconds_per_amount.unwrap_or(0.0))
            }
            _ => when,
        };
        self.add_span(who, when, amount, true)
    }

    fn add_span(&mut self, who: u64, when: When, amount: f64, is_visit: bool) -> Added {
        if amount != 0.0 && !(1e-15..1e15).contains(&amount) {
            let remedy =
                "keep it from 0 to 1e15; if the column is a signal strength, say so in `columns`";
            return Err((format!("{amount} is not a weight or a duration"), remedy));
        }
        let (start, end, amount) = match when {
            When::For(start, seconds) if self.lengths == Lengths::WholeDays => {
                (start, start.plus(seconds.max(DAY)), 1.0)
            }
            When::For(start, seconds) => (start, start.plus(seconds), amount),
            _ if amount == 0.0 => {
                self.reading.drop("zero weight or length", 1);
                return Ok(());
            }
            When::At(start) => (start, start, amount),
            When::Between(start, end) => {
                let end = end.unwrap_or(Moment { written: f64::INFINITY, ..start });
                (
                    start,
                    end,
                    if self.lengths == Lengths::Exact { end.utc() - start.utc() } else { amount },
                )
            }
        };
        let length = end.utc() - start.utc();
        if length > 0.0 {
            self.note_time(end.written - INSTANT.min(length));
        }
        if length > 0.0 && length.is_finite() {
            self.shortest = self.shortest.min(length);
            self.measured += 1;
            self.long += u64::from(length > DAY);
            let origin = self
                .timing
                .as_ref()
                .filter(|timing| timing.steps.is_none())
                .map(|timing| timing.day_start);
            let day_of = |time: f64| origin.map(|origin| ((time - origin) / DAY).floor());
            if !is_visit
                && origin.is_some()
                && day_of(start.written) == day_of(end.written - INSTANT)
            {
                self.events.push(Event { who, time: start.written, amount: amount as f32 });
                return Ok(());
            }
        }
        let offsets = [start.offset as f32, end.offset as f32];
        self.spans.push(Span {
            who,
            start: start.utc(),
            end: end.utc(),
            offsets,
            amount: amount as f32,
        });
        Ok(())
    }

    fn calendar(&self) -> Result<Calendar> {
        let (first, last) = self.period;
        let Some(timing) = self.timing.as_ref().filter(|_| first <= last) else {
            return Ok(Calendar { origin: 0.0, day_length: DAY, days: 1.0 });
        };
        let (zero, day_length) = match timing.steps {
            // Steps count from 1, unless there is a step 0.
            Some((steps, unit)) => {
                let step = unit.unwrap_or(DAY / f64::from(steps));
                // A day starts with its first step. Rows that do not last can spare half of one.
                let slack = if self.lengths == Lengths::Exact { INSTANT / 2.0 } else { step / 2.0 };
                (
                    timing.day_start + if first > 0.0 { step } else { 0.0 } - slack,
                    step * f64::from(steps),
                )
            }
            None => (timing.day_start, DAY),
        };
        let origin = zero + ((first - zero) / day_length).floor() * day_length;
        let days = if timing.is_one_day {
            1.0
        } else {
            ((last - origin) / day_length).floor().max(0.0) + 1.0
        };
        if days > MOST_DAYS {
            let unit = setting("time_unit", "\"milliseconds\"");
            return Err(Error::input(format!("the times span {days} days, over the limit of {MOST_DAYS}"))
                .remedy(format!("look for a mistyped time or length; or if they are numbers, give their unit, as in {unit}")));
        }
        Ok(Calendar { origin, day_length, days })
    }

    /// Rows with no end last to the end of the recording where stays are long, and are brief where none is.
    fn close_open_spans(&mut self, calendar: &Calendar) -> Result<()> {
        let open = self.spans.iter().filter(|span| span.end.is_infinite()).count();
        let is_ongoing = match self.spec.is_ongoing {
            Some(is_ongoing) => is_ongoing,
            None if open == 0 => false,
            None if self.long > 0 && self.long * 2 < self.measured => {
                let remedy = format!(
                    "if they last to the end of the recording, set {}; if not, \"no-length\"",
                    setting("blank_end", "\"ongoing\"")
                );
                return Err(Error::input(format!(
                    "the file has {} with no end, and others both long and short",
                    counted(open, "row", "rows")
                ))
                .remedy(remedy));
            }
            None => {
                let (meaning, other) = if self.long > 0 {
                    ("last to the end of the recording", "no-length")
                } else {
                    ("be over at once", "ongoing")
                };
                self.reading.warn(format!(
                    "has {} with no end, taken to {meaning}. If not, set blank_end = \"{other}\"",
                    counted(open, "row", "rows")
                ));
                self.long > 0
            }
        };
        for span in
            self.spans.iter_mut().filter(|span| span.start.is_infinite() || span.end.is_infinite())
        {
            span.start = span.start.max(calendar.origin - f64::from(span.offsets[0]));
            if span.end.is_infinite() {
                let last = calendar.start_of(calendar.days as u32) - f64::from(span.offsets[1]);
                span.end = if is_ongoing { last } else { span.start };
            }
            if self.lengths == Lengths::Exact {
                span.amount = (span.end - span.start) as f32;
                self.measured += u64::from(span.amount > 0.0);
            }
        }
        Ok(())
    }

    /// A row with no length still happened. A visit without one is to the whole day.
    fn lengthen_instants(&mut self, calendar: &Calendar, is_visits: bool) {
        let mut brief = self.shortest.min(BRIEF);
        if self.lengths == Lengths::Exact {
            let instants = self.spans.iter().filter(|span| span.end <= span.start).count();
            // With a column of lengths, `duration_unit` is its unit.
            match self.spec.duration_unit.filter(|_| {
                self.seconds_per_amount == Some(1.0) && self.spec.duration_unit != Some(1.0)
            }) {
                Some(seconds) => brief = seconds,
                None if self.measured == 0 => {
                    (self.lengths, self.seconds_per_amount) = (Lengths::Unknown, None)
                }
                None if instants > 0 => self.reading.warn(format!(
                    "has {} with no length, counted as {brief} s",
                    counted(instants, "row", "rows")
                )),
                None => {}
            }
        }
        for span in self.spans.iter_mut().filter(|span| span.end <= span.start) {
            if self.lengths == Lengths::Exact {
                span.amount = (brief / self.seconds_per_amount.unwrap_or(1.0)) as f32;
                span.end = span.start + if is_visits { brief } else { 0.0 };
            } else {
                span.amount = if span.amount > 0.0 { span.amount } else { 1.0 };
                if is_visits {
                    let day = calendar.day_of(span.start + f64::from(span.offsets[0]));
                    (span.start, span.end, span.offsets) =
                        (calendar.start_of(day), calendar.start_of(day + 1), [0.0; 2]);
                }
            }
        }
    }

    /// Whether some pair comes in both orders, with two weights.
    fn looks_directed(&self) -> bool {
        let rows = &self.events[..self.events.len().min(ROWS_FOR_DIRECTION)];
        let amounts: FxHashMap<u64, f32> =
            rows.iter().map(|event| (event.who, event.amount)).collect();
        rows.iter().any(|event| {
            amounts.get(&{ event.who }.rotate_left(32)).is_some_and(|&back| back != event.amount)
        })
    }

    pub fn finish(mut self) -> Result<ContactFile> {
        let calendar = self.calendar()?;
        if let Some(id) = &self.people.shortened {
            self.reading.warn(format!("has the id `{}`, which a spreadsheet has shortened, so different people may have become one. Export the ids as text", excerpt(id)));
        }
        let (ids, person) = std::mem::take(&mut self.people).sorted();
        let (place_names, place) = std::mem::take(&mut self.places).sorted();
        let doubts =
            [&ids, &place_names].into_iter().flat_map(|names| [look_alikes(names), lists(names)]);
        self.reading.warnings.extend(doubts.chain([strays(&ids)]).flatten());
        let is_visits = !place.is_empty();
        let is_directed = self.spec.directed == Some(true) && !is_visits;
        if self.spec.directed.is_none() && self.timing.is_none() && self.looks_directed() {
            self.reading.warn("lists some pairs in both directions with different weights, which were added up. If both report the same contact, set directed = true");
        }
        let renumbered = |who: u64| {
            let (one, other) = (person[(who >> 32) as usize], who as u32 as usize);
            if is_visits {
                pair(place[other], one)
            } else if is_directed {
                pair(one, person[other])
            } else {
                pair(one.min(person[other]), one.max(person[other]))
            }
        };
        self.events.iter_mut().for_each(|event| event.who = renumbered(event.who));
        self.spans.iter_mut().for_each(|span| span.who = renumbered(span.who));
        self.reading.drop("duplicates", spans::without_repeats(&mut self.spans));
        self.close_open_spans(&calendar)?;
        self.lengthen_instants(&calendar, is_visits);

        let mut events = sorted(std::mem::take(&mut self.events), ids.len());
        if !self.are_repeats_meant {
            let before = events.len();
            events.dedup();
            self.reading.drop("duplicates", (before - events.len()) as u64);
        }
        calendar.check_size(self.spans.iter().copied())?;
        let (is_daily, mut stays) = (self.lengths != Lengths::Exact, Vec::new());
        if is_visits {
            if is_daily || self.timing.as_ref().is_some_and(|timing| timing.has_time_of_day) {
                spans::join_own_visits(&mut self.spans);
            }
            self.spans.sort_by(|a, b| {
                (a.who >> 32).cmp(&(b.who >> 32)).then(a.start.total_cmp(&b.start))
            });
            self.seconds_per_amount = self.seconds_per_amount.filter(|_| !is_daily);
            let overlaps = || spans::overlaps(&self.spans, self.seconds_per_amount);
            calendar.check_size(overlaps())?;
            overlaps().for_each(|span| calendar.split(&span, is_daily, &mut events));
            stays = calendar.stays(&self.spans);
            let rule = if is_daily {
                "people meet all who share a place with them on the same day"
            } else {
                "people meet while their visits overlap"
            };
            self.reading.notes.push(rule.to_owned());
        } else {
            self.spans.iter().for_each(|span| calendar.split(span, is_daily, &mut events));
        }
        if !std::mem::take(&mut self.spans).is_empty() {
            events = sorted(events, ids.len());
        }
        if events.is_empty() {
            let dropped =
                self.reading.all_dropped().map_or(String::new(), |counts| format!(" ({counts})"));
            let doubts: String =
                self.reading.warnings.iter().map(|doubt| format!(". The file {doubt}")).collect();
            return Err(Error::input(format!("the file gives no contacts{dropped}"))
                .remedy(format!("check `columns` and any threshold{doubts}")));
        }
        let minutes = self.seconds_per_amount.map_or(1.0, |seconds| seconds / 60.0);
        let mut meetings = meetings::add_up(events, &calendar, minutes);
        if is_directed {
            meetings::join_directions(&mut meetings, &mut self.reading);
        }
        self.reading.warnings.extend(meetings::doubt_period(&meetings, calendar.days as usize));
        self.reading
            .warnings
            .extend(self.seconds_per_amount.and_then(|_| meetings::doubt_minutes(&meetings, &ids)));
        self.reading.notes.push(self.seconds_per_amount.map_or(
            "time together is not known; set duration_unit to give it".to_owned(),
            |seconds| format!("each row, or unit of weight, is {seconds} s together"),
        ));
        Ok(ContactFile {
            sha256: String::new(),
            ids,
            named_by: None,
            aliases: None,
            classes: None,
            days: self.timing.map(|_| calendar.days as u32),
            meetings,
            stays,
            has_minutes: self.seconds_per_amount.is_some(),
            reading: self.reading,
        })
    }
}
