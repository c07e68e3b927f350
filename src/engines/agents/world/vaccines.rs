//! Who is vaccinated, and how well it still protects. Each group is vaccinated along a keyed
//! order, so only the place reached by each day is kept.

use std::collections::BTreeSet;

use crate::contacts::Roster;
use crate::random::{Key, Permutation};
use crate::scenario::{Day, Person, Vaccine};

#[derive(Clone)]
pub struct Vaccines<'a> {
    roster: Roster<'a>,
    order_key: Key,
    /// As last described.
    vaccine: Option<Vaccine>,
    /// For each group: how many had had their turn by the end of each day that had doses.
    given: Vec<Vec<(u32, Day)>>,
    /// For each group: the turns still to come of people who are dead.
    forgone: Vec<BTreeSet<u32>>,
    /// The dead whose turns have not been looked up. Most runs never need them.
    newly_dead: Vec<Person>,
    pub total: u32,
}

impl<'a> Vaccines<'a> {
    pub(super) fn new(roster: Roster<'a>, key: Key) -> Self {
        Self {
            roster,
            order_key: key.named("vaccination"),
            vaccine: None,
            given: Vec::new(),
            forgone: Vec::new(),
            newly_dead: Vec::new(),
            total: 0,
        }
    }

    #[inline]
    pub(super) fn note_deaths(&mut self, people: Vec<Person>) {
        self.newly_dead.extend(people);
    }

    /// Before any dose.
    pub fn describe(&mut self, vaccine: Vaccine) {
        self.vaccine = Some(vaccine);
        self.given.resize(self.roster.census.groups(), Vec::new());
        self.forgone.resize(self.roster.census.groups(), BTreeSet::new());
    }

    /// How many of the group's first `willing` are alive and have had no dose.
    pub fn waiting(&mut self, group: usize, willing: u32) -> u32 {
        for person in std::mem::take(&mut self.newly_dead) {
            let (group, turn) = self.turn_of(person);
            if turn >= self.turns_had(group) {
                self.forgone[group].insert(turn);
            }
        }
        let forgone = &self.forgone[group];
        let dead = forgone.len() - forgone.range(willing..).count();
        willing.saturating_sub(self.turns_had(group)) - dead as u32
    }

    /// To the next of those who are `waiting`.
    pub fn give(&mut self, group: usize, doses: u32, today: Day) {
        if doses == 0 {
            return;
        }
        let mut turns = self.turns_had(group) + doses;
        while self.forgone[group].first().is_some_and(|&turn| turn < turns) {
            self.forgone[group].pop_first();
            turns += 1;
        }
        self.given[group].push((turns, today));
        self.total += doses;
    }

    fn turns_had(&self, group: usize) -> u32 {
        self.given[group].last().map_or(0, |(turns, _)| *turns)
    }

    /// The person's group, and their place in its order.
    fn turn_of(&self, person: Person) -> (usize, u32) {
        let (group, number) = self.roster.locate(person);
        let size = self.roster.census.size_of(group);
        (group, Permutation::new(self.order_key.with(group as i64), size).position_of(number))
    }

    pub(super) fn are_in_use(&self) -> bool {
        self.vaccine.is_some()
    }

    /// What multiplies the person's chance of being infected by a contact.
    #[inline]
    pub(super) fn susceptibility_left(&self, person: Person, today: Day) -> f64 {
        self.vaccine.as_ref().map_or(1.0, |vaccine| {
            1.0 - vaccine.against_infection.get() * self.strength(vaccine, person, today)
        })
    }

    /// What multiplies their chances of admission and death, if infected today.
    #[inline]
    pub(super) fn severity_left(&self, person: Person, today: Day) -> f64 {
        self.vaccine.as_ref().map_or(1.0, |vaccine| {
            1.0 - vaccine.against_severity.get() * self.strength(vaccine, person, today)
        })
    }

    pub(super) fn has_had_dose(&self, person: Person) -> bool {
        self.are_in_use() && {
            let (group, turn) = self.turn_of(person);
            turn < self.turns_had(group)
        }
    }

    fn strength(&self, vaccine: &Vaccine, person: Person, today: Day) -> f64 {
        let (group, turn) = self.turn_of(person);
        let given = &self.given[group];
        let days_protected = given
            .get(given.partition_point(|(given, _)| *given <= turn))
            .map(|(_, day)| today - day - vaccine.delay_days);
        days_protected.filter(|&days| days >= 0).map_or(0.0, |days| {
            vaccine.half_life_days.map_or(1.0, |half_life| libm::exp2(-f64::from(days) / half_life))
        })
    }
}
