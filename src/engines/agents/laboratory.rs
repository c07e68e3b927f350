//! Tests: the day's capacity, what a swab shows, and results on their way.

use super::calendar::Calendar;
use super::epidemic::Episode;
use crate::engines::log::FoundBy;
use crate::random::{DayTable, Key};
use crate::scenario::{Day, Person, Tests};

pub struct TestRules {
    sensitivity: f64,
    false_positive_chance: f64,
    capacity: u32,
    delay: DayTable,
    detect_after: DayTable,
    linger: DayTable,
}

impl TestRules {
    pub fn new(tests: &Tests, population: u32) -> Self {
        Self {
            sensitivity: tests.sensitivity.get(),
            false_positive_chance: 1.0 - tests.specificity.get(),
            capacity: tests.capacity.map_or(u32::MAX, |amount| amount.people(population)),
            delay: DayTable::new(tests.delay_days),
            detect_after: DayTable::new(tests.detect_after_days),
            linger: DayTable::new(tests.linger_days),
        }
    }
}

/// A reason to confirm someone.
#[derive(Debug, Clone, Copy)]
pub struct Finding {
    pub person: Person,
    pub found_by: FoundBy,
    /// The number of the infection found; 0 for a false positive. Only the tallies may look at it.
    pub infection: u16,
}

pub struct Swab {
    pub result_day: Day,
    pub positive: Option<Finding>,
}

pub struct Laboratory<'a> {
    rules: &'a TestRules,
    accuracy_key: Key,
    delay_key: Key,
    detectable_key: Key,
    pub awaited_positives: Calendar<Finding>,
    pub tests_today: u32,
}

impl<'a> Laboratory<'a> {
    pub fn new(rules: &'a TestRules, horizon: Day, key: Key) -> Self {
        let [accuracy_key, delay_key, detectable_key] =
            ["test accuracy", "test delay", "detectable"].map(|purpose| key.named(purpose));
        Self {
            rules,
            accuracy_key,
            delay_key,
            detectable_key,
            awaited_positives: Calendar::new(horizon),
            tests_today: 0,
        }
    }

    pub fn has_capacity(&self) -> bool {
        self.tests_today < self.rules.capacity
    }

    /// `was_confirmed` says whether this episode has been confirmed before.
    pub fn swab(
        &mut self,
        person: Person,
        today: Day,
        episode: Episode,
        was_confirmed: bool,
        found_by: FoundBy,
    ) -> Swab {
        self.tests_today += 1;
        let shows = episode.number > 0 && {
            let key = self.detectable_key.with(person).with(episode.number);
            let linger = if was_confirmed { 0 } else { self.rules.linger.draw(key.with(0)) };
            let first = episode.infected_on.get() + self.rules.detect_after.draw(key.with(1));
            (first..=episode.last_infectious.get() + linger).contains(&today)
        };
        let (chance, infection) = if shows {
            (self.rules.sensitivity, episode.number)
        } else {
            (self.rules.false_positive_chance, 0)
        };
        let positive = chance > 0.0 && self.accuracy_key.with(person).with(today).happens(chance);
        Swab {
            result_day: today + self.rules.delay.draw(self.delay_key.with(person).with(today)),
            positive: positive.then_some(Finding { person, found_by, infection }),
        }
    }
}
