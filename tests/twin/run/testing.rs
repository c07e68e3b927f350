//! Self-reports, screening, tests and their results.

use super::scenario::policy::{Round, Test, TestKind, Use};
use super::{Day, day::Run};

#[derive(Default)]
pub struct Laboratory {
    /// The infections whose people will come forward, and when.
    reports: Vec<(Day, usize)>,
    /// Positive results on their way, in the order of their tests. Negative ones do nothing.
    positives: Vec<(Day, Positive)>,
    /// Members of positive pools, in their queue.
    second_tests: Vec<(usize, TestKind)>,
}

enum Positive {
    Alone { person: usize, infection: Option<usize>, by_tracers: bool },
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
    /// Pools do not count here, since they hold up only screening in pools.
    pub fn may_be_tested(&self, person: usize, kind: TestKind, purpose: Use) -> bool {
        let stands_in_the_way = |sample: &Sample| {
            let (is_todays, is_awaited) =
                (sample.day == self.today, sample.result_day > self.today);
            match purpose {
                _ if sample.is_pooled => false,
                Use::Screening => is_todays || is_awaited,
                Use::Tracing | Use::Quarantine => {
                    is_todays || (is_awaited && sample.purpose != Use::Screening)
                }
                Use::SelfReport => is_todays,
            }
        };
        !self.people[person].is_passed_over(self.today)
            && !self.samples(person, kind).any(stands_in_the_way)
    }

    /// In a pool of this type that was taken today, or whose result they await.
    fn is_in_pool(&self, person: usize, kind: TestKind) -> bool {
        self.samples(person, kind)
            .any(|s| s.is_pooled && (s.day == self.today || s.result_day > self.today))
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

    /// Spends one test, on one person or on a pool.
    pub fn test(&mut self, members: &[usize], kind: TestKind, purpose: Use) {
        let (scenario, settings) = (self.scenario, self.settings.clone());
        let test = kind.map_or(&settings.policy.tests, |kind| &scenario.test_types[kind].test);
        self.tally.tests += 1;
        if let Some(kind) = kind {
            *self.tally.tests_by_type.entry(kind).or_default() += 1;
        }
        let sensitivity =
            members.iter().filter_map(|&p| self.sensitivity(p, test)).reduce(f64::max);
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
                Positive::Alone { person, infection, by_tracers: purpose == Use::Tracing }
            }
            _ => Positive::Pool { members: members.to_vec(), kind },
        };
        if result_day == self.today {
            self.receive(positive);
        } else {
            self.laboratory.positives.push((result_day, positive));
        }
    }

    /// `None` if no infection shows.
    fn sensitivity(&self, person: usize, test: &Test) -> Option<f64> {
        let infection = self.latest_infection(person)?;
        let age = self.today - infection.day;
        let since_recovery = self.today - infection.last_infectious;
        if infection.confirmed && since_recovery > 0 {
            return None;
        }
        if let Some(by_day) = &test.sensitivity_by_day {
            return by_day.get(age as usize).filter(|&&v| v > 0.0).map(|v| v * test.sensitivity);
        }
        let shows = age >= test.detect_after_days.quantile(infection.detection_quantile)
            && since_recovery <= test.linger_days.quantile(infection.linger_quantile);
        shows.then_some(test.sensitivity)
    }

    pub fn receive_results(&mut self) {
        for positive in take_due(&mut self.laboratory.positives, self.today) {
            self.receive(positive);
        }
    }

    fn receive(&mut self, positive: Positive) {
        match positive {
            Positive::Alone { person, infection, by_tracers } => {
                self.confirm(person, infection, by_tracers);
            }
            Positive::Pool { members, kind } => {
                self.laboratory
                    .second_tests
                    .extend(members.into_iter().map(|person| (person, kind)));
            }
        }
    }

    pub fn take_self_reports(&mut self) {
        let (settings, today) = (self.settings.clone(), self.today);
        let Some(self_report) = &settings.policy.self_report else {
            take_due(&mut self.laboratory.reports, today);
            return;
        };
        for (number, infection) in self.infections.iter().enumerate() {
            if infection.onset == Some(today) && self.dice.chance(self_report.share) {
                let day = today + self_report.delay_days.draw(&mut self.dice);
                self.laboratory.reports.push((day, number));
            }
        }
        for infection in self.dice.shuffled(take_due(&mut self.laboratory.reports, today)) {
            let person = self.infections[infection].person;
            if self.people[person].is_passed_over(today) {
                continue;
            }
            if !self_report.needs_test {
                self.confirm(person, Some(infection), false);
            } else if self.may_be_tested(person, self_report.test, Use::SelfReport)
                && self.is_test_left(self_report.test)
            {
                self.test(&[person], self_report.test, Use::SelfReport);
            }
        }
    }

    pub fn screen(&mut self) {
        let (settings, today) = (self.settings.clone(), self.today);
        let is_held = |round: &Round| round.weekdays.on(today) > 0.0;
        self.take_second_tests();
        for (every_days, round) in settings.policy.routine_tests.iter().filter(|(_, r)| is_held(r))
        {
            // Today takes the turns of the days off just before it, back to day 1.
            let days_off =
                (1..today).rev().take_while(|&day| round.weekdays.on(day) == 0.0).count();
            let is_due = |place: Day| (today - place).rem_euclid(*every_days) as usize <= days_off;
            let rota = self.standing_order(&format!("rota {}", round.name), &round.groups);
            let due = (1..).zip(rota).filter(|&(place, _)| is_due(place)).map(|(_, person)| person);
            self.test_in_pools(due.collect(), usize::MAX, round);
        }
        if let Some((per_day, round)) = &settings.policy.screening
            && is_held(round)
        {
            self.test_in_pools(self.members(&round.groups), *per_day, round);
        }
    }

    fn test_in_pools(&mut self, candidates: Vec<usize>, most: usize, round: &Round) {
        let mut queue = self.dice.shuffled(candidates);
        queue.retain(|&person| self.may_be_tested(person, round.test, Use::Screening));
        if round.pool_size > 1 {
            queue.retain(|&person| !self.is_in_pool(person, round.test));
        }
        queue.truncate(most);
        for pool in queue.chunks(round.pool_size) {
            if !self.is_test_left(round.test) {
                break;
            }
            self.test(pool, round.test, Use::Screening);
            self.take_second_tests();
        }
    }

    fn take_second_tests(&mut self) {
        for (person, kind) in std::mem::take(&mut self.laboratory.second_tests) {
            if self.people[person].is_passed_over(self.today) {
                continue;
            }
            if self.is_test_left(kind) {
                self.test(&[person], kind, Use::Screening);
            } else {
                self.laboratory.second_tests.push((person, kind));
            }
        }
    }
}

/// Removes what has fallen due, and keeps the order of both parts.
pub fn take_due<T>(waiting: &mut Vec<(Day, T)>, today: Day) -> Vec<T> {
    waiting.extract_if(.., |(day, _)| *day <= today).map(|(_, item)| item).collect()
}
