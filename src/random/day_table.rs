//! A duration rounded to whole days, tabulated so that a draw is one look-up.

use std::sync::Arc;

use crate::random::duration::Duration;
use crate::random::key::Key;
use crate::random::recent::Recent;

/// Longer than any horizon, so cutting a table here changes nothing that a run can see.
const LONGEST: i32 = 25_000;
const NEGLIGIBLE_TAIL: f64 = 1e-13;
const GUIDE_CELLS: usize = 1024;

#[derive(Debug, Clone)]
pub struct DayTable {
    shortest: i32,
    /// `at_most[i]` is the chance of `shortest + i` days or fewer; past the end it is 1.
    at_most: Arc<[f64]>,
    /// Where in `at_most` each equal slice of the unit interval starts.
    guide: Arc<[u16]>,
}

impl DayTable {
    pub fn new(duration: &Duration) -> Self {
        Self::at_least(0, duration)
    }

    /// Draws below `floor` count as `floor`.
    pub fn at_least(floor: i32, duration: &Duration) -> Self {
        if let Duration::Fixed(days) = *duration {
            let shortest = (days.round() as i32).clamp(floor, LONGEST);
            return Self { shortest, at_most: Arc::default(), guide: Arc::default() };
        }
        thread_local!(static TABLES: Recent<(i32, Duration), DayTable> = const { Recent::new() });
        TABLES.with(|tables| {
            tables.get_or((floor, duration.clone()), || Self::tabulate(floor, duration))
        })
    }

    fn tabulate(floor: i32, duration: &Duration) -> Self {
        let at_most: Arc<[f64]> = (floor..LONGEST)
            .map(|days| duration.chance_below(f64::from(days) + 0.5))
            .take_while(|&chance| chance < 1.0 - NEGLIGIBLE_TAIL)
            .collect();
        let mut index = 0;
        let start = |cell| {
            index += at_most[index..]
                .iter()
                .take_while(|&&sum| sum <= cell as f64 / GUIDE_CELLS as f64)
                .count();
            index as u16
        };
        let guide = (0..=GUIDE_CELLS).map(start).collect();
        Self { shortest: floor, at_most, guide }
    }

    #[inline(always)]
    pub fn draw(&self, key: Key) -> i32 {
        if self.guide.is_empty() {
            return self.shortest;
        }
        self.search(key.below(GUIDE_CELLS as u32) as usize, || key.unit())
    }

    /// The days, if every draw gives the same.
    #[inline(always)]
    pub fn fixed(&self) -> Option<i32> {
        self.guide.is_empty().then_some(self.shortest)
    }

    #[inline(always)]
    fn quantile(&self, unit: f64) -> i32 {
        if self.guide.is_empty() {
            return self.shortest;
        }
        self.search(((unit * GUIDE_CELLS as f64) as usize).min(GUIDE_CELLS - 1), || unit)
    }

    /// `cell` is the slice of the unit interval that holds `unit`.
    #[inline(always)]
    fn search(&self, cell: usize, unit: impl FnOnce() -> f64) -> i32 {
        let (from, to) = (usize::from(self.guide[cell]), usize::from(self.guide[cell + 1]));
        if from == to {
            return self.shortest + from as i32;
        }
        let unit = unit();
        self.shortest + (from + self.at_most[from..to].partition_point(|&sum| sum <= unit)) as i32
    }

    /// A draw conditioned on `low..=high`; where none can fall there, the nearer end.
    #[inline]
    pub fn draw_between(&self, key: Key, low: i32, high: i32) -> i32 {
        if let Some(days) = self.fixed() {
            return days.min(high).max(low);
        }
        let (below, through) = (self.chance_of_at_most(low - 1), self.chance_of_at_most(high));
        if through <= below {
            return if below > 0.5 { low } else { high };
        }
        self.quantile(below + key.unit() * (through - below)).clamp(low, high)
    }

    pub fn chance_of_at_most(&self, days: i32) -> f64 {
        usize::try_from(days - self.shortest)
            .map_or(0.0, |index| *self.at_most.get(index).unwrap_or(&1.0))
    }

    pub fn chance_of(&self, days: i32) -> f64 {
        self.chance_of_at_most(days) - self.chance_of_at_most(days - 1)
    }

    pub fn mean(&self) -> f64 {
        f64::from(self.shortest) + self.at_most.iter().map(|sum| 1.0 - sum).sum::<f64>()
    }

    pub fn longest(&self) -> i32 {
        self.shortest + self.at_most.len() as i32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Weighted;

    fn moments(draw: impl Fn(Key) -> i32) -> (f64, f64) {
        let draws: Vec<f64> =
            (0..400_000).map(|i| f64::from(draw(Key::from_seed(1).with(i)))).collect();
        let mean = draws.iter().sum::<f64>() / 4e5;
        (mean, (draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 4e5).sqrt())
    }

    #[test]
    fn every_distribution_has_its_stated_mean_and_spread() {
        let cases = [
            (Duration::Exponential { mean: 20.0 }, 20.0),
            (Duration::Geometric { mean: 20.0 }, 380f64.sqrt()),
            (Duration::gamma(20.0, 6.0), 6.0),
            (Duration::Normal { mean: 20.0, sd: 4.0 }, 4.0),
            (Duration::weibull(20.0, 9.0), 9.0),
            (Duration::lognormal(20.0, 7.0), 7.0),
            (Duration::Uniform { min: 8.0, max: 32.0 }, 48f64.sqrt()),
            (Duration::Table(Arc::new(Weighted::new([1.0; 41]))), 140f64.sqrt()),
        ];
        for (duration, sd) in cases {
            let table = DayTable::new(&duration);
            let (drawn_mean, drawn_sd) = moments(|key| table.draw(key));
            assert!((table.mean() - 20.0).abs() < 0.01, "{duration:?}");
            assert!((drawn_mean - table.mean()).abs() < 4.0 * sd / 4e5f64.sqrt(), "{duration:?}");
            let (unrounded_mean, unrounded_sd) =
                moments(|key| (duration.in_means(key) * duration.mean() * 1000.0) as i32);
            assert!(
                (unrounded_mean / 1000.0 - 20.0).abs() < 4.0 * sd / 4e5f64.sqrt()
                    && (unrounded_sd / 1000.0 / sd - 1.0).abs() < 0.01,
                "{duration:?}"
            );
            // Rounding adds a variance of 1/12, which is within this 1%.
            assert!((drawn_sd / sd - 1.0).abs() < 0.01, "{duration:?}: {drawn_sd}");
        }
    }

    #[test]
    fn a_conditioned_draw_is_not_a_clamped_one() {
        let table = DayTable::new(&Duration::Geometric { mean: 2.0 });
        let (mean, _) = moments(|key| table.draw_between(key, 3, 4));
        assert!((mean - 10.0 / 3.0).abs() < 0.003, "{mean}");
    }

    #[test]
    fn an_impossible_condition_gives_the_nearer_end() {
        let table = DayTable::new(&Duration::Fixed(5.0));
        let between = |low, high| table.draw_between(Key::from_seed(1), low, high);
        assert_eq!([between(7, 9), between(1, 3), between(1, 9)], [7, 3, 5]);
    }
}
