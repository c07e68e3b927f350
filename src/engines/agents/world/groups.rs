//! Outcomes by group, and by class, ward or any other attribute of the people file.

use std::ops::RangeInclusive;

use super::illness::{Ending, Illness};
use crate::contacts::Roster;
use crate::contacts::file::people::Attribute;
use crate::engines::outcome::{BY_GROUP, prices};
use crate::scenario::{Day, Person, Settings};

type Counts = [i64; BY_GROUP.len()];

#[derive(Clone)]
pub struct GroupTally<'a> {
    attributes: &'a [Attribute],
    roster: Roster<'a>,
    horizon: Day,
    /// Every group of the first attribute, then of the next. The scenario's own groups come first.
    counts: Vec<Counts>,
}

impl<'a> GroupTally<'a> {
    pub fn new(attributes: &'a [Attribute], roster: Roster<'a>, horizon: Day) -> Self {
        let groups = attributes.iter().map(|attribute| attribute.groups.len()).sum();
        Self { attributes, roster, horizon, counts: vec![Counts::default(); groups] }
    }

    fn within_run(&self, days: RangeInclusive<Day>) -> i64 {
        (self.horizon.min(*days.end()) - days.start() + 1).max(0).into()
    }

    #[inline]
    pub fn note_infection(&mut self, person: Person, infected_on: Day, illness: &Illness) {
        if self.attributes.is_empty() {
            return;
        }
        let days =
            |first: Day, last: Day| self.within_run(infected_on + first..=infected_on + last);
        let last = illness.last_infectious;
        let symptomatic = illness.onset.map_or(0, |onset| days(onset, last));
        let in_hospital = illness.stay.map_or(0, |(first, last)| days(first, last));
        let died = if illness.ending == Ending::Death { days(last, last) } else { 0 };
        let asymptomatic = days(illness.latent_days + 1, last) - symptomatic;
        self.add(person, [1, symptomatic, asymptomatic, 0, in_hospital.min(1), in_hospital, died]);
    }

    /// `sign` is -1 for days that were counted, but will not be lived.
    #[inline]
    pub fn note_confinement(&mut self, person: Person, days: RangeInclusive<Day>, sign: i64) {
        if !self.attributes.is_empty() {
            self.add(person, [0, 0, 0, sign * self.within_run(days), 0, 0, 0]);
        }
    }

    fn add(&mut self, person: Person, added: Counts) {
        let mut first = 0;
        for attribute in self.attributes {
            let group = attribute
                .group_of
                .get(person as usize)
                .map_or_else(|| self.roster.group_of(person), |&group| group as usize);
            self.counts[first + group]
                .iter_mut()
                .zip(added)
                .for_each(|(count, added)| *count += added);
            first += attribute.groups.len();
        }
    }

    /// What the groups' own prices add to the cost at the usual ones.
    pub fn surcharges(&self, settings: &Settings) -> f64 {
        let mut total = 0.0;
        for (group, counts) in settings.groups.iter().zip(&self.counts) {
            for (&(outcome, key), &count) in BY_GROUP.iter().zip(counts) {
                let own = group.costs.iter().find(|(name, _)| Some(*name) == key);
                let usual =
                    prices(&settings.costs).into_iter().find(|(priced, _)| *priced == outcome);
                total += own
                    .zip(usual)
                    .map_or(0.0, |((_, own), (_, usual))| (own - usual) * count as f64);
            }
        }
        total
    }

    pub fn into_counts(self) -> Vec<u64> {
        (0..BY_GROUP.len())
            .flat_map(|outcome| self.counts.iter().map(move |counts| counts[outcome] as u64))
            .collect()
    }
}
