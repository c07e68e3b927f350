//! Recorded contacts, replayed day by day and repeated to fill the horizon.

use std::collections::BTreeMap;
use std::ops::Range;

use super::layer::{Attempt, Layer, Sources, Visit};
use crate::contacts::file::{ContactFile, Meeting, Stay};
use crate::random::{Coins, Key};
use crate::scenario::{Day, FileSpec, Person};

/// Each person's partners, by day. Its size follows the meetings, however many days are empty.
#[derive(Debug)]
pub struct Recording {
    length: u32,
    starts: Vec<usize>,
    days: Vec<u32>,
    partners: Vec<Person>,
    weights: Vec<f32>,
    pub has_minutes: bool,
    /// The weight that counts as one contact-day; `None` if every meeting does.
    standard_weight: Option<f64>,
    /// Multiples of the standard weight, each with its meetings a person a day.
    spectrum: Vec<(f64, f64)>,
    by_place: Vec<Stay>,
    by_person: Vec<Stay>,
}

impl Recording {
    /// `people` gives the number in the population of each of the file's ids, in rising order.
    pub fn new(file: &ContactFile, spec: &FileSpec, people: &[Person], size: u32) -> Self {
        let length = file.days.unwrap_or(1);
        let mut starts = vec![0; size as usize + 1];
        file.meetings
            .iter()
            .flat_map(|meeting| [meeting.a, meeting.b])
            .for_each(|end| starts[people[end as usize] as usize + 1] += 1);
        (1..starts.len()).for_each(|person| starts[person] += starts[person - 1]);
        let (mut next, mut ends) = (starts.clone(), vec![(0, 0, 0.0); 2 * file.meetings.len()]);
        for &Meeting { day, a, b, weight } in &file.meetings {
            for (person, partner) in
                [(a, b), (b, a)].map(|(one, other)| (people[one as usize], people[other as usize]))
            {
                ends[next[person as usize]] = (day, partner, weight);
                next[person as usize] += 1;
            }
        }
        starts.windows(2).for_each(|span| {
            ends[span[0]..span[1]].sort_unstable_by_key(|&(day, partner, _)| (day, partner))
        });

        // Weights within a thousandth of each other share a bin, which is plenty for setting r0.
        let mut bins: BTreeMap<u32, (f64, f64)> = BTreeMap::new();
        for meeting in &file.meetings {
            let (total, count) = bins.entry(meeting.weight.to_bits() >> 13).or_default();
            (*total, *count) = (*total + f64::from(meeting.weight), *count + 1.0);
        }
        let mean_weight =
            bins.values().map(|(total, _)| total).sum::<f64>() / file.meetings.len() as f64;
        let standard_weight = spec.weighted.then_some(spec.contact_minutes.unwrap_or(mean_weight));
        let bin = |&(total, count): &(f64, f64)| {
            (
                standard_weight.map_or(1.0, |standard| total / count / standard),
                2.0 * count / f64::from(length) / f64::from(size),
            )
        };

        let by_place: Vec<Stay> = file
            .stays
            .iter()
            .map(|stay| Stay { person: people[stay.person as usize], ..*stay })
            .collect();
        let mut by_person = by_place.clone();
        by_person.sort_by_key(|stay| (stay.person, stay.day));
        Self {
            length,
            starts,
            days: ends.iter().map(|end| end.0).collect(),
            partners: ends.iter().map(|end| end.1).collect(),
            weights: ends.iter().map(|end| end.2).collect(),
            has_minutes: file.has_minutes,
            standard_weight,
            spectrum: bins.values().map(bin).collect(),
            by_place,
            by_person,
        }
    }

    pub fn is_alike_every_day(&self) -> bool {
        self.length == 1
    }

    pub fn has_places(&self) -> bool {
        !self.by_place.is_empty()
    }

    /// Those of an average person.
    pub fn daily_contacts(&self) -> f64 {
        self.spectrum.iter().map(|(_, meetings)| meetings).sum()
    }

    /// The mean of `effect`, which is given each meeting's own chance. It may be slow but must be
    /// smooth, since it is asked once for all meetings within a few percent of one length.
    pub fn mean_over_meetings(&self, transmission: f64, effect: impl Fn(f64) -> f64) -> f64 {
        let band = |(multiple, _): &(f64, f64)| (*multiple as f32).to_bits() >> 19;
        let bands = self.spectrum.chunk_by(|one, other| band(one) == band(other));
        let total = bands.map(|band| {
            let (mut count, mut chances) = (0.0, 0.0);
            for &(multiple, meetings) in band {
                count += meetings;
                chances += meetings * chance_of_meeting(transmission, multiple);
            }
            count * effect(chances / count)
        });
        total.sum::<f64>() / self.daily_contacts().max(f64::MIN_POSITIVE)
    }

    fn recorded_day(&self, day: Day) -> u32 {
        (day - 1) as u32 % self.length
    }

    fn span(&self, person: Person, day: Day) -> Range<usize> {
        let start = self.starts[person as usize];
        let found = equal_range(
            &self.days[start..self.starts[person as usize + 1]],
            |&day| day,
            self.recorded_day(day),
        );
        start + found.start..start + found.end
    }
}

/// For one that lasts this multiple of the standard length.
fn chance_of_meeting(transmission: f64, multiple: f64) -> f64 {
    1.0 - libm::pow(1.0 - transmission, multiple)
}

fn equal_range<T, K: Ord>(sorted: &[T], key: impl Fn(&T) -> K, wanted: K) -> Range<usize> {
    sorted.partition_point(|item| key(item) < wanted)
        ..sorted.partition_point(|item| key(item) <= wanted)
}

pub struct Replay<'a> {
    recording: &'a Recording,
    daily_chance: f64,
    dice_key: Key,
    use_key: Key,
}

impl<'a> Replay<'a> {
    pub fn new(recording: &'a Recording, daily_chance: f64, key: Key) -> Self {
        Self { recording, daily_chance, dice_key: key.named("dice"), use_key: key.named("use") }
    }
}

impl Layer for Replay<'_> {
    /// A meeting of w standard lengths infects with chance 1 - (1 - transmission)^w.
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (today, recording, hazard) =
            (self.dice_key.with(day), self.recording, -libm::log1p(-transmission));
        let (mut chosen, mut ones) = (Vec::new(), Vec::new());
        for (source, (&person, &infectiousness)) in
            (0..).zip(sources.people.iter().zip(sources.infectiousness))
        {
            let span = recording.span(person, day);
            ones.resize(span.len(), 1.0);
            let (weights, rate) =
                recording.standard_weight.map_or((&ones[..], hazard), |standard| {
                    (&recording.weights[span.clone()], hazard / standard)
                });
            let (partners, coins, factor) = (
                &recording.partners[span],
                Coins::new(today.with(person)),
                f64::from(infectiousness),
            );
            // The hazard bounds the chance, so the vectorised coins dismiss most partners.
            coins.select(partners, weights, (1.001 * rate * factor) as f32, &mut chosen);
            for (target, weight) in
                chosen.drain(..).map(|index| (partners[index as usize], weights[index as usize]))
            {
                if coins.unit(target) < -factor * libm::expm1(-rate * f64::from(weight))
                    && self.is_link_used(person, target, day)
                {
                    found.push(Attempt { source, target });
                }
            }
        }
    }

    fn chance_between(&self, a: Person, b: Person, day: Day, transmission: f64) -> f64 {
        let (recording, span) = (self.recording, self.recording.span(a, day));
        let index = recording.partners[span.clone()].binary_search(&b).ok();
        index.zip(recording.standard_weight).map_or(transmission, |(index, standard)| {
            chance_of_meeting(transmission, f64::from(recording.weights[span][index]) / standard)
        })
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        self.lasting_partners(person, day, 0.0, found);
    }

    fn lasting_partners(&self, person: Person, day: Day, minutes: f64, found: &mut Vec<Person>) {
        let lasted = |index: &usize| self.recording.weights[*index] >= minutes as f32;
        found.extend(
            self.recording
                .span(person, day)
                .filter(lasted)
                .map(|index| self.recording.partners[index]),
        );
    }

    fn is_link_used(&self, a: Person, b: Person, day: Day) -> bool {
        self.daily_chance == 1.0
            || self.use_key.with_pair(a, b).with(day).happens(self.daily_chance)
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        let stays = if self.daily_chance > 0.0 { &self.recording.by_person[..] } else { &[] };
        found.extend(
            stays[equal_range(
                stays,
                |stay| (stay.person, stay.day),
                (person, self.recording.recorded_day(day)),
            )]
            .iter()
            .map(|stay| Visit { place: stay.place, day }),
        );
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        let stays = &self.recording.by_place;
        found.extend(
            stays[equal_range(
                stays,
                |stay| (stay.day, stay.place),
                (self.recording.recorded_day(visit.day), visit.place),
            )]
            .iter()
            .map(|stay| stay.person),
        );
    }
}
