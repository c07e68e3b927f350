//! Daily series folded over runs. The result does not depend on the order of the runs, and its
//! size stops growing with their number.

use std::collections::BTreeMap;

use crate::engines::daily::{DayCounts, SERIES};
use crate::engines::run::Series;
use crate::memory;
use crate::results::statistics::interpolate;
use crate::results::wire::{Reader, Writer};

/// Sums are kept in fixed point, where addition is exact and so has no order.
const FRACTION_BITS: u32 = 60;
const FIXED_POINT: f64 = (1u64 << FRACTION_BITS) as f64;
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
    /// With its first run. It grows as later ones bring other values.
    pub const LEAST_BYTES: usize = size_of::<Self>() + 4 * size_of::<Bin>();

    fn add(&mut self, value: f64) {
        // An equation's count may be a rounding error below 0.
        self.add_signed(if value > 0.0 { value } else { 0.0 });
    }

    fn add_signed(&mut self, value: f64) {
        // This turns -0 into 0.
        let value = value + 0.0;
        self.sum = self.sum.saturating_add((value * FIXED_POINT) as i128);
        self.add_bin(Bin { least: value, most: value, runs: 1 });
    }

    fn add_bin(&mut self, new: Bin) {
        self.runs += new.runs;
        let place = |bin: &Bin| {
            let size = (bin.least.abs().to_bits() >> DROPPED_BITS).cast_signed();
            if bin.least < 0.0 { -1 - size } else { size }
        };
        match self.bins.binary_search_by_key(&place(&new), place) {
            Ok(index) => {
                let bin = &mut self.bins[index];
                *bin = Bin {
                    least: bin.least.min(new.least),
                    most: bin.most.max(new.most),
                    runs: bin.runs + new.runs,
                };
            }
            Err(index) => self.bins.insert(index, new),
        }
    }

    fn absorb(&mut self, other: Self) {
        self.sum = self.sum.saturating_add(other.sum);
        other.bins.into_iter().for_each(|bin| self.add_bin(bin));
    }

    fn write(&self, out: &mut Writer) {
        // Turned so that a whole sum, whose fraction is all zeros, is a small number.
        out.whole(self.sum.cast_unsigned().rotate_right(FRACTION_BITS));
        out.list(&self.bins, |out, bin| {
            out.whole(bin.runs);
            out.number(bin.least);
            if bin.runs > 1 {
                out.number(bin.most);
            }
        });
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        let sum = reader.whole::<u128>()?.rotate_left(FRACTION_BITS).cast_signed();
        let bins = reader.list(|reader| {
            let (runs, least) = (reader.whole()?, reader.number()?);
            Some(Bin { least, most: if runs > 1 { reader.number()? } else { least }, runs })
        })?;
        memory::claim_more(size_of::<Self>() + 2 * size_of_val(&bins[..]), memory::FOR_RESULTS);
        let runs = bins.iter().try_fold(0u32, |runs, bin| runs.checked_add(bin.runs))?;
        Some(Self { sum, runs, bins })
    }

    /// A user's own series may have no value on a day.
    pub fn is_empty(&self) -> bool {
        self.runs == 0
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

/// By series, then by day from 0. A series that the engine does not give is empty. After a fit, the
/// reports of each observed series follow.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Bands {
    listed: Vec<Vec<Band>>,
    /// Those that only some scenarios have.
    pub named: BTreeMap<String, Vec<Band>>,
}

fn absorb_days(ours: &mut Vec<Band>, theirs: Vec<Band>) {
    ours.resize(ours.len().max(theirs.len()), Band::default());
    ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| ours.absorb(theirs));
}

impl Bands {
    /// About what adding a run of so many days takes.
    pub fn growth(&self, days: usize) -> usize {
        let each = if self.listed.is_empty() { Band::LEAST_BYTES } else { size_of::<Bin>() / 2 };
        days * SERIES.len() * each
    }

    pub fn add(&mut self, days: &[DayCounts], reports: &[Vec<f64>]) {
        self.listed.resize(SERIES.len() + reports.len(), Vec::new());
        for (bands, reports) in self.listed[SERIES.len()..].iter_mut().zip(reports) {
            bands.resize(reports.len(), Band::default());
            bands.iter_mut().zip(reports).for_each(|(band, &count)| band.add(count));
        }
        for (bands, (_, value)) in
            self.listed.iter_mut().zip(SERIES).filter(|(_, (_, value))| !value(&days[0]).is_nan())
        {
            bands.resize(days.len(), Band::default());
            bands.iter_mut().zip(days).for_each(|(band, day)| band.add(value(day)));
        }
    }

    pub fn add_named(&mut self, series: Vec<Series>) {
        for (name, values) in series {
            let bands = self.named.entry(name).or_default();
            bands.resize(bands.len().max(values.len()), Band::default());
            let given = bands.iter_mut().zip(values).filter(|(_, value)| !value.is_nan());
            given.for_each(|(band, value)| band.add_signed(value));
        }
    }

    pub fn absorb(&mut self, other: Self) {
        self.listed.resize(self.listed.len().max(other.listed.len()), Vec::new());
        for (ours, theirs) in self.listed.iter_mut().zip(other.listed) {
            absorb_days(ours, theirs);
        }
        for (name, theirs) in other.named {
            absorb_days(self.named.entry(name).or_default(), theirs);
        }
    }

    pub fn write(&self, out: &mut Writer) {
        out.list(&self.listed, |out, days| out.list(days, |out, band| band.write(out)));
        out.list(&Vec::from_iter(&self.named), |out, (name, days)| {
            out.list(name.as_bytes(), |out, &byte| out.whole(byte));
            out.list(days, |out, band| band.write(out));
        });
    }

    pub fn read(reader: &mut Reader) -> Option<Self> {
        let listed = reader.list(|reader| reader.list(Band::read))?;
        let named = reader.list(|reader| {
            Some((String::from_utf8(reader.list(Reader::whole)?).ok()?, reader.list(Band::read)?))
        })?;
        Some(Self { listed, named: named.into_iter().collect() })
    }

    pub fn reports(&self, observed: usize) -> &[Band] {
        self.listed.get(SERIES.len() + observed).map_or(&[], |bands| bands)
    }

    pub fn series(&self, name: &str) -> &[Band] {
        SERIES
            .iter()
            .zip(&self.listed)
            .find(|((known, _), _)| *known == name)
            .map(|(_, bands)| bands)
            .or_else(|| self.named.get(name))
            .map_or(&[], |bands| bands)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;
    use crate::results::statistics::quantile;

    #[test]
    fn values_below_zero_keep_their_order() {
        let mut band = Band::default();
        [3.0, -8.0, 0.0, -0.5, -0.0, 1.0, -2.5]
            .into_iter()
            .for_each(|value| band.add_signed(value));
        assert_eq!(
            [0.0, 1.0 / 6.0, 0.5, 1.0].map(|level| band.quantile(level)),
            [-8.0, -2.5, 0.0, 3.0]
        );
        assert_eq!(band.mean(), -1.0);
    }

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
