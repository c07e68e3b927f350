//! Tracing's turn in the evening, the app, and the tracers' interviews.

use super::scenario::policy::{Tracing, Use};
use super::{Day, contacts::Meeting, day::Run};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Tracers {
    pub cases: Vec<Case>,
    /// Those that no measure has seen yet.
    new_cases: Vec<usize>,
    /// Each with the day it is due.
    interviews: Vec<(Day, Interview)>,
}

impl Tracers {
    pub fn add(&mut self, case: Case) {
        self.new_cases.push(self.cases.len());
        self.cases.push(case);
    }
}

/// One confirmation, and all that follows from it.
pub struct Case {
    pub person: usize,
    pub day: Day,
    was_confined: bool,
    found_by_tracers: bool,
    /// Those to whom it has led, by tracers, app or board.
    leads: BTreeMap<usize, Lead>,
    /// One draw for each person decides whether a part ring takes them, by whichever path.
    ring_draws: BTreeMap<usize, f64>,
}

impl Case {
    pub fn new(person: usize, day: Day, was_confined: bool, found_by_tracers: bool) -> Case {
        let (leads, ring_draws) = Default::default();
        Case { person, day, was_confined, found_by_tracers, leads, ring_draws }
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

impl Run<'_> {
    pub fn find_contacts(&mut self) {
        loop {
            let mut cases = Vec::new();
            loop {
                let new_cases = self.dice.shuffled(std::mem::take(&mut self.tracers.new_cases));
                new_cases.iter().for_each(|&case| self.warn_by_app(case));
                new_cases.iter().for_each(|&case| self.open_trace(case));
                cases.extend(new_cases);
                if self.hold_due_interviews() == 0 {
                    break;
                }
            }
            self.post_on_board(&cases);
            self.close_places(&cases);
            self.start_daily_tests();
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
    pub fn warn(&mut self, case: usize, person: usize, adherence: Option<f64>) -> bool {
        let was_confined = self.people[person].is_confined(self.today);
        let obeyed = self.order_quarantine(person, adherence);
        let lead = self.lead(case, person);
        if obeyed {
            lead.was_confined.get_or_insert(was_confined);
        }
        obeyed
    }

    fn warn_by_app(&mut self, case: usize) {
        let Some(app) = &self.settings.clone().policy.app else { return };
        let holder = &self.people[self.tracers.cases[case].person];
        if holder.app_draw >= app.users || !self.dice.chance(app.cooperation) {
            return;
        }
        let meetings = within(&holder.meetings, self.today, app.window_days, app.min_minutes);
        let met: BTreeSet<usize> = meetings.map(|m| m.other as usize).collect();
        for person in met {
            if self.people[person].app_draw < app.users
                && !self.people[person].is_passed_over(self.today)
                && self.dice.chance(app.recall)
            {
                self.lead(case, person).obeyed_app = self.warn(case, person, app.adherence);
            }
        }
    }

    fn open_trace(&mut self, case: usize) {
        let Some(tracing) = &self.settings.clone().policy.tracing else { return };
        let Case { person, was_confined, found_by_tracers, .. } = self.tracers.cases[case];
        if (tracing.recursive || !found_by_tracers) && self.dice.chance(tracing.cooperation) {
            self.book(case, person, 0, was_confined, tracing);
        }
    }

    fn book(&mut self, case: usize, person: usize, ring: u32, confined: bool, tracing: &Tracing) {
        if f64::from(ring) < tracing.depth && !(tracing.skip_confined && confined) {
            let due = self.today + tracing.delay_days.draw(&mut self.dice);
            let interview = Interview { case, person, ring, window_end: self.today };
            self.tracers.interviews.push((due, interview));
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
            for (person, last_met) in self.recalled(&interview, tracing) {
                let is_backward = last_met <= interview.window_end - tracing.window_days;
                self.follow_up(&interview, person, is_backward, tracing);
            }
        }
        count
    }

    /// Each person found, with the day of the last meeting found, most recent first.
    fn recalled(&mut self, interview: &Interview, tracing: &Tracing) -> Vec<(usize, Day)> {
        let backward_days = if interview.ring == 0 { tracing.backward_days } else { 0 };
        let days = tracing.window_days.max(backward_days);
        let diary = &self.people[interview.person].meetings;
        let (mut draws, mut last_met) = (BTreeMap::new(), BTreeMap::new());
        for meeting in within(diary, interview.window_end, days, tracing.min_minutes) {
            let draw = *draws.entry(meeting.other).or_insert_with(|| self.dice.uniform());
            if draw < meeting.recall.map_or(tracing.recall, f64::from) * tracing.reach {
                last_met.entry(meeting.other as usize).or_insert(meeting.day);
            }
        }
        let mut found = self.dice.shuffled(last_met);
        found.sort_by_key(|&(_, day)| Reverse(day));
        found
    }

    fn follow_up(&mut self, from: &Interview, person: usize, is_backward: bool, tracing: &Tracing) {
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
        self.lead(from.case, person).reached_in_a_ring = !is_backward;
        if !is_backward && !tracing.tests_contacts {
            let was_confined =
                lead.was_confined.unwrap_or(self.people[person].is_confined(self.today));
            if !lead.obeyed_app {
                self.order_quarantine(person, None);
            }
            self.book(from.case, person, from.ring + 1, was_confined, tracing);
        } else if self.is_test_left(tracing.test) {
            if self.may_be_tested(person, tracing.test, Use::Tracing) {
                self.test(&[person], tracing.test, Use::Tracing);
            }
        } else if !is_backward
            && !lead.obeyed_app
            && self.todays_test(person, tracing.test).is_none()
        {
            self.order_quarantine(person, None);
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

/// The meetings of the `days` ending on `end` that were long enough, latest first.
fn within(diary: &[Meeting], end: Day, days: Day, minutes: f64) -> impl Iterator<Item = &Meeting> {
    let recent = diary.iter().rev().take_while(move |meeting| meeting.day > end - days);
    recent.filter(move |meeting| meeting.day <= end && meeting.minutes >= minutes as f32)
}
