//! A list of ids that coins thin out, each with a note that stays with it.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8, u32x8};

use crate::random::coins::{Coins, highest_for};
use crate::random::vectors::vector_level;
use crate::recycled::List;

const LANES: usize = 8;

pub struct Shortlist {
    ids: List<u32>,
    notes: List<u32>,
    /// So many have passed already.
    settled: usize,
}

impl Shortlist {
    pub fn new() -> Self {
        Self { ids: List::spare(), notes: List::spare(), settled: 0 }
    }

    pub fn clear(&mut self) {
        self.ids.clear();
        self.notes.clear();
        self.settled = 0;
    }

    /// `append` adds ids, which all get this note.
    #[inline(always)]
    pub fn add(&mut self, note: u32, append: impl FnOnce(&mut Vec<u32>)) {
        append(&mut self.ids);
        // As a rule that is enough, and spares a loop of unknown length.
        self.notes.extend_from_slice(&[note; 2 * LANES]);
        self.notes.resize(self.ids.len(), note);
    }

    /// Of those who are not settled, keeps the ones for whom the coin `happens`.
    #[inline]
    pub fn keep(&mut self, coins: Coins, chance: f64) {
        if chance < 1.0 {
            dispatch!(vector_level(), simd => self.keep_lanes(simd, coins, highest_for(chance)));
        }
    }

    #[inline(always)]
    pub(super) fn keep_lanes<S: Simd>(&mut self, simd: S, coins: Coins, highest: i32) {
        let (end, mut kept) = (self.ids.len(), self.settled);
        self.ids.extend_from_slice(&[0; LANES]);
        self.notes.extend_from_slice(&[0; LANES]);
        let (ids, notes) = (&mut self.ids[..end + LANES], &mut self.notes[..end + LANES]);
        let lanes = i32x8::from_fn(simd, |lane| lane as i32);
        for start in (self.settled..end).step_by(LANES) {
            let some = u32x8::from_slice(simd, &ids[start..start + LANES]);
            let theirs = u32x8::from_slice(simd, &notes[start..start + LANES]);
            let is_listed = lanes.simd_lt((end - start).min(LANES) as i32);
            let keeps = coins.bits_of(some).bitcast::<i32x8<S>>().simd_le(highest) & is_listed;
            some.compress(keeps).store_slice(&mut ids[kept..kept + LANES]);
            theirs.compress(keeps).store_slice(&mut notes[kept..kept + LANES]);
            kept += keeps.to_bitmask().count_ones() as usize;
        }
        self.ids.truncate(kept);
        self.notes.truncate(kept);
    }

    /// No later coin can remove those who are listed now.
    pub fn settle(&mut self) {
        self.settled = self.ids.len();
    }

    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    pub fn notes(&self) -> &[u32] {
        &self.notes
    }
}
