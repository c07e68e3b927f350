//! What a run has already settled of counts that are still to come. An illness is drawn whole, so
//! without this a filter would learn only days later that it had kept the wrong infections.
//! It changes how fast a filter converges, and never what it converges to.

use super::measurement::Measurement;
use super::noise::Law;
use crate::engines::process::{Lags, Ledger, Stepwise};
use crate::results::counts::Count;
use crate::scenario::Day;

/// A count is foreseen once this share of it is settled.
const WORTH_A_LOOK: f64 = 0.25;
const FURTHEST: Day = 40;
/// However much is settled, no run is written off before the day.
const LEAST_TO_COME: f64 = 0.02;
/// The SD of a guess at what is still to come, as a share of it.
const DOUBT: f64 = 0.25;

/// For each day, the counts to look ahead to.
pub struct Foresight(Vec<Vec<Outlook>>);

#[derive(Clone)]
struct Outlook {
    series: usize,
    index: usize,
    /// The reports that later infections will probably add.
    to_come: f64,
    scatter: f64,
}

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
            let Lags { by_day: lags, scatter } =
                engine.lags(series).unwrap_or_else(|| Lags { by_day: vec![1.0], scatter: 0.0 });
            let lags = lags_to_report(measurement, &lags);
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
                let usual =
                    count.value.midpoint(reports[count.last as usize] * f64::from(count.days()));
                for (day, part) in (0..count.last).zip(parts) {
                    settled += part / whole;
                    if settled >= WORTH_A_LOOK && count.last - day <= FURTHEST {
                        let to_come = ((1.0 - settled) * usual).max(LEAST_TO_COME);
                        by_day[day as usize].push(Outlook { series, index, to_come, scatter });
                    }
                }
            }
        }
        Self(by_day)
    }

    pub fn counts_seen(&self, day: Day) -> usize {
        self.0[day as usize].len()
    }

    /// On the scale of a log probability. `memo` must be of this day.
    pub fn promise(
        &self,
        day: Day,
        measurements: &[Measurement],
        ledger: &Ledger,
        memo: &mut Memo,
    ) -> f64 {
        let outlooks = &self.0[day as usize];
        // The same later infections decide all of them, so a wrong guess would count many times.
        let doubt = DOUBT * DOUBT * outlooks.len() as f64;
        let of_count =
            |(place, &Outlook { series, index, to_come, scatter }): (usize, &Outlook)| {
                let count = &measurements[series].data.counts[index];
                let law = measurements[series].law_of(ledger, count);
                let of_people = measurements[series].reported * (to_come + scatter * law.mean());
                let variance = of_people + doubt * to_come * to_come;
                memo.recall((place, law, variance), || {
                    law.rough_log_chance(count.value, to_come, variance)
                })
            };
        outlooks.iter().enumerate().map(of_count).sum()
    }
}

/// An outlook's place, its law so far, and the variance of what is to come.
type Question = (usize, Law, f64);

/// Where counts are small, many runs agree on them, and so ask the same.
pub struct Memo(Vec<Option<(Question, f64)>>);

impl Memo {
    const BITS: u32 = 7;

    pub fn new() -> Self {
        Self(vec![None; 1 << Self::BITS])
    }

    #[inline(always)]
    fn recall(&mut self, question: Question, work_out: impl FnOnce() -> f64) -> f64 {
        let bits = question.1.mean().to_bits().rotate_left(32).wrapping_add(question.0 as u64);
        let slot =
            &mut self.0[(bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::BITS)) as usize];
        match *slot {
            Some((known, answer)) if known == question => answer,
            _ => slot.insert((question, work_out())).1,
        }
    }
}
