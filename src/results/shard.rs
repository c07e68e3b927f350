//! One of N shares of a study's runs.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

const MOST_SHARDS: u32 = 100_000;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub index: u32,
    pub count: u32,
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

impl Shard {
    pub fn parse(text: &str) -> Result<Self> {
        let read = |(index, count): (&str, &str)| {
            Some(Self { index: index.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        text.split_once('/').and_then(read).filter(Self::exists).ok_or_else(|| {
            Error::input("this is not a shard").at(format!("--shard {text}")).remedy(format!(
                "write I/N, such as 3/8, with I from 1 to N, and N at most {MOST_SHARDS}"
            ))
        })
    }

    pub fn exists(&self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MOST_SHARDS
    }

    /// Every shard takes a slice of every point, so that all take about as long. The slices turn
    /// from point to point, which spreads the work even with fewer runs than shards.
    pub fn share(self, point: usize, runs: Range<u32>) -> Range<u32> {
        let count = u64::from(self.count);
        let slice = (u64::from(self.index - 1) + point as u64) % count;
        let edge = |slice: u64| runs.start + (runs.len() as u64 * slice).div_ceil(count) as u32;
        edge(slice)..edge(slice + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_cover_every_run_once_and_spread_a_few_runs_over_many_shards() {
        for (runs, count) in [(1, 1), (1, 7), (10, 3), (3, 10), (100, 8)] {
            let shards = || (1..=count).map(|index| Shard { index, count });
            for point in 0..20 {
                let mut taken: Vec<u32> =
                    shards().flat_map(|shard| shard.share(point, 0..runs)).collect();
                taken.sort_unstable();
                assert_eq!(taken, Vec::from_iter(0..runs));
            }
            let load = |shard: Shard| -> usize {
                (0..count as usize).map(|point| shard.share(point, 0..runs).len()).sum()
            };
            assert!(shards().all(|shard| load(shard) == runs as usize));
        }
    }
}
