//! Tracing's turn in the evening, the app, and the tracers' interviews.

use super::scenario::policy::{Tracing, Use};
use super::{Day, actions::Contact, day::Run, diary::Meeting};
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Tracers {
    pub cases: Vec<Case>,
    /// Those that no measure has seen yet.
    new_cases: Vec<usize>,
    /// Those confirmed since tracing was last on.
    waiting: Vec<usize>,
    /// Each with the day it is due.
    interviews: Vec<(Day, Interview)>,
}

impl Tracers {
    pub fn add(&mut self, case: Case) {
        self.new_cases.push(self.cases.len());
        self.cases.push(case);
    }

    /// Those of `waiting` who were confirmed in the `days` before today.
    pub fn caught_up(&self, mut waiting: Vec<usize>, days: Day, today: Day) -> Vec<usize> {
        waiting.retain(|&case| self.cases[case].day >= today - days);
        waiting
    }
}

/// One confirmation, and all that follows from it.
pub struct Case {
    pub person: usize,
    pub day: Day,
    was_confined: bool,
    /// Found by the action `monitor` or `test`, of whichever measure.
    pub is_by_action: bool,
    /// Those to whom it has led, by tracers, app or board.
    leads: BTreeMap<usize, Lead>,
    /// One draw for each person decides whether a part ring takes them, by whichever path.
    ring_draws: BTreeMap<usize, f64>,
}

impl Case {
    pub fn new(person: usize, day: Day, was_confined: bool, is_by_action: bool) -> Case {
        let (leads, ring_draws) = Default::default();
        Case { person, day, was_confined, is_by_action, leads, ring_draws }
    }
}

#[derive(Clone, Copy, Default)]
struct Lead {
    /// Just before the first order from the app or the board that they obeyed, if any.
    was_confined: Option<bool>,
    obeyed_app: bool,
    reached_in_a_ring: bool,
}

struct Interview {
    case: usize,
    person: usize,
    /// That of the person: 0 for the case itself.
    ring: u32,
    window_end: Day,
}

impl Interview {
    fn is_backward(&self, met_on: Day, tracing: &Tracing) -> bool {
        met_on <= self.window_end - tracing.window_days
    }
}

impl Meeting {
    fn found(self) -> (usize, Day, usize) {
        (self.other, self.day, self.layer)
    }
}

impl Run<'_> {
    pub fn find_contacts(&mut self) {
        loop {
            let mut cases = Vec::new();
            loop {
                let new_cases = self.dice.shuffled(std::mem::take(&mut self.tracers.new_cases));
                new_cases.iter().for_each(|&case| self.warn_by_app(case));
                self.open_traces(&new_cases);
                cases.extend(new_cases);
                if self.hold_due_interviews() == 0 {
                    break;
                }
            }
            self.post_on_board(&cases);
            self.close_places(&cases);
            self.respond(&cases);
            self.start_quarantine_tests();
            if self.tracers.new_cases.is_empty() {
                break;
            }
        }
    }

    /// Counts someone as traced, once for a case.
    fn lead(&mut self, case: usize, person: usize) -> &mut Lead {
        self.tracers.cases[case].leads.entry(person).or_insert_with(|| {
            self.tally.traced += 1;
            Lead::default()
        })
    }

    /// An order from the app or the board. Says whether it is obeyed.
    pub fn warn(&mut self, case: usize, contact: &Contact, adherence: Option<f64>) -> bool {
        let was_confined = self.people[contact.person].is_confined(self.today);
        let obeyed = self.order_quarantine(contact, adherence);
        let lead = self.lead(case, contact.person);
        if obeyed {
            lead.was_confined.get_or_insert(was_confined);
        }
        obeyed
    }

    fn warn_by_app(&mut self, case: usize) {
        let Some(app) = &self.settings.clone().policy.app else { return };
        let holder = self.tracers.cases[case].person;
        if self.people[holder].app_draw >= app.users || !self.dice.chance(app.cooperation) {
            return;
        }
        let meetings = self.diary.meetings(holder, self.today, app.window_days, app.min_minutes);
        for contact in Contact::gather(meetings.map(Meeting::found)) {
            let person = contact.person;
            if self.people[person].app_draw < app.users
                && !self.people[person].is_passed_over(self.today)
                && self.dice.chance(app.recall)
            {
                self.lead(case, person).obeyed_app = self.warn(case, &contact, app.adherence);
            }
        }
    }

    /// Only the tracers take up those who waited: the app and the board have had their turn.
    fn open_traces(&mut self, new_cases: &[usize]) {
        let Some(tracing) = &self.settings.clone().policy.tracing else {
            return self.tracers.waiting.extend(new_cases);
        };
        let waiting = std::mem::take(&mut self.tracers.waiting);
        let late = self.tracers.caught_up(waiting, tracing.catch_up_days, self.today);
        let mut cases = [new_cases, &late].concat();
        if !late.is_empty() {
            cases = self.dice.shuffled(cases);
        }
        cases.into_iter().for_each(|case| self.open_trace(case, tracing));
    }

    fn open_trace(&mut self, case: usize, tracing: &Tracing) {
        let Case { person, day, was_confined, is_by_action, .. } = self.tracers.cases[case];
        if (tracing.recursive || !is_by_action) && self.dice.chance(tracing.cooperation) {
            self.book(Interview { case, person, ring: 0, window_end: day }, was_confined, tracing);
        }
    }

    fn book(&mut self, interview: Interview, confined: bool, tracing: &Tracing) {
        if f64::from(interview.ring) < tracing.depth && !(tracing.skip_confined && confined) {
            let due = interview.window_end + tracing.delay_days.draw(&mut self.dice);
            self.tracers.interviews.push((due.max(self.today), interview));
        }
    }

    /// Gives the number held. Any that these book wait for the next call.
    fn hold_due_interviews(&mut self) -> usize {
        let Some(tracing) = &self.settings.clone().policy.tracing else { return 0 };
        let interviews = &mut self.tracers.interviews;
        // The sort is stable, so those due together stay in the order of booking.
        interviews.sort_by_key(|&(due, _)| due);
        let due = interviews.partition_point(|&(due, _)| due <= self.today);
        let count = due.min(tracing.capacity - self.tally.interviews);
        self.tally.interviews += count;
        for (_, interview) in interviews.drain(..count).collect::<Vec<_>>() {
            for contact in self.recalled(&interview, tracing) {
                self.follow_up(&interview, &contact, tracing);
            }
        }
        count
    }

    /// Each person found, the most recently met first.
    fn recalled(&mut self, interview: &Interview, tracing: &Tracing) -> Vec<Contact> {
        let backward_days = if interview.ring == 0 { tracing.backward_days } else { 0 };
        let days = tracing.window_days.max(backward_days);
        let meetings =
            self.diary.meetings(interview.person, interview.window_end, days, tracing.min_minutes);
        let (mut draws, mut last_met, mut found) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
        for meeting in meetings {
            let draw = *draws.entry(meeting.other).or_insert_with(|| self.dice.uniform());
            if draw < meeting.recall.unwrap_or(tracing.recall) * tracing.reach {
                // Meetings before the window add no layers to an order.
                let is_latest =
                    *last_met.entry(meeting.other).or_insert(meeting.day) == meeting.day;
                if is_latest || !interview.is_backward(meeting.day, tracing) {
                    found.push(meeting.found());
                }
            }
        }
        let mut contacts = self.dice.shuffled(Contact::gather(found));
        contacts.sort_by_key(|contact| Reverse(contact.day));
        contacts
    }

    fn follow_up(&mut self, from: &Interview, contact: &Contact, tracing: &Tracing) {
        let person = contact.person;
        let case = &mut self.tracers.cases[from.case];
        let ring_draw = *case.ring_draws.entry(person).or_insert_with(|| self.dice.uniform());
        if person == case.person
            || ring_draw >= tracing.depth - f64::from(from.ring)
            || self.people[person].is_passed_over(self.today)
        {
            return;
        }
        let lead = *self.lead(from.case, person);
        if lead.reached_in_a_ring {
            return;
        }
        if from.is_backward(contact.day, tracing) {
            return self.test_if_possible(person, tracing.action.test, Use::Tracing);
        }
        self.lead(from.case, person).reached_in_a_ring = true;
        let was_confined = lead.was_confined.unwrap_or(self.people[person].is_confined(self.today));
        self.act(tracing.action, contact, lead.obeyed_app);
        if !tracing.action.is_only_a_test() {
            let next = Interview { person, ring: from.ring + 1, window_end: self.today, ..*from };
            self.book(next, was_confined, tracing);
        }
    }

    /// At the end of the evening. With tracing off, everything that is due is lost.
    pub fn expire_interviews(&mut self) {
        let patience = self.settings.policy.tracing.as_ref().map_or(0, |t| t.backlog_days);
        let interviews = &mut self.tracers.interviews;
        self.tally.interviews_missed =
            interviews.extract_if(.., |(due, _)| *due + patience <= self.today).count();
        self.tally.backlog = interviews.iter().filter(|(due, _)| *due <= self.today).count();
    }
}
