//! A guess at when the policy in force will confirm someone who has symptoms. It only guides a filter.

use crate::random::{DayTable, Duration};
use crate::scenario::{Day, Policy, Quantity, Settings};

/// Where other measures test people too, this share of cases is taken to be found by their symptoms.
const SHARE_BESIDE_OTHER_TESTS: f64 = 0.5;
const LONGEST_WAIT: Day = 14;
const NEGLIGIBLE: f64 = 0.002;

#[derive(Default)]
pub struct Confirmations {
    /// The chance on each of some days after onset.
    pub chances: Vec<(Day, f64)>,
    /// Of all who are confirmed.
    pub share: f64,
}

impl Confirmations {
    pub fn new(settings: &Settings, policy: &Policy) -> Self {
        let is_counted = settings.observed.iter().any(|spec| spec.series == Quantity::Confirmed);
        let stages = if is_counted { settings.stages_of(policy) } else { Vec::new() };
        let Some((stage, report)) =
            stages.iter().find_map(|stage| Some((stage, stage.self_report?)))
        else {
            return Self::default();
        };
        let test =
            report.test.map_or(&stage.tests.quality, |test| &settings.test_types[test].quality);
        let (found, wait) = if report.needs_test {
            (test.sensitivity.get(), test.delay_days)
        } else {
            (1.0, Duration::Fixed(0.0))
        };
        let has_rivals = stage.tests_used().len() > usize::from(report.needs_test);
        let share = if has_rivals { SHARE_BESIDE_OTHER_TESTS } else { 1.0 };
        let [delay, wait] = [report.delay_days, wait].map(DayTable::new);
        let on = |day: Day| {
            let both = (0..=day).map(|first| delay.chance_of(first) * wait.chance_of(day - first));
            (day, share * report.share.get() * found * both.sum::<f64>())
        };
        let chances = (0..=LONGEST_WAIT).map(on).filter(|(_, chance)| *chance > NEGLIGIBLE);
        Self { chances: chances.collect(), share }
    }
}
