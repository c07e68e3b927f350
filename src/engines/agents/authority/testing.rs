//! Taking samples: one by one, in pools, and by the thousand.

use rand_distr::{Distribution, Exp1};

use super::Authority;
use super::unrecorded::Round;
use crate::engines::agents::laboratory::{Finding, Sample, TestRules};
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::engines::person_map::StoredDay;
use crate::random::{Key, Permutation};
use crate::scenario::{Day, Person, TestChoice};

/// A measure must not act on it before its day.
#[derive(Clone, Copy)]
pub struct TestResult {
    pub day: Day,
    pub is_positive: bool,
}

impl<'a> Authority<'a> {
    fn rules_of(&self, test: TestChoice) -> &'a TestRules {
        test.map_or(&self.programme.tests, |test| &self.test_types[test])
    }

    pub fn longest_delay(&self, test: TestChoice) -> Day {
        self.rules_of(test).delay.longest()
    }

    pub fn tests_left(&self, test: TestChoice) -> u32 {
        self.laboratory.tests_left(&self.programme.tests, self.test_types, test)
    }

    pub fn has_tested_today(&self, world: &World, person: Person) -> bool {
        self.register.get(person).tested_on.get() == world.today
            || self.unrecorded.has_tested(person, world.today)
    }

    /// That of a test that someone else took this evening.
    pub fn result_of_today(&self, world: &World, person: Person) -> Option<TestResult> {
        let record = self.register.get(person);
        (record.tested_on.get() == world.today).then_some(TestResult {
            day: record.result_day.get(),
            is_positive: record.is_positive == 1,
        })
    }

    /// Whether the rules allow a test, whatever the capacity.
    pub fn may_test(&self, world: &World, person: Person) -> bool {
        self.register.get(person).result_day.get() <= world.today
            && !self.has_tested_today(world, person)
            && self.can_approach(world, person)
            && !self.unrecorded.is_awaiting(person, world.today)
    }

    /// Tests the person if the rules and the capacity allow. A positive result confirms them.
    pub fn test(
        &mut self,
        world: &mut World,
        person: Person,
        test: TestChoice,
        found_by: FoundBy,
    ) -> Option<TestResult> {
        (self.tests_left(test) > 0 && self.may_test(world, person))
            .then(|| self.test_regardless(world, person, test, found_by))
    }

    /// For someone whose pool was positive. There must be a test left.
    pub fn test_regardless(
        &mut self,
        world: &mut World,
        person: Person,
        test: TestChoice,
        found_by: FoundBy,
    ) -> TestResult {
        let (rules, key) = (self.rules_of(test), self.laboratory.accuracy_key);
        self.laboratory.spend(rules, test, 1);
        let today = world.today;
        let is_false_positive = || {
            rules.false_positive_chance > 0.0
                && key.with(person).with(today).happens(rules.false_positive_chance)
        };
        let is_first_today = !self.has_tested_today(world, person);
        let result = self.analyse(world, person, rules, found_by, is_false_positive);
        // Those confirmed at once are counted as known cases.
        self.sampled_today += u32::from(is_first_today && self.can_approach(world, person));
        self.awaiting.add(today + 1, result.day - 1);
        result
    }

    /// One test for them all, as sensitive as for the sample that shows most. It confirms nobody.
    pub fn test_pool(&mut self, world: &World, people: &[Person], test: TestChoice) -> TestResult {
        let (rules, today) = (self.rules_of(test), world.today);
        self.laboratory.spend(rules, test, 1);
        let sensitivities = people.iter().filter_map(|&person| {
            self.laboratory.sensitivity(rules, self.sample(world, person), today)
        });
        let chance = sensitivities.reduce(f64::max).unwrap_or(rules.false_positive_chance);
        let key = self.laboratory.pool_key.with(people[0]).with(today);
        let result = TestResult {
            day: today + rules.delay.draw(key.with(0)),
            is_positive: key.with(1).happens(chance),
        };
        for &person in people {
            self.note_test(person, today, result);
            self.sampled_today += 1;
            self.awaiting.add(today + 1, result.day - 1);
        }
        result
    }

    /// How many samples could show an infection. It only says which way of screening is quicker.
    pub fn samples_of_interest(&self, world: &World) -> usize {
        world.epidemic.recently_infected().len()
    }

    /// Screens `count` people from the start of the keyed order, with work only for those whose
    /// result may be positive.
    pub fn screen_in_bulk(&mut self, world: &mut World, key: Key, count: u32, test: TestChoice) {
        let (rules, today, size) = (self.rules_of(test), world.today, f64::from(world.size));
        let passed_over = self.known_cases.after(today)
            + self.sampled_today
            + self.awaiting.on(today)
            + world.epidemic.dead_on(today);
        let eligible =
            (size - self.unrecorded.mean_awaiting(today) - f64::from(passed_over)).max(1.0);
        let count = count.min(eligible as u32);
        let (order, cut) = (
            Permutation::new(key, world.size),
            (f64::from(count) * size / eligible).round() as u32,
        );

        // Each position, and whether a sample with nothing in it is positive there.
        let infected = world.epidemic.recently_infected().map(|person| order.position_of(person));
        let mut suspects: Vec<(u32, bool)> =
            infected.filter(|&position| position < cut).map(|position| (position, false)).collect();
        let (mut stream, hazard) =
            (key.named("false positives").stream(), -libm::log1p(-rules.false_positive_chance));
        let mut position = -1.0;
        while hazard > 0.0 && position < f64::from(cut) {
            let gap: f64 = Exp1.sample(&mut stream);
            position += 1.0 + (gap / hazard).floor();
            suspects.extend((position < f64::from(cut)).then_some((position as u32, true)));
        }
        suspects.sort_unstable_by_key(|&(position, is_false)| (position, !is_false));
        for (position, is_false) in suspects {
            let person = order.at(position);
            if self.may_test(world, person) {
                self.analyse(world, person, rules, FoundBy::Screening, || is_false);
            }
        }
        self.laboratory.spend(rules, test, count);
        self.unrecorded.add(Round { day: today, order, cut, count, delay: &rules.delay });
    }

    fn sample(&self, world: &World, person: Person) -> Sample {
        let episode = world.epidemic.episode(person);
        Sample {
            person,
            episode,
            was_confirmed: self.register.get(person).confirmed_infection == episode.number,
        }
    }

    fn note_test(&mut self, person: Person, today: Day, result: TestResult) {
        let record = self.register.entry(person);
        record.is_positive = result.is_positive.into();
        (record.tested_on, record.result_day) =
            (StoredDay::new(today), StoredDay::new(result.day).max(record.result_day));
    }

    fn analyse(
        &mut self,
        world: &mut World,
        person: Person,
        rules: &TestRules,
        found_by: FoundBy,
        is_false_positive: impl FnOnce() -> bool,
    ) -> TestResult {
        let (today, sample) = (world.today, self.sample(world, person));
        let (is_positive, infection) = match self.laboratory.sensitivity(rules, sample, today) {
            Some(chance) => (
                self.laboratory.accuracy_key.with(person).with(today).happens(chance),
                sample.episode.number,
            ),
            None => (is_false_positive(), 0),
        };
        let day = today + rules.delay.draw(self.laboratory.delay_key.with(person).with(today));
        self.note_test(person, today, TestResult { day, is_positive });
        let finding = Finding { person, found_by, infection };
        match is_positive {
            true if day == today => self.confirm(world, finding),
            true => self.laboratory.awaited_positives.add(day, finding),
            false => {}
        }
        TestResult { day, is_positive }
    }
}
