//! When the policy in force will probably confirm someone who has symptoms. It only guides a filter.

use crate::random::{DayTable, Duration};
use crate::scenario::{Day, Landmark, Policy, Quantity, SelfReport, Settings, TestQuality};

const LONGEST_WAIT: Day = 14;
const NEGLIGIBLE: f64 = 0.002;

/// The chance on each of some days after onset. A wrong guess would do more harm than none, so
/// there is one only if every day is alike, and all who are confirmed have come forward.
pub fn chances_of_confirmation(settings: &Settings, policy: &Policy) -> Vec<(Day, f64)> {
    if settings.observed.iter().all(|spec| spec.series != Quantity::Confirmed) {
        return Vec::new();
    }
    let every_stage = settings.timeline(policy).map_or(&[][..], |timeline| &timeline.stages);
    let usual = way_to_be_found(settings, policy);
    let is_alike =
        every_stage.iter().all(|stage| way_to_be_found(settings, &stage.policy) == usual);
    let Some((report, test)) = usual.filter(|_| is_alike) else { return Vec::new() };
    let willing = 1.0 - policy.tests.refusers.get();
    let (found, wait) = test.map_or((1.0, &Duration::Fixed(0.0)), |test| {
        (willing * test.sensitivity.get(), &test.delay_days)
    });
    let [delay, wait] = [&report.delay_days, wait].map(DayTable::new);
    let on = |day: Day| {
        let both = (0..=day).map(|first| delay.chance_of(first) * wait.chance_of(day - first));
        (day, report.share.get() * found * both.sum::<f64>())
    };
    (0..=LONGEST_WAIT).map(on).filter(|(_, chance)| *chance > NEGLIGIBLE).collect()
}

/// If coming forward is the only one, and needs no test that is scarce or that changes with the illness.
fn way_to_be_found<'a>(
    settings: &'a Settings,
    policy: &'a Policy,
) -> Option<(&'a SelfReport, Option<&'a TestQuality>)> {
    let report = policy.self_report.as_ref().filter(|report| report.daily_chance.get() == 1.0)?;
    if policy.tests_used().len() > usize::from(report.needs_test)
        || policy.cares().any(|care| care.finds_cases())
    {
        return None;
    }
    if !report.needs_test {
        return Some((report, None));
    }
    let named = report.test.map(|test| &settings.test_types[test]);
    let test = named.map_or(&policy.tests.quality, |test| &test.quality);
    let is_plain = policy.tests.capacity.or(named.and_then(|test| test.capacity)).is_none()
        && test.sensitivity_by_day.is_none()
        && test.detect_from == Landmark::Infection
        && settings.disease.viral_load.is_none()
        && test.detect_after_days.mean() <= settings.disease.latent_days.mean();
    is_plain.then_some((report, Some(test)))
}
