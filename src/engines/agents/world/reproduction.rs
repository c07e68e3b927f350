//! The measured reproduction number and growth rate: whom the second generation infects, and when.
//!
//! The first cases would mislead: nobody infected them, so tracing cannot get ahead of them, and
//! on a network none of their contacts is their own infector.

use crate::engines::agents::calendar::DailyTally;
use crate::scenario::Day;

/// A growth rate from fewer people, or with more of their infectious days unseen, would be biased.
const LEAST_FOR_GROWTH: u64 = 20;
const MOST_UNSEEN: f64 = 0.01;

/// Any value between the two constants is the second generation, infected on that day.
#[derive(Debug, Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Generation(u16);

impl Generation {
    pub const LATER: Self = Self(0);
    pub const FIRST: Self = Self(u16::MAX);

    /// That of someone whom they infect today.
    #[inline]
    pub fn next(self, today: Day) -> Self {
        if self == Self::FIRST { Self(today as u16) } else { Self::LATER }
    }
}

#[derive(Clone)]
pub struct Reproduction {
    horizon: Day,
    cases: u64,
    offspring: u64,
    infectious_days: u64,
    days_seen: u64,
    /// The offspring, by the days since their source's infection. A filter has no use for it.
    by_age: Option<DailyTally>,
    /// Each case's first and last infectious day, if the run may stop early.
    spells: Option<Vec<(Day, Day)>>,
}

impl Reproduction {
    pub fn new(horizon: Day, measures_growth: bool, may_stop: bool) -> Self {
        Self {
            horizon,
            cases: 0,
            offspring: 0,
            infectious_days: 0,
            days_seen: 0,
            by_age: measures_growth.then(DailyTally::default),
            spells: may_stop.then(Vec::new),
        }
    }

    /// Notes an infection by someone of the given generation, and its infectious days.
    #[inline]
    pub fn record(&mut self, source: Generation, today: Day, spell @ (first, last): (Day, Day)) {
        match source {
            Generation::LATER => {}
            Generation::FIRST => {
                self.cases += 1;
                self.infectious_days += (last - first + 1) as u64;
                self.days_seen += days_through(self.horizon, spell);
                self.spells.iter_mut().for_each(|spells| spells.push(spell));
            }
            Generation(infected_on) => {
                self.offspring += 1;
                self.by_age.iter_mut().for_each(|ages| ages.add(today - Day::from(infected_on)));
            }
        }
    }

    pub fn stop_after(&mut self, today: Day) {
        self.days_seen =
            self.spells.iter().flatten().map(|&spell| days_through(today, spell)).sum();
    }

    /// Scaled up for infectious days past the end; NaN if no such day was seen.
    pub fn estimate(&self) -> f64 {
        self.offspring as f64 / self.cases as f64
            * (self.infectious_days as f64 / self.days_seen as f64)
    }

    /// Solves the Euler-Lotka equation. Its logarithm is convex, so Newton's method cannot miss.
    pub fn growth_rate(&self) -> f64 {
        let is_whole = self.days_seen as f64 >= (1.0 - MOST_UNSEEN) * self.infectious_days as f64;
        let is_telling = self.cases >= LEAST_FOR_GROWTH && self.offspring > 0 && is_whole;
        let Some(by_age) = self.by_age.as_ref().filter(|_| is_telling) else { return f64::NAN };
        let ages =
            Vec::from_iter(by_age.iter().map(|(age, count)| (f64::from(age), f64::from(count))));
        let mut rate = 0.0;
        for _ in 0..100 {
            // Taken out of every term, so that none overflows.
            let greatest = ages.iter().map(|(age, _)| -rate * age).fold(f64::MIN, f64::max);
            let (sum, moment) = ages.iter().fold((0.0, 0.0), |sums, (age, count)| {
                let term = count * libm::exp(-rate * age - greatest);
                (sums.0 + term, sums.1 + age * term)
            });
            let step = (greatest + libm::log(sum / self.cases as f64)) * sum / moment;
            rate += step;
            if step.abs() < 1e-9 {
                break;
            }
        }
        rate
    }
}

fn days_through(end: Day, (first, last): (Day, Day)) -> u64 {
    (last.min(end) - first + 1).max(0) as u64
}
