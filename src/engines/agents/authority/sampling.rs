//! Testing many people in turn. Their samples may share tests, and all in a positive pool are
//! tested again (Dorfman 1943).

use super::laboratory::SecondTest;
use super::orders::Refusal;
use super::test_record::Obstacle;
use super::{Authority, Dealings};
use crate::engines::log::FoundBy;
use crate::recycled::List;
use crate::scenario::{Person, Sampling, TestChoice};

impl Authority<'_, '_> {
    /// Screens the first `wanted` people who may be tested, while the tests last.
    /// `list_next` fills an empty list with the next few, or says that there are no more. It is told how
    /// many are still wanted, and must not list more.
    pub fn screen(
        &mut self,
        mut list_next: impl FnMut(&mut Vec<Person>, usize) -> bool,
        wanted: u32,
        sampling: &Sampling,
        while_awaiting: bool,
    ) {
        let obstacle = if while_awaiting { Obstacle::TestToday } else { Obstacle::AnyResult };
        let (mut pool, mut wanted) = (List::spare(), wanted as usize);
        let mut next = List::spare();
        let &Sampling { test, pool_size, refusers, .. } = sampling;
        while wanted > 0 && self.tests_left(test) > 0 {
            next.clear();
            if !list_next(&mut next, wanted) {
                break;
            }
            if refusers.get() > 0.0 {
                next.retain(|&person| !self.refuses(person, Refusal::Tests, refusers.get()));
            }
            self.fetch(next.iter().copied(), Dealings::TESTS);
            if pool_size == 1 {
                wanted -= self.test_each(&next, test, FoundBy::Screening, obstacle);
                continue;
            }
            for &person in next.iter() {
                if self.tests_left(test) > 0
                    && !self.is_in_a_pool(person, test, obstacle)
                    && self.may_sample(person, test, obstacle)
                {
                    pool.push(person);
                    wanted -= 1;
                }
                if pool.len() == pool_size as usize {
                    self.send(&pool, test);
                    pool.clear();
                }
            }
        }
        self.send(&pool, test);
    }

    #[inline(always)]
    fn is_in_a_pool(&self, person: Person, test: TestChoice, obstacle: Obstacle) -> bool {
        match obstacle {
            Obstacle::TestToday => {
                self.records.book(test).is_some_and(|book| book.pooled_today.contains(&person))
            }
            _ => self.test_record(person, test).awaits_pool(self.today()),
        }
    }

    /// Gives the members of positive pools their second tests, while the tests last.
    pub fn retest_pools(&mut self) {
        let awaited = self.records.laboratory.awaited(self.is_morning);
        if awaited.second_tests.is_empty() && awaited.pools.is_empty_on(self.world.today) {
            return;
        }
        let mut waiting = std::mem::take(&mut awaited.second_tests);
        waiting.append(&mut awaited.pools.take(self.world.today));
        waiting.retain(|&second @ SecondTest { person, test, .. }| {
            let (is_wanted, has_test) = (self.can_approach(person), self.tests_left(test) > 0);
            if is_wanted && has_test {
                let keys = self
                    .records
                    .laboratory
                    .keys
                    .second_sample(second, self.rules.test(second.test));
                self.take_sample(person, test, keys, FoundBy::Screening);
            }
            is_wanted && !has_test
        });
        self.records.laboratory.awaited(self.is_morning).second_tests = waiting;
    }

    fn send(&mut self, pool: &[Person], test: TestChoice) {
        match *pool {
            [] => {}
            [person] => {
                self.take_sample(person, test, self.sample_keys(person), FoundBy::Screening)
            }
            _ => self.test_pool(pool, test),
        }
    }

    /// One test for them all. It confirms nobody.
    fn test_pool(&mut self, pool: &[Person], test: TestChoice) {
        let (rules, today) = (self.rules.test(test), self.today());
        self.records.laboratory.spend(self.rules, test, 1);
        let chance = (self.sensitivity_to_pool(rules, pool))
            .map_or(rules.false_positive_chance, |chance| chance * rules.pool_sensitivity);
        let key = self.records.laboratory.keys.pool(pool[0], today, rules);
        let (result_day, is_positive) =
            (today + rules.delay.draw(key.with(0)), key.with(1).happens(chance));
        let book = self.records.open_book(test);
        for &person in pool {
            book.written.entry(person).note_pool(today, result_day);
        }
        if self.rules.pools_while_awaiting {
            book.pooled_today.extend(pool);
        }
        if is_positive {
            let pools = &mut self.records.laboratory.awaited(self.is_morning).pools;
            let second_tests =
                pool.iter().map(|&person| SecondTest { person, test, pooled_on: today });
            second_tests.for_each(|second| pools.add(result_day, second));
            self.retest_pools();
        }
    }
}
