//! Screening's samples share tests, and all in a positive pool are tested again (Dorfman 1943).

use std::collections::VecDeque;

use crate::engines::agents::authority::Authority;
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::engines::person_map::FETCHED_AT_ONCE;
use crate::scenario::{Day, Person, Sampling, TestChoice};

pub struct Pools {
    /// The members of positive pools, by the day of the result.
    results: Calendar<(Person, TestChoice)>,
    /// Those for whom no test was left.
    waiting: VecDeque<(Person, TestChoice)>,
}

impl Pools {
    pub fn new(horizon: Day) -> Self {
        Self { results: Calendar::new(horizon), waiting: VecDeque::new() }
    }

    /// Screens the first `wanted` of these people who may be tested, while the tests last.
    /// A pool of one is an ordinary test.
    pub fn screen(
        &mut self,
        mut people: impl Iterator<Item = Person>,
        wanted: u32,
        sampling: &Sampling,
        authority: &mut Authority,
        world: &mut World,
    ) {
        let (mut pool, mut taken, mut next) = (Vec::new(), 0, VecDeque::new());
        while taken < wanted && authority.tests_left(sampling.test) > 0 {
            if next.is_empty() {
                next.extend(people.by_ref().take(FETCHED_AT_ONCE.min((wanted - taken) as usize)));
                authority.expect(world, next.iter().copied());
            }
            let Some(person) = next.pop_front() else { break };
            if authority.may_test(world, person) {
                pool.push(person);
                taken += 1;
            }
            if pool.len() == sampling.pool_size as usize {
                self.send(&mut pool, sampling.test, authority, world);
            }
        }
        self.send(&mut pool, sampling.test, authority, world);
    }

    fn send(
        &mut self,
        pool: &mut Vec<Person>,
        test: TestChoice,
        authority: &mut Authority,
        world: &mut World,
    ) {
        match pool[..] {
            [] => {}
            [person] => {
                authority.test_regardless(world, person, test, FoundBy::Screening);
            }
            _ => {
                let result = authority.test_pool(world, pool, test);
                if result.is_positive {
                    pool.iter().for_each(|&person| self.results.add(result.day, (person, test)));
                    self.retest(authority, world);
                }
            }
        }
        pool.clear();
    }

    pub fn retest(&mut self, authority: &mut Authority, world: &mut World) {
        self.waiting.extend(self.results.take(world.today));
        self.waiting.retain(|&(person, test)| {
            let has_test = authority.tests_left(test) > 0;
            if has_test && authority.can_approach(world, person) {
                authority.test_regardless(world, person, test, FoundBy::Screening);
            }
            !has_test
        });
    }
}
