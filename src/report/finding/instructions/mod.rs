//! A policy as things to do, in words and not keys. Every key that is a choice must show in them.

mod contacts;
mod measures;
mod phrases;
mod testing;
mod timetable;
mod wording;

use crate::report::wording::capitalised;
use crate::results::{PolicyResult, Results};
use crate::scenario::Policy;
use measures::{COME_FORWARD, ISOLATE};
pub use phrases::day_in_words;
use timetable::Timetable;
use wording::Wording;

#[derive(Default)]
pub struct Instructions {
    pub sentences: Vec<String>,
    /// Whether its measures are not the same on all days from its start.
    pub changes: bool,
}

pub fn of(results: &Results, result: &PolicyResult) -> Instructions {
    let (settings, today) = (&*results.settings_at(&result.point), results.today());
    let Some(policy) = settings.policy(&result.name) else { return Instructions::default() };
    let population = results.extent_of(result).1 as u32;
    let wording = Wording { settings, policy, population, knows_contacts: true };
    let timeline = settings.timeline(policy);
    let first = timeline.map_or(0, |timeline| timeline.start_day).max(today + 1);
    let (steps, later) = match timeline.map(|timeline| Timetable { wording, timeline, first }) {
        _ if first > settings.days => (Vec::new(), Vec::new()),
        Some(timetable) => (timetable.at_first(), timetable.later()),
        None => (measures::steps(wording, first), Vec::new()),
    };
    if steps.is_empty() && later.is_empty() {
        return Instructions { sentences: vec!["Take no measures.".to_owned()], changes: false };
    }
    let stages = settings.stages_of(policy);
    let is_switched = |stage: &&Policy| stage.lockdown.is_some_and(|spec| spec.on_off.is_some());
    let changes = !later.is_empty() || stages.iter().any(is_switched);
    let tests_the_well = |policy: &&Policy| {
        Wording { policy, ..wording }.screening().is_some() || !policy.routine_tests.is_empty()
    };
    let start = (first > today + 1).then(|| format!("start on {}", day_in_words(settings, first)));
    let end = stages.iter().all(tests_the_well).then(|| {
        format!(
            "keep testing until {}, with or without cases",
            day_in_words(settings, settings.days)
        )
    });
    let lines =
        start.into_iter().chain(steps.into_iter().map(|step| step.words)).chain(later).chain(end);
    Instructions {
        sentences: lines.map(|line| format!("{}.", capitalised(&line))).collect(),
        changes,
    }
}

/// Whether a sentence is about the cases themselves.
pub fn is_for_cases(line: &str) -> bool {
    [COME_FORWARD, ISOLATE].iter().any(|start| line.starts_with(&capitalised(start)))
}
