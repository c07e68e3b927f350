//! Who is in which group in one run, without a list of everyone.

use std::sync::OnceLock;

use super::census::Census;
use crate::random::{Key, Lineup, Permutation, stretch_of};
use crate::scenario::{GroupSet, Person};

/// Everyone in a random order, along which the groups stand.
pub struct Deal {
    order: Lineup,
    /// Each person's, once the order is written out. It takes less room in the cache.
    groups: OnceLock<Vec<u8>>,
}

#[derive(Clone, Copy)]
pub struct Roster<'a> {
    pub census: &'a Census,
    dealt: Option<&'a Deal>,
}

impl<'a> Roster<'a> {
    /// `dealt` is from `Census::deal`.
    pub(in crate::contacts) fn new(census: &'a Census, dealt: Option<&'a Deal>) -> Self {
        Self { census, dealt }
    }

    /// The person's group, and their number within it.
    #[inline(always)]
    pub fn locate(&self, person: Person) -> (usize, u32) {
        if self.dealt.is_none() && self.census.listed.is_none() {
            return (0, person);
        }
        let position = self.position_of(person);
        let group = stretch_of(&self.census.starts, position);
        (group, position - self.census.starts[group])
    }

    #[inline(always)]
    pub fn group_of(&self, person: Person) -> usize {
        match self.dealt.and_then(|deal| deal.groups.get()) {
            Some(groups) => groups[person as usize].into(),
            None if self.census.groups() == 1 => 0,
            None => self.find_group(person),
        }
    }

    #[inline(never)]
    fn find_group(&self, person: Person) -> usize {
        if let Some(Deal { order, groups }) = self.dealt
            && order.is_listed()
        {
            let everyone = 0..self.census.starts[self.census.groups()];
            groups.get_or_init(|| {
                everyone
                    .map(|one| u8::try_from(self.locate(one).0).expect("groups are few"))
                    .collect()
            });
        }
        self.locate(person).0
    }

    /// Where the person stands, if everyone is lined up group by group.
    #[inline(always)]
    fn position_of(&self, person: Person) -> u32 {
        match (&self.dealt, &self.census.listed) {
            (Some(deal), _) => deal.order.position_of(person),
            (None, Some(listing)) => listing.position_of(person),
            (None, None) => person,
        }
    }

    /// The inverse of `locate`.
    #[inline]
    pub fn member(&self, group: usize, number: u32) -> Person {
        self.at(self.census.starts[group] + number)
    }

    /// The inverse of `position_of`.
    #[inline(always)]
    fn at(&self, position: u32) -> Person {
        match (&self.dealt, &self.census.listed) {
            (Some(deal), _) => deal.order.at(position),
            (None, Some(listing)) => listing.at(position),
            (None, None) => position,
        }
    }

    pub fn select(self, groups: GroupSet) -> Selection<'a> {
        let (starts, mut first, mut end, mut count) = (&self.census.starts, None, 0, 0);
        for (group, size) in self.census.sizes_of(groups) {
            (first, end, count) = (first.or(Some(starts[group])), starts[group + 1], count + size);
        }
        Selection { roster: self, groups, count, first: first.filter(|first| end - first == count) }
    }
}

impl Census {
    /// Groups given by size are dealt at random, so that none gets a network's hubs.
    pub(in crate::contacts) fn deal(&self, key: Key) -> Option<Deal> {
        (self.groups() > 1 && self.listed.is_none()).then(|| Deal {
            order: Lineup::new(Permutation::new(key, self.starts[self.groups()])),
            groups: OnceLock::new(),
        })
    }

    pub fn count(&self, groups: GroupSet) -> u32 {
        self.sizes_of(groups).map(|(_, size)| size).sum()
    }

    fn sizes_of(&self, groups: GroupSet) -> impl Iterator<Item = (usize, u32)> {
        (0..self.groups())
            .filter(move |&group| groups.contains(group))
            .map(|group| (group, self.size_of(group)))
    }
}

/// The people of some groups, numbered from 0.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    roster: Roster<'a>,
    groups: GroupSet,
    pub count: u32,
    /// The position of number 0, if no other group stands between theirs.
    first: Option<u32>,
}

impl Selection<'_> {
    /// For a number below `count`.
    #[inline]
    pub fn person(&self, mut number: u32) -> Person {
        if self.groups != GroupSet::EVERYONE {
            if let Some(first) = self.first {
                return self.roster.at(first + number);
            }
            for (group, size) in self.roster.census.sizes_of(self.groups) {
                if number < size {
                    return self.roster.member(group, number);
                }
                number -= size;
            }
        }
        number
    }

    /// Replaces each number by its person.
    #[inline]
    pub fn replace(&self, numbers: &mut [u32]) {
        let Self { roster, groups, .. } = *self;
        if groups == GroupSet::EVERYONE {
            return;
        }
        // From numbers to positions, each group that is left out moves up those from its start on.
        for group in (0..roster.census.groups()).filter(|&group| !groups.contains(group)) {
            let (start, size) = (roster.census.starts[group], roster.census.size_of(group));
            for number in &mut *numbers {
                *number = number.wrapping_add(if *number >= start { size } else { 0 });
            }
        }
        match (roster.dealt, &roster.census.listed) {
            (Some(deal), _) => deal.order.replace(numbers),
            (None, Some(listing)) => numbers.iter_mut().for_each(|one| *one = listing.at(*one)),
            (None, None) => {}
        }
    }

    /// The inverse. Those who are in none of the groups become `u32::MAX`.
    pub fn number_all(&self, people: &mut [Person]) {
        let Self { roster, groups, .. } = *self;
        if groups == GroupSet::EVERYONE {
            return;
        }
        match (roster.dealt, &roster.census.listed) {
            (Some(deal), _) => deal.order.locate(people),
            (None, Some(listing)) => {
                people.iter_mut().for_each(|one| *one = listing.position_of(*one))
            }
            (None, None) => {}
        }
        for group in (0..roster.census.groups()).rev().filter(|&group| !groups.contains(group)) {
            let (start, end) = (roster.census.starts[group], roster.census.starts[group + 1]);
            for position in &mut *people {
                let is_left_out =
                    (*position == u32::MAX) | ((start <= *position) & (*position < end));
                let lower = position.wrapping_sub(if *position >= end { end - start } else { 0 });
                *position = if is_left_out { u32::MAX } else { lower };
            }
        }
    }

    #[inline]
    pub fn number_of(&self, person: Person) -> Option<u32> {
        if self.groups == GroupSet::EVERYONE {
            return Some(person);
        }
        if let Some(first) = self.first {
            let number = self.roster.position_of(person).wrapping_sub(first);
            return (number < self.count).then_some(number);
        }
        let (own, number) = self.roster.locate(person);
        let before = self.roster.census.sizes_of(self.groups).take_while(|&(group, _)| group < own);
        self.groups.contains(own).then(|| number + before.map(|(_, size)| size).sum::<u32>())
    }

    /// All of them, in a keyed order.
    pub fn shuffled(self, key: Key) -> impl Iterator<Item = Person> {
        Permutation::new(key, self.count).iter().map(move |number| self.person(number))
    }
}
