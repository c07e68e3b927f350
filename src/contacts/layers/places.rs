//! The `places` layer: everyone picks a place each day and meets all who are there.
//!
//! A day's choices are a random order of everyone, cut into stretches of multinomial lengths.
//! That has the law of independent choices, and lists a place's visitors without asking everyone.
//! The cuts are found by binomial halving, only where someone looks.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::attempts::Dice;
use super::layer::{Attempt, Layer, Sources, Visit};
use crate::random::{Key, Permutation, Weighted, binomial};
use crate::scenario::{Day, Person};

/// The cuts are pure functions, so forgetting them costs only time.
const MOST_REMEMBERED_CUTS: usize = 1 << 20;

pub struct Places<'a> {
    popularity: &'a Weighted,
    size: u32,
    order_key: Key,
    cut_key: Key,
    dice_key: Key,
    /// By day and place: the position at which that place's visitors start.
    cuts: Mutex<FxHashMap<(Day, u32), u32>>,
}

impl<'a> Places<'a> {
    pub fn new(popularity: &'a Weighted, size: u32, key: Key) -> Self {
        let [order_key, cut_key, dice_key] =
            ["order", "cuts", "dice"].map(|purpose| key.named(purpose));
        Self { popularity, size, order_key, cut_key, dice_key, cuts: Mutex::default() }
    }

    fn order(&self, day: Day) -> Permutation {
        let order = Permutation::new(self.order_key.with(day), self.size);
        // With one place, any order will do.
        if self.popularity.choices() == 1 { order.unshuffled() } else { order }
    }

    /// Halves the places until one is left, and returns it with its visitors' positions.
    /// `is_left` is given the middle place and the position where it starts.
    fn descend(&self, day: Day, is_left: impl Fn(u32, u32) -> bool) -> (u32, Range<u32>) {
        let mut cuts = self.cuts.lock().unwrap_or_else(PoisonError::into_inner);
        if cuts.len() > MOST_REMEMBERED_CUTS {
            cuts.clear();
        }
        let (mut places, mut positions) = (0..self.popularity.choices(), 0..self.size);
        while places.len() > 1 && !positions.is_empty() {
            let middle = places.start.midpoint(places.end);
            let cut = *cuts.entry((day, middle)).or_insert_with(|| {
                let left = self.popularity.chance_between(places.start, middle)
                    / self.popularity.chance_between(places.start, places.end);
                positions.start
                    + binomial(self.cut_key.with(day).with(middle), positions.len() as u32, left)
            });
            if is_left(middle, cut) {
                (places.end, positions.end) = (middle, cut);
            } else {
                (places.start, positions.start) = (middle, cut);
            }
        }
        (places.start, positions)
    }

    fn place_at(&self, day: Day, position: u32) -> (u32, Range<u32>) {
        if self.popularity.choices() == 1 {
            return (0, 0..self.size);
        }
        self.descend(day, |_, cut| position < cut)
    }
}

impl Layer for Places<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (order, dice) = (self.order(day), Dice::new(self.dice_key.with(day)));

        for (source, &person) in (0..).zip(sources.people) {
            let own = order.position_of(person);
            let (_, present) = self.place_at(day, own);
            dice.pick(
                person,
                present.len() as u32 - 1,
                sources.chance(source, transmission),
                |index| {
                    let position = present.start + index;
                    found.push(Attempt {
                        source,
                        target: order.at(position + u32::from(position >= own)),
                    });
                },
            );
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let order = self.order(day);
        let own = order.position_of(person);
        found.extend(
            self.place_at(day, own)
                .1
                .filter(|&position| position != own)
                .map(|position| order.at(position)),
        );
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        found.push(Visit { place: self.place_at(day, self.order(day).position_of(person)).0, day });
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        let order = self.order(visit.day);
        found.extend(
            self.descend(visit.day, |middle, _| visit.place < middle)
                .1
                .map(|position| order.at(position)),
        );
    }
}
