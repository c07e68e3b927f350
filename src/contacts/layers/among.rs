//! A layer that only some groups are in.

use super::layer::{Attempt, Layer, Sources, Visit};
use crate::contacts::people::roster::Selection;
use crate::recycled::List;
use crate::scenario::{Day, Person};

pub struct Among<'a> {
    pub members: Selection<'a>,
    /// It knows the members by their numbers.
    pub inner: Box<dyn Layer + 'a>,
}

impl Among<'_> {
    fn as_people(&self, found: &mut Vec<Person>, find: impl FnOnce(&mut Vec<u32>)) {
        let before = found.len();
        find(found);
        self.members.replace(&mut found[before..]);
    }
}

impl Layer for Among<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (mut people, mut count) = (List::from_iter(sources.people.iter().copied()), 0);
        let mut indexes = List::from_iter(0..people.len() as u32);
        self.members.number_all(&mut people);
        for index in 0..people.len() {
            (people[count], indexes[count]) = (people[index], index as u32);
            count += usize::from(people[index] != u32::MAX);
        }
        people.truncate(count);
        indexes.truncate(count);
        let infectiousness: List<f32> =
            indexes.iter().map(|&index| sources.infectiousness[index as usize]).collect();
        let before = found.len();
        self.inner.attempts(
            day,
            Sources { people: &people, infectiousness: &infectiousness, ..sources },
            transmission,
            found,
        );
        for Attempt { source, target } in &mut found[before..] {
            (*source, *target) = (indexes[*source as usize], self.members.person(*target));
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        if let Some(number) = self.members.number_of(person) {
            self.as_people(found, |found| self.inner.partners(number, day, found));
        }
    }

    fn is_link_used(&self, a: Person, b: Person, day: Day) -> bool {
        self.members
            .number_of(a)
            .zip(self.members.number_of(b))
            .is_some_and(|(a, b)| self.inner.is_link_used(a, b, day))
    }

    fn class_of(&self, person: Person) -> Option<u32> {
        self.inner.class_of(self.members.number_of(person)?)
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        if let Some(number) = self.members.number_of(person) {
            self.inner.visits(number, day, found);
        }
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        self.as_people(found, |found| self.inner.visitors(visit, found));
    }
}
