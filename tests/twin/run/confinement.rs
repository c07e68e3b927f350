//! Confirmation, orders into isolation and quarantine, and courses of tests.

use super::scenario::policy::{TestKind, Use};
use super::{Day, day::Run, tracing::Case};

#[derive(Clone, Copy)]
pub struct Course {
    /// Daily tests in place of quarantine; otherwise one test for release.
    is_daily: bool,
    test: TestKind,
    ordered_on: Day,
    due: Day,
    last_day: Day,
}

impl Run<'_> {
    /// With no `infection`, it is a false positive.
    pub fn confirm(&mut self, person: usize, infection: Option<usize>, by_tracers: bool) {
        if self.people[person].isolated_until > self.today {
            return;
        }
        self.tally.confirmed += 1;
        match infection {
            Some(infection) => self.infections[infection].confirmed = true,
            None => self.tally.false_positives += 1,
        }
        let was_confined = self.people[person].is_confined(self.today);
        self.tracers.add(Case::new(person, self.today, was_confined, by_tracers));

        let policy = &self.settings.clone().policy;
        let last_day = self.today + policy.isolation.days.draw(&mut self.dice);
        self.people[person].isolated_until = last_day;
        if !self.obeys(person, policy.isolation.adherence) {
            return;
        }
        if policy.isolation.restart || !was_confined {
            self.confine(person, last_day);
        }
        if let Some(infection) = self.latest_infection(person).filter(|_| policy.until_recovered) {
            self.confine(person, infection.last_infectious);
        }
    }

    /// Says whether the order is obeyed. The app and the board may have their own `adherence`.
    pub fn order_quarantine(&mut self, person: usize, adherence: Option<f64>) -> bool {
        let (policy, today) = (&self.settings.clone().policy, self.today);
        if !self.obeys(person, adherence.unwrap_or(policy.quarantine.adherence)) {
            return false;
        }
        let restart = policy.quarantine.restart;
        if !restart && self.people[person].is_confined(today) {
            return true;
        }
        let days = policy.quarantine.days.draw(&mut self.dice);
        let days_to_test = if policy.daily_tests { Some(0) } else { policy.release_test_day };
        let due = today + days_to_test.map_or(days, |to_test| to_test.min(days));
        self.confine(person, due);

        let under_way = self.people[person].course.filter(|course| course.last_day >= today);
        if days_to_test.is_some() && (restart || under_way.is_none()) {
            self.people[person].course = Some(Course {
                is_daily: policy.daily_tests,
                test: policy.quarantine_test,
                ordered_on: today,
                due,
                last_day: under_way.map_or(0, |old| old.last_day).max(today + days),
            });
        }
        true
    }

    fn obeys(&mut self, person: usize, adherence: f64) -> bool {
        self.dice.chance(adherence * self.scenario.groups[self.people[person].group].adherence)
    }

    /// From tomorrow. It never shortens a confinement.
    fn confine(&mut self, person: usize, last_day: Day) {
        if last_day > self.today.max(self.people[person].confined_until) {
            self.people[person].confined_until = last_day;
        }
    }

    pub fn continue_courses(&mut self) {
        let today = self.today;
        self.test_those_due(|course| course.ordered_on < today);
    }

    pub fn start_daily_tests(&mut self) {
        let today = self.today;
        self.test_those_due(|course| course.is_daily && course.ordered_on == today);
    }

    fn test_those_due(&mut self, has_turn: impl Fn(&Course) -> bool) {
        let today = self.today;
        let courses = self.people.iter().enumerate().filter_map(|(id, p)| Some((id, p.course?)));
        let due = courses.filter(|(_, c)| has_turn(c) && c.due <= today && today < c.last_day);
        for (person, course) in self.dice.shuffled(due) {
            self.people[person].course = Some(Course { due: today + 1, ..course });
            if self.may_be_tested(person, course.test, Use::Quarantine) {
                if self.is_test_left(course.test) {
                    self.test(&[person], course.test, Use::Quarantine);
                } else {
                    self.confine(person, today + 1);
                }
            }
            if !course.is_daily {
                self.settle_release(person, course);
            }
        }
    }

    /// They stay in until the result either way, so it can be acted on as soon as it is drawn.
    fn settle_release(&mut self, person: usize, course: Course) {
        let Some(sample) = self.todays_test(person, course.test) else {
            return self.confine(person, self.today + 1);
        };
        self.people[person].course = None;
        let freed_after = if sample.is_positive { course.last_day } else { sample.result_day };
        self.confine(person, freed_after.min(course.last_day));
    }
}
