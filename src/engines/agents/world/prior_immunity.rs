//! The immunity of those who start with it. It is lost from one end of each stretch of them, so
//! nothing is kept for anyone until they are infected.

use std::collections::BinaryHeap;

use super::chosen::Chosen;
use crate::random::{DayTable, Key, binomial};
use crate::scenario::{Day, Person};

#[derive(Clone)]
pub struct PriorImmunity<'a> {
    pub people: Chosen<'a>,
    pub key: Key,
    stretches: Vec<Stretch>,
    /// If it fades: the days for which someone still counts as immune once it is not whole.
    half_immune_days: Option<Day>,
}

/// Each count is of the lowest ranks.
#[derive(Clone)]
struct Stretch {
    all: u32,
    whole: u32,
    /// Those who count as immune by it.
    counted: u32,
    /// If it fades: each day on which `whole` fell, and to what.
    falls: Vec<(Day, u32)>,
    /// Those of `counted` who have been infected all the same, by rank.
    infected: BinaryHeap<(u32, Person)>,
}

impl<'a> PriorImmunity<'a> {
    pub fn new(people: Chosen<'a>, key: Key, half_immune_days: Option<Day>) -> Self {
        let stretch = |all| Stretch {
            all,
            whole: all,
            counted: all,
            falls: Vec::new(),
            infected: BinaryHeap::new(),
        };
        Self { stretches: people.counts().map(stretch).collect(), people, key, half_immune_days }
    }

    /// Whether they count as immune by it.
    #[inline(never)]
    pub fn covers(&self, person: Person) -> bool {
        self.people.rank(person).is_some_and(|(index, rank)| rank < self.stretches[index].counted)
    }

    /// Their first day without whole immunity: `Day::MAX` until that has come, and 0 if they have none left.
    pub fn end_of(&self, person: Person) -> Day {
        let Some((index, rank)) = self.people.rank(person) else { return 0 };
        let Stretch { all, whole, falls, .. } = &self.stretches[index];
        if rank < *whole {
            return Day::MAX;
        }
        let fall = falls.get(falls.partition_point(|&(_, left)| rank < left));
        fall.filter(|_| rank < *all).map_or(0, |&(day, _)| day)
    }

    /// For a first infection since they last counted as susceptible. False if it does not cover them.
    pub fn note_infection(&mut self, person: Person) -> bool {
        let is_covered = |&(index, rank): &(usize, u32)| rank < self.stretches[index].counted;
        let covered = self.people.rank(person).filter(is_covered);
        covered.map(|(index, rank)| self.stretches[index].infected.push((rank, person))).is_some()
    }

    /// Returns how many stop counting as immune by it today, having recovered on day 0. Those of
    /// them who have been infected are put in `infected` instead.
    pub fn wane(&mut self, today: Day, immunity: &DayTable, infected: &mut Vec<Person>) -> u32 {
        let (before, through) =
            (immunity.chance_of_at_most(today - 2), immunity.chance_of_at_most(today - 1));
        let chance = if through < 1.0 { (through - before) / (1.0 - before) } else { 1.0 };
        let keys = std::iter::successors(Some(self.key.with(today)), |key| Some(key.named("next")));
        let mut lapsed = 0;
        for (stretch, key) in self.stretches.iter_mut().zip(keys) {
            let (waned, counted) = (binomial(key, stretch.whole, chance), stretch.counted);
            stretch.whole -= waned;
            stretch.counted = match self.half_immune_days {
                None => stretch.whole,
                Some(days) => {
                    stretch.falls.extend((waned > 0).then_some((today, stretch.whole)));
                    let past = stretch.falls.partition_point(|&(day, _)| day + days <= today);
                    stretch.falls[..past].last().map_or(stretch.all, |&(_, left)| left)
                }
            };
            lapsed += counted - stretch.counted;
            while stretch.infected.peek().is_some_and(|&(rank, _)| rank >= stretch.counted) {
                infected.extend(stretch.infected.pop().map(|(_, person)| person));
                lapsed -= 1;
            }
        }
        lapsed
    }
}
