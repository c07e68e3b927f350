//! Who may be tested, tests and their results.

use super::scenario::policy::{Round, TestKind, Use};
use super::{Day, day::Run};

/// The morning and the evening each have one, since results come at their test's time of day.
#[derive(Default)]
pub struct Laboratory {
    /// Positive results on their way, in the order of their tests. Negative ones do nothing.
    positives: Vec<(Day, Positive)>,
    /// Members of positive pools, in their queue.
    second_tests: Vec<(usize, TestKind)>,
}

enum Positive {
    Alone { person: usize, infection: Option<usize>, is_by_action: bool },
    Pool { members: Vec<usize>, kind: TestKind },
}

#[derive(Clone, Copy)]
pub struct Sample {
    kind: TestKind,
    purpose: Use,
    is_pooled: bool,
    day: Day,
    pub result_day: Day,
    pub is_positive: bool,
}

impl Run<'_> {
    fn laboratory(&mut self) -> &mut Laboratory {
        if self.is_morning { &mut self.morning_laboratory } else { &mut self.evening_laboratory }
    }

    pub fn refuses_all_tests(&self, person: usize) -> bool {
        self.people[person].test_draw < self.settings.policy.test_refusers
    }

    /// For any purpose but screening. Pools do not count, since they hold up only other pools.
    pub fn may_be_tested(&self, person: usize, kind: TestKind, purpose: Use) -> bool {
        self.is_free_of(person, kind, |sample| {
            let must_wait = purpose != Use::SelfReport && sample.purpose != Use::Screening;
            !sample.is_pooled
                && (sample.day == self.today || (must_wait && sample.result_day > self.today))
        })
    }

    pub fn may_be_screened(&self, person: usize, round: &Round) -> bool {
        let stands_in_the_way = |sample: &Sample| {
            let must_wait = !round.while_awaiting && sample.result_day > self.today;
            (!sample.is_pooled || round.pool_size > 1) && (sample.day == self.today || must_wait)
        };
        self.people[person].test_draw >= round.refusers
            && self.is_free_of(person, round.test, stands_in_the_way)
    }

    /// They can be tested at all, and no sample of this type is an obstacle.
    fn is_free_of(
        &self,
        person: usize,
        kind: TestKind,
        obstacle: impl Fn(&Sample) -> bool,
    ) -> bool {
        !self.people[person].is_passed_over(self.today)
            && !self.refuses_all_tests(person)
            && !self.samples(person, kind).any(obstacle)
    }

    /// Their latest of this type today. A pool does not count.
    pub fn todays_test(&self, person: usize, kind: TestKind) -> Option<Sample> {
        self.samples(person, kind).find(|s| s.day == self.today && !s.is_pooled).copied()
    }

    /// Latest first.
    fn samples(&self, person: usize, kind: TestKind) -> impl Iterator<Item = &Sample> {
        self.people[person].samples.iter().rev().filter(move |sample| sample.kind == kind)
    }

    pub fn is_test_left(&self, kind: TestKind) -> bool {
        let used = |kind| self.tally.tests_by_type.get(&kind).copied().unwrap_or(0);
        self.tally.tests < self.settings.policy.tests.capacity
            && kind.is_none_or(|kind| used(kind) < self.scenario.test_types[kind].test.capacity)
    }

    pub fn test_if_possible(&mut self, person: usize, kind: TestKind, purpose: Use) {
        if self.may_be_tested(person, kind, purpose) && self.is_test_left(kind) {
            self.test(&[person], kind, purpose);
        }
    }

    /// Spends one test, on one person or on a pool.
    pub fn test(&mut self, members: &[usize], kind: TestKind, purpose: Use) {
        let (scenario, settings) = (self.scenario, self.settings.clone());
        let test = kind.map_or(&settings.policy.tests, |kind| &scenario.test_types[kind].test);
        self.tally.tests += 1;
        if let Some(kind) = kind {
            *self.tally.tests_by_type.entry(kind).or_default() += 1;
        }
        let sensitivity = self.sensitivity(members, test);
        let is_positive = self.dice.chance(sensitivity.unwrap_or(1.0 - test.specificity));
        let result_day = self.today + test.delay_days.draw(&mut self.dice);
        let (day, is_pooled) = (self.today, members.len() > 1);
        for &member in members {
            let samples = &mut self.people[member].samples;
            samples.retain(|sample| sample.result_day >= day);
            samples.push(Sample { kind, purpose, is_pooled, day, result_day, is_positive });
        }
        if !is_positive {
            return;
        }
        let positive = match *members {
            [person] => {
                let infection = sensitivity.and(self.people[person].infection);
                Positive::Alone { person, infection, is_by_action: purpose == Use::Tracing }
            }
            _ => Positive::Pool { members: members.to_vec(), kind },
        };
        if result_day == self.today {
            self.receive(positive);
        } else {
            self.laboratory().positives.push((result_day, positive));
        }
    }

    pub fn receive_results(&mut self) {
        let today = self.today;
        for positive in take_due(&mut self.laboratory().positives, today) {
            self.receive(positive);
        }
    }

    fn receive(&mut self, positive: Positive) {
        match positive {
            Positive::Alone { person, infection, is_by_action } => {
                self.confirm(person, infection, is_by_action);
            }
            Positive::Pool { members, kind } => {
                self.laboratory()
                    .second_tests
                    .extend(members.into_iter().map(|person| (person, kind)));
            }
        }
    }

    pub fn take_second_tests(&mut self) {
        for (person, kind) in std::mem::take(&mut self.laboratory().second_tests) {
            if self.people[person].is_passed_over(self.today) {
                continue;
            }
            if self.is_test_left(kind) {
                self.test(&[person], kind, Use::Screening);
            } else {
                self.laboratory().second_tests.push((person, kind));
            }
        }
    }
}

/// Removes what has fallen due, and keeps the order of both parts.
pub fn take_due<T>(waiting: &mut Vec<(Day, T)>, today: Day) -> Vec<T> {
    waiting.extract_if(.., |(day, _)| *day <= today).map(|(_, item)| item).collect()
}
