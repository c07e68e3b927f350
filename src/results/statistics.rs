//! Means, quantiles and paired differences, with their uncertainty.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// The points at which a study could have stopped. Its intervals must hold at all of them at once.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Looks {
    One,
    Several,
}

impl Looks {
    pub const MOST: u32 = 5;

    /// The quantile at which an interval ends. Each look gets an equal share of the 5%.
    fn level(self) -> f64 {
        1.0 - 0.025 / if self == Self::One { 1.0 } else { f64::from(Self::MOST) }
    }

    /// Half an interval, in standard errors, for many runs.
    pub fn z(self) -> f64 {
        Normal::standard().inverse_cdf(self.level())
    }
}

/// One outcome over all runs. A figure that the runs cannot give, such as the spread of a single
/// run, is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The mean over runs.
    pub mean: f64,
    /// The standard deviation between runs.
    pub sd: f64,
    /// The standard error of the mean.
    pub se: f64,
    /// The 5% quantile, interpolated as R and NumPy do by default.
    pub q05: f64,
    /// The median.
    pub median: f64,
    /// The 95% quantile.
    pub q95: f64,
    pub(crate) runs: usize,
    pub(crate) looks: Looks,
}

/// One policy's outcome minus another's, paired run by run.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The mean difference.
    pub mean: f64,
    /// Its standard error.
    pub se: f64,
    pub(crate) runs: usize,
    pub(crate) looks: Looks,
}

impl Summary {
    /// NaN values are runs that give no value, and are left out.
    pub(crate) fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut values = values.filter(|value| !value.is_nan());
        // An equation's sweep summarises thousands of single runs.
        match (values.next(), values.next()) {
            (None, _) => Self::of_sorted(&[]),
            (Some(only), None) => Self::of_sorted(&[only]),
            (Some(one), Some(other)) => {
                Self::of_sorted(&sorted([one, other].into_iter().chain(values)))
            }
        }
    }

    fn of_sorted(values: &[f64]) -> Self {
        let count = values.len() as f64;
        // Summing departures from one value keeps identical runs at exactly no spread.
        let median = quantile(values, 0.5);
        let mean = median + values.iter().map(|value| value - median).sum::<f64>() / count;
        let sd = (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>()
            / (count - 1.0).max(0.0))
        .sqrt();
        let [q05, q95] = [0.05, 0.95].map(|level| quantile(values, level));
        Self {
            mean,
            sd,
            se: sd / count.sqrt(),
            q05,
            median,
            q95,
            runs: values.len(),
            looks: Looks::One,
        }
    }

    /// Half the width of the mean's 95% confidence interval.
    pub(crate) fn margin(&self) -> f64 {
        margin(self.se, self.runs, self.looks)
    }
}

impl Difference {
    pub(crate) fn between(
        ours: impl Iterator<Item = f64>,
        theirs: impl Iterator<Item = f64>,
    ) -> Self {
        let Summary { mean, se, runs, looks, .. } =
            Summary::of(ours.zip(theirs).map(|(ours, theirs)| ours - theirs));
        Self { mean, se, runs, looks }
    }

    pub(crate) fn margin(&self) -> f64 {
        margin(self.se, self.runs, self.looks)
    }

    /// Whether the 95% confidence interval includes no difference, or cannot be given. With
    /// `runs = "auto"` the interval is wider, since the study chose when to stop.
    pub fn is_within_noise(&self) -> bool {
        self.mean.abs().partial_cmp(&self.margin()) != Some(std::cmp::Ordering::Greater)
    }
}

fn margin(se: f64, runs: usize, looks: Looks) -> f64 {
    if se == 0.0 {
        return 0.0;
    }
    StudentsT::new(0.0, 1.0, runs as f64 - 1.0)
        .map_or(f64::NAN, |law| se * law.inverse_cdf(looks.level()))
}

pub fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Hyndman and Fan's type 7.
pub fn quantile(sorted: &[f64], level: f64) -> f64 {
    if sorted.len() < 2 {
        return sorted.first().copied().unwrap_or(f64::NAN);
    }
    interpolate(sorted.len(), level, |rank| sorted[rank])
}

pub fn interpolate(count: usize, level: f64, value_at: impl Fn(usize) -> f64) -> f64 {
    let rank = level * (count - 1) as f64;
    let (below, above) = (value_at(rank.floor() as usize), value_at(rank.ceil() as usize));
    below + rank.fract() * (above - below)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_matches_numpy_and_scipy() {
        let summary = Summary::of([9.0, 1.0, f64::NAN, 4.0, 16.0, 2.0].into_iter());
        let found =
            [summary.mean, summary.sd, summary.q05, summary.median, summary.q95, summary.margin()];
        for (found, expected) in found.into_iter().zip([6.4, 6.188699, 1.2, 4.0, 14.6, 7.684284]) {
            assert!((found - expected).abs() < 1e-5, "{found} against {expected}");
        }
    }

    #[test]
    fn one_run_has_no_known_spread_and_proves_no_difference() {
        assert!(Summary::of([3.0].into_iter()).sd.is_nan());
        assert!(Summary::of([].into_iter()).mean.is_nan());
        assert!(Difference::between([9.0].into_iter(), [1.0].into_iter()).is_within_noise());
    }
}
