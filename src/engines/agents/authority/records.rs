//! All that the authority has written down in one run.

use super::laboratory::{Laboratory, TestKeys};
use super::unrecorded::Unrecorded;
use crate::engines::agents::calendar::Headcount;
use crate::engines::daily::DayCounts;
use crate::engines::log::FoundBy;
use crate::engines::outcome::{Outcome, Outcomes};
use crate::engines::person_map::{PersonMap, StoredDay};
use crate::random::Key;
use crate::scenario::{Day, Person, QuarantineTests, Settings, TestChoice};

/// One person's line in the register.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Record {
    /// The end of the isolation period, obeyed or not.
    pub isolated_through: StoredDay,
    pub tested_on: StoredDay,
    pub result_day: StoredDay,
    /// Of the latest test: 1 or 0.
    pub is_positive: u16,
    pub confirmations: u16,
    pub confirmed_infection: u16,
}

/// Someone confirmed this evening.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Case {
    pub person: Person,
    pub found_by: FoundBy,
    /// Confined already, just before their isolation was ordered.
    pub was_confined: bool,
    pub(super) confirmation: u16,
}

impl Case {
    /// Keyed by person and count, not by day, so that a policy that finds them later meets the same luck.
    pub fn key(&self, purpose: Key) -> Key {
        purpose.with(self.person).with(self.confirmation)
    }
}

/// Someone whose symptoms have started.
#[derive(Clone, Copy)]
pub struct Patient {
    pub person: Person,
    pub(super) infection: u16,
}

impl Patient {
    pub fn key(&self, purpose: Key) -> Key {
        purpose.with(self.person).with(self.infection)
    }
}

/// A contact who has agreed to tests that shorten or replace quarantine.
#[derive(Clone, Copy)]
pub struct Referral {
    pub person: Person,
    pub last_day: Day,
    pub tests: QuarantineTests,
    pub test: TestChoice,
}

#[derive(Clone)]
pub struct Records<'a> {
    pub(super) isolation_key: Key,
    pub(super) laboratory: Laboratory,
    pub(super) register: PersonMap<Record>,
    pub(super) unrecorded: Unrecorded<'a>,
    pub(super) known_cases: Headcount,
    /// Of those in the register: who gave a sample today, and who awaits an earlier one's result.
    pub(super) sampled_today: u32,
    pub(super) awaiting: Headcount,
    pub(super) cases_today: Vec<Case>,
    pub(super) referrals: Vec<Referral>,
    pub(super) traced_today: u64,
    pub(super) false_positives: u64,
}

impl Records<'_> {
    pub fn new(settings: &Settings, population: u32, luck: Key) -> Self {
        let horizon = settings.days;
        Self {
            isolation_key: luck.named("isolation"),
            laboratory: Laboratory::new(settings.test_types.len(), horizon, luck),
            register: PersonMap::new(population),
            unrecorded: Unrecorded::default(),
            // Screening looks one day ahead.
            known_cases: Headcount::new(horizon + 1),
            sampled_today: 0,
            awaiting: Headcount::new(horizon),
            cases_today: Vec::new(),
            referrals: Vec::new(),
            traced_today: 0,
            false_positives: 0,
        }
    }

    pub fn change_luck(&mut self, luck: Key) {
        self.isolation_key = luck.named("isolation");
        self.laboratory.keys = TestKeys::new(luck);
    }

    pub fn begin_day(&mut self) {
        self.cases_today.clear();
        (self.traced_today, self.sampled_today) = (0, 0);
        self.laboratory.begin_day();
    }

    pub fn known_cases(&mut self, today: Day) -> u32 {
        self.known_cases.on(today)
    }

    pub fn add_counts(&mut self, today: Day, counts: &mut DayCounts) {
        counts.known_cases = self.known_cases(today).into();
        counts.tests = self.laboratory.tests_today.into();
        counts.confirmed = self.cases_today.len() as f64;
        counts.traced = self.traced_today as f64;
    }

    /// Adds the outcomes that do not follow from the daily counts.
    pub fn add_outcomes(&self, outcomes: &mut Outcomes) {
        outcomes[Outcome::FalsePositives] = self.false_positives as f64;
        outcomes[Outcome::PriceAdjustment] += self.laboratory.surcharges;
    }
}
