//! A `places` layer with one place, where everyone meets every day.

use super::attempts::{Dice, chance_of_none, landing, needs_coins};
use super::layer::{Attempt, Layer, Sources, Visit};
use crate::random::{Key, vectorised};
use crate::scenario::{Day, Person};

const LANES: usize = 16;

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
        let others = self.size - 1;
        // Most sources are as infectious as the one before.
        let mut known = (0.0, 1.0);
        for (first, people) in (0..).step_by(LANES).zip(sources.people.chunks(LANES)) {
            let mut meet = |lane: usize, other: u32| {
                let target = other + u32::from(other >= people[lane]);
                found.push(Attempt { source: first + lane as u32, target });
            };
            let (mut ids, mut floors) = ([0; LANES], [1.0; LANES]);
            for (lane, &person) in people.iter().enumerate() {
                let chance = sources.chance(first + lane as u32, transmission);
                if needs_coins(chance, others) {
                    dice.pick(person, others, chance, |other| meet(lane, other));
                    continue;
                }
                if known.0 != chance {
                    known = (chance, chance_of_none(chance, others));
                }
                (ids[lane], floors[lane]) = (person, known.1);
            }
            vectorised(
                #[inline(always)]
                || dice.few_sparks(&ids, &floors, |lane, bits| meet(lane, landing(bits, others))),
            );
        }
    }

    fn partners(&self, person: Person, _day: Day, found: &mut Vec<Person>) {
        found.extend((0..person).chain(person + 1..self.size));
    }

    fn has_fixed_partners(&self) -> bool {
        true
    }

    fn visits(&self, _person: Person, day: Day, found: &mut Vec<Visit>) {
        found.push(Visit { place: 0, day });
    }

    fn visitors(&self, _visit: Visit, found: &mut Vec<Person>) {
        found.extend(0..self.size);
    }
}
