//! What is done to a contact, watching for symptoms, and the response to a whole setting.

use super::scenario::policy::{Action, Response, Use};
use super::{Day, day::Run, people::State, testing::take_due};
use std::collections::BTreeMap;

/// Someone whom a measure has found.
pub struct Contact {
    pub person: usize,
    /// That of the last contact that was found.
    pub day: Day,
    /// That of the first.
    pub first_day: Day,
    /// Those in which they were found. A response has none.
    pub layers: Vec<usize>,
}

impl Contact {
    fn on(day: Day, person: usize) -> Contact {
        Contact { person, day, first_day: day, layers: Vec::new() }
    }

    /// One for each person, from meetings or visits given as (person, day, layer).
    pub fn gather(found: impl IntoIterator<Item = (usize, Day, usize)>) -> Vec<Contact> {
        let mut contacts = BTreeMap::new();
        for (person, day, layer) in found {
            let contact = contacts.entry(person).or_insert(Contact::on(day, person));
            contact.first_day = contact.first_day.min(day);
            contact.day = contact.day.max(day);
            contact.layers.push(layer);
        }
        contacts.into_values().collect()
    }
}

#[derive(Default)]
pub struct Responses {
    /// Every case that has come to the response's turn, whether or not it was on.
    cases: Vec<usize>,
    /// As they were at its last turn, and the evening since which they have been so.
    settings: Option<Response>,
    settings_since: Day,
    last_decided_on: Day,
    decisions: Vec<(Day, Decision)>,
}

struct Decision {
    day: Day,
    groups: Vec<usize>,
    action: Action,
}

impl Run<'_> {
    /// Someone who `obeyed_app` for the same case gets no second order into quarantine.
    pub fn act(&mut self, action: Action, contact: &Contact, obeyed_app: bool) {
        let person = contact.person;
        if let Some(treatment) = action.treatment {
            self.offer(treatment, contact);
        }
        if (action.quarantines || action.monitors)
            && let Some(term) = self.draw_term(contact, None)
        {
            let is_ordered = action.quarantines && !obeyed_app && !self.is_exempt(person);
            let enters = is_ordered && !self.sets_order_aside(person);
            if enters {
                self.enter_quarantine(person, term);
            }
            if enters || action.monitors {
                self.make_appointments(person, term);
            }
            if action.monitors {
                self.watch(person, term.last_day);
            }
        }
        if !action.tests || self.people[person].is_passed_over(self.today) {
            return;
        }
        if self.is_test_left(action.test) {
            self.test_if_possible(person, action.test, Use::Tracing);
        } else if !action.quarantines
            && !obeyed_app
            && self.todays_test(person, action.test).is_none()
        {
            self.order_quarantine(contact, None);
        }
    }

    fn watch(&mut self, person: usize, last_day: Day) {
        self.people[person].watched_until = self.people[person].watched_until.max(last_day);
        let onset = self.latest_infection(person).and_then(|infection| infection.onset());
        if onset.is_some_and(|day| day <= self.today) && self.state(person) == State::Infectious {
            self.confirm_by_watching(person);
        }
    }

    fn confirm_by_watching(&mut self, person: usize) {
        if self.latest_infection(person).is_some_and(|infection| !infection.confirmed) {
            self.confirm(person, self.people[person].infection, true);
        }
    }

    pub fn confirm_the_watched(&mut self) {
        for number in 0..self.infections.len() {
            let person = self.infections[number].person;
            if self.infections[number].onset() == Some(self.today)
                && self.people[person].watched_until >= self.today
            {
                self.confirm_by_watching(person);
            }
        }
    }

    pub fn respond(&mut self, new_cases: &[usize]) {
        self.decide_response(new_cases);
        for decision in take_due(&mut self.responses.decisions, self.today) {
            for person in self.dice.shuffled(self.members(&decision.groups)) {
                if !self.people[person].is_passed_over(self.today) {
                    self.act(decision.action, &Contact::on(decision.day, person), false);
                }
            }
        }
    }

    fn decide_response(&mut self, new_cases: &[usize]) {
        let (responses, day) = (&mut self.responses, self.today);
        responses.cases.extend(new_cases);
        if responses.settings != self.settings.policy.response {
            responses.settings = self.settings.policy.response.clone();
            responses.settings_since = day;
        }
        let Some(response) = &self.settings.policy.response else { return };
        let counts = |&case: &usize| {
            let case = &self.tracers.cases[case];
            case.day > day - response.window_days && (response.recursive || !case.is_by_action)
        };
        if (responses.settings_since == day || new_cases.iter().any(counts))
            && responses.last_decided_on < day
            && responses.cases.iter().filter(|case| counts(case)).count() >= response.cases
        {
            responses.last_decided_on = day;
            let decision =
                Decision { day, groups: response.groups.clone(), action: response.action };
            responses.decisions.push((day + response.delay_days, decision));
        }
    }
}
