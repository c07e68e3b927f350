//! Tests: the day's capacity, what a sample shows, and results on their way.

use super::calendar::Calendar;
use super::epidemic::Episode;
use crate::engines::log::FoundBy;
use crate::random::{DayTable, Key};
use crate::scenario::{Day, Person, TestChoice, Tests};

pub struct TestRules {
    sensitivity: f64,
    by_day: Option<Vec<f64>>,
    pub false_positive_chance: f64,
    capacity: u32,
    pub delay: DayTable,
    detect_after: DayTable,
    linger: DayTable,
    /// Its price, less the usual one.
    surcharge: f64,
}

impl TestRules {
    pub fn new(tests: &Tests, population: u32, surcharge: f64) -> Self {
        Self {
            sensitivity: tests.sensitivity.get(),
            by_day: tests.sensitivity_by_day.clone(),
            false_positive_chance: 1.0 - tests.specificity.get(),
            capacity: tests.capacity.map_or(u32::MAX, |amount| amount.people(population)),
            delay: DayTable::new(tests.delay_days),
            detect_after: DayTable::new(tests.detect_after_days),
            linger: DayTable::new(tests.linger_days),
            surcharge,
        }
    }

    /// No infection shows for longer than this after recovery.
    pub fn longest_afterlife(&self) -> Day {
        self.by_day.as_ref().map_or(self.linger.longest(), |by_day| by_day.len() as Day)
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

/// What is taken from one person.
#[derive(Clone, Copy)]
pub struct Sample {
    pub person: Person,
    pub episode: Episode,
    /// Whether this episode has been confirmed before.
    pub was_confirmed: bool,
}

pub struct Laboratory {
    pub accuracy_key: Key,
    pub pool_key: Key,
    pub delay_key: Key,
    detectable_key: Key,
    pub awaited_positives: Calendar<Finding>,
    pub tests_today: u32,
    /// Of each type.
    used_today: Vec<u32>,
    /// What types with their own price have added to the cost.
    pub surcharges: f64,
}

impl Laboratory {
    pub fn new(types: usize, horizon: Day, key: Key) -> Self {
        let [accuracy_key, pool_key, delay_key, detectable_key] =
            ["test accuracy", "pooled tests", "test delay", "detectable"]
                .map(|purpose| key.named(purpose));
        Self {
            accuracy_key,
            pool_key,
            delay_key,
            detectable_key,
            awaited_positives: Calendar::new(horizon),
            tests_today: 0,
            used_today: vec![0; types],
            surcharges: 0.0,
        }
    }

    pub fn begin_day(&mut self) {
        self.tests_today = 0;
        self.used_today.fill(0);
    }

    /// `usual` is the policy's own test, whose capacity covers all types.
    pub fn tests_left(&self, usual: &TestRules, types: &[TestRules], test: TestChoice) -> u32 {
        let of_type = test.map_or(u32::MAX, |test| types[test].capacity - self.used_today[test]);
        of_type.min(usual.capacity - self.tests_today)
    }

    pub fn spend(&mut self, rules: &TestRules, test: TestChoice, count: u32) {
        self.tests_today += count;
        if let Some(test) = test {
            self.used_today[test] += count;
            self.surcharges += rules.surcharge * f64::from(count);
        }
    }

    /// The chance of a positive, if an infection shows in the sample.
    pub fn sensitivity(
        &self,
        rules: &TestRules,
        Sample { person, episode, was_confirmed }: Sample,
        today: Day,
    ) -> Option<f64> {
        let (days_infected, days_recovered) =
            (today - episode.infected_on.get(), today - episode.last_infectious.get());
        if episode.number == 0 || (was_confirmed && days_recovered > 0) {
            return None;
        }
        if let Some(by_day) = &rules.by_day {
            return by_day
                .get(days_infected as usize)
                .filter(|&&factor| factor > 0.0)
                .map(|factor| factor * rules.sensitivity);
        }
        let key = self.detectable_key.with(person).with(episode.number);
        (days_recovered <= rules.linger.draw(key.with(0))
            && days_infected >= rules.detect_after.draw(key.with(1)))
        .then_some(rules.sensitivity)
    }
}
