//! People who are immune at the start: a stretch of the order that also gives the first cases.
//! They are looked up when met, never listed, and lose their immunity from one end of the stretch.

use std::ops::Range;

use crate::random::{DayTable, Key, Permutation, binomial};
use crate::scenario::{Day, Person};

#[derive(Clone)]
pub struct PriorImmunity {
    pub order: Permutation,
    pub positions: Range<u32>,
    pub key: Key,
}

impl PriorImmunity {
    #[inline(never)]
    pub fn covers(&self, person: Person) -> bool {
        self.positions.contains(&self.order.position_of(person))
    }

    /// Returns how many had their last immune day yesterday, having recovered on day 0.
    pub fn wane(&mut self, today: Day, immunity: &DayTable) -> u32 {
        let (before, through) =
            (immunity.chance_of_at_most(today - 2), immunity.chance_of_at_most(today - 1));
        let chance = if through < 1.0 { (through - before) / (1.0 - before) } else { 1.0 };
        let waned = binomial(self.key.with(today), self.positions.len() as u32, chance);
        self.positions.start += waned;
        waned
    }
}
