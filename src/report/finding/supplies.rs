//! Tests and doses that run out. Runs count them only in all, so sometimes that can only be suspected.

use super::field::Candidate;
use crate::engines::outcome::Outcome;
use crate::report::numbers::{percent, to_whole_percent};
use crate::results::Results;
use crate::scenario::{Policy, Settings};

/// A shortage in fewer outbreaks than this is not worth a word.
const OFTEN: f64 = 0.05;

/// The use at which a limit may have been reached, and that at which one surely has.
type Limits = Option<[u32; 2]>;

pub fn shortages(results: &Results, candidate: &Candidate) -> Vec<String> {
    let remark = |outcome: Outcome,
                  limits: fn(&Settings, &[&Policy], u32) -> Limits,
                  what: &str| {
        let mut shares = [0.0; 2];
        for (result, _) in &candidate.results {
            let settings = results.settings_at(&result.point);
            let stages = settings.stages_of(settings.policy(&result.name)?);
            let levels = limits(&settings, &stages, results.extent_of(result).1 as u32)?;
            let all = (result.batch.outcomes.len() * candidate.results.len()) as f64;
            for (share, level) in shares.iter_mut().zip(levels) {
                let reached = result.values(outcome).filter(|&used| used >= level.max(1).into());
                *share += reached.count() as f64 / all;
            }
        }
        match shares.map(to_whole_percent) {
            [_, surely] if surely >= OFTEN => {
                Some(format!("{what} run out in {} of outbreaks.", percent(surely)))
            }
            [perhaps, _] if perhaps >= OFTEN => Some(format!(
                "The runs do not show whether {} run out. To find out, try a higher limit.",
                what.to_lowercase()
            )),
            _ => None,
        }
    };
    let remarks = [
        remark(Outcome::PeakTests, on_tests, "A day's tests"),
        remark(Outcome::Doses, on_doses, "Doses"),
    ];
    remarks.into_iter().flatten().collect()
}

fn on_tests(settings: &Settings, stages: &[&Policy], population: u32) -> Limits {
    let (mut least, mut most) = (u32::MAX, 0);
    for stage in stages {
        let mut used = stage.tests_used();
        if stage.has_own_measure() {
            used.extend((0..settings.test_types.len()).map(Some).chain([None]));
        }
        used.sort_unstable();
        used.dedup();
        let of_type = |test: &Option<usize>| settings.test_types[(*test)?].capacity;
        let of_types =
            used.iter().map(|test| of_type(test).map_or(u32::MAX, |one| one.people(population)));
        let in_all = stage.tests.capacity.map_or(u32::MAX, |one| one.people(population));
        least = of_types.clone().map(|own| own.min(in_all)).fold(least, u32::min);
        most = most.max(of_types.fold(0, u32::saturating_add).min(in_all));
    }
    (least < u32::MAX).then_some([least, most])
}

/// A supply is out once it has no whole course left. Runs do not keep their most doses in a day.
fn on_doses(settings: &Settings, stages: &[&Policy], population: u32) -> Limits {
    let all = settings.treatments.iter().enumerate();
    let given = all.filter(|(index, _)| {
        stages.iter().any(|stage| stage.gives(*index) || stage.has_own_measure())
    });
    let limits = Vec::from_iter(given.map(|(_, spec)| {
        let course = spec.course_days().unwrap_or(1) as u32;
        // Nobody has a lasting treatment twice.
        let can_run_out = |doses: &u32| spec.days.is_some() || *doses < population;
        [spec.capacity, spec.stock].map(|limit| {
            let doses = limit.map(|limit| limit.people(population)).filter(can_run_out);
            doses.map_or(u32::MAX, |doses| doses.saturating_sub(course - 1))
        })
    }));
    let least = limits.iter().flatten().copied().min().filter(|&least| least < u32::MAX)?;
    Some([least, limits.into_iter().map(|[_, stock]| stock).fold(0, u32::saturating_add)])
}
