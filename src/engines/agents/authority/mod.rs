//! The health authority: its register of tests and cases, and the orders it can give. Measures
//! act through it, and it alone carries their questions to people's state of infection.

mod testing;
mod unrecorded;

use super::calendar::Headcount;
use super::laboratory::{Finding, Laboratory, TestRules};
use super::model::Model;
use super::orders::obeys;
use super::programme::Programme;
use super::world::World;
use crate::engines::daily::DayCounts;
use crate::engines::log::FoundBy;
use crate::engines::person_map::{FETCHED_AT_ONCE, PersonMap, StoredDay};
use crate::random::Key;
use crate::scenario::{Day, Person, QuarantineTests, TestChoice};
use unrecorded::Unrecorded;

#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Record {
    /// The end of the isolation period, obeyed or not.
    isolated_through: StoredDay,
    tested_on: StoredDay,
    result_day: StoredDay,
    /// Of the latest test: 1 or 0.
    is_positive: u16,
    confirmations: u16,
    confirmed_infection: u16,
}

/// Someone confirmed this evening.
#[derive(Debug, Clone, Copy)]
pub struct Case {
    pub person: Person,
    pub found_by: FoundBy,
    /// Confined already, just before their isolation was ordered.
    pub was_confined: bool,
    confirmation: u16,
}

impl Case {
    /// Keyed by person and count, not by day, so that a policy that finds them later meets the same luck.
    pub fn key(&self, purpose: Key) -> Key {
        purpose.with(self.person).with(self.confirmation)
    }
}

/// Someone whose symptoms have started.
#[derive(Debug, Clone, Copy)]
pub struct Patient {
    pub person: Person,
    infection: u16,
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

pub struct Authority<'a> {
    /// Today's.
    pub programme: &'a Programme<'a>,
    test_types: &'a [TestRules],
    isolation_key: Key,
    pub(super) laboratory: Laboratory,
    register: PersonMap<Record>,
    unrecorded: Unrecorded<'a>,
    known_cases: Headcount,
    /// Of those in the register: who gave a sample today, and who awaits an earlier one's result.
    sampled_today: u32,
    awaiting: Headcount,
    pub cases_today: Vec<Case>,
    /// How many of those have had their contacts sought.
    pub(super) cases_answered: usize,
    pub referrals: Vec<Referral>,
    pub traced_today: u64,
    pub false_positives: u64,
}

impl<'a> Authority<'a> {
    pub(super) fn new(model: &'a Model, programme: &'a Programme, key: Key) -> Self {
        let horizon = model.settings.days;
        let laboratory = Laboratory::new(model.test_types.len(), horizon, key);
        Self {
            programme,
            test_types: &model.test_types,
            isolation_key: key.named("isolation"),
            unrecorded: Unrecorded::new(laboratory.delay_key),
            laboratory,
            register: PersonMap::new(model.community.size),
            // Screening looks one day ahead.
            known_cases: Headcount::new(horizon + 1),
            sampled_today: 0,
            awaiting: Headcount::new(horizon),
            cases_today: Vec::new(),
            cases_answered: 0,
            referrals: Vec::new(),
            traced_today: 0,
            false_positives: 0,
        }
    }

    pub fn known_cases(&mut self, today: Day) -> u32 {
        self.known_cases.on(today)
    }

    /// Starts the evening with the results that are due.
    pub(super) fn receive_results(&mut self, world: &mut World) {
        self.cases_today.clear();
        (self.cases_answered, self.traced_today, self.sampled_today) = (0, 0, 0);
        self.laboratory.begin_day();
        for findings in self.laboratory.awaited_positives.take(world.today).chunks(FETCHED_AT_ONCE)
        {
            self.expect(world, findings.iter().map(|finding| finding.person));
            findings.iter().for_each(|&finding| self.confirm(world, finding));
        }
    }

    pub(super) fn take_new_cases(&mut self) -> Vec<Case> {
        let first = std::mem::replace(&mut self.cases_answered, self.cases_today.len());
        self.cases_today[first..].to_vec()
    }

    pub fn new_patients(&self, world: &mut World) -> Vec<Patient> {
        world
            .epidemic
            .take_onsets(world.today)
            .map(|person| Patient { person, infection: world.epidemic.episode(person).number })
            .collect()
    }

    /// Says who is about to be dealt with. It changes only the speed.
    #[inline]
    pub fn expect(&self, world: &World, people: impl Iterator<Item = Person> + Clone) {
        self.register.fetch(people.clone());
        world.epidemic.fetch(people.clone());
        world.confinements.fetch(people);
    }

    /// Alive, and without an isolation period that covers tomorrow.
    pub fn can_approach(&self, world: &World, person: Person) -> bool {
        self.register.get(person).isolated_through.get() <= world.today && world.is_alive(person)
    }

    /// Orders a contact into quarantine. `adherence` replaces the usual, and `key` is this order's.
    #[inline]
    pub fn quarantine(
        &mut self,
        world: &mut World,
        person: Person,
        adherence: Option<f64>,
        key: Key,
    ) {
        let (rules, today) = (&self.programme.quarantine, world.today);
        if !(obeys(world, person, adherence.unwrap_or(rules.adherence), key)
            && rules.can_lengthen(world, person))
        {
            return;
        }
        let last_day = rules.last_day(today, key);
        let Some((tests, test)) = self.programme.policy.quarantine_tests else {
            return world.confine(person, last_day);
        };
        if let QuarantineTests::ReleaseOn(day) = tests {
            world.confine(person, last_day.min(today + day));
        }
        self.referrals.push(Referral { person, last_day, tests, test });
    }

    /// Confirms someone on their symptoms alone.
    pub fn accept_report(&mut self, world: &mut World, patient: Patient) {
        if world.is_alive(patient.person) {
            self.confirm(
                world,
                Finding {
                    person: patient.person,
                    found_by: FoundBy::SelfReport,
                    infection: patient.infection,
                },
            );
        }
    }

    fn confirm(&mut self, world: &mut World, Finding { person, found_by, infection }: Finding) {
        let (today, record) = (world.today, self.register.entry(person));
        if record.isolated_through.get() > today {
            return;
        }
        let case = Case {
            person,
            found_by,
            was_confined: world.is_confined(person),
            confirmation: record.confirmations,
        };
        let key = case.key(self.isolation_key);
        let rules = &self.programme.isolation;
        let last_day = rules.last_day(today, key);
        record.isolated_through = StoredDay::new(last_day);
        record.confirmations = record.confirmations.wrapping_add(1);
        record.confirmed_infection = record.confirmed_infection.max(infection);
        self.known_cases.add(today + 1, last_day);
        self.cases_today.push(case);
        if obeys(world, person, rules.adherence, key) {
            if rules.can_lengthen(world, person) {
                world.confine(person, last_day);
            }
            if self.programme.policy.until_recovered {
                world.confine(person, world.epidemic.episode(person).last_infectious.get());
            }
        }
        self.false_positives += u64::from(infection == 0);
        if let Some(log) = &mut world.log
            && let Some(&row) = log.rows.get(&(person, infection))
        {
            log.infections[row].found.get_or_insert((today, found_by));
        }
    }

    pub fn add_counts(&mut self, today: Day, counts: DayCounts) -> DayCounts {
        DayCounts {
            known_cases: self.known_cases(today).into(),
            tests: self.laboratory.tests_today.into(),
            confirmed: self.cases_today.len() as f64,
            traced: self.traced_today as f64,
            ..counts
        }
    }
}
