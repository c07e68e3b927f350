//! Draws successful transmissions directly, in place of one coin for every contact.
//!
//! Each person has, each day, a Poisson process of "sparks" along an axis of hazard. A source's
//! sparks below its total hazard are its successes. Most days have none, and the first spark
//! comes from a vectorised coin, so most sources are dismissed sixteen at a time. Sparks do not
//! depend on the chance of transmission: raising it only adds successes.

use crate::random::{Coins, Key};
use crate::scenario::Person;

/// Covers the rounding of the single-precision sieve; `Sparks` then decides exactly.
const SIEVE_MARGIN: f64 = 1.001;
/// Beyond this hazard, its exponential would come near underflow.
const GREATEST_HAZARD: f64 = 500.0;
/// Above this chance, and one success a day, a coin for each contact is the cheaper way.
const DENSE_CHANCE: f64 = 0.05;

/// The draws of one layer on one day.
#[derive(Clone, Copy)]
pub struct Dice {
    first: Coins,
    later: Key,
}

impl Dice {
    #[inline]
    pub fn new(key: Key) -> Self {
        Self { first: Coins::new(key), later: key }
    }

    /// The indexes of all who may have a spark, given at most `weights[i] * scale` expected successes.
    pub fn sieve(&self, people: &[Person], weights: &[f32], scale: f64) -> Vec<u32> {
        let mut passed = Vec::new();
        self.first.select(people, weights, (scale * SIEVE_MARGIN) as f32, &mut passed);
        passed
    }

    #[inline]
    pub fn sparks(&self, person: Person) -> Sparks {
        Sparks { survival: 1.0 - self.first.unit(person), key: self.later.with(person), rank: 0 }
    }

    /// Reports each person whose spark of the given rank, from 0, has a survival above `floor`.
    /// People go in step, several at a time, which compiles to vector instructions.
    #[inline(always)]
    pub fn find_sparks(
        &self,
        people: &[Person],
        ranks: &[u32],
        floor: f64,
        found: &mut impl FnMut(Person, f64),
    ) {
        const LANES: usize = 16;
        for (people, ranks) in people.chunks(LANES).zip(ranks.chunks(LANES)) {
            let (mut ids, mut wanted) = ([0; LANES], [0; LANES]);
            ids[..people.len()].copy_from_slice(people);
            wanted[..ranks.len()].copy_from_slice(ranks);
            let (mut survivals, mut keys) = ([0.0; LANES], [self.later; LANES]);
            for lane in 0..LANES {
                survivals[lane] = 1.0 - self.first.unit(ids[lane]);
                keys[lane] = self.later.with(ids[lane]);
            }
            for rank in 0u32.. {
                let mut unsettled = 0u64;
                for lane in 0..LANES {
                    let gap = gap_factor(keys[lane].with(rank));
                    survivals[lane] *= if rank < wanted[lane] { gap } else { 1.0 };
                    unsettled += u64::from((rank + 1 < wanted[lane]) & (survivals[lane] > floor));
                }
                if unsettled == 0 {
                    break;
                }
            }
            people
                .iter()
                .zip(survivals)
                .filter(|(_, survival)| *survival > floor)
                .for_each(|(&person, survival)| found(person, survival));
        }
    }

    /// Picks each of `count` contacts with the given chance, some perhaps twice.
    #[inline]
    pub fn pick(
        &self,
        person: Person,
        count: u32,
        chance: &Contagion,
        mut picked: impl FnMut(u32),
    ) {
        let hazard = chance.hazard * f64::from(count);
        let dense = chance.each > DENSE_CHANCE && chance.each * f64::from(count) >= 1.0;
        if dense || hazard > GREATEST_HAZARD {
            let coins = Coins::new(self.later.with(person));
            (0..count).filter(|&index| coins.unit(index) < chance.each).for_each(picked);
        } else if count > 0 {
            let floor = libm::exp(-hazard);
            let mut sparks = self.sparks(person);
            while sparks.survival > floor {
                picked(((u64::from(sparks.advance()) * u64::from(count)) >> 32) as u32);
            }
        }
    }
}

/// Knuth's product of uniforms: a spark at hazard h has `survival` exp(-h), with no logarithm taken.
pub struct Sparks {
    pub survival: f64,
    key: Key,
    rank: u32,
}

impl Sparks {
    /// Moves to the next spark, and returns random bits that belong to the one left behind.
    #[inline]
    pub fn advance(&mut self) -> u32 {
        let draw = self.key.with(self.rank);
        self.rank += 1;
        self.survival *= gap_factor(draw);
        draw.halves().1
    }
}

/// Uniform on (0, 1).
#[inline(always)]
fn gap_factor(draw: Key) -> f64 {
    (f64::from(draw.halves().0) + 0.5) / 4_294_967_296.0
}

/// One source's chance per contact. It keeps its logarithm, since sources are mostly alike.
#[derive(Default)]
pub struct Contagion {
    each: f64,
    hazard: f64,
}

impl Contagion {
    #[inline]
    pub fn set(&mut self, transmission: f64, infectiousness: f32) -> &Self {
        let each = (transmission * f64::from(infectiousness)).min(1.0);
        if each != self.each {
            *self = Self { each, hazard: -libm::log1p(-each) };
        }
        self
    }
}
