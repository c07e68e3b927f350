//! A policy whose measures start, change or end: on a day, or when a threshold is crossed.

use serde_json::Value;

use super::measures::{self, Step};
use super::phrases::{amount, day_in_words, days, when};
use super::wording::Wording;
use crate::report::wording::value_in_words;
use crate::scenario::document::schema::Shape;
use crate::scenario::{Amount, Change, Day, Observed, Timeline};

pub struct Timetable<'a> {
    pub wording: Wording<'a>,
    pub timeline: &'a Timeline,
    /// The day on which the policy takes over. It is not after the last.
    pub first: Day,
}

impl Timetable<'_> {
    pub fn at_first(&self) -> Vec<Step> {
        self.steps(self.first, 0)
    }

    pub fn later(&self) -> Vec<String> {
        let dated = self.turns_after(self.first).filter_map(|day| {
            let what = difference(&self.steps(day - 1, 0), &self.steps(day, 0))?;
            Some(format!("{}{what}", self.from(day)))
        });
        let own = self.timeline.watched().enumerate().filter(|(_, change)| !change.is_shared());
        let own = Vec::from_iter(own);
        let mut lines = Vec::from_iter(dated);
        for (place, &change) in own.iter().enumerate() {
            lines.extend(self.triggered(change, None));
            lines
                .extend(own[..place].iter().flat_map(|&other| self.triggered(change, Some(other))));
        }
        lines
    }

    /// What a change with a threshold does, said again whenever the calendar alters that. With an
    /// `other` in force too, only what is then different. Each comes with its bit.
    fn triggered(
        &self,
        (bit, change): (usize, &Change),
        other: Option<(usize, &Change)>,
    ) -> Vec<String> {
        let all = [change].into_iter().chain(other.map(|(_, other)| other));
        let start = all.map(|one| self.timeline.earliest(one)).fold(self.first, Day::max);
        let beside = other.and_then(|(_, other)| trigger(other));
        let condition = trigger(change).unwrap_or_default()
            + &beside.map_or(String::new(), |other| {
                format!(", if the rule for “{other}” is in force too")
            });
        let (mut lines, mut said) = (Vec::new(), None);
        let days = [start].into_iter().chain(self.turns_after(start));
        for day in days.filter(|&day| day <= self.wording.settings.days) {
            let what = match other {
                None => difference(&self.steps(day, 0), &self.steps(day, 1 << bit)),
                Some(other) => self.effect_beside(day, (bit, change), other),
            };
            if what != said {
                let words = what.as_deref().unwrap_or("do nothing more");
                lines.push(format!("{}{condition}, {words}", self.from(day)));
                said = what;
            }
        }
        lines
    }

    /// `None` if the change does just what it does alone.
    fn effect_beside(
        &self,
        day: Day,
        (bit, change): (usize, &Change),
        (other_bit, other): (usize, &Change),
    ) -> Option<String> {
        let [neither, ours, theirs, both] =
            [0, 1 << bit, 1 << other_bit, 1 << bit | 1 << other_bit]
                .map(|crossed| self.steps(day, crossed));
        let what = difference(&theirs, &both)?;
        if difference(&neither, &ours).as_ref() != Some(&what) {
            return Some(what);
        }
        // A higher tier plainly replaces a lower one. Any other winner must be named.
        let is_higher_tier = change.threshold?.is_beyond(other.threshold?, self.wording.population);
        let overrules = theirs.iter().any(|step| !neither.contains(step) && !both.contains(step));
        (overrules && !is_higher_tier).then(|| what + " instead")
    }

    fn turns_after(&self, day: Day) -> impl Iterator<Item = Day> {
        let last = self.wording.settings.days;
        self.timeline.turns.iter().copied().filter(move |turn| (day + 1..=last).contains(turn))
    }

    fn from(&self, day: Day) -> String {
        when(day > self.first, format!("from {}, ", day_in_words(self.wording.settings, day)))
    }

    fn steps(&self, day: Day, crossed: usize) -> Vec<Step> {
        let stage = &self.timeline.stages[self.timeline.stage_on(day, crossed)];
        let showing = stage.showing.iter().map(|&index| &self.timeline.changes[index]);
        let own = showing.filter(|change| !change.is_shared()).flat_map(Change::of_the_world);
        let mut steps =
            measures::steps(Wording { policy: &stage.policy, ..self.wording }, self.first);
        steps.extend(own.map(|(path, value)| of_the_world(path, &value)));
        steps
    }
}

fn difference(before: &[Step], after: &[Step]) -> Option<String> {
    let new = after.iter().filter(|step| !before.contains(step)).map(|step| step.words.clone());
    let ended = before
        .iter()
        .filter(|step| !step.lapses && after.iter().all(|kept| kept.topic != step.topic));
    let all =
        Vec::from_iter(new.chain(ended.map(|step| format!("drop the rule “{}”", step.words))));
    (!all.is_empty()).then(|| all.join("; "))
}

fn trigger(change: &Change) -> Option<String> {
    let threshold = change.threshold?;
    if threshold.is_crossed_for_good() {
        return Some(format!("once deaths in all are above {}, for good", amount(threshold.level)));
    }
    let length = change.days.map_or(String::new(), |length| match threshold.until {
        Some(_) => format!(", for at least {}", days(length.into())),
        None => format!(", for {} at a time, renewed whenever that is so", days(length.into())),
    });
    let watched = match (threshold.observed, threshold.level, threshold.until) {
        (Observed::KnownCases, Amount::Count(0), Some(Amount::Count(1))) => {
            return Some(format!("while there is any known case{length}"));
        }
        (Observed::KnownCases, ..) => "known cases",
        (Observed::ConfirmedYesterday, ..) => "new cases in a day",
        (Observed::ConfirmedLastWeek, ..) => "new cases in a week",
        (Observed::InHospital, ..) => "cases in hospital",
        (Observed::Deaths, ..) => "deaths in all",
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
