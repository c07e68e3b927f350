//! A random order that is asked about many times. It is written out once that costs less than
//! working out each answer, so a small outbreak never pays for a large population.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::random::permutation::Permutation;

/// Working out one answer costs about as much as listing this many people.
const LISTED_FOR_AN_ANSWER: u32 = 8;

pub struct Lineup {
    order: Permutation,
    /// Threads may lose each other's counts. That changes only the speed.
    answers: AtomicU32,
    tables: OnceLock<Tables>,
}

struct Tables {
    people: Vec<u32>,
    positions: Vec<u32>,
}

impl Lineup {
    /// Larger tables would not stay in the processor's cache.
    pub const MOST_LISTED: u32 = 1 << 18;

    pub fn new(order: Permutation) -> Self {
        Self { order, answers: AtomicU32::new(0), tables: OnceLock::new() }
    }

    /// Who stands at this position.
    #[inline(always)]
    pub fn at(&self, position: u32) -> u32 {
        match self.tables.get() {
            Some(tables) => tables.people[position as usize],
            None => self.unlisted(1).at(position),
        }
    }

    /// Where this person stands.
    #[inline(always)]
    pub fn position_of(&self, person: u32) -> u32 {
        match self.tables.get() {
            Some(tables) => tables.positions[person as usize],
            None => self.unlisted(1).position_of(person),
        }
    }

    /// Appends those who stand at these positions.
    #[inline]
    pub fn append(&self, positions: Range<u32>, found: &mut Vec<u32>) {
        if let Some(tables) = self.tables.get() {
            let people = &tables.people[positions.start as usize..positions.end as usize];
            return found.extend_from_slice(people);
        }
        let (before, order) = (found.len(), self.unlisted(positions.len() as u32));
        found.extend(positions);
        order.replace(&mut found[before..]);
    }

    /// The same, but for the one at `own`.
    #[inline]
    pub fn append_others(&self, positions: Range<u32>, own: u32, found: &mut Vec<u32>) {
        self.append(positions.start..own, found);
        self.append(own + 1..positions.end, found);
    }

    #[inline]
    fn unlisted(&self, answers: u32) -> &Permutation {
        if self.order.size() <= Self::MOST_LISTED {
            let answers = self.answers.load(Relaxed) + answers;
            self.answers.store(answers, Relaxed);
            if answers >= self.order.size() / LISTED_FOR_AN_ANSWER {
                self.list();
            }
        }
        &self.order
    }

    #[cold]
    fn list(&self) {
        self.tables.get_or_init(|| {
            let people = self.order.listed();
            let mut positions = vec![0; people.len()];
            (0..)
                .zip(&people)
                .for_each(|(position, &person)| positions[person as usize] = position);
            Tables { people, positions }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    #[test]
    fn it_gives_the_same_answers_before_and_after_it_is_listed() {
        let order = Permutation::new(Key::from_seed(1), 1000);
        let lineup = Lineup::new(order);
        for position in 1..999 {
            assert_eq!(lineup.tables.get().is_some(), position > 32);
            assert_eq!(lineup.position_of(lineup.at(position)), position);
            let mut neighbours = Vec::new();
            lineup.append_others(position - 1..position + 2, position, &mut neighbours);
            assert_eq!(neighbours, [order.at(position - 1), order.at(position + 1)]);
        }
    }
}
