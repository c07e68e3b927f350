//! What tests and orders are like on one day, whichever measure asks for them.

use std::sync::Arc;

use crate::random::{DayTable, Key};
use crate::scenario::{
    Amount, Confinement, Day, Policy, QuarantineTests, Settings, TestChoice, TestQuality,
};

pub struct Rules {
    pub(super) own_test: TestRules,
    pub(super) test_types: Arc<[TestRules]>,
    pub(super) isolation: OrderRules,
    pub(super) until_recovered: bool,
    pub(super) quarantine: OrderRules,
    pub(super) quarantine_tests: Option<(QuarantineTests, TestChoice)>,
}

impl Rules {
    pub fn new(policy: &Policy, test_types: &Arc<[TestRules]>, population: u32) -> Self {
        Self {
            own_test: TestRules::new(&policy.tests.quality, policy.tests.capacity, population),
            test_types: Arc::clone(test_types),
            isolation: OrderRules::new(&policy.isolation.order),
            until_recovered: policy.isolation.until_recovered,
            quarantine: OrderRules::new(&policy.quarantine.order),
            quarantine_tests: policy.quarantine.tests().zip(Some(policy.quarantine.test)),
        }
    }

    pub fn test(&self, test: TestChoice) -> &TestRules {
        test.map_or(&self.own_test, |test| &self.test_types[test])
    }
}

pub struct TestRules {
    /// `None` for a policy's own test.
    pub(super) name: Option<String>,
    pub(super) sensitivity: f64,
    pub(super) by_day: Option<Vec<f64>>,
    pub(super) false_positive_chance: f64,
    pub(super) capacity: u32,
    pub(super) delay: DayTable,
    pub(super) detect_after: DayTable,
    pub(super) linger: DayTable,
    /// Its price, less the usual one.
    pub(super) surcharge: f64,
}

impl TestRules {
    pub fn of_types(settings: &Settings, population: u32) -> Arc<[Self]> {
        let types = settings.test_types.iter().map(|test| Self {
            name: Some(test.name.clone()),
            surcharge: test.cost.map_or(0.0, |cost| cost - settings.costs.test),
            ..Self::new(&test.quality, test.capacity, population)
        });
        types.collect()
    }

    fn new(quality: &TestQuality, capacity: Option<Amount>, population: u32) -> Self {
        Self {
            sensitivity: quality.sensitivity.get(),
            by_day: quality.sensitivity_by_day.clone(),
            false_positive_chance: 1.0 - quality.specificity.get(),
            capacity: capacity.map_or(u32::MAX, |amount| amount.people(population)),
            delay: DayTable::new(quality.delay_days),
            detect_after: DayTable::new(quality.detect_after_days),
            linger: DayTable::new(quality.linger_days),
            surcharge: 0.0,
            name: None,
        }
    }

    /// No infection shows for longer than this after recovery.
    pub fn lingering_days(&self) -> Day {
        self.by_day.as_ref().map_or(self.linger.longest(), |by_day| by_day.len() as Day)
    }
}

pub(super) struct OrderRules {
    days: DayTable,
    pub adherence: f64,
    pub restart: bool,
}

impl OrderRules {
    fn new(spec: &Confinement) -> Self {
        Self {
            days: DayTable::new(spec.days),
            adherence: spec.adherence.get(),
            restart: spec.restart,
        }
    }

    /// `key` is that of the one order.
    #[inline]
    pub fn last_day(&self, today: Day, key: Key) -> Day {
        today + self.days.draw(key.with(0))
    }
}
