//! One keyed coin for each of many people, tossed sixteen at a time with vector instructions.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x8, i32x16, u32x8, u32x16};

use crate::random::key::Key;
use crate::random::vectors::{VECTORS, vector_level};

const LANES: usize = 16;
/// Draws have 31 bits, because every instruction set converts signed integers to floats.
const DRAWS: f32 = 2_147_483_648.0;
/// Keeps the highest draws from rounding up to `DRAWS`, where a certainty would fail.
const HIGHEST_DRAW: f32 = DRAWS - 128.0;
const MULTIPLIERS: [u32; 3] = [0xed5a_d4bb, 0xac4c_1b51, 0x3184_8bab];

#[derive(Debug, Clone, Copy)]
pub struct Coins {
    outer: u32,
    inner: u32,
}

impl Coins {
    #[inline]
    pub fn new(key: Key) -> Self {
        let (outer, inner) = key.halves();
        Self { outer, inner }
    }

    /// 31 random bits. Three multiplications, since two leave neighbouring ids correlated.
    #[inline(always)]
    pub fn bits(self, id: u32) -> u32 {
        let mut bits = (id ^ self.outer).wrapping_mul(MULTIPLIERS[0]);
        bits = ((bits ^ (bits >> 16)).wrapping_add(self.inner)).wrapping_mul(MULTIPLIERS[1]);
        bits = (bits ^ (bits >> 15)).wrapping_mul(MULTIPLIERS[2]);
        (bits ^ (bits >> 14)) >> 1
    }

    /// Uniform on (0, 1): the number that `select` compares with the chance.
    #[inline(always)]
    pub fn unit(self, id: u32) -> f64 {
        (f64::from(self.bits(id) as i32) + 0.5) / f64::from(DRAWS)
    }

    /// The same as `bits`, for eight.
    #[inline(always)]
    pub fn bits_of<S: Simd>(self, ids: u32x8<S>) -> u32x8<S> {
        let mut bits = (ids ^ self.outer) * MULTIPLIERS[0];
        bits = ((bits ^ (bits >> 16)) + self.inner) * MULTIPLIERS[1];
        bits = (bits ^ (bits >> 15)) * MULTIPLIERS[2];
        (bits ^ (bits >> 14)) >> 1
    }

    #[inline(always)]
    pub fn bits_of_sixteen<S: Simd>(self, ids: u32x16<S>) -> u32x16<S> {
        let mut bits = (ids ^ self.outer) * MULTIPLIERS[0];
        bits = ((bits ^ (bits >> 16)) + self.inner) * MULTIPLIERS[1];
        bits = (bits ^ (bits >> 15)) * MULTIPLIERS[2];
        (bits ^ (bits >> 14)) >> 1
    }

    /// Whether the coin comes up, which it does with this chance.
    #[inline(always)]
    pub fn happens(self, id: u32, chance: f64) -> bool {
        self.bits(id) as i32 <= highest_for(chance)
    }

    /// A bit for each of up to 64 ids, which is set if it `happens`.
    #[inline]
    pub fn which(self, ids: &[u32], chance: f64) -> u64 {
        let highest = highest_for(chance);
        if ids.len() < 8 {
            let comes_up = |&id: &u32| u64::from(self.bits(id) as i32 <= highest);
            return ids.iter().rfold(0, |later, id| later << 1 | comes_up(id));
        }
        dispatch!(vector_level(), simd => self.which_lanes(simd, ids, highest))
    }

    #[inline(always)]
    fn which_lanes<S: Simd>(self, simd: S, ids: &[u32], highest: i32) -> u64 {
        let mut found = 0;
        for start in (0..ids.len()).step_by(8) {
            // The last vector overlaps the one before.
            let start = start.min(ids.len() - 8);
            let bits = self.bits_of(u32x8::from_slice(simd, &ids[start..start + 8]));
            found |= bits.bitcast::<i32x8<S>>().simd_le(highest).to_bitmask() << start;
        }
        found
    }

    /// Appends each index i whose coin comes up, which it does with chance `weights[i] * scale`.
    pub fn select(self, ids: &[u32], weights: &[f32], scale: f32, chosen: &mut Vec<u32>) {
        self.select_with(*VECTORS, ids, weights, scale, chosen);
    }

    fn select_with(
        self,
        level: Option<Level>,
        ids: &[u32],
        weights: &[f32],
        scale: f32,
        chosen: &mut Vec<u32>,
    ) {
        let scale = scale * DRAWS;
        let done = match level {
            Some(level) => {
                dispatch!(level, simd => self.select_lanes(simd, ids, weights, scale, chosen))
            }
            None => 0,
        };
        for index in done..ids.len() {
            if (self.bits(ids[index]) as f32).min(HIGHEST_DRAW) < weights[index] * scale {
                chosen.push(index as u32);
            }
        }
    }

    /// Handles whole vectors, and returns how many ids that was.
    #[inline(always)]
    fn select_lanes<S: Simd>(
        self,
        simd: S,
        ids: &[u32],
        weights: &[f32],
        scale: f32,
        chosen: &mut Vec<u32>,
    ) -> usize {
        let mut done = 0;
        for (ids, weights) in ids.chunks_exact(LANES).zip(weights.chunks_exact(LANES)) {
            let bits: i32x16<S> = self.bits_of_sixteen(u32x16::from_slice(simd, ids)).bitcast();
            let draws = bits.to_float::<f32x16<S>>().min(HIGHEST_DRAW);
            let mut lanes = draws.simd_lt(f32x16::from_slice(simd, weights) * scale).to_bitmask();
            while lanes != 0 {
                chosen.push(done as u32 + lanes.trailing_zeros());
                lanes &= lanes - 1;
            }
            done += LANES;
        }
        done
    }
}

/// The index of each, from the lowest.
#[inline(always)]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

/// The highest bits that come up.
#[inline(always)]
pub(super) fn highest_for(chance: f64) -> i32 {
    ((chance * f64::from(DRAWS) + 0.5) as i64 - 1).min(i32::MAX.into()) as i32
}

/// 30 random bits for each index, from some of `Coins::bits`. It costs less than more coins would.
#[inline(always)]
pub fn nth_bits<S: Simd>(seeds: u32x8<S>, index: u32) -> i32x8<S> {
    let bits = seeds + index.wrapping_mul(0x9e37_79b9);
    let bits = (bits ^ (bits >> 16)) * MULTIPLIERS[1];
    (((bits ^ (bits >> 15)) * MULTIPLIERS[2]) >> 2).bitcast()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Shortlist;

    fn levels() -> Vec<Level> {
        let best = Level::new();
        let mut levels = vec![best, Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(
            [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2)]
                .into_iter()
                .flatten(),
        );
        levels.dedup_by_key(|level| format!("{level:?}"));
        levels
    }

    #[test]
    fn every_instruction_set_selects_what_the_portable_path_does() {
        let key = Key::from_seed(3);
        let ids: Vec<u32> = (0..100_003).map(|i| key.with(i).halves().0).collect();
        let weights: Vec<f32> = ids.iter().map(|&id| key.with(id).unit() as f32).collect();
        for scale in [0.0, 0.001, 0.7, 5.0] {
            let select = |level| {
                let mut chosen = Vec::new();
                Coins::new(key).select_with(level, &ids, &weights, scale, &mut chosen);
                chosen
            };
            for level in levels() {
                assert_eq!(select(Some(level)), select(None), "{level:?}");
            }
            assert_eq!(select(None).is_empty(), scale == 0.0);
        }
    }

    #[test]
    fn every_instruction_set_keeps_those_for_whom_it_happens() {
        let coins = Coins::new(Key::from_seed(4));
        for (level, length) in
            levels().into_iter().flat_map(|level| (3..40).map(move |n| (level, n)))
        {
            for chance in [0.0, 0.4, 1.0] {
                let mut list = Shortlist::new();
                list.add(7, |ids| ids.extend(0..3));
                list.settle();
                (3..length).for_each(|id| list.add(id + 7, |ids| ids.push(id)));
                dispatch!(level, simd => list.keep_lanes(simd, coins, highest_for(chance)));
                let expected =
                    Vec::from_iter((0..length).filter(|&id| id < 3 || coins.unit(id) < chance));
                assert_eq!(list.ids(), expected, "{level:?}");
                assert!(
                    list.notes()[3..].iter().map(|note| note - 7).eq(expected[3..].iter().copied())
                );
                let all = Vec::from_iter(100 * length..101 * length + 8);
                let comes_up = |ids: &[u32]| {
                    Vec::from_iter((0..ids.len()).filter(|&index| coins.unit(ids[index]) < chance))
                };
                let found =
                    dispatch!(level, simd => coins.which_lanes(simd, &all, highest_for(chance)));
                assert_eq!(Vec::from_iter(set_bits(found)), comes_up(&all));
                assert_eq!(
                    Vec::from_iter(set_bits(coins.which(&all[..5], chance))),
                    comes_up(&all[..5])
                );
            }
        }
    }

    #[test]
    fn the_bits_of_one_seed_are_independent() {
        for indexes in [[0, 1, 2], [0, 2, 5], [3, 4, 40]] {
            let (coins, mut cells) = (Coins::new(Key::from_seed(6)), [0.0f64; 512]);
            for seed in (0..512_000).map(|id| coins.bits(id)) {
                let nth = |n| dispatch!(Level::baseline(), simd => nth_bits(u32x8::splat(simd, seed), n)[0]);
                let cell = indexes.iter().fold(0, |cell, &n| cell * 8 + (nth(n) >> 27));
                cells[cell as usize] += 1.0;
            }
            let chi_squared: f64 = cells.iter().map(|n| (n - 1000.0).powi(2) / 1000.0).sum();
            assert!((chi_squared - 511.0).abs() < 128.0, "{chi_squared} is over four SDs out");
        }
    }

    #[test]
    fn coins_of_neighbouring_ids_and_days_are_independent() {
        let mut cells = [0.0f64; 512];
        for day in 0..16 {
            let [today, tomorrow] =
                [0, 1].map(|next| Coins::new(Key::from_seed(5).with(2 * day + next)));
            for id in (0..64_000).step_by(2) {
                // Chances read the top bits and slot numbers the bottom ones.
                let cell = (today.bits(id) >> 28) * 64
                    + (today.bits(id + 1) >> 28) * 8
                    + (tomorrow.bits(id) & 7);
                cells[cell as usize] += 1.0;
            }
        }
        let chi_squared: f64 = cells.iter().map(|n| (n - 1000.0).powi(2) / 1000.0).sum();
        assert!((chi_squared - 511.0).abs() < 128.0, "{chi_squared} is over four SDs out");
    }
}
