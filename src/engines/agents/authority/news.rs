//! Who came forward and what each test showed. It is written down only for a user's own measure.

use super::Authority;
use super::records::{Finding, News};
use crate::engines::agents::calendar::Calendar;
use crate::random::Key;
use crate::scenario::{Day, Person, TestChoice};

impl Authority<'_, '_> {
    #[inline(never)]
    fn news(&mut self) -> &mut News {
        let findings = Calendar::new(self.records.horizon);
        self.records.news.get_or_insert_with(|| Box::new(News { reports: Vec::new(), findings }))
    }

    #[inline(always)]
    pub fn note_reports(&mut self, people: impl Iterator<Item = Person>) {
        if self.rules.keeps_news {
            let living = Vec::from_iter(people.filter(|&person| self.world.is_alive(person)));
            self.news().reports.extend(living);
        }
    }

    #[inline(always)]
    pub(super) fn note_finding(&mut self, due: Day, finding: impl FnOnce() -> Finding) {
        if self.rules.keeps_news {
            self.news().findings.add(due, finding());
        }
    }

    /// All since this was last asked.
    pub fn take_reports(&mut self) -> Vec<Person> {
        std::mem::take(&mut self.news().reports)
    }

    /// Those that came on this day, since it was last asked.
    pub fn take_findings(&mut self, day: Day) -> Vec<Finding> {
        self.news().findings.take(day).into_vec()
    }

    /// One test of all of these who are about today. False if there is none left.
    pub fn test_sample(
        &mut self,
        name: &str,
        people: &[Person],
        test: TestChoice,
        key: Key,
    ) -> bool {
        if self.tests_left(test) == 0 {
            return false;
        }
        let (rules, today, world) = (self.rules.test(test), self.today(), &*self.world);
        let present =
            Vec::from_iter(people.iter().copied().filter(|&one| world.presence()(one, today)));
        let chance = (self.sensitivity_to_pool(rules, &present))
            .map_or(rules.false_positive_chance, |chance| chance * rules.pool_sensitivity);
        self.records.laboratory.spend(self.rules, test, 1);
        let is_positive = key.with(1).happens(chance);
        let finding = || Finding {
            person: None,
            sample: Some(name.to_owned()),
            is_positive,
            test,
            taken_on: today,
        };
        self.note_finding(today + rules.delay.draw(key.with(0)), finding);
        true
    }
}
