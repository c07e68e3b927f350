//! Sturniolo et al.'s agent models as one event-driven simulation. Exponential waits give their
//! Gillespie model and fixed ones their fixed-time model.
//!
//! Only people whom the outbreak touches take memory. Whom a case met is recomputed from keys,
//! and where contacts come at random only those that would infect are events.

use rustc_hash::FxHashMap;

use super::agenda::Timer;
use super::clocks::Clock;
use crate::engines::person_map::PersonMap;
use crate::engines::seir::control::Control;
use crate::engines::seir::state::*;
use crate::engines::seir::{Course, Observer};
use crate::memory;
use crate::random::{Duration, Key, poisson};
use crate::scenario::Person;

/// The shape of each waiting time. The rates set their means.
#[derive(Debug, Clone)]
pub struct Waits {
    pub latent: Duration,
    pub infectious: Duration,
    pub test: Duration,
    pub trace: Duration,
    pub release: Duration,
    pub immunity: Duration,
    pub regular_contacts: bool,
    pub staggered_start: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Generation {
    First,
    Second,
    Later,
}

impl Generation {
    fn next(self) -> Self {
        if self == Self::First { Self::Second } else { Self::Later }
    }
}

impl Waits {
    pub fn all(shape: Duration) -> Self {
        let fixed = matches!(shape, Duration::Fixed(_));
        Self {
            latent: shape.clone(),
            infectious: shape.clone(),
            test: shape.clone(),
            trace: shape.clone(),
            release: shape.clone(),
            immunity: shape,
            regular_contacts: fixed,
            staggered_start: fixed,
        }
    }
}

/// Simultaneous events happen in this order.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Event {
    Contact,
    Onset,
    Recovery,
    Release,
    Test,
    Trace,
    Waning,
}

const EVENTS: [Event; 7] = [
    Event::Contact,
    Event::Onset,
    Event::Recovery,
    Event::Release,
    Event::Test,
    Event::Trace,
    Event::Waning,
];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stage {
    Susceptible,
    Latent,
    Infectious,
    Immune,
    Dead,
}

#[derive(Debug, Clone, Copy)]
struct Agent {
    stage: Stage,
    isolated: bool,
    flagged: bool,
    generation: Generation,
    infections: u16,
    /// Counts trace timers, so that only the latest is valid.
    flaggings: u16,
    /// Contact events in this infection.
    contacts: u32,
}

impl Agent {
    fn compartment(&self) -> usize {
        if self.stage == Stage::Dead {
            DEAD
        } else {
            2 * self.stage as usize + usize::from(self.isolated)
        }
    }

    fn is_free(&self) -> bool {
        !self.isolated && self.stage != Stage::Dead
    }
}

pub struct Outbreak<'a> {
    waits: &'a Waits,
    control: Control<'a>,
    key: Key,
    size: u32,
    /// People are alike, so the immune can be the last by number, and stay untouched.
    first_immune: Person,
    agents: PersonMap<Option<Agent>, Vec<Option<Agent>>>,
    clocks: [Clock; EVENTS.len()],
    harmless_contacts: Clock,
    /// For each infectious person, that clock's reading when they turned infectious.
    infectious_since: FxHashMap<Person, f64>,
    now: f64,
    state: State,
    /// The second generation's cases, its recoveries, and the infections it caused.
    second_generation: [f64; 3],
}

impl<'a> Outbreak<'a> {
    /// Only SU, EU, IU and RU may start above 0.
    pub fn new(course: &'a Course, waits: &'a Waits, key: Key) -> Self {
        let (size, start) = (course.size as u32, &course.start);
        let mut outbreak = Self {
            waits,
            control: Control::start(&course.regimen, course.start_time, start),
            key: key.named("events"),
            size,
            first_immune: size - start[RU] as u32,
            agents: PersonMap::new(size),
            clocks: Default::default(),
            harmless_contacts: Clock::default(),
            infectious_since: FxHashMap::default(),
            now: course.start_time,
            state: State::default(),
            second_generation: [0.0; 3],
        };
        (outbreak.state[SU], outbreak.state[RU]) = (course.size - start[RU], start[RU]);
        outbreak.set_rates();
        for person in 0..(start[IU] + start[EU]) as u32 {
            outbreak.infect(person, Generation::First);
            if person < start[IU] as u32 {
                outbreak.turn_infectious(person, waits.staggered_start);
            }
        }
        if outbreak.control.rates.waning > 0.0 {
            (outbreak.first_immune..size).for_each(|person| {
                outbreak.wait(Event::Waning, person, outbreak.agent(person), &waits.immunity)
            });
        }
        outbreak
    }

    pub fn run<'t>(&mut self, times: impl IntoIterator<Item = &'t f64>, observe: Observer) {
        for &time in times {
            loop {
                let next = EVENTS.map(|event| (self.clocks[event as usize].next_time, event));
                let (due, event) = next
                    .into_iter()
                    .fold(next[0], |first, other| if other.0 < first.0 { other } else { first });
                let change = self.control.next_timed();
                if due.min(change) > time {
                    break;
                }
                self.now = self.now.max(due.min(change));
                if due < change
                    && let Some(timer) = self.clocks[event as usize].pop()
                {
                    self.agents.fetch(self.clocks[event as usize].timers.coming());
                    self.handle(event, timer);
                }
                self.follow_regimen();
            }
            self.now = time;
            self.follow_regimen();
            observe(&self.state, &self.control.rates);
        }
    }

    pub fn fired(self) -> Vec<(f64, usize)> {
        self.control.fired
    }

    /// Infections by each case of the second generation; NaN unless nine in ten of them have recovered.
    pub fn reproduction_number(&self) -> f64 {
        let [cases, recovered, offspring] = self.second_generation;
        if recovered >= 0.9 * cases { offspring / cases } else { f64::NAN }
    }

    fn follow_regimen(&mut self) {
        if self.control.update(self.now, &self.state) {
            self.set_rates();
        }
    }

    fn set_rates(&mut self) {
        let rates = self.control.rates;
        let as_events =
            rates.contacts() * if self.waits.regular_contacts { 1.0 } else { rates.beta };
        let by_event = [
            as_events,
            rates.alpha,
            rates.gamma,
            rates.kappa,
            rates.theta0.max(rates.theta),
            rates.chi,
            rates.waning,
        ];
        self.clocks
            .iter_mut()
            .zip(by_event)
            .for_each(|(clock, rate)| clock.set_rate(self.now, rate));
        self.harmless_contacts.set_rate(self.now, rates.contacts() - as_events);
    }

    #[inline]
    fn agent(&self, person: Person) -> Agent {
        self.agents.get(person).unwrap_or_else(|| self.untouched(person))
    }

    fn untouched(&self, person: Person) -> Agent {
        let stage = if person < self.first_immune { Stage::Susceptible } else { Stage::Immune };
        Agent {
            stage,
            isolated: false,
            flagged: false,
            generation: Generation::Later,
            infections: 0,
            flaggings: 0,
            contacts: 0,
        }
    }

    /// Changes a person, and keeps the counts in step.
    #[inline]
    fn change(&mut self, person: Person, change: impl FnOnce(&mut Agent)) -> Agent {
        let untouched = self.untouched(person);
        let kept = self.agents.entry(person).get_or_insert(untouched);
        let before = *kept;
        change(kept);
        let after = *kept;
        self.count(&before, -1.0);
        self.count(&after, 1.0);
        after
    }

    fn count(&mut self, agent: &Agent, by: f64) {
        self.state[agent.compartment()] += by;
        self.state[CONTACTS] += by * f64::from(agent.flagged);
    }

    /// The key of an event in this person's current infection.
    fn key(&self, event: Event, person: Person, agent: Agent) -> Key {
        let key = self.key.with(event as i64).with(person).with(agent.infections);
        if matches!(event, Event::Trace | Event::Release) { key.with(agent.flaggings) } else { key }
    }

    fn draw_wait(&self, event: Event, person: Person, agent: Agent, shape: &Duration) -> f64 {
        shape.in_means(self.key(event, person, agent).with(-3))
    }

    fn set_timer(&mut self, event: Event, person: Person, agent: Agent, wait: f64) {
        let stamp = if event == Event::Trace { agent.flaggings } else { agent.infections };
        self.clocks[event as usize].set(self.now, wait, person, stamp);
    }

    fn wait(&mut self, event: Event, person: Person, agent: Agent, shape: &Duration) {
        self.set_timer(event, person, agent, self.draw_wait(event, person, agent, shape));
    }

    fn handle(&mut self, event: Event, timer: Timer) {
        let (person, agent) = (timer.person, self.agent(timer.person));
        let same_infection = timer.stamp == agent.infections;
        let is_at_large = same_infection && agent.stage == Stage::Infectious && !agent.isolated;
        match event {
            Event::Contact if is_at_large => self.meet(person, agent),
            Event::Onset if same_infection && agent.stage == Stage::Latent => {
                self.turn_infectious(person, false)
            }
            Event::Recovery => self.recover(person, agent),
            Event::Release => drop(self.change(person, |agent| agent.isolated = false)),
            Event::Test if is_at_large => self.test(person, agent),
            Event::Trace if agent.flagged && timer.stamp == agent.flaggings => self.trace(person),
            Event::Waning => drop(self.change(person, |agent| agent.stage = Stage::Susceptible)),
            _ => {}
        }
    }

    fn infect(&mut self, person: Person, generation: Generation) {
        let agent = self.change(person, |agent| {
            *agent = Agent {
                stage: Stage::Latent,
                generation,
                infections: agent.infections.wrapping_add(1),
                contacts: 0,
                ..*agent
            }
        });
        self.state[INFECTED] += 1.0;
        self.second_generation[0] += f64::from(generation == Generation::Second);
        self.wait(Event::Onset, person, agent, &self.waits.latent);
    }

    /// A staggered case is some way through already, though not yet recovered or offered a test.
    fn turn_infectious(&mut self, person: Person, staggered: bool) {
        let agent = self.change(person, |agent| agent.stage = Stage::Infectious);
        memory::claim_growth(&self.infectious_since);
        self.infectious_since.insert(person, self.harmless_contacts.reading(self.now));
        let [contact_rate, recovery_rate, test_rate] =
            [Event::Contact, Event::Recovery, Event::Test]
                .map(|event| self.clocks[event as usize].rate());
        let recovery = self.draw_wait(Event::Recovery, person, agent, &self.waits.infectious);
        let test = self.draw_wait(Event::Test, person, agent, &self.waits.test);
        let oldest = (recovery / recovery_rate).min(test / test_rate);
        let age = if staggered && oldest.is_finite() {
            oldest * self.key(Event::Onset, person, agent).unit()
        } else {
            0.0
        };
        self.set_timer(Event::Recovery, person, agent, recovery - age * recovery_rate);
        self.set_timer(Event::Test, person, agent, test - age * test_rate);
        let head_start =
            if self.waits.regular_contacts { (age * contact_rate).fract() } else { 0.0 };
        self.set_timer(Event::Contact, person, agent, self.contact_gap(person, agent) - head_start);
    }

    fn contact_gap(&self, person: Person, agent: Agent) -> f64 {
        if self.waits.regular_contacts {
            return 1.0;
        }
        Duration::Exponential { mean: 1.0 }
            .in_means(self.key(Event::Contact, person, agent).with(agent.contacts).with(0))
    }

    /// The partner is anyone at all, the isolated and the case included.
    fn meet(&mut self, person: Person, agent: Agent) {
        let key = self.key(Event::Contact, person, agent).with(agent.contacts);
        let agent = self.change(person, |agent| agent.contacts += 1);
        let partner = key.below(self.size);
        let infects = !self.waits.regular_contacts || key.with(1).happens(self.control.rates.beta);
        if infects && self.agent(partner).compartment() == SU {
            self.second_generation[2] += f64::from(agent.generation == Generation::Second);
            self.infect(partner, agent.generation.next());
        }
        self.set_timer(Event::Contact, person, agent, self.contact_gap(person, agent));
    }

    fn recover(&mut self, person: Person, agent: Agent) {
        self.infectious_since.remove(&person);
        let dies = self.key(Event::Recovery, person, agent).happens(self.control.rates.ifr);
        let agent = self.change(person, |agent| {
            (agent.stage, agent.flagged) =
                if dies { (Stage::Dead, false) } else { (Stage::Immune, agent.flagged) }
        });
        self.second_generation[1] += f64::from(agent.generation == Generation::Second);
        if !dies && agent.isolated {
            self.wait(Event::Release, person, agent, &self.waits.release);
        }
        if !dies && self.control.rates.waning > 0.0 {
            self.wait(Event::Waning, person, agent, &self.waits.immunity);
        }
    }

    fn test(&mut self, person: Person, agent: Agent) {
        let (rates, key) = (self.control.rates, self.key(Event::Test, person, agent));
        if !key.happens(rates.theta / rates.theta0.max(rates.theta)) {
            return;
        }
        let case = self.change(person, |agent| (agent.isolated, agent.flagged) = (true, false));
        self.state[CONFIRMED] += 1.0;
        if rates.eta == 0.0 && self.state[CONTACTS] == 0.0 {
            return;
        }
        let (contact_key, harmless_key, found_key) =
            (self.key(Event::Contact, person, agent), key.with(0), key.with(1));
        let since = self.infectious_since[&person];
        let harmless = poisson(harmless_key, self.harmless_contacts.reading(self.now) - since);
        let keys = (0..case.contacts)
            .map(|index| contact_key.with(index))
            .chain((0..harmless).map(|index| harmless_key.with(-3).with(index)));
        let mut met: Vec<Person> = keys.map(|key| key.below(self.size)).collect();
        met.sort_unstable();
        met.dedup();
        self.agents.fetch(met.iter().copied());
        for contact in met {
            let agent = self.agent(contact);
            // As in the paper, this starts the wait anew for someone flagged earlier.
            if agent.is_free() && (agent.flagged || found_key.with(contact).happens(rates.eta)) {
                let agent = self.change(contact, |agent| {
                    (agent.flagged, agent.flaggings) = (true, agent.flaggings.wrapping_add(1))
                });
                self.wait(Event::Trace, contact, agent, &self.waits.trace);
            }
        }
    }

    fn trace(&mut self, person: Person) {
        let agent = self.change(person, |agent| (agent.isolated, agent.flagged) = (true, false));
        self.state[TRACED] += 1.0;
        if matches!(agent.stage, Stage::Susceptible | Stage::Immune) {
            self.wait(Event::Release, person, agent, &self.waits.release);
        }
    }
}
