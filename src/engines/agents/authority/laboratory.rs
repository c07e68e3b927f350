//! Tests: the day's capacity, and results on their way.

use std::collections::VecDeque;

use super::rules::Rules;
use crate::engines::agents::calendar::Calendar;
use crate::engines::log::FoundBy;
use crate::random::Key;
use crate::scenario::{Day, Person, TestChoice};

/// A reason to confirm someone.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub person: Person,
    pub found_by: FoundBy,
    /// The number of the infection found; 0 for a false positive.
    pub infection: u16,
}

#[derive(Clone, Copy)]
pub struct TestKeys {
    pub accuracy: Key,
    pub pool: Key,
    pub delay: Key,
}

impl TestKeys {
    pub fn new(luck: Key) -> Self {
        let [accuracy, pool, delay] =
            ["test accuracy", "pooled tests", "test delay"].map(|purpose| luck.named(purpose));
        Self { accuracy, pool, delay }
    }
}

#[derive(Clone)]
pub struct Laboratory {
    pub keys: TestKeys,
    pub awaited_positives: Calendar<Evidence>,
    /// The members of positive pools, by the day of the result.
    pub awaited_pools: Calendar<(Person, TestChoice)>,
    /// Those of them for whom no second test was left.
    pub second_tests: VecDeque<(Person, TestChoice)>,
    pub tests_today: u32,
    /// Of each type.
    used_today: Vec<u32>,
    /// What types with their own price have added to the cost.
    pub surcharges: f64,
}

impl Laboratory {
    pub fn new(types: usize, horizon: Day, luck: Key) -> Self {
        Self {
            keys: TestKeys::new(luck),
            awaited_positives: Calendar::new(horizon),
            awaited_pools: Calendar::new(horizon),
            second_tests: VecDeque::new(),
            tests_today: 0,
            used_today: vec![0; types],
            surcharges: 0.0,
        }
    }

    pub fn begin_day(&mut self) {
        self.tests_today = 0;
        self.used_today.fill(0);
    }

    /// The capacity of the policy's own test covers all types.
    pub fn tests_left(&self, rules: &Rules, test: TestChoice) -> u32 {
        let of_type =
            test.map_or(u32::MAX, |test| rules.test_types[test].capacity - self.used_today[test]);
        of_type.min(rules.own_test.capacity - self.tests_today)
    }

    pub fn spend(&mut self, rules: &Rules, test: TestChoice, count: u32) {
        self.tests_today += count;
        if let Some(test) = test {
            self.used_today[test] += count;
            self.surcharges += rules.test_types[test].surcharge * f64::from(count);
        }
    }
}
