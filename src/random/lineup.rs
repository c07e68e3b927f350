//! A random order that is asked about many times. It is written out once that costs less than
//! working out each answer, so a small outbreak never pays for a large population.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::random::permutation::Permutation;

/// Working out one answer costs about as much as listing this many people.
const LISTED_FOR_AN_ANSWER: u32 = 8;

/// Which of the stretches with these starts, in order from 0, holds the position.
#[inline(always)]
pub fn stretch_of(starts: &[u32], position: u32) -> usize {
    const FEW: usize = 8;
    if starts.len() > FEW {
        return starts.partition_point(|&start| start <= position) - 1;
    }
    // No read here waits for another.
    (1..FEW)
        .map(|index| usize::from(starts.get(index).is_some_and(|&start| start <= position)))
        .sum()
}

pub struct Lineup {
    order: Permutation,
    /// Threads may lose each other's counts. That changes only the speed.
    answers: AtomicU32,
    tables: OnceLock<Tables>,
}

struct Tables {
    people: Table,
    positions: Table,
}

/// Numbers below its length, in half the room if they fit: more then stay in the cache.
#[derive(Default)]
struct Table {
    narrow: Vec<u16>,
    wide: Vec<u32>,
}

impl Table {
    fn new(numbers: Vec<u32>) -> Self {
        if numbers.len() > 1 << u16::BITS {
            return Self { wide: numbers, ..Self::default() };
        }
        Self { narrow: numbers.iter().map(|&number| number as u16).collect(), ..Self::default() }
    }

    #[inline(always)]
    fn get(&self, index: u32) -> u32 {
        self.narrow.get(index as usize).map_or_else(|| self.wide[index as usize], |&one| one.into())
    }

    #[inline(always)]
    fn replace(&self, indexes: &mut [u32]) {
        let (narrow, wide) = (&self.narrow[..], &self.wide[..]);
        if wide.is_empty() {
            indexes.iter_mut().for_each(|one| *one = narrow[*one as usize].into());
        } else {
            indexes.iter_mut().for_each(|one| *one = wide[*one as usize]);
        }
    }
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
            Some(tables) => tables.people.get(position),
            None => self.unlisted(1).at(position),
        }
    }

    /// Where this person stands.
    #[inline(always)]
    pub fn position_of(&self, person: u32) -> u32 {
        match self.tables.get() {
            Some(tables) => tables.positions.get(person),
            None => self.unlisted(1).position_of(person),
        }
    }

    /// Whether it has been written out.
    pub fn is_listed(&self) -> bool {
        self.tables.get().is_some()
    }

    /// Replaces each position by who stands there.
    #[inline]
    pub fn replace(&self, positions: &mut [u32]) {
        match self.tables.get() {
            Some(tables) => tables.people.replace(positions),
            None => self.unlisted(positions.len() as u32).replace(positions),
        }
    }

    /// The inverse: replaces each person by their position.
    #[inline]
    pub fn locate(&self, people: &mut [u32]) {
        match self.tables.get() {
            Some(tables) => tables.positions.replace(people),
            None => self.unlisted(people.len() as u32).locate(people),
        }
    }

    /// Appends those who stand at these positions.
    #[inline]
    pub fn append(&self, positions: Range<u32>, found: &mut Vec<u32>) {
        let before = found.len();
        found.extend(positions);
        self.replace(&mut found[before..]);
    }

    /// The same, but for the one at `own`.
    #[inline]
    pub fn append_others(&self, positions: Range<u32>, own: u32, found: &mut Vec<u32>) {
        let before = found.len();
        found.extend((positions.start..positions.end - 1).map(|one| one + u32::from(one >= own)));
        self.replace(&mut found[before..]);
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
            Tables { people: Table::new(people), positions: Table::new(positions) }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    #[test]
    fn tables_on_either_side_of_the_narrow_limit_hold_everyone() {
        for size in [1 << 16, (1 << 16) + 1] {
            let order = Permutation::new(Key::from_seed(2), size);
            let (lineup, mut people) = (Lineup::new(order), Vec::new());
            lineup.list();
            lineup.append(0..size, &mut people);
            assert!(order.iter().eq(people.iter().copied()));
            assert!(people.iter().map(|&person| lineup.position_of(person)).eq(0..size));
        }
    }

    #[test]
    fn it_gives_the_same_answers_before_and_after_it_is_listed() {
        let order = Permutation::new(Key::from_seed(1), 1000);
        let lineup = Lineup::new(order);
        for position in 1..999 {
            assert_eq!(lineup.is_listed(), position > 32);
            assert_eq!(lineup.position_of(lineup.at(position)), position);
            let mut neighbours = Vec::new();
            lineup.append_others(position - 1..position + 2, position, &mut neighbours);
            assert_eq!(neighbours, [order.at(position - 1), order.at(position + 1)]);
        }
    }
}
