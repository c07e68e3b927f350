//! People who are immune or vaccinated at the start: a stretch of a random order, in the whole
//! population, in each group or in a list. They are looked up when met, and never listed anew.

use crate::contacts::Roster;
use crate::random::{DayTable, Key, Permutation, binomial};
use crate::scenario::{Day, GroupSet, Person};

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
        self.stretches.iter().map(|stretch| stretch.count).sum()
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
    fn rank(&self, person: Person) -> Option<(usize, u32)> {
        let (index, position) = self.locate(person)?;
        let Stretch { order, passed_over, .. } = &self.stretches[index];
        let behind = passed_over.len() - passed_over.binary_search(&position).err()?;
        Some((index, order.size() - 1 - position - behind as u32))
    }
}

/// Immunity is lost from one end of each stretch.
#[derive(Clone)]
pub struct PriorImmunity<'a> {
    pub people: Chosen<'a>,
    pub key: Key,
    /// For each stretch.
    still_immune: Vec<u32>,
}

impl<'a> PriorImmunity<'a> {
    pub fn new(people: Chosen<'a>, key: Key) -> Self {
        Self {
            still_immune: people.stretches.iter().map(|stretch| stretch.count).collect(),
            people,
            key,
        }
    }

    #[inline(never)]
    pub fn covers(&self, person: Person) -> bool {
        self.people.rank(person).is_some_and(|(index, rank)| rank < self.still_immune[index])
    }

    /// Returns how many had their last immune day yesterday, having recovered on day 0.
    pub fn wane(&mut self, today: Day, immunity: &DayTable) -> u32 {
        let (before, through) =
            (immunity.chance_of_at_most(today - 2), immunity.chance_of_at_most(today - 1));
        let chance = if through < 1.0 { (through - before) / (1.0 - before) } else { 1.0 };
        let keys = std::iter::successors(Some(self.key.with(today)), |key| Some(key.named("next")));
        let wane = |(immune, key): (&mut u32, Key)| {
            let waned = binomial(key, *immune, chance);
            *immune -= waned;
            waned
        };
        self.still_immune.iter_mut().zip(keys).map(wane).sum()
    }
}
