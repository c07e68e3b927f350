//! Outcomes by group, and by class, ward or any other attribute of the people file.

use std::ops::RangeInclusive;

use super::illness::Illness;
use crate::contacts::Roster;
use crate::contacts::file::people::Attribute;
use crate::engines::agents::calendar::{Calendar, Horizon};
use crate::engines::outcome::BY_GROUP;
use crate::recycled::recycled;
use crate::scenario::{Day, Person};

type Counts = [i64; BY_GROUP.len()];

#[derive(Clone)]
pub struct GroupTally<'a> {
    attributes: &'a [Attribute],
    roster: Roster<'a>,
    horizon: Day,
    /// Every group of the first attribute, then of the next. The scenario's own groups come first.
    counts: Vec<Counts>,
    /// By their last day, if the run may stop on any day.
    unfinished: Option<Box<Calendar<Span>>>,
    /// The day on which it will pause, or the horizon if it will not.
    pause: Day,
    /// Until then: the part of `counts` that falls later.
    after_pause: Vec<Counts>,
}

/// Days that have been counted in advance.
#[derive(Clone, Copy)]
struct Span {
    person: Person,
    first: Day,
    last: Day,
    column: u8,
    sign: i8,
}

recycled!(Span);

impl<'a> GroupTally<'a> {
    pub fn new(
        attributes: &'a [Attribute],
        roster: Roster<'a>,
        horizon: Horizon,
        (may_stop, pause): (bool, Day),
    ) -> Self {
        let groups = attributes.iter().map(|attribute| attribute.groups.len()).sum();
        let blank = |groups| vec![Counts::default(); groups];
        Self {
            attributes,
            roster,
            horizon: horizon.last_day,
            counts: blank(groups),
            unfinished: (may_stop && groups > 0).then(|| Box::new(Calendar::new(horizon))),
            pause,
            after_pause: blank(if pause < horizon.last_day { groups } else { 0 }),
        }
    }

    #[inline(always)]
    pub fn is_kept(&self) -> bool {
        !self.attributes.is_empty()
    }

    #[inline]
    pub fn begin_day(&mut self, today: Day) {
        self.unfinished.iter_mut().for_each(|spans| drop(spans.take(today)));
    }

    /// `sign` is -1 to take it back.
    #[inline(always)]
    pub fn note_infection(
        &mut self,
        person: Person,
        infected_on: Day,
        illness: &Illness,
        sign: i64,
    ) {
        if self.is_kept() {
            self.count_illness(person, infected_on, illness, sign);
        }
    }

    fn count_illness(&mut self, person: Person, infected_on: Day, illness: &Illness, sign: i64) {
        let (first, last) = (illness.latent_days + 1, illness.last_infectious);
        let spans = [
            None,
            illness.onset.map(|onset| (onset, last)),
            Some((first, illness.onset.map_or(last, |onset| onset - 1))),
            None,
            illness.stay.map(|(admitted, _)| (admitted, admitted)),
            illness.stay,
            illness.death().map(|day| (day, day)),
        ];
        let mut added = [sign, 0, 0, 0, 0, 0, 0];
        for (column, (first, last)) in
            spans.into_iter().enumerate().filter_map(|(column, span)| Some((column, span?)))
        {
            added[column] =
                self.count(person, column, infected_on + first..=infected_on + last, sign);
        }
        self.add(person, |counts| {
            counts.iter_mut().zip(added).for_each(|(count, more)| *count += more)
        });
    }

    /// `sign` is -1 for days that were counted, but will not be lived.
    #[inline(always)]
    pub fn note_confinement(&mut self, person: Person, days: RangeInclusive<Day>, sign: i64) {
        if self.is_kept() && !days.is_empty() {
            self.count_confinement(person, days, sign);
        }
    }

    fn count_confinement(&mut self, person: Person, days: RangeInclusive<Day>, sign: i64) {
        let days = self.count(person, 3, days, sign);
        self.add(person, |counts| counts[3] += days);
    }

    /// Those of the days that are within the run.
    #[inline]
    fn count(
        &mut self,
        person: Person,
        column: usize,
        days: RangeInclusive<Day>,
        sign: i64,
    ) -> i64 {
        let (first, last) = (*days.start(), self.horizon.min(*days.end()));
        if let Some(unfinished) = self.unfinished.as_mut().filter(|_| first <= last) {
            unfinished
                .add(last, Span { person, first, last, column: column as u8, sign: sign as i8 });
        }
        if last > self.pause {
            let days = sign * i64::from((last - self.pause.max(first - 1)).max(0));
            for row in rows_of(self.attributes, self.roster, person) {
                self.after_pause[row][column] += days;
            }
        }
        sign * i64::from((last - first + 1).max(0))
    }

    /// Takes back the days that will not be lived.
    pub fn stop_after(&mut self, today: Day) {
        for span in self.unfinished.take().iter().flat_map(|spans| spans.after(today)) {
            let unlived = i64::from(span.sign) * i64::from(span.last - today.max(span.first - 1));
            self.add(span.person, |counts| counts[usize::from(span.column)] -= unlived);
        }
    }

    /// Takes back the days after the pause, which has come. Returns the tally for going on.
    pub fn pause(&mut self) -> Self {
        let later = std::mem::take(&mut self.after_pause);
        self.pause = self.horizon;
        let going_on = self.clone();
        let pairs = self.counts.as_flattened_mut().iter_mut().zip(later.as_flattened());
        pairs.for_each(|(count, later)| *count -= later);
        going_on
    }

    #[inline(always)]
    fn add(&mut self, person: Person, change: impl Fn(&mut Counts)) {
        for row in rows_of(self.attributes, self.roster, person) {
            change(&mut self.counts[row]);
        }
    }

    pub fn priced_count(&self, group: usize, price: &str) -> u64 {
        let column = BY_GROUP.iter().position(|&(_, key)| key == Some(price));
        column.zip(self.counts.get(group)).map_or(0, |(column, counts)| counts[column] as u64)
    }

    pub fn counts(&self) -> Vec<u64> {
        (0..BY_GROUP.len())
            .flat_map(|outcome| self.counts.iter().map(move |counts| counts[outcome] as u64))
            .collect()
    }
}

/// The person's group by each attribute, as an index into the counts.
#[inline(always)]
fn rows_of(
    attributes: &[Attribute],
    roster: Roster,
    person: Person,
) -> impl Iterator<Item = usize> {
    attributes.iter().scan(0, move |first, attribute| {
        let listed = attribute.group_of.get(person as usize);
        let group = listed.map_or_else(|| roster.group_of(person), |&group| group as usize);
        Some(std::mem::replace(first, *first + attribute.groups.len()) + group)
    })
}
