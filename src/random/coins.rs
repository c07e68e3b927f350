//! One keyed coin for each of many people, tossed sixteen at a time with vector instructions.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16, u32x16};

use crate::random::key::Key;

const LANES: usize = 16;
/// Draws have 31 bits, because every instruction set converts signed integers to floats.
const DRAWS: f32 = 2_147_483_648.0;
/// Keeps the highest draws from rounding up to `DRAWS`, where a certainty would fail.
const HIGHEST_DRAW: f32 = DRAWS - 128.0;
const MULTIPLIERS: [u32; 3] = [0xed5a_d4bb, 0xac4c_1b51, 0x3184_8bab];

/// `None` is the portable path, which `RINGFENCE_VECTORS=off` asks for.
static VECTORS: LazyLock<Option<Level>> = LazyLock::new(|| {
    let off = std::env::var_os("RINGFENCE_VECTORS").is_some_and(|value| value == "off");
    (!off).then(Level::new)
});

/// The name of the instruction set in use.
pub fn vector_instructions() -> String {
    let name = |level| format!("{level:?}").split('(').next().unwrap_or_default().to_lowercase();
    VECTORS.map_or("portable".to_owned(), name)
}

/// Runs plain code that the compiler may vectorise for this processor. Mark the closure, and what
/// it calls, `#[inline(always)]`.
#[inline]
pub fn vectorised(work: impl FnOnce()) {
    match *VECTORS {
        Some(level) => dispatch!(level, _simd => work()),
        None => work(),
    }
}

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
            let mut bits = (u32x16::from_slice(simd, ids) ^ self.outer) * MULTIPLIERS[0];
            bits = ((bits ^ (bits >> 16)) + self.inner) * MULTIPLIERS[1];
            bits = (bits ^ (bits >> 15)) * MULTIPLIERS[2];
            let bits: i32x16<S> = ((bits ^ (bits >> 14)) >> 1).bitcast();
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

#[cfg(test)]
mod tests {
    use super::*;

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
