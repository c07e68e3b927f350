//! Orders into quarantine, and the tests that go with them.

use super::scenario::policy::{TestKind, Use};
use super::{Day, actions::Contact, day::Run, testing::take_due, treatments::Cover};

/// The days of an order that is obeyed.
#[derive(Clone, Copy)]
pub struct Term {
    /// The day of the order or of the exposure.
    counted_from: Day,
    pub last_day: Day,
}

#[derive(Clone, Copy)]
pub struct Course {
    /// Daily tests in place of quarantine; otherwise one test for release.
    is_daily: bool,
    test: TestKind,
    ordered_on: Day,
    may_start_at_once: bool,
    due: Day,
    last_day: Day,
}

/// The tests of `test_days`, each with its person.
#[derive(Default)]
pub struct Appointments {
    /// From this evening's orders.
    at_once: Vec<(usize, TestKind)>,
    later: Vec<(Day, (usize, TestKind))>,
}

impl Run<'_> {
    /// Says whether an order is given and obeyed.
    pub fn order_quarantine(&mut self, contact: &Contact, adherence: Option<f64>) -> bool {
        if self.is_exempt(contact.person) {
            return false;
        }
        let Some(term) = self.draw_term(contact, adherence) else { return false };
        if !self.sets_order_aside(contact.person) {
            self.enter_quarantine(contact.person, term);
            self.make_appointments(contact.person, term);
        }
        true
    }

    pub fn sets_order_aside(&self, person: usize) -> bool {
        !self.settings.policy.quarantine.order.restart
            && self.people[person].is_confined(self.today)
    }

    pub fn is_exempt(&self, id: usize) -> bool {
        let person = &self.people[id];
        let is_vaccine = |cover: &Cover| {
            let is_for_good = self.scenario.treatments[cover.treatment].days.is_none();
            cover.given_on == 0 || (is_for_good && cover.given_on < self.today)
        };
        let is_vaccinated = || !person.doses.is_empty() || person.covers.iter().any(is_vaccine);
        let applies = |name: &String| {
            *name == self.group_of(id).name
                || (name == "vaccinated" && is_vaccinated())
                || (name == "recovered" && person.is_known_recovered)
        };
        person.excused_until >= self.today
            || self.settings.policy.quarantine.exempt.iter().any(applies)
    }

    /// `None` if they do not obey.
    pub fn draw_term(&mut self, contact: &Contact, adherence: Option<f64>) -> Option<Term> {
        let settings = self.settings.clone();
        let quarantine = &settings.policy.quarantine;
        if !self.obeys(contact.person, &quarantine.order, adherence) {
            return None;
        }
        let (usual, quantile) = (&quarantine.order.days, self.dice.uniform());
        let days_in = |&layer: &usize| {
            let own = quarantine.days_by_layer.get(&settings.layers[layer].name);
            own.unwrap_or(usual).quantile(quantile)
        };
        let days = contact.layers.iter().map(days_in).max().unwrap_or(usual.quantile(quantile));
        let counted_from = if quarantine.is_from_exposure { contact.day } else { self.today };
        Some(Term { counted_from, last_day: counted_from + days })
    }

    pub fn enter_quarantine(&mut self, person: usize, term: Term) {
        let (quarantine, today) = (&self.settings.clone().policy.quarantine, self.today);
        if quarantine.is_from_exposure && term.last_day <= today {
            return;
        }
        let release_day = quarantine.release_test_day.map(|day| term.counted_from + day);
        let first_test = if quarantine.daily_tests { Some(today) } else { release_day };
        let Some(first_test) = first_test.filter(|_| !self.refuses_all_tests(person)) else {
            return self.confine(person, term.last_day);
        };
        let due = first_test.min(term.last_day);
        self.confine(person, due);

        let under_way =
            self.courses.get(&person).copied().filter(|course| course.last_day >= today);
        if quarantine.order.restart || under_way.is_none() {
            // An older exposure, found later, must not bring a release forward.
            let keeps_its_day = |old: &Course| {
                quarantine.is_from_exposure && !quarantine.daily_tests && !old.is_daily
            };
            let due = under_way.filter(keeps_its_day).map_or(due, |old| old.due.max(due));
            self.courses.insert(
                person,
                Course {
                    is_daily: quarantine.daily_tests,
                    test: quarantine.test,
                    ordered_on: today,
                    may_start_at_once: quarantine.daily_tests || quarantine.is_from_exposure,
                    due,
                    last_day: under_way.map_or(0, |old| old.last_day).max(term.last_day),
                },
            );
        }
    }

    /// Frees them from tomorrow, and spares them orders through `excused_until`.
    pub fn end_quarantine(&mut self, person: usize, excused_until: Day) {
        self.courses.remove(&person);
        let person = &mut self.people[person];
        let hold = if person.held_until > self.today { person.held_until } else { 0 };
        person.confined_until = person.last_confined_on.max(hold);
        person.excused_until = person.excused_until.max(excused_until);
    }

    pub fn make_appointments(&mut self, person: usize, term: Term) {
        let quarantine = &self.settings.policy.quarantine;
        let days = quarantine.test_days.iter().map(|day| term.counted_from + day);
        if days.clone().any(|day| day <= self.today) {
            self.appointments.at_once.push((person, quarantine.test));
        }
        let later = days.filter(|&day| day > self.today);
        self.appointments.later.extend(later.map(|day| (day, (person, quarantine.test))));
    }

    /// For the orders of earlier evenings.
    pub fn continue_quarantine_tests(&mut self) {
        let today = self.today;
        self.test_those_due(|course| course.ordered_on < today);
        let appointments = take_due(&mut self.appointments.later, today);
        self.keep_appointments(appointments);
    }

    /// For this evening's orders.
    pub fn start_quarantine_tests(&mut self) {
        let today = self.today;
        self.test_those_due(|course| course.may_start_at_once && course.ordered_on == today);
        let appointments = std::mem::take(&mut self.appointments.at_once);
        self.keep_appointments(appointments);
    }

    fn keep_appointments(&mut self, appointments: Vec<(usize, TestKind)>) {
        for (person, kind) in self.dice.shuffled(appointments) {
            self.test_if_possible(person, kind, Use::Quarantine);
        }
    }

    fn test_those_due(&mut self, has_turn: impl Fn(&Course) -> bool) {
        let today = self.today;
        let courses = self.courses.iter().map(|(&person, &course)| (person, course));
        let due = courses.filter(|(_, c)| has_turn(c) && c.due <= today && today < c.last_day);
        for (person, course) in self.dice.shuffled(due) {
            self.courses.insert(person, Course { due: today + 1, ..course });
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
        self.courses.remove(&person);
        let freed_after = if sample.is_positive { course.last_day } else { sample.result_day };
        self.confine(person, freed_after.min(course.last_day));
    }
}
