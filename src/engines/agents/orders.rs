//! Orders to stay away from everyone.

use super::world::World;
use crate::random::{DayTable, Key};
use crate::scenario::{Confinement, Day, Person};

pub struct OrderRules {
    days: DayTable,
    pub adherence: f64,
    pub restart: bool,
}

/// `key` is always that of the one order.
impl OrderRules {
    pub fn new(spec: &Confinement) -> Self {
        Self {
            days: DayTable::new(spec.days),
            adherence: spec.adherence.get(),
            restart: spec.restart,
        }
    }

    #[inline]
    pub fn last_day(&self, today: Day, key: Key) -> Day {
        today + self.days.draw(key.with(0))
    }

    /// Whether an obeyed order can add to the person's confinement.
    #[inline]
    pub fn can_lengthen(&self, world: &World, person: Person) -> bool {
        self.restart || !world.is_confined(person)
    }
}

#[inline]
pub fn obeys(world: &World, person: Person, adherence: f64, key: Key) -> bool {
    let chance = adherence * world.adherence_of(person);
    chance == 1.0 || key.with(1).happens(chance)
}
