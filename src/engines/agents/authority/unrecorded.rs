//! Mass screening that is never written down person by person: a day's tests go to everyone
//! before a cut in that day's order, so whether someone was tested is worked out when it matters.

use crate::random::{DayTable, Key, Permutation};
use crate::scenario::{Day, Person};

#[derive(Clone)]
pub struct Round<'a> {
    pub day: Day,
    pub order: Permutation,
    pub cut: u32,
    /// The people tested.
    pub count: u32,
    pub delay: &'a DayTable,
    pub delay_key: Key,
}

#[derive(Clone, Default)]
pub struct Unrecorded<'a> {
    rounds: Vec<Round<'a>>,
    longest_delay: Day,
}

impl<'a> Unrecorded<'a> {
    pub fn add(&mut self, round: Round<'a>) {
        self.longest_delay = self.longest_delay.max(round.delay.longest());
        self.rounds.push(round);
    }

    #[inline]
    pub fn has_tested(&self, person: Person, today: Day) -> bool {
        self.rounds.last().is_some_and(|round| round.day == today && self.was_in(round, person))
    }

    /// Whether a result from an earlier day is still to come after the evening of this one.
    #[inline]
    pub fn is_awaiting(&self, person: Person, day: Day) -> bool {
        let earlier = self.rounds.iter().rev().skip_while(|round| round.day >= day);
        earlier.take_while(|round| round.day + self.longest_delay > day).any(|round| {
            round.day + round.delay.draw(round.delay_key.with(person).with(round.day)) > day
                && self.was_in(round, person)
        })
    }

    pub fn mean_awaiting(&self, today: Day) -> f64 {
        let recent = self.rounds.iter().rev().take(self.longest_delay as usize);
        recent
            .map(|round| {
                f64::from(round.count) * (1.0 - round.delay.chance_of_at_most(today - round.day))
            })
            .sum()
    }

    fn was_in(&self, round: &Round, person: Person) -> bool {
        round.order.position_of(person) < round.cut && !self.is_awaiting(person, round.day)
    }
}
