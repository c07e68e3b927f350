//! All that the authority has written down in one run.

use super::laboratory::{Laboratory, TestKeys};
use super::quarantine::Notices;
use super::test_book::TestBook;
use crate::engines::agents::calendar::{Calendar, DailyTally, Headcount, Horizon};
use crate::engines::agents::world::Model;
use crate::engines::daily::DayCounts;
use crate::engines::log::FoundBy;
use crate::engines::outcome::{Outcome, Outcomes};
use crate::engines::person_map::{PersonMap, StoredDay};
use crate::random::Key;
use crate::recycled::recycled;
use crate::scenario::{Day, Person, TestChoice};

/// One person's line in the register of cases.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Record {
    /// The end of the isolation period, obeyed or not.
    pub isolated_through: StoredDay,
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

/// What has been arranged for one person, each through a day. Few scenarios need it.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Arrangements {
    pub watched_through: StoredDay,
    /// By `until_recovered`, if a treatment could otherwise free them.
    pub held_through: StoredDay,
    /// From quarantine, by a treatment.
    pub excused_through: StoredDay,
}

/// What one test showed.
#[derive(Clone)]
pub struct Finding {
    pub person: Option<Person>,
    /// Its name, if it is of no one person.
    pub sample: Option<String>,
    pub is_positive: bool,
    pub test: TestChoice,
    pub taken_on: Day,
}

recycled!(Case, (Case, Day), (Day, Case), Patient, Finding);

/// Kept only for a user's own measure.
#[derive(Clone)]
pub struct News {
    pub(super) reports: Vec<Person>,
    pub(super) findings: Calendar<Finding>,
}

#[derive(Clone)]
pub struct Records<'a> {
    pub(super) isolation_key: Key,
    /// With a person, for the whole run.
    pub(super) refusal_key: Key,
    pub(super) laboratory: Laboratory,
    pub(super) register: PersonMap<Record>,
    pub(super) arrangements: PersonMap<Arrangements>,
    /// For each type of test that has been used.
    books: Vec<(TestChoice, TestBook<'a>)>,
    population: u32,
    pub(super) horizon: Horizon,
    pub(super) known_cases: Headcount,
    /// For each infection that has been confirmed, its last infectious day.
    pub(super) found_until: DailyTally,
    pub(super) cases_today: Vec<Case>,
    pub(super) notices: Notices,
    pub(super) news: Option<Box<News>>,
    pub(super) traced_today: u64,
    pub(super) false_positives: u64,
}

impl<'a> Records<'a> {
    pub fn new(model: &Model, horizon: Horizon, luck: Key) -> Self {
        let population = model.community.size;
        Self {
            isolation_key: luck.named("isolation"),
            refusal_key: luck.named("refusers"),
            arrangements: PersonMap::sized(population, true),
            laboratory: Laboratory::new(horizon, luck),
            register: PersonMap::sized(population, model.is_filtered),
            books: Vec::new(),
            population,
            horizon,
            // Screening looks one day ahead.
            known_cases: Headcount::new(horizon.last_day + 1),
            found_until: DailyTally::default(),
            cases_today: Vec::new(),
            notices: Notices::default(),
            news: None,
            traced_today: 0,
            false_positives: 0,
        }
    }

    pub fn change_luck(&mut self, luck: Key, may_test: bool) {
        self.isolation_key = luck.named("isolation");
        if may_test {
            self.laboratory.keys = TestKeys::new(luck);
        }
    }

    pub fn begin_day(&mut self) {
        self.cases_today.clear();
        self.traced_today = 0;
        self.books.iter_mut().for_each(|(_, book)| book.begin_day());
        self.laboratory.begin_day();
    }

    /// Whether no result or referral is outstanding, and the known cases will stay as they are.
    pub fn are_at_rest(&self, today: Day) -> bool {
        self.notices.is_empty()
            && self.laboratory.is_at_rest(today)
            && self.known_cases.is_steady_after(today)
    }

    pub(super) fn books(&self) -> impl Iterator<Item = &TestBook<'a>> {
        self.books.iter().map(|(_, book)| book)
    }

    #[inline(always)]
    pub(super) fn book(&self, test: TestChoice) -> Option<&TestBook<'a>> {
        self.books.iter().find(|(kept, _)| *kept == test).map(|(_, book)| book)
    }

    #[inline(always)]
    pub(super) fn open_book(&mut self, test: TestChoice) -> &mut TestBook<'a> {
        let index = self.books.iter().position(|(kept, _)| *kept == test);
        let index = index.unwrap_or_else(|| self.start_book(test));
        &mut self.books[index].1
    }

    /// With the register; `None` unless it is open, and no other has any tests of today.
    #[inline(always)]
    pub(super) fn only_book_of_today(
        &mut self,
        test: TestChoice,
    ) -> Option<(&PersonMap<Record>, &mut TestBook<'a>)> {
        let mut own = None;
        for (kept, book) in &mut self.books {
            if *kept == test {
                own = Some(book);
            } else if book.is_used_today {
                return None;
            }
        }
        own.map(|book| (&self.register, book))
    }

    #[cold]
    fn start_book(&mut self, test: TestChoice) -> usize {
        self.books.push((test, TestBook::new(self.population, self.horizon.last_day)));
        self.books.len() - 1
    }

    pub fn known_cases(&mut self, today: Day) -> u32 {
        self.known_cases.on(today)
    }

    pub fn confirmed_today(&self) -> impl Iterator<Item = Person> + Clone {
        self.cases_today.iter().map(|case| case.person)
    }

    /// Those who will be latent or infectious tomorrow, with an infection that has been confirmed.
    pub fn found_and_active_after(&self, today: Day) -> u32 {
        self.found_until.after(today)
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
    }

    pub fn tests_of_type(&self, test: usize) -> u64 {
        self.laboratory.used_in_all(test)
    }
}
