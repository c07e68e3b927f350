//! Confirmed cases name their contacts, who are quarantined ring by ring, or tested.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::app::Warned;
use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::random::{DayTable, Key};
use crate::scenario::{self, Action, Day, Person};

/// Whom people met is worked out for this many at once, on all cores if there are enough.
const BATCH: usize = 4096;
const LEAST_FOR_A_CORE: usize = 128;

pub struct Rules {
    spec: scenario::Tracing,
    delay: DayTable,
    capacity: usize,
}

impl Rules {
    pub fn new(spec: scenario::Tracing, population: u32) -> Self {
        let capacity =
            spec.capacity.map_or(usize::MAX, |amount| amount.people(population) as usize);
        Self { spec, delay: DayTable::new(spec.delay_days), capacity }
    }

    pub fn look_back(&self) -> [Day; 3] {
        let spec = &self.spec;
        [spec.window_days.max(spec.backward_days), self.delay.longest(), spec.backlog_days]
    }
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
struct Interview {
    trace_key: Key,
    person: Person,
    /// The ring that their contacts belong to; 1 for those of the case.
    ring: u32,
    /// The day they were confirmed or reached.
    window_end: Day,
    /// Everyone whom the trace has reached, if it has more than one ring.
    reached: Option<Arc<Mutex<FxHashSet<Person>>>>,
    /// Those who have had their order from the app, in order.
    warned: Box<[Person]>,
}

impl Interview {
    fn key(&self, draw: Draw) -> Key {
        self.trace_key.with(draw as i64)
    }

    /// Those who are named and found, each with the last day of contact, most recent first.
    fn contacts(&self, spec: &scenario::Tracing, world: &World) -> Vec<(Person, Day)> {
        let [reach_key, turn_key] =
            [Draw::Reach, Draw::Turn].map(|draw| self.key(draw).with(self.person));
        // Drawn once for the whole trace, so that more paths to someone do not raise their chance.
        let (ring_key, ring_chance) =
            (self.key(Draw::OuterRing), spec.depth - f64::from(self.ring - 1));
        let is_found = |other, recall: Option<f64>| {
            reach_key.with(other).happens(recall.unwrap_or(spec.recall.get()) * spec.reach.get())
                && (ring_chance >= 1.0 || ring_key.with(other).happens(ring_chance))
        };
        let days = spec.window_days.max(if self.ring == 1 { spec.backward_days } else { 0 });
        let mut met = world.contacts_of(
            self.person,
            self.window_end - days + 1..=self.window_end,
            spec.min_minutes,
            is_found,
        );
        met.sort_by_cached_key(|&(other, day)| (Reverse(day), turn_key.with(other)));
        met
    }

    /// One trace reaches a person once.
    fn is_first_to_reach(&self, contact: Person) -> bool {
        self.reached.as_ref().is_none_or(|reached| {
            reached.lock().unwrap_or_else(PoisonError::into_inner).insert(contact)
        })
    }
}

pub struct Tracing {
    key: Key,
    booked: Calendar<Interview>,
    /// Each with the day on which it was due.
    backlog: VecDeque<(Day, Interview)>,
    held_today: usize,
    pub missed: u64,
}

impl Tracing {
    pub fn new(horizon: Day, key: Key) -> Self {
        Self {
            key: key.named("tracing"),
            booked: Calendar::new(horizon),
            backlog: VecDeque::new(),
            held_today: 0,
            missed: 0,
        }
    }

    pub fn backlog(&self) -> usize {
        self.backlog.len()
    }

    pub fn open_traces(
        &mut self,
        cases: &[Case],
        mut warned: Warned,
        authority: &Authority,
        today: Day,
    ) {
        let Some(rules @ Rules { spec, .. }) = &authority.programme.tracing else { return };
        let is_traced = |case: &&Case| {
            (spec.recursive || case.found_by != FoundBy::Tracing)
                && !(spec.skip_confined && case.was_confined)
        };
        let open = |case: &Case| Interview {
            trace_key: case.key(self.key),
            person: case.person,
            ring: 1,
            window_end: today,
            reached: (spec.depth > 1.0)
                .then(|| Arc::new(Mutex::new(FxHashSet::from_iter([case.person])))),
            warned: warned.remove(&case.person).unwrap_or_default().into(),
        };
        let mut interviews: Vec<Interview> = cases.iter().filter(is_traced).map(open).collect();
        interviews
            .retain(|interview| interview.key(Draw::Cooperation).happens(spec.cooperation.get()));
        interviews.sort_by_cached_key(|interview| interview.key(Draw::Turn));
        interviews.into_iter().for_each(|interview| self.book(interview, rules));
    }

    fn book(&mut self, interview: Interview, rules: &Rules) {
        let delay = rules.delay.draw(interview.key(Draw::Delay).with(interview.person));
        self.booked.add(interview.window_end + delay, interview);
    }

    /// Holds as many as the day's capacity allows, oldest first. False if there was none.
    pub fn interview_those_due(&mut self, authority: &mut Authority, world: &mut World) -> bool {
        self.backlog.extend(
            self.booked.take(world.today).into_iter().map(|interview| (world.today, interview)),
        );
        let Some(rules) = &authority.programme.tracing else { return false };
        let count = self.backlog.len().min(rules.capacity - self.held_today);
        self.held_today += count;
        for first in (0..count).step_by(BATCH) {
            let batch: Vec<Interview> = self
                .backlog
                .drain(..BATCH.min(count - first))
                .map(|(_, interview)| interview)
                .collect();
            // Tonight's orders start tomorrow, so they cannot change who met whom.
            let seek = |interview: &Interview| interview.contacts(&rules.spec, world);
            let met: Vec<_> = batch.par_iter().with_min_len(LEAST_FOR_A_CORE).map(seek).collect();
            for (interview, met) in batch.iter().zip(met) {
                for (contact, day) in met {
                    if authority.can_approach(world, contact)
                        && interview.is_first_to_reach(contact)
                    {
                        self.notify(interview, contact, day, rules, authority, world);
                    }
                }
            }
        }
        count > 0
    }

    /// Ends the evening. If tracing itself has ended, the whole backlog goes.
    pub fn drop_expired(&mut self, authority: &Authority, today: Day) {
        let patience =
            authority.programme.tracing.as_ref().map_or(0, |rules| rules.spec.backlog_days);
        let expired = self.backlog.partition_point(|(due, _)| due + patience <= today);
        self.backlog.drain(..expired);
        self.missed += expired as u64;
        self.held_today = 0;
    }

    fn notify(
        &mut self,
        interview: &Interview,
        contact: Person,
        last_met: Day,
        rules: &Rules,
        authority: &mut Authority,
        world: &mut World,
    ) {
        let (spec, is_new) = (&rules.spec, interview.warned.binary_search(&contact).is_err());
        authority.traced_today += u64::from(is_new);
        let may_be_source = last_met <= interview.window_end - spec.window_days;
        if may_be_source || (spec.action == Action::Test && authority.tests_left(spec.test) > 0) {
            authority.test(world, contact, spec.test, FoundBy::Tracing);
            return;
        }
        let passes_on = spec.action == Action::Quarantine
            && f64::from(interview.ring) < spec.depth
            && !(spec.skip_confined && world.is_confined(contact));
        if is_new && !(spec.action == Action::Test && authority.has_tested_today(world, contact)) {
            authority.quarantine(world, contact, None, interview.key(Draw::Order).with(contact));
        }
        if passes_on && interview.reached.is_some() {
            let next = Interview {
                trace_key: interview.trace_key,
                person: contact,
                ring: interview.ring + 1,
                window_end: world.today,
                reached: interview.reached.clone(),
                warned: Box::default(),
            };
            self.book(next, rules);
        }
    }
}
