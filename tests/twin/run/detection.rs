//! Whether an infection shows in a test.

use super::scenario::policy::{DetectFrom, Test};
use super::{Day, day::Run, illness::Infection};

impl Run<'_> {
    /// Of a test on one person or a pool. `None` if no infection shows.
    pub fn sensitivity(&self, members: &[usize], test: &Test) -> Option<f64> {
        let today = self.today;
        let infections = members.iter().filter_map(|&person| self.latest_infection(person));
        let could_show =
            infections.filter(|i| !(i.is_aborted || (i.confirmed && today > i.last_infectious)));
        let share = match test.detection_limit {
            Some(limit) => {
                let levels = could_show.filter_map(|infection| infection.viral_level(today));
                let load: f64 = levels.map(|level| 10.0_f64.powf(level)).sum();
                (load / members.len() as f64 > 10.0_f64.powf(limit)).then_some(1.0)
            }
            None => could_show.filter_map(|i| share_by_time(i, test, today)).reduce(f64::max),
        };
        let pooling = if members.len() > 1 { test.pool_sensitivity } else { 1.0 };
        share.map(|share| share * test.sensitivity * pooling)
    }
}

/// The share of the test's sensitivity that applies today. `None` if it does not show.
fn share_by_time(infection: &Infection, test: &Test, today: Day) -> Option<f64> {
    let event = match test.detect_from {
        DetectFrom::Infection => infection.day,
        DetectFrom::Infectious => infection.first_infectious,
        DetectFrom::Onset => infection.notional_onset,
    };
    let age = today - (event - test.detect_days_before);
    if let Some(by_day) = &test.sensitivity_by_day {
        return by_day.get(usize::try_from(age).ok()?).copied().filter(|&share| share > 0.0);
    }
    let shows = age >= test.detect_after_days.quantile(infection.luck.detection)
        && today <= infection.last_infectious + test.linger_days.quantile(infection.luck.linger);
    shows.then_some(1.0)
}
