//! The outcomes that are measured on the second generation. Each is NaN if a run has none.

use super::illness::{Cause, Infection};
use super::{day::Run, scenario::maths::bisect};

struct Generation {
    size: f64,
    /// For each infection that it caused, the days since its source's own.
    intervals: Vec<f64>,
    infectious_days: usize,
    infectious_days_seen: usize,
}

impl Run<'_> {
    pub fn reproduction_number(&self) -> f64 {
        let second = self.second_generation();
        let correction = second.infectious_days as f64 / second.infectious_days_seen as f64;
        second.intervals.len() as f64 / second.size * correction
    }

    pub fn growth_rate(&self) -> f64 {
        let Generation { size, intervals, infectious_days, infectious_days_seen } =
            self.second_generation();
        let is_cut_short = 100 * (infectious_days - infectious_days_seen) > infectious_days;
        if size < 20.0 || intervals.is_empty() || is_cut_short {
            return f64::NAN;
        }
        bisect(-20.0, 20.0, |g| intervals.iter().map(|days| (-g * days).exp()).sum::<f64>() > size)
    }

    fn second_generation(&self) -> Generation {
        let all = &self.infections;
        let is_first_case =
            |i: &Infection| matches!(i.cause, Cause::InitiallyInfectious | Cause::InitiallyExposed);
        // Without any first cases, the first strain or imports to come stand in.
        let has_first_cases = all.iter().any(is_first_case);
        let came_first = |i: &Infection| {
            (i.day, i.cause) == (all[0].day, all[0].cause)
                && (i.cause == Cause::Import || i.strain == all[0].strain)
        };
        let is_first =
            |i: &Infection| if has_first_cases { is_first_case(i) } else { came_first(i) };
        let source = |infection: &Infection| match infection.cause {
            Cause::Contact(source) => Some(&all[source]),
            _ => None,
        };
        let is_second = |infection: &&Infection| source(infection).is_some_and(is_first);
        let interval = |i: &Infection| Some(f64::from(i.day - source(i).filter(is_second)?.day));
        let periods = || all.iter().filter(is_second).map(|i| i.days_as_drawn.clone());
        Generation {
            size: periods().count() as f64,
            intervals: all.iter().filter_map(interval).collect(),
            infectious_days: periods().map(Iterator::count).sum(),
            infectious_days_seen: periods().map(|d| self.days_seen(*d.start(), *d.end())).sum(),
        }
    }
}
