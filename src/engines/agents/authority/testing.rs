//! Testing one person: who may be tested, and what their sample shows.

use super::Authority;
use super::laboratory::Evidence;
use super::rules::TestRules;
use crate::engines::log::FoundBy;
use crate::engines::person_map::StoredDay;
use crate::scenario::{Day, Person, TestChoice};

/// Sealed to measures, since its day may not have come. A positive confirms the person when it does.
#[derive(Clone, Copy)]
pub struct TestResult {
    pub(super) day: Day,
    pub(super) is_positive: bool,
}

impl Authority<'_, '_> {
    pub fn tests_left(&self, test: TestChoice) -> u32 {
        self.records.laboratory.tests_left(self.rules, test)
    }

    pub fn has_tested_today(&self, person: Person) -> bool {
        self.records.register.get(person).tested_on.get() == self.today()
            || self.records.unrecorded.has_tested(person, self.today())
    }

    /// That of a test that some measure took earlier this evening.
    pub fn result_of_today(&self, person: Person) -> Option<TestResult> {
        let record = self.records.register.get(person);
        (record.tested_on.get() == self.today()).then_some(TestResult {
            day: record.result_day.get(),
            is_positive: record.is_positive == 1,
        })
    }

    /// Whether the rules allow a test, whatever the capacity.
    pub fn may_test(&self, person: Person) -> bool {
        self.records.register.get(person).result_day.get() <= self.today()
            && !self.has_tested_today(person)
            && self.can_approach(person)
            && !self.records.unrecorded.is_awaiting(person, self.today())
    }

    /// Tests the person if the rules and the capacity allow.
    pub fn test(
        &mut self,
        person: Person,
        test: TestChoice,
        found_by: FoundBy,
    ) -> Option<TestResult> {
        (self.tests_left(test) > 0 && self.may_test(person))
            .then(|| self.take_first_sample(person, test, found_by))
    }

    /// For someone who has given none today. There must be a test left.
    pub(super) fn take_first_sample(
        &mut self,
        person: Person,
        test: TestChoice,
        found_by: FoundBy,
    ) -> TestResult {
        let result = self.take_sample(person, test, found_by);
        // Those confirmed at once are counted as known cases.
        self.records.sampled_today += u32::from(self.can_approach(person));
        result
    }

    pub(super) fn take_sample(
        &mut self,
        person: Person,
        test: TestChoice,
        found_by: FoundBy,
    ) -> TestResult {
        let (rules, today) = (self.rules.test(test), self.today());
        self.records.laboratory.spend(self.rules, test, 1);
        let key = self.records.laboratory.keys.accuracy;
        let is_false_positive = || {
            rules.false_positive_chance > 0.0
                && key.with(person).with(today).happens(rules.false_positive_chance)
        };
        let result = self.analyse(person, rules, found_by, is_false_positive);
        self.records.awaiting.add(today + 1, result.day - 1);
        result
    }

    /// The chance of a positive, if an infection shows in the person's sample.
    pub(super) fn sensitivity(&self, rules: &TestRules, person: Person) -> Option<f64> {
        let (today, episode) = (self.today(), self.world.epidemic.episode(person));
        let (days_infected, days_recovered) =
            (today - episode.infected_on.get(), today - episode.last_infectious.get());
        let was_confirmed =
            || self.records.register.get(person).confirmed_infection == episode.number;
        if episode.number == 0 || (days_recovered > 0 && was_confirmed()) {
            return None;
        }
        if let Some(by_day) = &rules.by_day {
            let factor = by_day.get(days_infected as usize).filter(|&&factor| factor > 0.0);
            return factor.map(|factor| factor * rules.sensitivity);
        }
        let key = self.world.detectable_key(person, episode);
        (days_recovered <= rules.linger.draw(key.with(0))
            && days_infected >= rules.detect_after.draw(key.with(1)))
        .then_some(rules.sensitivity)
    }

    pub(super) fn note_test(&mut self, person: Person, result: TestResult) {
        let record = self.records.register.entry(person);
        record.is_positive = result.is_positive.into();
        record.tested_on = StoredDay::new(self.world.today);
        record.result_day = record.result_day.max(StoredDay::new(result.day));
    }

    pub(super) fn analyse(
        &mut self,
        person: Person,
        rules: &TestRules,
        found_by: FoundBy,
        is_false_positive: impl FnOnce() -> bool,
    ) -> TestResult {
        let (today, keys) = (self.today(), self.records.laboratory.keys);
        let (is_positive, infection) = match self.sensitivity(rules, person) {
            Some(chance) => (
                keys.accuracy.with(person).with(today).happens(chance),
                self.world.epidemic.episode(person).number,
            ),
            None => (is_false_positive(), 0),
        };
        let day = today + rules.delay.draw(keys.delay.with(person).with(today));
        self.note_test(person, TestResult { day, is_positive });
        let evidence = Evidence { person, found_by, infection };
        match is_positive {
            true if day == today => self.confirm(evidence),
            true => self.records.laboratory.awaited_positives.add(day, evidence),
            false => {}
        }
        TestResult { day, is_positive }
    }
}
