//! Which classes and places are shut, and which were.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::contacts::Visit;
use crate::engines::agents::calendar::Headcount;
use crate::scenario::Day;

/// A layer's index, and one of its places.
pub type Place = (usize, u32);

#[derive(Clone)]
pub struct Closures {
    spells: FxHashMap<Place, Vec<RangeInclusive<Day>>>,
    last_day: Day,
    shut: Headcount,
}

impl Closures {
    pub(super) fn new(horizon: Day) -> Self {
        Self { spells: FxHashMap::default(), last_day: 0, shut: Headcount::new(horizon) }
    }

    /// The days must start tomorrow. A closure under way is only ever lengthened.
    pub fn shut(&mut self, place: Place, days: RangeInclusive<Day>) {
        let earlier = self.spells.get(&place).and_then(|spells| spells.last());
        let days = earlier.map_or(0, |spell| spell.end() + 1).max(*days.start())..=*days.end();
        if !days.is_empty() {
            self.shut.add(*days.start(), *days.end());
            self.last_day = self.last_day.max(*days.end());
            self.spells.entry(place).or_default().push(days);
        }
    }

    pub(super) fn may_cover(&self, day: Day) -> bool {
        day <= self.last_day
    }

    pub(super) fn is_shut(&self, layer: usize, visit: Visit) -> bool {
        self.spells
            .get(&(layer, visit.place))
            .is_some_and(|spells| spells.iter().rev().any(|days| days.contains(&visit.day)))
    }

    pub(super) fn are_steady_after(&self, today: Day) -> bool {
        self.shut.is_steady_after(today)
    }

    pub(super) fn count(&mut self, today: Day) -> u32 {
        self.shut.on(today)
    }
}
