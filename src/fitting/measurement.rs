//! From a run's daily series to the law of each count.

use super::noise::Law;
use crate::engines::process::Ledger;
use crate::random::{DayTable, Key};
use crate::results::counts::{Count, CountSeries};
use crate::scenario::{Day, Noise, Observation};

/// The longest delays are cut where this little of them is left.
const NEGLIGIBLE: f64 = 1e-6;

/// One observed series, with one value for each input.
pub struct Measurement<'a> {
    index: usize,
    pub data: &'a CountSeries,
    noise: Noise,
    pub reported: f64,
    background: f64,
    dispersion: Option<f64>,
    /// The shortest delay, and the chances of it and of each longer one.
    pub delay: (Day, Vec<f64>),
}

impl<'a> Measurement<'a> {
    /// `index` is the series' place in the ledger.
    pub fn new(
        index: usize,
        spec: &Observation,
        data: &'a CountSeries,
        fitted_dispersion: Option<f64>,
    ) -> Self {
        let table = DayTable::new(&spec.delay_days);
        let shortest = (0..).find(|&days| table.chance_of_at_most(days) > 0.0).unwrap_or(0);
        let delays =
            (shortest..).take_while(|&days| table.chance_of_at_most(days - 1) < 1.0 - NEGLIGIBLE);
        let chances = delays.map(|days| table.chance_of(days));
        Self {
            index,
            data,
            noise: spec.noise,
            reported: spec.reported.get(),
            background: spec.background,
            dispersion: spec.dispersion.or(fitted_dispersion),
            delay: (shortest, chances.collect()),
        }
    }

    /// Those whose reports would arrive on this day.
    #[inline(always)]
    fn arriving(&self, series: &[f64], day: Day) -> f64 {
        let (shortest, chances) = &self.delay;
        let earlier = series[..(day - shortest + 1).max(0) as usize].iter().rev();
        let factor = self.data.weekdays.as_ref().map_or(1.0, |factors| factors[day as usize % 7]);
        factor * earlier.zip(chances).map(|(value, chance)| value * chance).sum::<f64>()
    }

    #[inline]
    pub fn law(&self, ledger: &Ledger, (first, last): (Day, Day)) -> Law {
        let series = ledger.series(self.index);
        let people = (first..last + 1).fold(0.0, |sum, day| sum + self.arriving(series, day));
        let background = self.background * f64::from(last - first + 1);
        let mean = self.reported * people + background;
        match (self.noise, self.dispersion) {
            (Noise::Binomial, _) => {
                Law::Binomial { people: people.round(), chance: self.reported, background }
            }
            (Noise::NegativeBinomial, Some(dispersion)) => {
                Law::NegativeBinomial { mean, dispersion }
            }
            _ => Law::Poisson { mean },
        }
    }

    #[inline]
    pub fn law_of(&self, ledger: &Ledger, count: &Count) -> Law {
        self.law(ledger, (count.first, count.last))
    }

    pub fn log_chance(&self, ledger: &Ledger, count: &Count) -> f64 {
        let law = self.law_of(ledger, count);
        if count.is_incomplete {
            libm::log(law.chance_of_at_least(count.value))
        } else {
            law.log_chance(count.value)
        }
    }

    /// What a usual count would show on each day from 0 through `last`.
    pub fn reports(&self, ledger: &Ledger, last: Day, key: Key) -> Vec<f64> {
        let key = key.named(&self.data.name);
        (0..=last).map(|day| self.law(ledger, self.data.span_to(day)).draw(key.with(day))).collect()
    }
}
