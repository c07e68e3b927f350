//! A policy as things to do, in words and not keys. Every key that is a choice must show in them.

mod contacts;
mod measures;
mod phrases;
mod testing;
mod wording;

use serde_json::Value;

use crate::report::wording::{capitalised, value_in_words};
use crate::scenario::document::schema::Shape;
use crate::scenario::{Amount, Change, Day, Observed, Settings, Timeline};
use measures::{COME_FORWARD, ISOLATE, Step};
use phrases::{amount, day_in_words, days};
use wording::Wording;

/// `today` is the last day before it takes over.
pub fn of(settings: &Settings, name: &str, today: Day) -> Vec<String> {
    let Some(policy) = settings.policy(name) else {
        return Vec::new();
    };
    let mut lines = match settings.timeline(policy) {
        Some(timeline) => over_time(settings, timeline, today),
        None => Vec::from_iter(
            measures::steps(Wording { settings, policy }, today + 1)
                .into_iter()
                .map(|step| step.words),
        ),
    };
    if lines.is_empty() {
        lines.push("take no measures".to_owned());
    }
    if settings
        .stages_of(policy)
        .iter()
        .all(|stage| stage.screening.is_some() || !stage.routine_tests.is_empty())
    {
        lines.push(format!(
            "keep testing until {}, with or without cases",
            day_in_words(settings, settings.days)
        ));
    }
    lines.iter().map(|line| format!("{}.", capitalised(line))).collect()
}

/// Whether a line is about the cases themselves.
pub fn is_for_cases(line: &str) -> bool {
    [COME_FORWARD, ISOLATE].iter().any(|start| line.starts_with(&capitalised(start)))
}

fn over_time(settings: &Settings, timeline: &Timeline, today: Day) -> Vec<String> {
    let first = timeline.start_day.max(today + 1);
    let on = |day: Day, crossed: usize| {
        let stage = &timeline.stages[timeline.stage_on(day, crossed)];
        let own = stage
            .showing
            .iter()
            .map(|&index| &timeline.changes[index])
            .filter(|change| !change.is_shared());
        let mut steps = measures::steps(Wording { settings, policy: &stage.policy }, first);
        steps.extend(
            own.flat_map(Change::of_the_world).map(|(path, value)| of_the_world(path, &value)),
        );
        steps
    };
    if first > settings.days {
        return Vec::new();
    }
    let start = (first > today + 1).then(|| format!("start on {}", day_in_words(settings, first)));
    let mut lines =
        Vec::from_iter(start.into_iter().chain(on(first, 0).into_iter().map(|step| step.words)));
    for &day in timeline.turns.iter().filter(|day| (first + 1..=settings.days).contains(day)) {
        let what = difference(&on(day - 1, 0), &on(day, 0));
        lines.extend(what.map(|what| format!("from {}, {what}", day_in_words(settings, day))));
    }
    for (bit, change) in timeline.watched().enumerate().filter(|(_, change)| !change.is_shared()) {
        let day = timeline.earliest(change).max(first);
        let from = if day > first {
            format!("from {}, ", day_in_words(settings, day))
        } else {
            String::new()
        };
        let what = difference(&on(day, 0), &on(day, 1 << bit)).filter(|_| day <= settings.days);
        lines.extend(what.zip(trigger(change)).map(|(what, when)| format!("{from}{when}, {what}")));
    }
    lines
}

fn difference(before: &[Step], after: &[Step]) -> Option<String> {
    let new = after.iter().filter(|step| !before.contains(step)).map(|step| step.words.clone());
    let ended = before
        .iter()
        .filter(|step| !step.lapses && after.iter().all(|kept| kept.topic != step.topic));
    let all =
        Vec::from_iter(new.chain(ended.map(|step| format!("drop the rule to {}", step.words))));
    (!all.is_empty()).then(|| all.join("; "))
}

fn trigger(change: &Change) -> Option<String> {
    let threshold = change.threshold?;
    let least = if threshold.until.is_some() { "at least " } else { "" };
    let length =
        change.days.map_or(String::new(), |length| format!(", for {least}{}", days(length.into())));
    let watched = match (threshold.observed, threshold.level, threshold.until) {
        (Observed::KnownCases, Amount::Count(0), Some(Amount::Count(1))) => {
            return Some(format!("while there is any known case{length}"));
        }
        (Observed::KnownCases, ..) => "known cases",
        (Observed::ConfirmedYesterday, ..) => "a day's new cases",
        (Observed::ConfirmedLastWeek, ..) => "a week's new cases",
        (Observed::InHospital, ..) => "cases in hospital",
        (Observed::Deaths, ..) => "deaths",
    };
    let [past, back] = if threshold.is_rising { ["above", "under"] } else { ["under", "above"] };
    let until = threshold
        .until
        .map_or(String::new(), |until| format!(", and until they are {back} {}", amount(until)));
    Some(format!("once {watched} are {past} {}{length}{until}", amount(threshold.level)))
}

/// A new value under `contacts` or `disease`.
fn of_the_world(path: &[String], value: &Value) -> Step {
    let value = value_in_words(value, Shape::Text);
    let words = match Vec::from_iter(path.iter().map(String::as_str))[..] {
        ["disease", "r0"] => format!("bring the people whom one case infects (R0) to {value}"),
        ["disease", ..] => format!("bring the chance that a contact infects to {value}"),
        [_, layer, "per_day"] => {
            format!("bring contacts in “{layer}” to {value} a day for each person")
        }
        [_, layer, "transmission"] => {
            format!("bring the chance that a contact in “{layer}” infects to {value}")
        }
        [_, layer, "weekdays"] => format!("have “{layer}” meet on {value}"),
        [_, layer, ref key @ ..] => {
            format!("set the {} of “{layer}” to {value}", key.join(" ").replace('_', " "))
        }
        _ => format!("set {} to {value}", path.join(" ")),
    };
    Step::rule(path.join("."), words)
}
