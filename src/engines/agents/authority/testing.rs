//! Testing one person: who may be tested, and what comes of it.

use super::Authority;
use super::laboratory::{Evidence, SampleKeys};
use super::negatives::AT_ONCE;
use super::orders::Refusal;
use super::records::Finding;
use super::test_book::Subject;
use super::test_record::{Obstacle, TestRecord, TestResult};
use crate::engines::log::FoundBy;
use crate::random::set_bits;
use crate::scenario::{Care, Person, TestChoice};

impl Authority<'_, '_> {
    pub fn tests_left(&self, test: TestChoice) -> u32 {
        self.records.laboratory.tests_left(self.rules, test)
    }

    /// Whether the tests of any type would not go round this many people.
    pub fn may_run_short(&self, people: usize) -> bool {
        let mut types = (0..self.rules.test_types.len()).map(Some).chain([None]);
        types.any(|test| (self.tests_left(test) as usize) < people)
    }

    /// Whether there is any limit to tests of this type.
    #[inline]
    pub fn limits(&self, test: TestChoice) -> bool {
        self.rules.own_test.capacity.min(self.rules.test(test).capacity) < u32::MAX
    }

    /// Whether those who get this care may have to compete for it.
    #[inline]
    pub fn rations(&self, care: &Care) -> bool {
        care.action.treat || (care.action.test && self.limits(care.test))
    }

    /// That of the latest test of this type that any measure took today.
    pub fn result_of_today(&self, person: Person, test: TestChoice) -> Option<TestResult> {
        self.test_record(person, test).result_of(self.today())
    }

    /// Whether the rules allow a test, whatever the capacity.
    #[inline(always)]
    pub fn may_test(&self, person: Person, test: TestChoice, purpose: FoundBy) -> bool {
        self.may_sample(person, test, Obstacle::of(purpose))
    }

    #[inline(always)]
    pub(super) fn may_sample(&self, person: Person, test: TestChoice, obstacle: Obstacle) -> bool {
        self.can_approach(person)
            && self.test_record(person, test).allows(obstacle, self.today())
            && !self.refuses(person, Refusal::Tests, self.rules.test_refusers)
    }

    /// Tests the person if the rules and the capacity allow, and says whether they did.
    pub fn test(&mut self, person: Person, test: TestChoice, purpose: FoundBy) -> bool {
        let is_tested = self.tests_left(test) > 0
            && self.test_if_allowed(person, test, purpose, Obstacle::of(purpose));
        self.records.laboratory.spend(self.rules, test, is_tested.into());
        is_tested
    }

    /// The same for each of these, who must all differ.
    pub fn test_all(&mut self, people: &[Person], test: TestChoice, purpose: FoundBy) {
        self.test_each(people, test, purpose, Obstacle::of(purpose));
    }

    /// The same for each in turn. Returns how many were tested.
    pub(super) fn test_each(
        &mut self,
        people: &[Person],
        test: TestChoice,
        purpose: FoundBy,
        obstacle: Obstacle,
    ) -> usize {
        let (left, mut tested, mut people) = (self.tests_left(test), 0, people);
        while tested < left && !people.is_empty() {
            // As many as could all have a test.
            let sure;
            (sure, people) =
                people.split_at(people.len().min((left - tested) as usize).min(AT_ONCE));
            let (cleared, suspects) = self.clear_the_healthy(sure, test, purpose, obstacle);
            tested += cleared;
            for index in set_bits(suspects) {
                tested += u32::from(self.test_if_allowed(sure[index], test, purpose, obstacle));
            }
        }
        self.records.laboratory.spend(self.rules, test, tested);
        tested as usize
    }

    #[inline(never)]
    fn test_if_allowed(
        &mut self,
        person: Person,
        test: TestChoice,
        purpose: FoundBy,
        obstacle: Obstacle,
    ) -> bool {
        let is_allowed = self.may_sample(person, test, obstacle);
        if is_allowed {
            self.examine(person, test, self.sample_keys(person), purpose);
        }
        is_allowed
    }

    #[inline(always)]
    pub(super) fn subject(&self, person: Person) -> Subject {
        Subject {
            person,
            isolated_through: self.records.register.get(person).isolated_through.get(),
        }
    }

    #[inline(always)]
    pub(super) fn test_record(&self, person: Person, test: TestChoice) -> TestRecord {
        match self.records.book(test) {
            Some(book) => book.get(self.subject(person), self.today()),
            None => TestRecord::default(),
        }
    }

    #[inline(always)]
    pub(super) fn sample_keys(&self, person: Person) -> SampleKeys {
        let earlier = self
            .records
            .books()
            .filter_map(|book| book.written.get(person).result_of(self.today()));
        self.records.laboratory.keys.sample_after(earlier.count())
    }

    /// There must be a test left.
    pub(super) fn take_sample(
        &mut self,
        person: Person,
        test: TestChoice,
        keys: SampleKeys,
        found_by: FoundBy,
    ) {
        self.records.laboratory.spend(self.rules, test, 1);
        self.examine(person, test, keys, found_by);
    }

    #[inline(always)]
    fn examine(&mut self, person: Person, test: TestChoice, keys: SampleKeys, found_by: FoundBy) {
        let (rules, today) = (self.rules.test(test), self.today());
        let is_false_positive = || {
            rules.false_positive_chance > 0.0
                && keys.accuracy_on(today).happens(person, rules.false_positive_chance)
        };
        self.analyse(person, test, keys, found_by, is_false_positive);
    }

    #[inline(always)]
    pub(super) fn analyse(
        &mut self,
        person: Person,
        test: TestChoice,
        keys: SampleKeys,
        found_by: FoundBy,
        is_false_positive: impl FnOnce() -> bool,
    ) {
        let (rules, today) = (self.rules.test(test), self.today());
        let (is_positive, infection) = match self.sensitivity(rules, person) {
            Some(chance) => (
                keys.accuracy_on(today).happens(person, chance),
                self.world.epidemic.episode(person).number,
            ),
            None => (is_false_positive(), 0),
        };
        let day = today + rules.delay.draw(keys.delay.with(person).with(today));
        let evidence = Evidence { person, found_by, infection };
        self.note_finding(day, || Finding {
            person: Some(person),
            sample: None,
            is_positive,
            test,
            taken_on: today,
        });
        match is_positive {
            true if day == today => self.confirm(evidence),
            true => self.records.laboratory.awaited(self.is_morning).positives.add(day, evidence),
            false => {}
        }
        let subject = self.subject(person);
        let book = self.records.open_book(test);
        book.update(subject, today, |record| record.note_test(found_by, today, day, is_positive));
    }
}
