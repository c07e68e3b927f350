//! The `places` layer: everyone picks a place each day and meets all who are there.
//!
//! A day's choices are a random order of everyone, cut into stretches of multinomial lengths.
//! That has the law of independent choices, and lists a place's visitors without asking everyone.
//! The cuts are found by binomial halving, only where someone looks.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::attempts::Dice;
use super::day_cache::DayCache;
use super::layer::{Attempt, Caching, Layer, Sources, Visit};
use crate::random::{Key, Lineup, Permutation, Weighted, binomial};
use crate::scenario::{Day, Person};

/// For each day, from the first halving down.
const MOST_CUTS_KEPT: u32 = 4096;
const MOST_CUTS_FOR_ONE_USE: u32 = 256;
const UNKNOWN: u32 = u32::MAX;

pub struct Places<'a> {
    popularity: &'a Weighted,
    size: u32,
    order_key: Key,
    cut_key: Key,
    dice_key: Key,
    days: DayCache<Choices<'a>>,
}

/// Where everyone goes on one day.
struct Choices<'a> {
    popularity: &'a Weighted,
    size: u32,
    order: Lineup,
    cut_key: Key,
    /// The halves of cut i are cut by 2i and 2i + 1.
    cuts: Vec<AtomicU32>,
}

impl<'a> Places<'a> {
    pub fn new(popularity: &'a Weighted, size: u32, key: Key, caching: Caching) -> Self {
        let (order_key, cut_key, dice_key) =
            (key.named("order"), key.named("cuts"), key.named("dice"));
        Self {
            popularity,
            size,
            order_key,
            cut_key,
            dice_key,
            days: DayCache::new(
                caching,
                size.saturating_add(popularity.choices().min(MOST_CUTS_KEPT)),
            ),
        }
    }

    fn on(&self, day: Day) -> Arc<Choices<'a>> {
        let most = if self.days.is_kept() { MOST_CUTS_KEPT } else { MOST_CUTS_FOR_ONE_USE };
        let cuts = self.popularity.choices().min(most).next_power_of_two();
        self.days.get_or(day, || Choices {
            popularity: self.popularity,
            size: self.size,
            order: Lineup::new(Permutation::new(self.order_key.with(day), self.size)),
            cut_key: self.cut_key.with(day),
            cuts: (0..cuts).map(|_| AtomicU32::new(UNKNOWN)).collect(),
        })
    }
}

impl Choices<'_> {
    /// Halves the places until one is left, and returns it with its visitors' positions.
    /// `is_left` is given the middle place and the position where it starts.
    #[inline]
    fn descend(&self, is_left: impl Fn(u32, u32) -> bool) -> (u32, Range<u32>) {
        let (mut places, mut positions) = (0..self.popularity.choices(), 0..self.size);
        let mut node = 1;
        while places.len() > 1 && !positions.is_empty() {
            let middle = places.start.midpoint(places.end);
            let cut = match self.cuts.get(node).map_or(UNKNOWN, |cut| cut.load(Relaxed)) {
                UNKNOWN => self.cut(node, places.clone(), positions.clone()),
                known => known,
            };
            (places, positions, node) = std::hint::select_unpredictable(
                is_left(middle, cut),
                (places.start..middle, positions.start..cut, 2 * node),
                (middle..places.end, cut..positions.end, 2 * node + 1),
            );
        }
        (places.start, positions)
    }

    #[inline(never)]
    fn cut(&self, node: usize, places: Range<u32>, positions: Range<u32>) -> u32 {
        let middle = places.start.midpoint(places.end);
        let left = self.popularity.chance_between(places.start, middle)
            / self.popularity.chance_between(places.start, places.end);
        let cut =
            positions.start + binomial(self.cut_key.with(middle), positions.len() as u32, left);
        if let Some(kept) = self.cuts.get(node) {
            kept.store(cut, Relaxed);
        }
        cut
    }

    /// The person's position, their place, and its visitors' positions.
    #[inline]
    fn of(&self, person: Person) -> (u32, u32, Range<u32>) {
        let own = self.order.position_of(person);
        let (place, present) = self.descend(|_, cut| own < cut);
        (own, place, present)
    }
}

impl Layer for Places<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (choices, dice) = (self.on(day), Dice::new(self.dice_key.with(day)));
        for (source, &person) in (0..).zip(sources.people) {
            let ((own, _, present), chance) =
                (choices.of(person), sources.chance(source, transmission));
            dice.pick(person, present.len() as u32 - 1, chance, |index| {
                let position = present.start + index;
                let target = choices.order.at(position + u32::from(position >= own));
                found.push(Attempt { source, target });
            });
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let choices = self.on(day);
        let (own, _, present) = choices.of(person);
        choices.order.append_others(present, own, found);
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        found.push(Visit { place: self.on(day).of(person).1, day });
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        let choices = self.on(visit.day);
        choices.order.append(choices.descend(|middle, _| visit.place < middle).1, found);
    }
}
