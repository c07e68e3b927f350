//! A `places` layer so small that each day's choices are simply written down.

use std::hint::select_unpredictable;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8, u8x64, u32x8};

use super::attempts::Dice;
use super::day_cache::DayCache;
use super::layer::{Attempt, Caching, Layer, Sources, Visit};
use crate::random::{Coins, Key, Weighted, vector_level, vectorised};
use crate::scenario::{Day, Person};

/// A day costs about people x (places + 4). Beyond this, `Places` is cheaper for a fit, which keeps no days.
const MOST_WORK: u64 = 15_000;
const MOST_PLACES: usize = 64;
/// People are dealt with this many at a time.
const WORD: usize = 64;
const DRAWS: f64 = (1u64 << 31) as f64;

pub struct FewPlaces {
    /// Each bar that someone's draw passes takes them one place on.
    bars: Vec<i32>,
    size: u32,
    choice_key: Key,
    dice_key: Key,
    days: DayCache<Choices>,
}

/// Where everyone goes on one day.
struct Choices {
    places: Vec<u8>,
    /// For each place in turn, a bit for each person.
    visitors: Vec<u64>,
    counts: [u16; MOST_PLACES],
}

impl FewPlaces {
    pub fn suits(popularity: &Weighted, size: u32) -> bool {
        let places = u64::from(popularity.choices());
        u64::from(size) * (places + 4) <= MOST_WORK && places <= MOST_PLACES as u64
    }

    pub fn new(popularity: &Weighted, size: u32, key: Key, caching: Caching) -> Self {
        let (choice_key, dice_key) = (key.named("choices"), key.named("dice"));
        let days = DayCache::new(caching, size + MOST_PLACES as u32);
        let bar = |place| ((popularity.chance_between(0, place) * DRAWS + 0.5) as i64 - 1) as i32;
        Self {
            bars: (1..popularity.choices()).map(bar).collect(),
            size,
            choice_key,
            dice_key,
            days,
        }
    }

    #[inline(always)]
    fn coins(&self, day: Day) -> Coins {
        Coins::new(self.choice_key.with(day))
    }

    fn on(&self, day: Day) -> Arc<Choices> {
        let choose = || dispatch!(vector_level(), simd => self.choose(simd, day));
        self.days.get_or(day, choose)
    }

    #[inline(always)]
    fn choose<S: Simd>(&self, simd: S, day: Day) -> Choices {
        let (coins, size) = (self.coins(day), self.size as usize);
        let mut places = vec![0; size.next_multiple_of(WORD)];
        let (lanes, none) = (u32x8::from_fn(simd, |lane| lane as u32), u32x8::splat(simd, 0));
        for (first, places) in (0..).step_by(32).zip(places.as_chunks_mut::<32>().0) {
            let (mut draws, mut passed) = ([none.bitcast::<i32x8<S>>(); 4], [none; 4]);
            for (part, draws) in (0..).zip(&mut draws) {
                *draws = coins.bits_of(lanes + (first + 8 * part)).bitcast();
            }
            for &bar in &self.bars {
                for part in 0..4 {
                    passed[part] -= draws[part].simd_gt(bar).select(!none, none);
                }
            }
            passed[0].narrow(passed[1]).narrow(passed[2].narrow(passed[3])).store_slice(places);
        }
        places[size..].fill(u8::MAX);
        Choices::new(simd, places, self.bars.len() + 1)
    }
}

impl Choices {
    #[inline(always)]
    fn new<S: Simd>(simd: S, places: Vec<u8>, count: usize) -> Self {
        let (words, mut counts) = (places.len() / WORD, [0; MOST_PLACES]);
        let mut visitors = vec![0; count * words];
        for (place, visitors) in visitors.chunks_exact_mut(words).enumerate() {
            for (present, some) in visitors.iter_mut().zip(places.as_chunks::<WORD>().0) {
                *present = u8x64::load_array_ref(simd, some).simd_eq(place as u8).to_bitmask();
            }
            counts[place] = visitors.iter().map(|present| present.count_ones() as u16).sum();
        }
        Self { places, visitors, counts }
    }

    #[inline(always)]
    fn place_of(&self, person: Person) -> usize {
        usize::from(self.places[person as usize]) % MOST_PLACES
    }

    /// Each word of a place's visitors, with its first person.
    #[inline(always)]
    fn at(&self, place: usize, but_for: Option<Person>) -> impl Iterator<Item = (Person, u64)> {
        let words = self.places.len() / WORD;
        let all = (0..).step_by(WORD).zip(&self.visitors[place * words..][..words]);
        all.map(move |(first, &present): (Person, _)| {
            let own = but_for.and_then(|person| 1u64.checked_shl(person.wrapping_sub(first)));
            (first, present & !own.unwrap_or(0))
        })
    }

    /// One of the others at the person's place.
    #[inline(always)]
    fn companion(&self, person: Person, mut index: u32) -> Person {
        let (mut found, mut left) = ((0, 0), 0);
        for (first, present) in self.at(self.place_of(person), Some(person)) {
            // Once passed, the index wraps far out of reach.
            let is_here = index < present.count_ones();
            (found, left) = select_unpredictable(is_here, ((first, present), index), (found, left));
            index = index.wrapping_sub(present.count_ones());
        }
        found.0 + (0..left).fold(found.1, |present, _| present & (present - 1)).trailing_zeros()
    }

    #[inline(always)]
    fn list(&self, place: usize, but_for: Option<Person>, found: &mut Vec<Person>) {
        const AT_ONCE: usize = 10;
        let mut end = found.len();
        found.resize(end + usize::from(self.counts[place]) + AT_ONCE, 0);
        for (first, mut present) in self.at(place, but_for) {
            let mut next = end;
            end += present.count_ones() as usize;
            // Writing too many, which are soon written over, costs less than a branch for each.
            while present != 0 {
                for visitor in &mut found[next..next + AT_ONCE] {
                    *visitor = first + present.trailing_zeros();
                    present &= present.wrapping_sub(1);
                }
                next += AT_ONCE;
            }
        }
        found.truncate(end);
    }
}

impl Layer for FewPlaces {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (choices, dice) = (self.on(day), Dice::new(self.dice_key.with(day)));
        let (before, person) = (found.len(), |source: u32| sources.people[source as usize]);
        let others = |source| u32::from(choices.counts[choices.place_of(person(source))]) - 1;
        dice.pick_each(sources, transmission, others, |source, target| {
            found.push(Attempt { source, target })
        });
        vectorised(
            #[inline(always)]
            || {
                for Attempt { source, target } in &mut found[before..] {
                    *target = choices.companion(person(*source), *target);
                }
            },
        );
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let choices = self.on(day);
        vectorised(
            #[inline(always)]
            || choices.list(choices.place_of(person), Some(person), found),
        );
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        let draw = self.coins(day).bits(person) as i32;
        found.push(Visit { place: self.bars.partition_point(|&bar| draw > bar) as u32, day });
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        let choices = self.on(visit.day);
        vectorised(
            #[inline(always)]
            || choices.list(visit.place as usize, None, found),
        );
    }
}
