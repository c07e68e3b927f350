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
const DENSE_CHANCE: f64 = 0.2;

/// For fewer sources than this, going in step costs more than it saves.
pub const MANY_SOURCES: usize = 32;

/// The draws of one layer on one day.
#[derive(Clone, Copy)]
pub struct Dice {
    first: Coins,
    gaps: Coins,
    landings: Coins,
    /// For those who toss a coin for each contact.
    dense: Key,
}

impl Dice {
    #[inline]
    pub fn new(key: Key) -> Self {
        let [gaps, landings] = [Coins::new(key.with(0)), Coins::new(key.with(1))];
        Self { first: Coins::new(key), gaps, landings, dense: key.with(2) }
    }

    /// The indexes of all who may have a spark, given at most `weights[i] * scale` expected successes.
    pub fn sieve(&self, people: &[Person], weights: &[f32], scale: f64) -> Vec<u32> {
        let mut passed = Vec::new();
        self.first.select(people, weights, (scale * SIEVE_MARGIN) as f32, &mut passed);
        passed
    }

    /// The sieve, for one person.
    #[inline]
    pub fn may_spark(&self, person: Person, expected: f64) -> bool {
        self.first.unit(person) < expected * SIEVE_MARGIN
    }

    /// Shows `found` the rank of each of the person's sparks that has a survival above `floor`.
    #[inline(always)]
    pub fn sparks(&self, person: Person, floor: f64, mut found: impl FnMut(u32)) {
        let (mut survival, mut rank) = (1.0 - self.first.unit(person), 0);
        while survival > floor {
            found(rank);
            survival *= self.gap_after(person, rank);
            rank += 1;
        }
    }

    /// The same for up to 32 people, each with their own floor. `found` is given the person's index too.
    #[inline(always)]
    pub fn sparks_in_step<const N: usize>(
        &self,
        people: &[Person; N],
        floors: &[f64; N],
        mut found: impl FnMut(usize, u32),
    ) {
        let mut survivals = [0.0; N];
        for lane in 0..N {
            survivals[lane] = 1.0 - self.first.unit(people[lane]);
        }
        for rank in 0.. {
            let mut lanes = 0u32;
            for lane in 0..N {
                lanes |= u32::from(survivals[lane] > floors[lane]) << lane;
                survivals[lane] *= self.gap_after(people[lane], rank);
            }
            if lanes == 0 {
                break;
            }
            while lanes != 0 {
                found(lanes.trailing_zeros() as usize % N, rank);
                lanes &= lanes - 1;
            }
        }
    }

    /// Knuth's product of uniforms: a spark at hazard h has the survival exp(-h), with no logarithm taken.
    #[inline(always)]
    fn gap_after(&self, person: Person, rank: u32) -> f64 {
        self.gaps.unit(spark_id(person, rank))
    }

    /// Which of `count` contacts a spark falls on.
    #[inline(always)]
    pub fn landing(&self, person: Person, rank: u32, count: u32) -> u32 {
        ((u64::from(self.landings.bits(spark_id(person, rank))) * u64::from(count)) >> 31) as u32
    }

    /// Shows `found` every spark of the `passed` sources that has a survival above their floor and a
    /// rank below `most`. People go in step, one rank at a time, so that no branch depends on a draw.
    #[inline(always)]
    pub fn each_spark(
        &self,
        people: &[Person],
        passed: &[u32],
        most: u32,
        floor_of: impl Fn(u32) -> f64,
        mut found: impl FnMut(Rank),
    ) {
        const BLOCK: usize = 256;
        let (mut sources, mut ids) = ([0; BLOCK], [0; BLOCK]);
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
            for rank in 0..most {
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
                    survivals[index] *= self.gap_after(ids[index], rank);
                }
                found(Rank { rank, sources: &sources[..count], people: &ids[..count] });
            }
        }
    }

    /// The survival of each person's spark of the given rank, or else a number no greater than `floor`.
    /// People go in step, which compiles to vector instructions.
    #[inline(always)]
    pub fn survivals<const N: usize>(
        &self,
        people: &[Person; N],
        ranks: &[u32; N],
        floor: f64,
    ) -> [f64; N] {
        let mut survivals = [0.0; N];
        for lane in 0..N {
            survivals[lane] = 1.0 - self.first.unit(people[lane]);
        }
        for rank in 0u32.. {
            let mut unsettled = 0u32;
            for lane in 0..N {
                let gap = self.gap_after(people[lane], rank);
                survivals[lane] *= if rank < ranks[lane] { gap } else { 1.0 };
                unsettled |= u32::from((rank + 1 < ranks[lane]) & (survivals[lane] > floor));
            }
            if unsettled == 0 {
                break;
            }
        }
        survivals
    }

    /// Picks each of `count` contacts with the given chance, some perhaps twice.
    #[inline]
    pub fn pick(&self, person: Person, count: u32, chance: f64, mut picked: impl FnMut(u32)) {
        if needs_coins(chance, count) {
            let coins = Coins::new(self.dense.with(person));
            (0..count).filter(|&index| coins.unit(index) < chance).for_each(picked);
        } else if self.may_spark(person, chance * f64::from(count)) {
            let floor = chance_of_none(chance, count);
            self.sparks(person, floor, |rank| picked(self.landing(person, rank, count)));
        }
    }
}

/// Some people's sparks of one rank.
pub struct Rank<'a> {
    pub rank: u32,
    pub sources: &'a [u32],
    pub people: &'a [Person],
}

/// Steps of the golden ratio keep the ids of a person's sparks far from other people's.
#[inline(always)]
fn spark_id(person: Person, rank: u32) -> u32 {
    person.wrapping_add(rank.wrapping_mul(0x9e37_79b9))
}

/// Whether a coin for each contact is cheaper than sparks, or the only sound way.
#[inline(always)]
pub fn needs_coins(chance: f64, count: u32) -> bool {
    let expected = chance * f64::from(count);
    ((chance > DENSE_CHANCE) & (expected >= 1.0)) | (expected > GREATEST_HAZARD)
}

/// The chance that none of `count` contacts is picked, by squaring: it costs less than an exponential.
#[inline]
pub fn chance_of_none(chance: f64, count: u32) -> f64 {
    power(1.0 - chance, count, u32::BITS - count.leading_zeros())
}

/// The same for many people. Usual counts take the same steps, which compiles to vector instructions.
#[inline(always)]
pub fn chances_of_none(chances: &[f64], counts: &[u32]) -> Vec<f64> {
    const USUAL_BITS: u32 = 5;
    let mut none = vec![0.0; counts.len()];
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
fn power(mut base: f64, exponent: u32, bits: u32) -> f64 {
    let mut product = 1.0;
    for bit in 0..bits {
        product *= std::hint::select_unpredictable(exponent >> bit & 1 == 1, base, 1.0);
        base *= base;
    }
    product
}
