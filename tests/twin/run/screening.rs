//! Self-reports and screening. Each measure acts either in the morning or in the evening.

use super::scenario::policy::{Round, Use};
use super::{Day, day::Run, testing::take_due};

impl Run<'_> {
    pub fn take_self_reports(&mut self) {
        let (settings, today) = (self.settings.clone(), self.today);
        let Some(self_report) = &settings.policy.self_report else {
            take_due(&mut self.reports, today);
            return;
        };
        if self_report.before_contacts != self.is_morning {
            return;
        }
        for (number, infection) in self.infections.iter().enumerate() {
            if infection.onset() == Some(today) && self.dice.chance(self_report.share) {
                self.reports.push((today + self_report.delay_days.draw(&mut self.dice), number));
            }
        }
        for infection in self.dice.shuffled(take_due(&mut self.reports, today)) {
            let person = self.infections[infection].person;
            if self_report.daily_chance < 1.0 && today > self.infections[infection].last_infectious
            {
                continue;
            }
            if !self.dice.chance(self_report.daily_chance) {
                self.reports.push((today + 1, infection));
            } else if self_report.needs_test {
                self.test_if_possible(person, self_report.test, Use::SelfReport);
            } else if !self.people[person].is_passed_over(today) {
                self.confirm(person, Some(infection), false);
            }
        }
    }

    pub fn screen(&mut self) {
        let (settings, today, is_morning) = (self.settings.clone(), self.today, self.is_morning);
        let is_held =
            |round: &Round| round.weekdays.on(today) > 0.0 && round.before_contacts == is_morning;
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
        let order = self.dice.shuffled(candidates).into_iter();
        let queue: Vec<_> =
            order.filter(|&person| self.may_be_screened(person, round)).take(most).collect();
        for pool in queue.chunks(round.pool_size) {
            if !self.is_test_left(round.test) {
                break;
            }
            self.test(pool, round.test, Use::Screening);
            self.take_second_tests();
        }
    }
}
