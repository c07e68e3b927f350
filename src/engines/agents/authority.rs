//! The health authority: its register of tests and cases, and the orders it can give. Measures
//! act through it, and it alone carries their questions to people's state of infection.

use super::calendar::Headcount;
use super::laboratory::{Finding, Laboratory};
use super::model::Programme;
use super::world::World;
use crate::engines::daily::DayCounts;
use crate::engines::log::FoundBy;
use crate::engines::person_map::{PersonMap, StoredDay};
use crate::random::{DayTable, Key};
use crate::scenario::{Confinement, Day, Person};

/// An order to stay away from everyone.
pub struct OrderRules {
    days: DayTable,
    adherence: f64,
    restart: bool,
}

impl OrderRules {
    pub fn new(spec: &Confinement) -> Self {
        Self {
            days: DayTable::new(spec.days),
            adherence: spec.adherence.get(),
            restart: spec.restart,
        }
    }

    fn last_day(&self, today: Day, key: Key) -> Day {
        today + self.days.draw(key.with(0))
    }

    /// Gives the order, and returns whether it is obeyed. `key` is this one order's.
    pub fn give(&self, world: &mut World, person: Person, key: Key) -> bool {
        let obeyed = self.adherence == 1.0 || key.with(1).happens(self.adherence);
        if obeyed && (self.restart || !world.is_confined(person)) {
            world.confinements.extend(
                person,
                world.today,
                self.last_day(world.today, key),
                world.epidemic.episode(person),
            );
        }
        obeyed
    }
}

pub struct IsolationRules {
    order: OrderRules,
    until_recovered: bool,
}

impl IsolationRules {
    pub fn new(spec: &Confinement, until_recovered: bool) -> Self {
        Self { order: OrderRules::new(spec), until_recovered }
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Record {
    /// The end of the isolation period, obeyed or not.
    isolated_through: StoredDay,
    tested_on: StoredDay,
    result_day: StoredDay,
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

pub struct Authority<'a> {
    isolation: &'a IsolationRules,
    isolation_key: Key,
    laboratory: Laboratory<'a>,
    register: PersonMap<Record>,
    known_cases: Headcount,
    pub cases_today: Vec<Case>,
    pub traced_today: u64,
    pub false_positives: u64,
}

impl<'a> Authority<'a> {
    pub fn new(programme: &'a Programme, size: u32, horizon: Day, key: Key) -> Self {
        Self {
            isolation: &programme.isolation,
            isolation_key: key.named("isolation"),
            laboratory: Laboratory::new(&programme.tests, horizon, key),
            register: PersonMap::new(size),
            known_cases: Headcount::new(horizon),
            cases_today: Vec::new(),
            traced_today: 0,
            false_positives: 0,
        }
    }

    pub fn known_cases(&mut self, today: Day) -> u32 {
        self.known_cases.on(today)
    }

    /// Starts the evening with the results that are due.
    pub fn receive_results(&mut self, world: &mut World) {
        self.cases_today.clear();
        self.traced_today = 0;
        self.laboratory.tests_today = 0;
        for finding in self.laboratory.awaited_positives.take(world.today) {
            self.confirm(world, finding);
        }
    }

    pub fn new_patients(&self, world: &mut World) -> Vec<Patient> {
        world
            .epidemic
            .take_onsets(world.today)
            .map(|person| Patient { person, infection: world.epidemic.episode(person).number })
            .collect()
    }

    /// Alive, and without an isolation period that covers tomorrow.
    pub fn can_approach(&self, world: &World, person: Person) -> bool {
        self.register.get(person).isolated_through.get() <= world.today && world.is_alive(person)
    }

    pub fn has_tests_left(&self) -> bool {
        self.laboratory.has_capacity()
    }

    pub fn has_tested_today(&self, world: &World, person: Person) -> bool {
        self.register.get(person).tested_on.get() == world.today
    }

    /// Tests the person if the rules and the capacity allow, and returns whether they did.
    pub fn test(&mut self, world: &mut World, person: Person, found_by: FoundBy) -> bool {
        let (today, record) = (world.today, self.register.get(person));
        let is_free = record.tested_on.get() < today && record.result_day.get() <= today;
        if !(is_free && self.has_tests_left() && self.can_approach(world, person)) {
            return false;
        }
        let episode = world.epidemic.episode(person);
        let swab = self.laboratory.swab(
            person,
            today,
            episode,
            record.confirmed_infection == episode.number,
            found_by,
        );
        *self.register.entry(person) = Record {
            tested_on: StoredDay::new(today),
            result_day: StoredDay::new(swab.result_day),
            ..record
        };
        match swab.positive {
            Some(finding) if swab.result_day == today => self.confirm(world, finding),
            Some(finding) => self.laboratory.awaited_positives.add(swab.result_day, finding),
            None => {}
        }
        true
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
        let last_day = self.isolation.order.last_day(today, key);
        record.isolated_through = StoredDay::new(last_day);
        record.confirmations = record.confirmations.wrapping_add(1);
        record.confirmed_infection = record.confirmed_infection.max(infection);
        self.known_cases.add(today + 1, last_day);
        self.cases_today.push(case);
        if self.isolation.order.give(world, person, key) && self.isolation.until_recovered {
            let episode = world.epidemic.episode(person);
            world.confinements.extend(person, today, episode.last_infectious.get(), episode);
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
