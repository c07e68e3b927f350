//! The `random` layer: fresh partners every day, at a cost that does not depend on the population.
//!
//! Each person draws a daily lot, which says how many contacts they start: a Poisson number, half
//! the mean. The k-th goes through slot `lot + k` (see `slots`). Inverting every slot finds who
//! chose a given person.
//!
//! For a chance of transmission p up to 1/2, a source infects only through the contacts that they
//! start, each with chance 2p. Beyond that, those that others start infect with chance 2p - 1.

use std::sync::{Arc, OnceLock};

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, i32x8, i32x16, u32x8, u32x16};

use super::layer::{Attempt, Layer, Sources};
use super::slots::{Bijections, LANES, Slots, WIDE_LANES};
use crate::random::{Coins, Key, nth_bits, vector_level};
use crate::scenario::{Day, Person};

/// Slots for each mean contact. The variance of a day's contacts is then at least 96% of the mean.
const SLOTS_PER_CONTACT: f64 = 8.0;
/// Slots are inverted this many at a time, and there are never fewer.
const BLOCK: usize = 64;
const LOTS: f64 = (1u64 << 31) as f64;
/// How many values `nth_bits` has.
const COINS: f32 = (1 << 30) as f32;
/// Sources are dealt with in this many vectors at a time.
const PARTS: usize = 2;
const SOURCES: usize = PARTS * LANES;
/// The counts at these quantiles bound each lot's own, closely enough to dismiss most slots.
const STEPS: [f64; 2] = [0.75, 0.99];

/// What all runs share.
#[derive(Clone)]
pub struct MixingTables {
    size: u32,
    /// The mean contacts that one person starts, raised to make up for those with oneself.
    started: f64,
    slots: u32,
    key: Key,
    /// Found when first needed: not every engine does.
    law: OnceLock<Law>,
}

#[derive(Clone)]
struct Law {
    slots: Arc<Slots>,
    /// Someone starts more than k contacts if their lot is above entry k. The last ones are never passed.
    bars: Vec<i32>,
    /// The bound on the count for the lowest lots, and what passing some bars adds to it.
    least_bound: i32,
    steps: [(i32, i32); STEPS.len()],
}

impl MixingTables {
    pub fn new(key: Key, size: u32, per_day: f64) -> Self {
        let mean = if size > 1 { per_day * f64::from(size) / f64::from(size - 1) } else { 0.0 };
        let slots = ((mean * SLOTS_PER_CONTACT) as u32).next_power_of_two().max(BLOCK as u32);
        Self { size, started: mean / 2.0, slots, key, law: OnceLock::new() }
    }

    #[cold]
    fn find_law(&self) -> Law {
        let (mut chance, mut at_most, mut bars) = (libm::exp(-self.started), 0.0, Vec::new());
        while bars.last() != Some(&i32::MAX) {
            at_most += chance;
            bars.push(((at_most * LOTS).round() - 1.0) as i32);
            chance *= self.started / bars.len() as f64;
        }
        let count_at = |share: f64| bars.partition_point(|&bar| f64::from(bar) < share * LOTS);
        let most = bars.len() - 1;
        let count = |step: usize| STEPS.get(step).map_or(most, |&share| count_at(share));
        let step = |step| (bars[count(step)], (count(step + 1) - count(step)) as i32);
        let (least_bound, steps) = (count(0) as i32, std::array::from_fn(step));
        bars.resize(self.slots as usize, i32::MAX);
        Law { slots: Slots::new(self.key, self.size, self.slots), bars, least_bound, steps }
    }
}

pub struct Mixing<'a> {
    tables: &'a MixingTables,
    key: Key,
}

/// One day of the layer.
struct Today<'a> {
    last_slot: u32,
    law: &'a Law,
    bijections: Bijections<'a>,
    lots: Coins,
    key: Key,
}

impl<'a> Mixing<'a> {
    pub fn new(tables: &'a MixingTables, key: Key) -> Self {
        Self { tables, key }
    }

    #[inline(always)]
    fn on(&self, day: Day) -> Today<'a> {
        let (tables, key) = (self.tables, self.key.with(day));
        let law = tables.law.get_or_init(|| tables.find_law());
        let bijections = law.slots.on(key.with(0));
        Today { last_slot: tables.slots - 1, law, bijections, lots: Coins::new(key), key }
    }
}

impl Today<'_> {
    /// Appends those with whom the person starts a contact. True if they may be among them.
    #[inline(always)]
    fn started_by<S: Simd>(&self, simd: S, person: Person, found: &mut Vec<Person>) -> bool {
        let (lot, mut meets_self) = (self.lots.bits(person), false);
        for (rank, bars) in (0..).step_by(LANES).zip(self.law.bars.as_chunks::<LANES>().0) {
            let first = (lot + rank) & self.last_slot;
            let targets = if first + LANES as u32 <= self.last_slot {
                self.bijections.follow_each(simd, first, person)
            } else {
                u32x8::load_array(simd, self.follow_past_the_end(first, person))
            };
            let count =
                i32x8::load_array_ref(simd, bars).simd_lt(lot as i32).to_bitmask().count_ones();
            meets_self |= targets.simd_eq(person).any_true();
            found.extend_from_slice(&targets.to_array());
            found.truncate(found.len() - LANES + count as usize);
            if count < LANES as u32 {
                break;
            }
        }
        meets_self
    }

    #[inline(never)]
    fn follow_past_the_end(&self, first: u32, person: Person) -> [Person; LANES] {
        std::array::from_fn(|lane| {
            self.bijections.follow((first + lane as u32) & self.last_slot, person)
        })
    }

    /// Shows `found` some who may start a contact with the person, the slot, and whether they do.
    #[inline(always)]
    fn started_with<S: Simd>(
        &self,
        simd: S,
        person: Person,
        mut found: impl FnMut(Person, u32, bool),
    ) {
        let Law { bars, least_bound, steps, .. } = self.law;
        let (lanes, none) = (u32x16::from_fn(simd, |lane| lane as u32), i32x16::splat(simd, 0));
        for block in (0..=self.last_slot).step_by(BLOCK) {
            let (mut starters, mut lots, mut possible) = ([0; BLOCK], [0; BLOCK], 0u64);
            for start in (0..BLOCK).step_by(WIDE_LANES) {
                let first = block + start as u32;
                let people = self.bijections.invert_each(simd, first, person);
                let drawn = self.lots.bits_of_sixteen(people);
                let ranks: i32x16<S> = ((lanes + first - drawn) & self.last_slot).bitcast();
                let mut bounds = none + *least_bound;
                for &(bar, more) in steps {
                    bounds += drawn.bitcast::<i32x16<S>>().simd_gt(bar).select(none + more, none);
                }
                possible |= ranks.simd_lt(bounds).to_bitmask() << start;
                people.store_slice(&mut starters[start..][..WIDE_LANES]);
                drawn.store_slice(&mut lots[start..][..WIDE_LANES]);
            }
            while possible != 0 {
                let index = possible.trailing_zeros() as usize % BLOCK;
                let (lot, slot) = (lots[index], block + index as u32);
                let rank = slot.wrapping_sub(lot) & self.last_slot;
                found(starters[index], slot, lot as i32 > bars[rank as usize]);
                possible &= possible - 1;
            }
        }
    }

    #[inline(always)]
    fn partners<S: Simd>(&self, simd: S, person: Person, found: &mut Vec<Person>) {
        let before = found.len();
        let mut meets_self = self.started_by(simd, person, found);
        self.started_with(
            simd,
            person,
            #[inline(always)]
            |starter, _, meets| {
                meets_self |= starter == person;
                found.push(starter);
                found.truncate(found.len() - usize::from(!meets));
            },
        );
        if meets_self {
            found.extract_if(before.., |other| *other == person).for_each(drop);
        }
    }

    /// Through the contacts that the sources start.
    #[inline(always)]
    fn own_attempts<S: Simd>(
        &self,
        simd: S,
        sources: Sources,
        transmission: f64,
        found: &mut Vec<Attempt>,
    ) {
        let (coins, scale) = (Coins::new(self.key.with(1)), 2.0 * transmission as f32 * COINS);
        let none = i32x8::splat(simd, 0);
        let chunks = sources.people.chunks(SOURCES).zip(sources.infectiousness.chunks(SOURCES));
        for (first_source, (people, factors)) in (0..).step_by(SOURCES).zip(chunks) {
            let (people, factors) = (padded(people), padded(factors));
            let (mut lots, mut limits) = ([none; PARTS], [none; PARTS]);
            let mut seeds = [none.bitcast(); PARTS];
            for part in 0..PARTS {
                let ids = u32x8::from_slice(simd, &people[part * LANES..][..LANES]);
                let factors = f32x8::from_slice(simd, &factors[part * LANES..][..LANES]);
                limits[part] = ((factors * scale).min(COINS) + 0.5).to_int();
                lots[part] =
                    limits[part].simd_gt(0).select(self.lots.bits_of(ids).bitcast(), none - 1);
                seeds[part] = coins.bits_of(ids);
            }
            let highest = lots.into_iter().fold(none - 1, i32x8::max).reduce_max();
            let words = (0..).step_by(32).zip(self.law.bars.as_chunks::<32>().0);
            for (first_rank, bars) in words.take_while(|(_, bars)| highest > bars[0]) {
                // For each source, a bit for each of these ranks whose contact infects.
                let (mut hits, mut bit) = ([none; PARTS], none + 1);
                for (rank, &bar) in (first_rank..).zip(bars).take_while(|(_, bar)| highest > **bar)
                {
                    for part in 0..PARTS {
                        let infects = lots[part].simd_gt(bar)
                            & nth_bits(seeds[part], rank).simd_lt(limits[part]);
                        hits[part] |= infects.select(bit, none);
                    }
                    bit += bit;
                }
                let (mut all_hits, mut all_lots, mut lanes) = ([0; SOURCES], [0; SOURCES], 0);
                for part in 0..PARTS {
                    hits[part].store_slice(&mut all_hits[part * LANES..][..LANES]);
                    lots[part].store_slice(&mut all_lots[part * LANES..][..LANES]);
                    lanes |= hits[part].simd_ne(0).to_bitmask() << (part * LANES);
                }
                while lanes != 0 {
                    let lane = lanes.trailing_zeros() as usize % SOURCES;
                    let slot = all_lots[lane] as u32 + first_rank + all_hits[lane].trailing_zeros();
                    let target = self.bijections.follow(slot & self.last_slot, people[lane]);
                    if target != people[lane] {
                        found.push(Attempt { source: first_source + lane as u32, target });
                    }
                    all_hits[lane] &= all_hits[lane].wrapping_sub(1);
                    lanes &= !(u64::from(all_hits[lane] == 0) << lane);
                }
            }
        }
    }
}

#[inline(always)]
fn padded<T: Copy + Default>(items: &[T]) -> [T; SOURCES] {
    items.try_into().unwrap_or_else(|_| {
        let mut all = [T::default(); SOURCES];
        all[..items.len()].copy_from_slice(items);
        all
    })
}

impl Layer for Mixing<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let today = self.on(day);
        dispatch!(vector_level(), simd => today.own_attempts(simd, sources, transmission, found));
        if transmission * f64::from(sources.greatest) <= 0.5 {
            return;
        }
        for (source, &person) in (0..).zip(sources.people) {
            let chance = 2.0 * sources.chance(source, transmission) - 1.0;
            if chance > 0.0 {
                let coins = Coins::new(today.key.with(2).with(person));
                let infect = |target, slot, meets: bool| {
                    if meets && target != person && coins.happens(slot, chance) {
                        found.push(Attempt { source, target });
                    }
                };
                dispatch!(vector_level(), simd => today.started_with(simd, person, infect));
            }
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        dispatch!(vector_level(), simd => self.on(day).partners(simd, person, found));
    }
}
