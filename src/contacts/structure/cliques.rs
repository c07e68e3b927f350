//! Homes, classes or workplaces, in which all meet. Their members stand in one line for each kind
//! of member, and places of one size stand together, so a place is found by division.

use std::ops::Range;

use crate::contacts::layers::graph::Graph;
use crate::random::{Key, Permutation};
use crate::scenario::Person;

/// Who stands where.
pub enum Order {
    /// As they are numbered.
    Plain(Range<Person>),
    Dealt(Person, Permutation),
    /// The person at each position, and each person's position. Someone who has none has one past the end.
    Listed(Vec<Person>, Vec<u32>),
}

impl Order {
    pub fn dealt(people: Range<Person>, key: Key) -> Self {
        if people.is_empty() {
            Self::Plain(people)
        } else {
            Self::Dealt(people.start, Permutation::new(key, people.len() as u32))
        }
    }

    #[inline]
    fn at(&self, position: u32) -> Person {
        match self {
            Self::Plain(people) => people.start + position,
            Self::Dealt(first, order) => first + order.at(position),
            Self::Listed(people, _) => people[position as usize],
        }
    }

    #[inline]
    fn position_of(&self, person: Person) -> Option<u32> {
        match self {
            Self::Plain(people) => people.contains(&person).then(|| person - people.start),
            Self::Dealt(first, order) => person
                .checked_sub(*first)
                .filter(|&number| number < order.size())
                .map(|number| order.position_of(number)),
            Self::Listed(people, positions) => {
                Some(positions[person as usize]).filter(|&at| (at as usize) < people.len())
            }
        }
    }
}

/// Places of one size, one after another.
struct Stretch {
    first_place: u32,
    first_position: u32,
    size: u32,
}

pub struct Line {
    order: Order,
    stretches: Vec<Stretch>,
    places: u32,
}

/// So many places of nearly equal size, as each size and how many have it.
pub fn evenly(people: u32, places: u32) -> [(u32, u32); 2] {
    let (size, larger) = (people / places.max(1), people % places.max(1));
    [(size + 1, larger), (size, places - larger)]
}

impl Line {
    /// `sizes` gives each size in turn, and how many places have it.
    pub fn new(order: Order, sizes: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let (mut stretches, mut places, mut positions) = (Vec::new(), 0, 0);
        for (size, count) in sizes.into_iter().filter(|&(_, count)| count > 0) {
            stretches.push(Stretch { first_place: places, first_position: positions, size });
            (places, positions) = (places + count, positions + size * count);
        }
        Self { order, stretches, places }
    }

    #[inline]
    fn place_of(&self, person: Person) -> Option<u32> {
        let position = self.order.position_of(person)?;
        let stretch = &self.stretches
            [self.stretches.partition_point(|one| one.first_position <= position) - 1];
        Some(stretch.first_place + (position - stretch.first_position) / stretch.size)
    }

    #[inline]
    fn positions(&self, place: u32) -> Range<u32> {
        let stretch =
            &self.stretches[self.stretches.partition_point(|one| one.first_place <= place) - 1];
        let first = stretch.first_position + (place - stretch.first_place) * stretch.size;
        first..first + stretch.size
    }
}

pub struct Cliques {
    /// Each has the same number of places.
    pub lines: Vec<Line>,
    /// Whether they can be shut, which a home cannot.
    pub are_places: bool,
}

impl Cliques {
    pub fn places(&self) -> u32 {
        self.lines[0].places
    }

    #[inline]
    pub fn size_of(&self, place: u32) -> u32 {
        self.lines.iter().map(|line| line.positions(place).len() as u32).sum()
    }

    #[inline]
    fn place(&self, person: Person) -> Option<u32> {
        self.lines.iter().find_map(|line| line.place_of(person))
    }

    pub fn people_in(&self, place: u32) -> impl Iterator<Item = Person> {
        self.lines
            .iter()
            .flat_map(move |line| line.positions(place).map(|position| line.order.at(position)))
    }

    fn member(&self, place: u32, mut index: u32) -> Person {
        for line in &self.lines {
            let positions = line.positions(place);
            match index.checked_sub(positions.len() as u32) {
                Some(further) => index = further,
                None => return line.order.at(positions.start + index),
            }
        }
        unreachable!("the index is below the place's size")
    }
}

impl Graph for Cliques {
    #[inline]
    fn degree(&self, node: u32) -> u32 {
        self.place(node).map_or(0, |place| self.size_of(place) - 1)
    }

    /// The last member stands in for the node itself.
    fn neighbour(&self, node: u32, index: u32) -> u32 {
        let place = self.place(node).unwrap_or_default();
        match self.member(place, index) {
            other if other == node => self.member(place, self.size_of(place) - 1),
            other => other,
        }
    }

    fn neighbours(&self, node: u32, found: &mut Vec<u32>) {
        if let Some(place) = self.place(node) {
            found.extend(self.people_in(place).filter(|&other| other != node));
        }
    }

    fn place_of(&self, node: u32) -> Option<u32> {
        self.are_places.then(|| self.place(node))?
    }

    fn members(&self, place: u32, found: &mut Vec<u32>) {
        found.extend(self.people_in(place));
    }
}
