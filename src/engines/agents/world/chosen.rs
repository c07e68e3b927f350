//! People who are immune or vaccinated at the start: a stretch of a random order, in the whole
//! population, in each group or in a list. They are looked up when met, and never listed anew.

use crate::contacts::Roster;
use crate::random::{Key, Permutation};
use crate::scenario::{GroupSet, Person};

/// As the scenario states it.
pub enum Choice {
    OfEveryone(u32),
    OfEachGroup(Vec<u32>),
    /// In order.
    Listed(Vec<Person>),
}

#[derive(Clone)]
pub struct Chosen<'a> {
    choice: &'a Choice,
    roster: Roster<'a>,
    /// One for each group, or else only one.
    stretches: Vec<Stretch>,
}

/// The last `count` of an order, leaving aside those who are passed over.
#[derive(Clone)]
struct Stretch {
    order: Permutation,
    count: u32,
    /// Positions, in order.
    passed_over: Vec<u32>,
}

impl<'a> Chosen<'a> {
    /// Nobody who is `excluded` is chosen. `None` if nobody is.
    pub fn new(
        choice: &'a Choice,
        roster: Roster<'a>,
        key: Key,
        excluded: &[Person],
    ) -> Option<Self> {
        let stretch = |key, size, count| Stretch {
            order: Permutation::new(key, size),
            count,
            passed_over: Vec::new(),
        };
        let stretches = match *choice {
            Choice::OfEveryone(0) => return None,
            Choice::OfEveryone(count) => {
                vec![stretch(key, roster.select(GroupSet::EVERYONE).count, count)]
            }
            Choice::Listed(ref people) => {
                vec![stretch(key.named("listed"), people.len() as u32, people.len() as u32)]
            }
            Choice::OfEachGroup(ref counts) => {
                let of_group = |(group, &count)| {
                    stretch(
                        key.named("group").with(group as i64),
                        roster.census.size_of(group),
                        count,
                    )
                };
                counts.iter().enumerate().map(of_group).collect()
            }
        };
        let mut chosen = Self { choice, roster, stretches };
        for &person in excluded {
            if let Some((index, position)) = chosen.locate(person) {
                chosen.stretches[index].passed_over.push(position);
            }
        }
        for Stretch { order, count, passed_over } in &mut chosen.stretches {
            passed_over.sort_unstable();
            *count = (order.size() - passed_over.len() as u32).min(*count);
        }
        Some(chosen).filter(|chosen| chosen.count() > 0)
    }

    pub fn count(&self) -> u32 {
        self.counts().sum()
    }

    /// For each stretch.
    pub fn counts(&self) -> impl Iterator<Item = u32> {
        self.stretches.iter().map(|stretch| stretch.count)
    }

    pub fn contains(&self, person: Person) -> bool {
        self.rank(person).is_some_and(|(index, rank)| rank < self.stretches[index].count)
    }

    /// Their stretch, and their position in its order.
    fn locate(&self, person: Person) -> Option<(usize, u32)> {
        let (index, number) = match self.choice {
            Choice::OfEveryone(_) => (0, person),
            Choice::OfEachGroup(_) => self.roster.locate(person),
            Choice::Listed(people) => (0, people.binary_search(&person).ok()? as u32),
        };
        Some((index, self.stretches[index].order.position_of(number)))
    }

    /// Their stretch, and how many of it stand behind them.
    pub fn rank(&self, person: Person) -> Option<(usize, u32)> {
        let (index, position) = self.locate(person)?;
        let Stretch { order, passed_over, .. } = &self.stretches[index];
        let behind = passed_over.len() - passed_over.binary_search(&position).err()?;
        Some((index, order.size() - 1 - position - behind as u32))
    }
}
