//! What a run has already settled of counts that are still to come. An illness is drawn whole, so
//! without this a filter would learn only days later that it had kept the wrong infections.
//! It changes how fast a filter converges, and never what it converges to.

use super::measurement::Measurement;
use crate::engines::process::{Ledger, Stepwise};
use crate::results::counts::Count;
use crate::scenario::Day;

/// A count is foreseen once this share of it is settled.
const WORTH_A_LOOK: f64 = 0.25;
const FURTHEST: Day = 40;

/// For each day: the counts to look ahead to, by series and index, and the share of each that is settled.
pub struct Foresight(Vec<Vec<(usize, usize, f64)>>);

/// The chances of each number of days from infection to report, in any unit.
fn lags_to_report(measurement: &Measurement, lags: &[f64]) -> Vec<f64> {
    let (shortest, chances) = &measurement.delay;
    let mut total = vec![0.0; *shortest as usize + chances.len() + lags.len()];
    for (lag, weight) in lags.iter().enumerate() {
        let later = total[*shortest as usize + lag..].iter_mut();
        later.zip(chances).for_each(|(total, chance)| *total += weight * chance);
    }
    total
}

/// A smooth guess at each day's reports, through `today`.
fn smoothed(counts: &[Count], today: Day) -> Vec<f64> {
    let around = |day: Day| {
        let middle = counts.partition_point(|count| count.last < day).min(counts.len() - 1);
        let near = &counts[middle.saturating_sub(2)..counts.len().min(middle + 3)];
        let (reports, days) =
            near.iter().fold((0.5, 0), |sums, count| (sums.0 + count.value, sums.1 + count.days()));
        reports / f64::from(days)
    };
    (0..=today).map(around).collect()
}

impl Foresight {
    /// The engine and measurements need only be typical.
    pub fn new(engine: &dyn Stepwise, measurements: &[Measurement], today: Day) -> Self {
        let mut by_day = vec![Vec::new(); today as usize + 1];
        for (series, measurement) in
            measurements.iter().enumerate().filter(|(_, one)| !one.data.counts.is_empty())
        {
            let lags =
                lags_to_report(measurement, &engine.lags(series).unwrap_or_else(|| vec![1.0]));
            let mean_lag =
                (0..).zip(&lags).map(|(lag, weight)| f64::from(lag) * weight).sum::<f64>()
                    / lags.iter().sum::<f64>();
            let (counts, mean_lag) = (&measurement.data.counts, mean_lag.round() as Day);
            let reports = smoothed(counts, today);
            for (index, count) in
                counts.iter().enumerate().filter(|(_, count)| !count.is_incomplete)
            {
                // What the infections of each day add to this count, if they follow the reports.
                let from_day = |day: Day| {
                    let lags = lags
                        .iter()
                        .take((count.last - day + 1) as usize)
                        .skip((count.first - day).max(0) as usize);
                    reports[(day + mean_lag).min(today) as usize] * lags.sum::<f64>()
                };
                let parts: Vec<f64> = (0..=count.last).map(from_day).collect();
                let (whole, mut settled) = (parts.iter().sum::<f64>(), 0.0);
                for (day, part) in (0..count.last).zip(parts) {
                    settled += part / whole;
                    if settled >= WORTH_A_LOOK && count.last - day <= FURTHEST {
                        by_day[day as usize].push((series, index, settled.min(1.0)));
                    }
                }
            }
        }
        Self(by_day)
    }

    pub fn counts_seen(&self, day: Day) -> usize {
        self.0[day as usize].len()
    }

    /// On the scale of a log probability. What is not settled is taken to come right.
    pub fn promise(&self, day: Day, measurements: &[Measurement], ledger: &Ledger) -> f64 {
        let of_count = |&(series, index, settled): &(usize, usize, f64)| {
            let count = &measurements[series].data.counts[index];
            let law = measurements[series].law_of(ledger, count);
            settled
                * settled
                * law.closeness(count.value, law.mean() + (1.0 - settled) * count.value)
        };
        self.0[day as usize].iter().map(of_count).sum()
    }
}
