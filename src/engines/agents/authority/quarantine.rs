//! An order into quarantine, and the tests that go with it.

use std::sync::Arc;

use super::Authority;
use super::orders::Refusal;
use super::test_record::TestResult;
use crate::engines::agents::world::{Contact, Episode};
use crate::memory;
use crate::random::Key;
use crate::recycled::{List, recycled};
use crate::scenario::{Day, Exempt, Person, QuarantineTests, TestChoice};

/// A contact who has agreed to tests that shorten or replace quarantine.
#[derive(Clone, Copy)]
pub struct Referral {
    pub person: Person,
    /// The evening of their next test.
    pub due: Day,
    pub last_day: Day,
    pub tests: QuarantineTests,
    pub test: TestChoice,
}

/// The next test of one order's `test_days`.
#[derive(Clone)]
pub struct Appointment {
    pub person: Person,
    pub day: Day,
    pub test: TestChoice,
    day_zero: Day,
    days: Arc<[Day]>,
}

recycled!(Referral, Appointment);

impl Appointment {
    pub fn next(self) -> Option<Self> {
        let day = self.days.iter().map(|days| self.day_zero + days).find(|&day| day > self.day)?;
        Some(Self { day, ..self })
    }
}

/// What those who test contacts have yet to hear.
#[derive(Clone, Default)]
pub struct Notices {
    pub referrals: List<Referral>,
    pub appointments: Vec<Appointment>,
    /// By a treatment. None of them is referred afterwards.
    pub freed: Vec<Person>,
}

impl Notices {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.referrals.is_empty() && self.appointments.is_empty() && self.freed.is_empty()
    }
}

impl Authority<'_, '_> {
    /// Orders a contact into quarantine, and says whether they obey. `adherence` replaces the usual,
    /// and `key` is that of the one order.
    #[inline]
    pub fn quarantine(&mut self, contact: Contact, adherence: Option<f64>, key: Key) -> bool {
        let (rules, person) = (&self.rules.quarantine, contact.person);
        let obeys = !self.is_spared(person) && self.obeys(person, &rules.order, adherence, key);
        if obeys & self.can_lengthen(&rules.order, person) {
            let last_day = rules.last_day(contact, self.today(), key);
            self.start_quarantine(contact, last_day, self.world.epidemic.episode(person));
            self.make_appointment(contact);
        }
        obeys
    }

    #[inline(always)]
    pub(super) fn is_spared(&self, person: Person) -> bool {
        self.rules.quarantine.exempt.is_some_and(|exempt| self.is_exempt(person, exempt))
            || (self.rules.treatments_free
                && self.records.arrangements.get(person).excused_through.get() >= self.today())
    }

    #[inline(never)]
    fn is_exempt(&self, person: Person, exempt: Exempt) -> bool {
        let has_recovered = || {
            self.records.register.get(person).confirmations > 0
                || self.world.epidemic.started_immune(person)
        };
        exempt.groups.contains(self.roster().group_of(person))
            || (exempt.vaccinated && self.world.is_vaccinated(person))
            || (exempt.recovered && has_recovered())
    }

    /// `episode` is their latest infection.
    #[inline(always)]
    pub(super) fn start_quarantine(&mut self, contact: Contact, last_day: Day, episode: Episode) {
        let (rules, person, today) = (&self.rules.quarantine, contact.person, self.today());
        let is_over = rules.is_from_exposure && last_day <= today;
        let takes_tests =
            |_: &_| !is_over && !self.refuses(person, Refusal::Tests, self.rules.test_refusers);
        let Some(tests) = rules.course.filter(takes_tests) else {
            return self.world.confine_after_look_up(person, last_day, episode);
        };
        let due = match tests {
            QuarantineTests::ReleaseOn(day) => {
                last_day.min(rules.day_zero(contact, today) + day).max(today)
            }
            QuarantineTests::Daily => today,
        };
        self.world.confine_after_look_up(person, due, episode);
        let referrals = &mut self.records.notices.referrals;
        if referrals.capacity() == 0 {
            *referrals = List::spare();
        }
        memory::push(referrals, Referral { person, due, last_day, tests, test: rules.test });
    }

    #[inline(always)]
    pub(super) fn make_appointment(&mut self, contact: Contact) {
        if let Some(&first) = self.rules.quarantine.test_days.first() {
            self.book_first_test(contact, first);
        }
    }

    #[inline(never)]
    fn book_first_test(&mut self, contact: Contact, first: Day) {
        let (rules, today) = (&self.rules.quarantine, self.today());
        let (day_zero, days) = (rules.day_zero(contact, today), Arc::clone(&rules.test_days));
        let day = today.max(day_zero + first);
        let appointment =
            Appointment { person: contact.person, day, test: rules.test, day_zero, days };
        memory::push(&mut self.records.notices.appointments, appointment);
    }

    #[inline]
    pub fn has_notices(&self) -> bool {
        !self.records.notices.is_empty()
    }

    /// All since this was last asked.
    #[inline]
    pub fn take_notices(&mut self) -> Option<Notices> {
        self.has_notices().then(|| std::mem::take(&mut self.records.notices))
    }

    /// For someone who has obeyed an order already.
    pub fn keep_in_tomorrow(&mut self, person: Person) {
        self.world.confine(person, self.today() + 1);
    }

    /// The same until the result comes, and through `last_day` if it is positive.
    pub fn keep_in_until_negative(&mut self, person: Person, result: TestResult, last_day: Day) {
        self.world.confine(person, result.negative_on.map_or(last_day, |day| day.min(last_day)));
    }
}
