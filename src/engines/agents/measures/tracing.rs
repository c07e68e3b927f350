//! Confirmed cases name their contacts, who are quarantined ring by ring, or tested.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Measure;
use crate::engines::agents::authority::{Authority, Case, OrderRules};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::random::{DayTable, Key};
use crate::scenario::{self, Action, Confinement, Day, Person};

pub struct Rules {
    spec: scenario::Tracing,
    delay: DayTable,
    quarantine: OrderRules,
}

impl Rules {
    pub fn new(spec: scenario::Tracing, quarantine: &Confinement) -> Self {
        Self {
            spec,
            delay: DayTable::new(spec.delay_days),
            quarantine: OrderRules::new(quarantine),
        }
    }

    pub fn look_back(&self) -> Day {
        self.spec.window_days + self.delay.longest()
    }
}

/// Everything that follows from one confirmed case.
struct Trace {
    key: Key,
    reached: RefCell<FxHashSet<Person>>,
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

impl Trace {
    fn key(&self, draw: Draw) -> Key {
        self.key.with(draw as i64)
    }
}

/// One person whose contacts are to be sought.
struct Interview {
    trace: Rc<Trace>,
    person: Person,
    /// The ring that their contacts belong to; 1 for those of the case.
    ring: u32,
    /// The day they were confirmed or reached.
    window_end: Day,
}

pub struct Tracing<'a> {
    rules: &'a Rules,
    key: Key,
    interviews: Calendar<Interview>,
}

impl Measure for Tracing<'_> {
    fn act(&mut self, authority: &mut Authority, world: &mut World) {
        // With no delay, each round adds interviews for this same evening: the next ring.
        let mut cases_seen = 0;
        loop {
            self.open_traces(&authority.cases_today[cases_seen..], world.today);
            cases_seen = authority.cases_today.len();
            let round = self.interviews.take(world.today);
            if round.is_empty() {
                break;
            }
            for interview in round {
                for contact in self.seek_contacts(&interview, authority, world) {
                    self.notify(&interview, contact, authority, world);
                }
            }
        }
    }
}

impl<'a> Tracing<'a> {
    pub fn new(rules: &'a Rules, horizon: Day, key: Key) -> Self {
        Self { rules, key: key.named("tracing"), interviews: Calendar::new(horizon) }
    }

    fn open_traces(&mut self, cases: &[Case], today: Day) {
        let spec = &self.rules.spec;
        let is_traced = |case: &&Case| {
            (spec.recursive || case.found_by != FoundBy::Tracing)
                && !(spec.skip_confined && case.was_confined)
        };
        let open = |case: &Case| {
            (case.person, Trace { key: case.key(self.key), reached: RefCell::default() })
        };
        let mut traces: Vec<(Person, Trace)> = cases.iter().filter(is_traced).map(open).collect();
        traces.retain(|(_, trace)| trace.key(Draw::Cooperation).happens(spec.cooperation.get()));
        traces.sort_by_cached_key(|(_, trace)| trace.key(Draw::Turn));
        for (person, trace) in traces {
            trace.reached.borrow_mut().insert(person);
            self.book(Interview { trace: Rc::new(trace), person, ring: 1, window_end: today });
        }
    }

    fn book(&mut self, interview: Interview) {
        let delay = self.rules.delay.draw(interview.trace.key(Draw::Delay).with(interview.person));
        self.interviews.add(interview.window_end + delay, interview);
    }

    /// Those whom this interview reaches, most recently met first.
    fn seek_contacts(
        &self,
        interview: &Interview,
        authority: &Authority,
        world: &World,
    ) -> Vec<Person> {
        let (spec, trace) = (&self.rules.spec, &interview.trace);
        let [reach_key, turn_key] =
            [Draw::Reach, Draw::Turn].map(|draw| trace.key(draw).with(interview.person));
        let reach_chance = spec.recall.get() * spec.reach.get();
        // Drawn once for the whole trace, so that more paths to someone do not raise their chance.
        let (ring_key, ring_chance) =
            (trace.key(Draw::OuterRing), spec.depth - f64::from(interview.ring - 1));
        let mut reached = trace.reached.borrow_mut();
        let is_reached = |other| {
            reach_key.with(other).happens(reach_chance)
                && (ring_chance >= 1.0 || ring_key.with(other).happens(ring_chance))
                && !reached.contains(&other)
                && authority.can_approach(world, other)
        };
        let window = interview.window_end - spec.window_days + 1..=interview.window_end;
        let mut met: Vec<_> = world
            .contacts_of(interview.person, window, spec.min_minutes, is_reached)
            .into_iter()
            .map(|(day, other)| (Reverse(day), turn_key.with(other), other))
            .collect();
        met.sort_unstable();
        met.into_iter().map(|(_, _, other)| other).filter(|&other| reached.insert(other)).collect()
    }

    fn notify(
        &mut self,
        interview: &Interview,
        contact: Person,
        authority: &mut Authority,
        world: &mut World,
    ) {
        let rules = self.rules;
        let order_key = interview.trace.key(Draw::Order).with(contact);
        authority.traced_today += 1;
        match rules.spec.action {
            Action::Test if authority.has_tests_left() => {
                authority.test(world, contact, FoundBy::Tracing);
            }
            Action::Test if authority.has_tested_today(world, contact) => {}
            Action::Test => {
                rules.quarantine.give(world, contact, order_key);
            }
            Action::Quarantine => {
                let passes_on = f64::from(interview.ring) < rules.spec.depth
                    && !(rules.spec.skip_confined && world.is_confined(contact));
                rules.quarantine.give(world, contact, order_key);
                if passes_on {
                    self.book(Interview {
                        trace: Rc::clone(&interview.trace),
                        person: contact,
                        ring: interview.ring + 1,
                        window_end: world.today,
                    });
                }
            }
        }
    }
}
