//! A `places` layer with one place, where everyone meets every day.

use super::attempts::Dice;
use super::layer::{Attempt, Layer, Sources, Visit};
use crate::random::Key;
use crate::scenario::{Day, Person};

pub struct Room {
    size: u32,
    dice_key: Key,
}

impl Room {
    pub fn new(size: u32, key: Key) -> Self {
        Self { size, dice_key: key.named("dice") }
    }
}

impl Layer for Room {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let dice = Dice::new(self.dice_key.with(day));
        let meet = |source: u32, other: u32| {
            let target = other + u32::from(other >= sources.people[source as usize]);
            found.push(Attempt { source, target });
        };
        dice.pick_each(sources, transmission, |_| self.size - 1, meet);
    }

    fn partners(&self, person: Person, _day: Day, found: &mut Vec<Person>) {
        found.extend((0..person).chain(person + 1..self.size));
    }

    fn visits(&self, _person: Person, day: Day, found: &mut Vec<Visit>) {
        found.push(Visit { place: 0, day });
    }

    fn visitors(&self, _visit: Visit, found: &mut Vec<Person>) {
        found.extend(0..self.size);
    }
}
