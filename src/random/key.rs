//! A key names one draw: seed, run, purpose, and then whoever and whatever it concerns.

use std::convert::Infallible;

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// The output function of SplitMix64 (Steele, Lea and Flood 2014).
#[inline]
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    pub fn from_seed(seed: u64) -> Self {
        Self(mix(seed ^ GOLDEN_RATIO))
    }

    pub fn for_run(seed: u64, run: u32) -> Self {
        Self::from_seed(seed).named("run").with(run)
    }

    /// The key of a purpose or a layer. A name in the code is digested when it is compiled.
    #[inline(always)]
    pub fn named(self, name: &str) -> Self {
        let (words, rest) = name.as_bytes().as_chunks();
        let last = rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte));
        let digest =
            words.iter().fold(GOLDEN_RATIO, |all, word| mix(all ^ u64::from_le_bytes(*word)));
        Self(mix(self.0 ^ mix(digest ^ last)))
    }

    #[inline]
    pub fn with(self, part: impl Into<i64>) -> Self {
        let step = (part.into() as u64).wrapping_add(1).wrapping_mul(GOLDEN_RATIO);
        Self(mix(self.0.wrapping_add(step)))
    }

    /// The same key whichever of the two people asks.
    #[inline]
    pub fn with_pair(self, a: u32, b: u32) -> Self {
        self.with((i64::from(a.min(b)) << 32) | i64::from(a.max(b)))
    }

    #[inline]
    pub fn halves(self) -> (u32, u32) {
        ((self.0 >> 32) as u32, self.0 as u32)
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn unit(self) -> f64 {
        (self.0 >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    #[inline]
    pub fn happens(self, chance: f64) -> bool {
        self.unit() < chance
    }

    /// Uniform on 0..count.
    #[inline]
    pub fn below(self, count: u32) -> u32 {
        ((u128::from(self.0) * u128::from(count)) >> 64) as u32
    }

    pub fn stream(self) -> Stream {
        Stream(self.0)
    }
}

/// As many draws as one key needs, in order.
#[derive(Debug, Clone)]
pub struct Stream(u64);

impl Stream {
    #[inline]
    pub fn draw(&mut self) -> Key {
        self.0 = self.0.wrapping_add(GOLDEN_RATIO);
        Key(mix(self.0))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.draw().below(last as u32 + 1) as usize);
        }
    }
}

impl rand_core::TryRng for Stream {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.draw().halves().0)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.draw().0)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill_with(|| self.draw().0 as u8);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_of_neighbouring_people_and_days_are_independent() {
        let key = Key::for_run(1, 0).named("test");
        let mut cells = [0.0f64; 512];
        for person in 0..2000u32 {
            for day in 0..256 {
                let eighth = |person: u32, day: i32| key.with(person).with(day).below(8);
                let cell = eighth(2 * person, 2 * day) * 64
                    + eighth(2 * person + 1, 2 * day) * 8
                    + eighth(2 * person, 2 * day + 1);
                cells[cell as usize] += 1.0;
            }
        }
        let chi_squared: f64 = cells.iter().map(|n| (n - 1000.0).powi(2) / 1000.0).sum();
        // 511 degrees of freedom have an SD of 32; the tolerance is four of them.
        assert!((chi_squared - 511.0).abs() < 128.0, "{chi_squared}");
    }
}
