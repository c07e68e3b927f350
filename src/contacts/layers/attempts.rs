//! Draws successful transmissions directly, in place of one coin for every contact.
//!
//! Each person has, each day, a Poisson process of "sparks" along an axis of hazard. A source's
//! sparks below its total hazard are its successes. Most days have none, and the first spark
//! comes from a vectorised coin, so most sources are dismissed sixteen at a time. Sparks do not
//! depend on the chance of transmission: raising it only adds successes. By Knuth's product of uniforms, a
//! spark at hazard h has the "survival" exp(-h), with no logarithm taken.

use super::layer::Sources;
use crate::random::{Coins, Key, vectorised};
use crate::recycled::List;
use crate::scenario::Person;

/// Covers the rounding of the single-precision sieve; `Sparks` then decides exactly.
const SIEVE_MARGIN: f64 = 1.001;
/// Beyond this hazard, its exponential would come near underflow.
const GREATEST_HAZARD: f64 = 500.0;
/// Above this chance, and one success a day, a coin for each contact is the cheaper way.
const DENSE_CHANCE: f64 = 0.2;

/// For fewer sources than this, going in step costs more than it saves.
pub const MANY_SOURCES: usize = 32;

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
    pub fn sieve(&self, people: &[Person], weights: &[f32], scale: f64) -> List<u32> {
        let mut passed = List::with_room(people.len());
        self.first.select(people, weights, (scale * SIEVE_MARGIN) as f32, &mut passed);
        passed
    }

    /// The sieve, for one person.
    #[inline]
    pub fn may_spark(&self, person: Person, expected: f64) -> bool {
        self.first.unit(person) < expected * SIEVE_MARGIN
    }

    /// It gives the gap to the next spark, and where this one lands.
    #[inline(always)]
    fn spark(&self, person: Person, rank: u32) -> Key {
        self.later.with(i64::from(rank + 1) << 32 | i64::from(person))
    }

    /// Shows `found` every spark of the `passed` sources that has a survival above their floor.
    /// People go in step, one rank at a time, so that no branch depends on a draw.
    #[inline(always)]
    pub fn each_spark(
        &self,
        people: &[Person],
        passed: &[u32],
        floor_of: impl Fn(u32) -> f64,
        mut found: impl FnMut(Rank),
    ) {
        const BLOCK: usize = 256;
        let (mut sources, mut ids, mut bits) = ([0; BLOCK], [0; BLOCK], [0; BLOCK]);
        let (mut survivals, mut floors) = ([0.0; BLOCK], [0.0; BLOCK]);
        for passed in passed.chunks(BLOCK) {
            let mut count = passed.len();
            for (index, &source) in passed.iter().enumerate() {
                (sources[index], ids[index], floors[index]) =
                    (source, people[source as usize], floor_of(source));
            }
            for index in 0..count {
                survivals[index] = 1.0 - self.first.unit(ids[index]);
            }
            for rank in 0u32.. {
                let mut kept = 0;
                for index in 0..count {
                    let (survival, floor) = (survivals[index], floors[index]);
                    (sources[kept % BLOCK], ids[kept % BLOCK]) = (sources[index], ids[index]);
                    (survivals[kept % BLOCK], floors[kept % BLOCK]) = (survival, floor);
                    kept += usize::from(survival > floor);
                }
                count = kept.min(BLOCK);
                if count == 0 {
                    break;
                }
                for index in 0..count {
                    let draw = self.spark(ids[index], rank);
                    survivals[index] *= gap_factor(draw);
                    bits[index] = draw.halves().1;
                }
                found(Rank { sources: &sources[..count], bits: &bits[..count] });
            }
        }
    }

    /// Shows `found` the index of each of up to 32 people, with the bits of each of their sparks
    /// that has a survival above their floor.
    #[inline(always)]
    fn few_sparks<const N: usize>(
        &self,
        people: &[Person; N],
        floors: &[f64; N],
        mut found: impl FnMut(usize, u32),
    ) {
        let (mut survivals, mut lanes) = ([0.0; N], 0u32);
        for lane in 0..N {
            survivals[lane] = 1.0 - self.first.unit(people[lane]);
            lanes |= u32::from(survivals[lane] > floors[lane]) << lane;
        }
        let mut rank = 0u32;
        while lanes != 0 {
            let mut left = std::mem::take(&mut lanes);
            while left != 0 {
                let lane = left.trailing_zeros() as usize % N;
                let draw = self.spark(people[lane], rank);
                found(lane, draw.halves().1);
                survivals[lane] *= gap_factor(draw);
                lanes |= u32::from(survivals[lane] > floors[lane]) << lane;
                left &= left - 1;
            }
            rank += 1;
        }
    }

    /// The same as `pick` for each source. `count_of` is given a source, and `picked` a source and a contact.
    #[inline(always)]
    pub fn pick_each(
        &self,
        sources: Sources,
        transmission: f64,
        count_of: impl Fn(u32) -> u32,
        mut picked: impl FnMut(u32, u32),
    ) {
        const LANES: usize = 16;
        for (first, people) in (0u32..).step_by(LANES).zip(sources.people.chunks(LANES)) {
            let (mut ids, mut counts, mut misses) = ([0; LANES], [0; LANES], [1.0; LANES]);
            let mut all_counts = 0;
            for (lane, &person) in people.iter().enumerate() {
                let source = first + lane as u32;
                let (count, chance) = (count_of(source), sources.chance(source, transmission));
                if people.len() < LANES / 4 || needs_coins(chance, count) {
                    self.pick(person, count, chance, |contact| picked(source, contact));
                } else {
                    (ids[lane], counts[lane], misses[lane]) = (person, count, 1.0 - chance);
                    all_counts |= count;
                }
            }
            if all_counts > 0 {
                let found =
                    |lane: usize, bits| picked(first + lane as u32, landing(bits, counts[lane]));
                vectorised(
                    #[inline(always)]
                    || {
                        self.few_sparks(
                            &ids,
                            &powers(misses, &counts, all_counts.ilog2() + 1),
                            found,
                        )
                    },
                );
            }
        }
    }

    /// Picks each of `count` contacts with the given chance, some perhaps twice.
    #[inline]
    pub fn pick(&self, person: Person, count: u32, chance: f64, mut picked: impl FnMut(u32)) {
        if needs_coins(chance, count) {
            let coins = Coins::new(self.later.with(person));
            (0..count).filter(|&index| coins.unit(index) < chance).for_each(picked);
        } else if self.may_spark(person, chance * f64::from(count)) {
            let floor = chance_of_none(chance, count);
            let (mut survival, mut rank) = (1.0 - self.first.unit(person), 0);
            while survival > floor {
                let draw = self.spark(person, rank);
                picked(landing(draw.halves().1, count));
                (survival, rank) = (survival * gap_factor(draw), rank + 1);
            }
        }
    }
}

/// Some people's sparks of one rank.
pub struct Rank<'a> {
    pub sources: &'a [u32],
    /// Random bits that belong to each spark.
    pub bits: &'a [u32],
}

/// Which of `count` contacts a spark with these bits falls on.
#[inline(always)]
pub fn landing(bits: u32, count: u32) -> u32 {
    ((u64::from(bits) * u64::from(count)) >> 32) as u32
}

/// Whether a coin for each contact is cheaper than sparks, or the only sound way.
#[inline(always)]
pub fn needs_coins(chance: f64, count: u32) -> bool {
    let expected = chance * f64::from(count);
    ((chance > DENSE_CHANCE) & (expected >= 1.0)) | (expected > GREATEST_HAZARD)
}

/// The chance that none of `count` contacts is picked, by squaring: it costs less than an exponential.
#[inline]
fn chance_of_none(chance: f64, count: u32) -> f64 {
    power(1.0 - chance, count, u32::BITS - count.leading_zeros())
}

/// The same for many people. Usual counts take the same steps, which compiles to vector instructions.
#[inline(always)]
pub fn chances_of_none(chances: &[f64], counts: &[u32]) -> List<f64> {
    const USUAL_BITS: u32 = 5;
    let mut none = List::spare();
    none.resize(counts.len(), 0.0);
    for ((none, chance), &count) in none.iter_mut().zip(chances).zip(counts) {
        *none = power(1.0 - chance, count, USUAL_BITS);
    }
    for (index, &count) in counts.iter().enumerate().filter(|(_, count)| **count >> USUAL_BITS > 0)
    {
        none[index] = chance_of_none(chances[index], count);
    }
    none
}

#[inline(always)]
fn powers<const N: usize>(mut bases: [f64; N], exponents: &[u32; N], bits: u32) -> [f64; N] {
    let mut products = [1.0; N];
    for bit in 0..bits {
        for lane in 0..N {
            products[lane] *= if exponents[lane] >> bit & 1 == 1 { bases[lane] } else { 1.0 };
            bases[lane] *= bases[lane];
        }
    }
    products
}

#[inline(always)]
fn power(mut base: f64, exponent: u32, bits: u32) -> f64 {
    let mut product = 1.0;
    for bit in 0..bits {
        product *= std::hint::select_unpredictable(exponent >> bit & 1 == 1, base, 1.0);
        base *= base;
    }
    product
}

/// Uniform on (0, 1).
#[inline(always)]
fn gap_factor(draw: Key) -> f64 {
    (f64::from(draw.halves().0) + 0.5) / 4_294_967_296.0
}
