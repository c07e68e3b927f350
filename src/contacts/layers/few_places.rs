//! A `places` layer so small that each day's choices are simply listed.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8, u8x32, u32x8};

use super::attempts::Dice;
use super::day_cache::DayCache;
use super::layer::{Attempt, Caching, Layer, Sources, Visit};
use crate::random::{Coins, Key, Weighted, vector_level};
use crate::scenario::{Day, Person};

const MOST_PEOPLE: u32 = 2048;
const MOST_PLACES: usize = 64;
/// People are dealt with this many at a time.
const WORD: usize = 64;
const DRAWS: f64 = (1u64 << 31) as f64;

pub struct FewPlaces<'a> {
    popularity: &'a Weighted,
    size: u32,
    choice_key: Key,
    dice_key: Key,
    days: DayCache<Choices>,
}

/// Where everyone goes on one day.
struct Choices {
    places: Vec<u8>,
    /// Those of each place in turn.
    visitors: Vec<u16>,
    starts: [u16; MOST_PLACES + 1],
}

impl<'a> FewPlaces<'a> {
    pub fn suits(popularity: &Weighted, size: u32) -> bool {
        size <= MOST_PEOPLE && popularity.choices() as usize <= MOST_PLACES
    }

    pub fn new(popularity: &'a Weighted, size: u32, key: Key, caching: Caching) -> Self {
        let (choice_key, dice_key) = (key.named("choices"), key.named("dice"));
        let days = DayCache::new(caching, size + MOST_PLACES as u32);
        Self { popularity, size, choice_key, dice_key, days }
    }

    fn on(&self, day: Day) -> Arc<Choices> {
        let choose = || dispatch!(vector_level(), simd => self.choose(simd, day));
        self.days.get_or(day, choose)
    }

    #[inline(always)]
    fn choose<S: Simd>(&self, simd: S, day: Day) -> Choices {
        let (coins, size) = (Coins::new(self.choice_key.with(day)), self.size as usize);
        // Each bar that someone's draw passes takes them one place on.
        let mut bars = [0; MOST_PLACES];
        let bars = &mut bars[..self.popularity.choices() as usize - 1];
        for (place, bar) in (1..).zip(&mut *bars) {
            *bar = ((self.popularity.chance_between(0, place) * DRAWS + 0.5) as i64 - 1) as i32;
        }
        let mut places = vec![0; size.next_multiple_of(WORD)];
        let (lanes, none) = (u32x8::from_fn(simd, |lane| lane as u32), u32x8::splat(simd, 0));
        for (first, places) in (0..).step_by(32).zip(places.as_chunks_mut::<32>().0) {
            let (mut draws, mut passed) = ([none.bitcast::<i32x8<S>>(); 4], [none; 4]);
            for (part, draws) in (0..).zip(&mut draws) {
                *draws = coins.bits_of(lanes + (first + 8 * part)).bitcast();
            }
            for &bar in &*bars {
                for part in 0..4 {
                    passed[part] -= draws[part].simd_gt(bar).select(!none, none);
                }
            }
            passed[0].narrow(passed[1]).narrow(passed[2].narrow(passed[3])).store_slice(places);
        }
        places[size..].fill(u8::MAX);
        Choices::sorted(simd, places, bars.len() + 1)
    }
}

impl Choices {
    /// Place by place. To file each person in turn would keep the processor waiting on its last step.
    #[inline(always)]
    fn sorted<S: Simd>(simd: S, places: Vec<u8>, count: usize) -> Self {
        const AT_ONCE: usize = 10;
        let (mut visitors, mut starts) = (vec![0; places.len() + AT_ONCE], [0; MOST_PLACES + 1]);
        let mut end = 0;
        for place in 0..count {
            for (first, some) in (0u16..).step_by(WORD).zip(places.as_chunks::<WORD>().0) {
                let mut present = 0;
                for half in [0, 32] {
                    let some = u8x32::from_slice(simd, &some[half..half + 32]);
                    present |= some.simd_eq(place as u8).to_bitmask() << half;
                }
                let mut next = end;
                end += present.count_ones() as usize;
                // Any that are written past the end are soon written over.
                while present != 0 {
                    for visitor in &mut visitors[next..next + AT_ONCE] {
                        *visitor = first + present.trailing_zeros() as u16;
                        present &= present.wrapping_sub(1);
                    }
                    next += AT_ONCE;
                }
            }
            starts[place + 1] = end as u16;
        }
        Self { places, visitors, starts }
    }

    #[inline]
    fn at(&self, place: usize) -> &[u16] {
        &self.visitors[self.starts[place].into()..self.starts[place + 1].into()]
    }

    /// With the person among them.
    #[inline]
    fn company_of(&self, person: Person) -> &[u16] {
        self.at(self.places[person as usize].into())
    }
}

impl Layer for FewPlaces<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (choices, dice) = (self.on(day), Dice::new(self.dice_key.with(day)));
        let others =
            |source: u32| choices.company_of(sources.people[source as usize]).len() as u32 - 1;
        dice.pick_each(sources, transmission, others, |source, index| {
            let person = sources.people[source as usize];
            let company = choices.company_of(person);
            let is_past = Person::from(company[index as usize]) >= person;
            let target = company[index as usize + usize::from(is_past)].into();
            found.push(Attempt { source, target });
        });
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let choices = self.on(day);
        let company = choices.company_of(person);
        let own = company.partition_point(|&other| Person::from(other) < person);
        for part in [&company[..own], &company[own + 1..]] {
            found.extend(part.iter().map(|&other| Person::from(other)));
        }
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        found.push(Visit { place: self.on(day).places[person as usize].into(), day });
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        let choices = self.on(visit.day);
        found.extend(choices.at(visit.place as usize).iter().map(|&person| Person::from(person)));
    }
}
