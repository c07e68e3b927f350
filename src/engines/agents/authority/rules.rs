//! What tests and orders are like on one day, whichever measure asks for them.

use std::sync::Arc;

use crate::engines::agents::world::{Contact, LONGEST_SHEDDING};
use crate::random::{DayTable, Key};
use crate::scenario::{
    Amount, Confinement, Counted, Day, Exempt, Landmark, Policy, Quarantine, QuarantineTests,
    Settings, TestChoice, TestQuality,
};

pub struct Rules {
    pub(super) own_test: TestRules,
    pub(super) test_types: Arc<[TestRules]>,
    pub(super) isolation: OrderRules,
    pub(super) until_recovered: bool,
    pub(super) quarantine: QuarantineRules,
    pub(super) test_refusers: f64,
    /// Whether any treatment of the scenario can free someone.
    pub(super) treatments_free: bool,
    /// Whether any routine pools people who await a result.
    pub(super) pools_while_awaiting: bool,
    /// Whether a user's own measure will ask for reports and results.
    pub(super) keeps_news: bool,
}

impl Rules {
    pub fn new(
        policy: &Policy,
        settings: &Settings,
        test_types: &Arc<[TestRules]>,
        population: u32,
    ) -> Self {
        Self {
            own_test: TestRules::new(&policy.tests.quality, policy.tests.capacity, population),
            test_types: Arc::clone(test_types),
            isolation: OrderRules::new(&policy.isolation.order),
            until_recovered: policy.isolation.until_recovered,
            quarantine: QuarantineRules::new(&policy.quarantine),
            test_refusers: policy.tests.refusers.get(),
            treatments_free: settings.treatments.iter().any(|treatment| treatment.ends_quarantine),
            keeps_news: policy.has_own_measure(),
            pools_while_awaiting: (policy.routine_tests.iter())
                .any(|routine| routine.while_awaiting && routine.sampling.pool_size > 1),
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
    pub(super) counted_from: Landmark,
    pub(super) days_before: Day,
    pub(super) detection_limit: Option<f64>,
    pub(super) false_positive_chance: f64,
    pub(super) capacity: u32,
    pub(super) delay: DayTable,
    pub(super) detect_after: DayTable,
    pub(super) linger: DayTable,
    pub(super) pool_sensitivity: f64,
}

impl TestRules {
    pub fn of_types(settings: &Settings, population: u32) -> Arc<[Self]> {
        let types = settings.test_types.iter().map(|test| Self {
            name: Some(test.name.clone()),
            ..Self::new(&test.quality, test.capacity, population)
        });
        types.collect()
    }

    fn new(quality: &TestQuality, capacity: Option<Amount>, population: u32) -> Self {
        Self {
            sensitivity: quality.sensitivity.get(),
            by_day: quality.sensitivity_by_day.clone(),
            counted_from: quality.detect_from,
            days_before: quality.detect_days_before,
            detection_limit: quality.detection_limit,
            false_positive_chance: 1.0 - quality.specificity.get(),
            capacity: capacity.map_or(u32::MAX, |amount| amount.people(population)),
            delay: DayTable::new(&quality.delay_days),
            detect_after: DayTable::new(&quality.detect_after_days),
            linger: DayTable::new(&quality.linger_days),
            pool_sensitivity: quality.pool_sensitivity.map_or(1.0, |chance| chance.get()),
            name: None,
        }
    }

    /// No infection shows for longer than this after recovery, since no landmark comes after it.
    #[inline]
    pub fn lingering_days(&self) -> Day {
        let usual =
            self.by_day.as_ref().map_or(self.linger.longest(), |by_day| by_day.len() as Day);
        self.detection_limit.map_or(usual, |_| LONGEST_SHEDDING)
    }

    /// No infection shows for longer than this after its start. `None` if there is no telling.
    #[inline]
    pub fn showing_days(&self) -> Option<Day> {
        let is_known = self.detection_limit.is_none() && !self.reads_courses();
        let by_day = self.by_day.as_ref().filter(|_| is_known)?;
        Some(by_day.len() as Day - 1 - self.days_before)
    }

    pub fn reads_courses(&self) -> bool {
        self.counted_from != Landmark::Infection
    }
}

pub(super) struct OrderRules {
    days: DayTable,
    pub adherence: f64,
    pub refusers: f64,
    pub restart: bool,
}

impl OrderRules {
    fn new(spec: &Confinement) -> Self {
        Self {
            days: DayTable::new(&spec.days),
            adherence: spec.adherence.get(),
            refusers: spec.refusers.get(),
            restart: spec.restart,
        }
    }

    /// `key` is that of the one order.
    #[inline(always)]
    pub fn last_day(&self, today: Day, key: Key) -> Day {
        today + self.days.draw(key.with(0))
    }
}

pub(super) struct QuarantineRules {
    pub order: OrderRules,
    pub is_from_exposure: bool,
    /// `None` if nobody is.
    pub exempt: Option<Exempt>,
    /// Each with its layer's bit.
    by_layer: Vec<(u16, DayTable)>,
    pub course: Option<QuarantineTests>,
    pub test_days: Arc<[Day]>,
    pub test: TestChoice,
}

impl QuarantineRules {
    fn new(spec: &Quarantine) -> Self {
        Self {
            order: OrderRules::new(&spec.order),
            is_from_exposure: spec.from == Counted::FromExposure,
            exempt: Some(spec.exempt).filter(|exempt| *exempt != Exempt::default()),
            by_layer: spec
                .by_layer
                .iter()
                .map(|(layer, days)| (1 << layer, DayTable::new(days)))
                .collect(),
            course: spec.tests(),
            test_days: spec.test_days.as_slice().into(),
            test: spec.test,
        }
    }

    /// The day that an order's days count from.
    #[inline]
    pub fn day_zero(&self, contact: Contact, today: Day) -> Day {
        if self.is_from_exposure { contact.last_met() } else { today }
    }

    /// `key` is that of the one order.
    #[inline(always)]
    pub fn last_day(&self, contact: Contact, today: Day, key: Key) -> Day {
        let zero = self.day_zero(contact, today);
        if self.by_layer.is_empty() {
            self.order.last_day(zero, key)
        } else {
            self.longest_by_layer(contact, zero, key)
        }
    }

    #[inline(never)]
    fn longest_by_layer(&self, contact: Contact, zero: Day, key: Key) -> Day {
        let (mut unnamed, mut last) = (contact.layers(), 0);
        for (bit, days) in self.by_layer.iter().filter(|(bit, _)| contact.layers() & bit != 0) {
            (unnamed, last) = (unnamed & !bit, last.max(zero + days.draw(key.with(0))));
        }
        if unnamed == 0 { last } else { last.max(self.order.last_day(zero, key)) }
    }
}
