//! Bijections of the population that change daily, and can be followed or inverted in vectors.
//!
//! Slot s takes i to a (i - b) - c mod N. Its a is fixed. The day picks where in a long list of
//! random numbers the slots' b start, and one c for all.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{u32x8, u32x16};

use crate::random::{Key, Recent};

pub const LANES: usize = 8;
/// Every slot is inverted, so wider vectors are never half empty.
pub const WIDE_LANES: usize = 16;
/// The places in the list where a day's b may start.
const STARTS: u32 = 1024;

/// Multiplies modulo the population without dividing, by Shoup's method.
struct Multipliers {
    factors: Vec<u32>,
    quotients: Vec<u32>,
}

/// What all days share.
pub struct Slots {
    size: u32,
    count: usize,
    forward: Multipliers,
    backward: Multipliers,
    shifts: Vec<u32>,
}

/// The slots on one day.
pub struct Bijections<'a> {
    slots: &'a Slots,
    shifts: &'a [u32],
    common: u32,
}

impl Slots {
    pub fn new(key: Key, size: u32, count: u32) -> Arc<Self> {
        thread_local!(static FOUND: Recent<(Key, u32, u32), Arc<Slots>> = const { Recent::new() });
        let find = || {
            let mut stream = key.stream();
            let mut numbers = std::iter::repeat_with(|| stream.draw().below(size));
            let shifts = numbers.by_ref().take((STARTS + count) as usize).collect();
            let pairs = numbers.filter_map(|factor| Some((factor, modular_inverse(factor, size)?)));
            let (forward, backward) = pairs.take(count as usize).unzip();
            let [forward, backward] = [forward, backward].map(|all| Multipliers::new(all, size));
            Arc::new(Self { size, count: count as usize, forward, backward, shifts })
        };
        FOUND.with(|found| found.get_or((key, size, count), find))
    }

    #[inline(always)]
    pub fn on(&self, day: Key) -> Bijections<'_> {
        let start = (day.halves().1 % STARTS) as usize;
        Bijections {
            slots: self,
            shifts: &self.shifts[start..][..self.count],
            common: day.below(self.size),
        }
    }
}

impl Bijections<'_> {
    #[inline(always)]
    pub fn follow(&self, slot: u32, from: u32) -> u32 {
        let (Slots { size, forward, .. }, slot) = (self.slots, slot as usize);
        let from = reduce(from + size - self.shifts[slot], *size);
        let to = multiply(forward.factors[slot], forward.quotients[slot], from, *size);
        reduce(to + size - self.common, *size)
    }

    /// Through the slots from `first` on, which must not pass the last.
    #[inline(always)]
    pub fn follow_each<S: Simd>(&self, simd: S, first: u32, from: u32) -> u32x8<S> {
        let (size, shifts) = (self.slots.size, lanes(self.shifts, first));
        let from =
            reduced(u32x8::splat(simd, from + size) - u32x8::load_array_ref(simd, shifts), size);
        let to = self.slots.forward.times_each(first, from.to_array(), size);
        reduced(u32x8::load_array(simd, to) + (size - self.common), size)
    }

    /// Who is taken to `to` by each of the slots from `first` on.
    #[inline(always)]
    pub fn invert_each<S: Simd>(&self, simd: S, first: u32, to: u32) -> u32x16<S> {
        let size = self.slots.size;
        let from = self.slots.backward.times_each(first, [to + self.common; WIDE_LANES], size);
        let shifts = u32x16::load_array_ref(simd, lanes(self.shifts, first));
        let from = u32x16::load_array(simd, from) + shifts;
        from.min(from - size)
    }
}

impl Multipliers {
    fn new(factors: Vec<u32>, size: u32) -> Self {
        let quotient = |&factor: &u32| ((u64::from(factor) << 32) / u64::from(size)) as u32;
        Self { quotients: factors.iter().map(quotient).collect(), factors }
    }

    #[inline(always)]
    fn times_each<const N: usize>(&self, first: u32, mut values: [u32; N], size: u32) -> [u32; N] {
        let (factors, quotients) =
            (lanes::<N>(&self.factors, first), lanes::<N>(&self.quotients, first));
        for lane in 0..N {
            values[lane] = multiply(factors[lane], quotients[lane], values[lane], size);
        }
        values
    }
}

#[inline(always)]
fn lanes<const N: usize>(all: &[u32], first: u32) -> &[u32; N] {
    all[first as usize..].first_chunk().expect("a vector ends by the last slot")
}

/// Nothing here overflows, and a check would keep test builds from using vectors.
#[inline(always)]
fn multiply(factor: u32, quotient: u32, value: u32, modulus: u32) -> u32 {
    let estimate = (u64::from(quotient).wrapping_mul(value.into()) >> 32) as u32;
    reduce(factor.wrapping_mul(value).wrapping_sub(estimate.wrapping_mul(modulus)), modulus)
}

/// `value` mod `modulus`, for a value below twice the modulus.
#[inline(always)]
fn reduce(value: u32, modulus: u32) -> u32 {
    value.min(value.wrapping_sub(modulus))
}

#[inline(always)]
fn reduced<S: Simd>(values: u32x8<S>, modulus: u32) -> u32x8<S> {
    values.min(values - modulus)
}

fn modular_inverse(value: u32, modulus: u32) -> Option<u32> {
    let (mut old, mut new) = ((i64::from(modulus), 0i64), (i64::from(value), 1i64));
    while new.0 != 0 {
        let quotient = old.0 / new.0;
        (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
    }
    (old.0 == 1).then(|| old.1.rem_euclid(modulus.into()) as u32)
}
