//! Confirmed cases name their contacts, ring by ring.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rayon::slice::ParallelSliceMut;

use super::action;
use super::leads::Leads;
use super::waiting::Waiting;
use crate::engines::agents::authority::{Authority, Case, Dealings, Summons};
use crate::engines::agents::calendar::{Calendar, Horizon};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::{Contact, Enquiry, LookBack, Recollection};
use crate::engines::log::FoundBy;
use crate::random::{Coins, DayTable, Key, Shortlist};
use crate::recycled::{List, recycled};
use crate::scenario::{self, Day, Person};

/// From this many in an evening, all cores put them in order.
const MANY_INTERVIEWS: usize = 1 << 14;

pub struct Rules {
    spec: scenario::Tracing,
    delay: DayTable,
    capacity: usize,
}

impl Rules {
    pub fn new(spec: &scenario::Tracing, population: u32) -> Self {
        Self {
            spec: spec.clone(),
            delay: DayTable::new(&spec.delay_days),
            capacity: spec.capacity.map_or(usize::MAX, |amount| amount.people(population) as usize),
        }
    }

    /// Whether all that comes of an interview is quarantine for those who are reached.
    fn is_plain(&self) -> bool {
        let spec = &self.spec;
        spec.care.only_quarantines() && spec.depth <= 1.0 && spec.backward_days <= spec.window_days
    }

    pub fn look_back(&self) -> LookBack {
        let window = self.spec.window_days.max(self.spec.backward_days);
        let delay = self.delay.longest().max(self.spec.catch_up_days);
        LookBack { window, delay, backlog: self.spec.backlog_days }
    }
}

fn key_of(luck: Luck) -> Key {
    luck.current.named("tracing")
}

/// The parts of a trace's key.
#[derive(Clone, Copy)]
enum Draw {
    Cooperation,
    Turn,
    Delay,
    Reach,
    OuterRing,
    Order,
}

/// One person whose contacts are to be sought. A trace is all that follows from one case.
#[derive(Clone, Copy)]
struct Interview {
    case: Case,
    person: Person,
    /// The ring that their contacts belong to; 1 for those of the case.
    ring: u32,
    /// The day they were confirmed or reached.
    window_end: Day,
    /// One for the whole trace, so that more paths to someone do not raise their chance.
    outer_ring_key: Key,
}

recycled!(Interview);

impl Interview {
    fn key(&self, key: Key, draw: Draw) -> Key {
        self.case.key(key).with(draw as i64)
    }

    /// Those who are named and found; if it matters, most recent first.
    fn seek(
        &self,
        key: Key,
        rules: &Rules,
        authority: &Authority,
        recollection: &mut Recollection,
    ) {
        let spec = &rules.spec;
        let reach = Coins::new(self.key(key, Draw::Reach).with(self.person));
        let ring_chance = spec.depth - f64::from(self.ring - 1);
        let thin = |people: &mut Shortlist, recall: Option<f64>| {
            people.keep(reach, recall.unwrap_or(spec.recall.get()) * spec.reach.get());
            people.keep(Coins::new(self.outer_ring_key), ring_chance);
        };
        let days = spec.window_days.max(if self.ring == 1 { spec.backward_days } else { 0 });
        let window = self.window_end - days + 1..=self.window_end;
        let exposed_since = self.window_end - spec.window_days + 1;
        let enquiry = Enquiry {
            layer: None,
            window,
            exposed_since,
            min_minutes: spec.min_minutes,
            wants_first_day: spec.care.action.treat,
        };
        let met = recollection.contacts_of(self.person, enquiry, thin);
        // Order matters only where contacts compete: for tests or doses, or to be interviewed themselves.
        let tests_sources = spec.backward_days > 0 && authority.limits(spec.care.test);
        if spec.depth > 1.0 || authority.rations(&spec.care) || tests_sources {
            let turn_key = self.key(key, Draw::Turn).with(self.person);
            met.sort_by_cached_key(|other| {
                (Reverse(other.last_met()), turn_key.with(other.person))
            });
        }
    }
}

#[derive(Clone)]
pub struct Tracing {
    booked: Calendar<Interview>,
    /// Each with the day on which it was due.
    backlog: VecDeque<(Day, Interview)>,
    waiting: Waiting,
    held_today: usize,
    /// Empty between interviews.
    to_test: Vec<Person>,
    pub missed: u64,
}

impl Tracing {
    pub fn new(horizon: Horizon, catch_up_days: Day) -> Self {
        Self {
            booked: Calendar::new(horizon),
            backlog: VecDeque::new(),
            waiting: Waiting::new(catch_up_days),
            held_today: 0,
            to_test: Vec::new(),
            missed: 0,
        }
    }

    pub fn keeps_cases_waiting(&self) -> bool {
        self.waiting.is_kept()
    }

    #[inline]
    pub fn is_idle_on(&self, today: Day) -> bool {
        self.backlog.is_empty() && self.booked.is_empty_on(today) && self.waiting.is_empty()
    }

    pub fn backlog(&self) -> usize {
        self.backlog.len()
    }

    /// The cases that may have an interview still to come.
    pub fn open_cases(&self, today: Day) -> impl Iterator<Item = Case> {
        let overdue = self.backlog.iter().map(|(_, interview)| interview);
        let booked = overdue.chain(self.booked.after(today)).map(|interview| interview.case);
        booked.chain(self.waiting.after(today))
    }

    pub fn open_traces(&mut self, luck: Luck, rules: Option<&Rules>, cases: &[Case], today: Day) {
        let cases = self.waiting.pass(cases, rules.map(|rules| rules.spec.catch_up_days), today);
        let Some(rules) = rules.filter(|_| !cases.is_empty()) else { return };
        let (key, spec) = (key_of(luck), &rules.spec);
        let is_traced = |(_, case): &&(Day, Case)| {
            spec.depth > 0.0
                && (spec.recursive || !case.found_by.is_an_action())
                && !(spec.skip_confined && case.was_confined)
                && case.key(key).with(Draw::Cooperation as i64).happens(spec.cooperation.get())
        };
        let open = |&(confirmed_on, case): &(Day, Case)| Interview {
            case,
            person: case.person,
            ring: 1,
            window_end: confirmed_on,
            outer_ring_key: case.key(key).with(Draw::OuterRing as i64),
        };
        let mut interviews: List<Interview> = cases.iter().filter(is_traced).map(open).collect();
        let turn = |interview: &Interview| interview.key(key, Draw::Turn);
        if interviews.len() < MANY_INTERVIEWS {
            interviews.sort_by_cached_key(turn);
        } else {
            interviews.par_sort_by_cached_key(turn);
        }
        interviews.iter().for_each(|&interview| self.book(key, rules, interview, today));
    }

    fn book(&mut self, key: Key, rules: &Rules, interview: Interview, today: Day) {
        let delay = rules.delay.draw(interview.key(key, Draw::Delay).with(interview.person));
        self.booked.add(today.max(interview.window_end + delay), interview);
    }

    /// Holds as many as the day's capacity allows, oldest first. False if there was none.
    pub fn interview_those_due(
        &mut self,
        luck: Luck,
        rules: Option<&Rules>,
        leads: &mut Leads,
        authority: &mut Authority,
    ) -> bool {
        let today = authority.today();
        self.backlog.extend(self.booked.take(today).iter().map(|&interview| (today, interview)));
        let Some(rules) = rules.filter(|_| !self.backlog.is_empty()) else { return false };
        let key = key_of(luck);
        let count = self.backlog.len().min(rules.capacity - self.held_today);
        self.held_today += count;
        let held: List<Interview> =
            self.backlog.drain(..count).map(|(_, interview)| interview).collect();
        let interviewee = |interview: &Interview| interview.person;
        let seek =
            |authority: &Authority, recollection: &mut Recollection, interview: &Interview| {
                interview.seek(key, rules, authority, recollection)
            };
        if rules.is_plain() && !leads.are_kept() {
            let summons = |interview: &Interview| Summons {
                key: interview.key(key, Draw::Order),
                adherence: None,
                case: Some(interview.case.person),
            };
            authority.quarantine_contacts_of_each(&held, interviewee, seek, summons);
        } else {
            let care = &rules.spec.care;
            authority.for_each_with_contacts(
                &held,
                (interviewee, Dealings { tests: care.action.test, orders: !care.only_tests() }),
                seek,
                |authority, interview, met| self.hold(key, rules, interview, met, leads, authority),
            );
        }
        count > 0
    }

    /// Ends the evening. If tracing itself has ended, the whole backlog goes.
    pub fn drop_expired(&mut self, rules: Option<&Rules>, today: Day) {
        let patience = rules.map_or(0, |rules| rules.spec.backlog_days);
        while self.backlog.pop_front_if(|(due, _)| *due + patience <= today).is_some() {
            self.missed += 1;
        }
        self.held_today = 0;
    }

    fn hold(
        &mut self,
        key: Key,
        rules: &Rules,
        interview: &Interview,
        met: &[Contact],
        leads: &mut Leads,
        authority: &mut Authority,
    ) {
        let (spec, case) = (&rules.spec, interview.case);
        let passes_on = !spec.care.only_tests() && f64::from(interview.ring) < spec.depth;
        if passes_on {
            leads.keep_file(case);
        }
        let (order_key, mut leads) = (interview.key(key, Draw::Order), leads.of(case, met.len()));
        // With tests for all, they can be done together.
        let just_tests = spec.care.only_tests() && !authority.rations(&spec.care);
        for &meeting in met {
            let (contact, last_met) = (meeting.person, meeting.last_met());
            if contact == case.person || !authority.can_approach(contact) {
                continue;
            }
            let lead = leads.reach(contact, authority);
            if lead.is_in_ring {
                continue;
            }
            if last_met <= interview.window_end - spec.window_days {
                // Met too early to have been infected, but they may be the source.
                authority.test(contact, spec.care.test, FoundBy::Tracing);
                continue;
            }
            lead.is_in_ring = true;
            if just_tests {
                self.to_test.push(contact);
                continue;
            }
            let is_skipped = spec.skip_confined && lead.is_confined_otherwise(contact, authority);
            action::apply(&spec.care, meeting, lead.obeyed_app, order_key.with(contact), authority);
            if passes_on && !is_skipped {
                let (ring, window_end) = (interview.ring + 1, authority.today());
                self.book(
                    key,
                    rules,
                    Interview { person: contact, ring, window_end, ..*interview },
                    window_end,
                );
            }
        }
        if !self.to_test.is_empty() {
            authority.test_all(&self.to_test, spec.care.test, FoundBy::Tracing);
            self.to_test.clear();
        }
    }
}
