//! Daily series folded over runs. The result does not depend on the order of the runs, and its
//! size stops growing with their number.

use super::statistics::interpolate;
use crate::engines::daily::{DayCounts, SERIES};

/// Sums are kept in fixed point, where addition is exact and so has no order.
const FIXED_POINT: f64 = (1u64 << 60) as f64;
/// A bin holds the values that share an exponent and five leading bits: it is under 3.2% wide,
/// and whole numbers up to 64 have one each.
const DROPPED_BITS: u32 = 47;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Bin {
    least: f64,
    most: f64,
    runs: u32,
}

/// One series on one day.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Band {
    sum: i128,
    runs: u32,
    bins: Vec<Bin>,
}

impl Band {
    fn add(&mut self, value: f64) {
        // The comparison also turns -0, whose bits would sort last, into 0.
        let value = if value > 0.0 { value } else { 0.0 };
        self.sum = self.sum.saturating_add((value * FIXED_POINT) as i128);
        self.runs += 1;
        let bin_of = |value: f64| value.to_bits() >> DROPPED_BITS;
        match self.bins.binary_search_by_key(&bin_of(value), |bin| bin_of(bin.least)) {
            Ok(index) => {
                let bin = &mut self.bins[index];
                *bin = Bin {
                    least: bin.least.min(value),
                    most: bin.most.max(value),
                    runs: bin.runs + 1,
                };
            }
            Err(index) => self.bins.insert(index, Bin { least: value, most: value, runs: 1 }),
        }
    }

    pub fn mean(&self) -> f64 {
        if self.sum == i128::MAX {
            // Only an unchecked branching process grows past the fixed-point range.
            return self
                .bins
                .iter()
                .map(|bin| bin.least.midpoint(bin.most) * f64::from(bin.runs))
                .sum::<f64>()
                / f64::from(self.runs);
        }
        self.sum as f64 / FIXED_POINT / f64::from(self.runs)
    }

    pub fn quantile(&self, level: f64) -> f64 {
        interpolate(self.runs as usize, level, |rank| self.value_at(rank as u32))
    }

    /// Within a bin, values are taken to be evenly spread between its least and its most.
    fn value_at(&self, mut rank: u32) -> f64 {
        for bin in &self.bins {
            if rank < bin.runs {
                return bin.least
                    + (bin.most - bin.least) * f64::from(rank) / f64::from((bin.runs - 1).max(1));
            }
            rank -= bin.runs;
        }
        f64::NAN
    }
}

/// By series, then by day from 0. A series that the engine does not give is empty.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Bands(Vec<Vec<Band>>);

impl Bands {
    pub fn add(&mut self, days: &[DayCounts]) {
        self.0.resize(SERIES.len(), Vec::new());
        for (bands, (_, value)) in
            self.0.iter_mut().zip(SERIES).filter(|(_, (_, value))| !value(&days[0]).is_nan())
        {
            bands.resize(days.len(), Band::default());
            bands.iter_mut().zip(days).for_each(|(band, day)| band.add(value(day)));
        }
    }

    pub fn series(&self, name: &str) -> &[Band] {
        SERIES
            .iter()
            .zip(&self.0)
            .find(|((known, _), _)| *known == name)
            .map_or(&[], |(_, bands)| bands)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;
    use crate::study::statistics::quantile;

    #[test]
    fn a_band_ignores_order_and_keeps_quantiles_within_a_bin() {
        let mut values: Vec<f64> =
            (0..5000).map(|run| (Key::from_seed(run).unit() * 12.0).exp()).collect();
        let fold = |values: &[f64]| {
            let mut band = Band::default();
            values.iter().for_each(|&value| band.add(value));
            band
        };
        let band = fold(&values);
        values.sort_by(f64::total_cmp);
        assert_eq!(band, fold(&values));
        assert!(band.bins.len() < 600);
        assert!((band.mean() / (values.iter().sum::<f64>() / 5000.0) - 1.0).abs() < 1e-12);
        for level in [0.0, 0.05, 0.5, 0.95, 1.0] {
            assert!((band.quantile(level) / quantile(&values, level) - 1.0).abs() < 0.032);
        }
    }
}
