//! How people come to be infected: as first cases, as imports, and by contact.

use rustc_hash::FxHashMap;

use super::illness::Illness;
use super::world::World;
use crate::contacts::Attempt;
use crate::engines::log::{Cause, Infection};
use crate::engines::reproduction::Generation;
use crate::random::{Key, Permutation, poisson};
use crate::scenario::{Day, FirstCases, Imports, Person};

/// An attempt that happened, on a susceptible person.
#[derive(Clone, Copy)]
struct Exposure {
    attempt: Attempt,
    layer: u16,
}

/// Scratch space, kept between days.
#[derive(Default)]
pub struct Transmission {
    attempts: Vec<Attempt>,
    exposures: Vec<Exposure>,
    /// For people exposed more than once today, the best claim so far besides the first.
    rivals: FxHashMap<Person, Exposure>,
    pub total: u64,
}

pub fn infect_first_cases(world: &mut World, first: &FirstCases, key: Key) {
    let order = Permutation::new(key.named("first cases"), world.size);
    for (position, person) in (0..first.infectious + first.exposed).zip(order.iter()) {
        let illness = world.epidemic.next_illness(person);
        // Someone infectious from day 1 has been through their own latent period.
        let infected_on = if position < first.infectious { -illness.latent_days } else { 0 };
        world.epidemic.claim(person);
        infect(world, person, infected_on, &illness, Cause::FirstCase, Generation::First);
    }
    // From the far end, so that the number of first cases does not change who is immune.
    world.epidemic.immunise(order, world.size - first.immune..world.size);
}

/// Returns how many were infected.
pub fn import(world: &mut World, imports: Imports, key: Key) -> u32 {
    let key = key.with(world.today);
    let due = match imports {
        Imports::EveryDays(period) => u32::from(world.today % period == 0),
        Imports::PerDay(mean) => poisson(key.with(0), mean),
    };
    // With no first cases, the earliest imports stand in for them when r is measured.
    let generation =
        if world.epidemic.total_infected == 0 { Generation::First } else { Generation::Later };
    let mut order = Permutation::new(key.with(1), world.size).iter();
    let mut imported = 0;
    while imported < due && world.epidemic.anyone_susceptible() {
        let Some(person) = order.find(|&person| world.epidemic.is_susceptible(person)) else {
            break;
        };
        let illness = world.epidemic.next_illness(person);
        world.epidemic.claim(person);
        infect(world, person, world.today, &illness, Cause::Import, generation);
        world.confinements.note_infection(person, world.today, world.epidemic.episode(person));
        imported += 1;
    }
    imported
}

impl Transmission {
    pub fn spread(&mut self, world: &mut World, horizon: Day) {
        if world.epidemic.sources().people.is_empty() {
            return;
        }
        self.find_exposures(world);
        self.keep_one_each(world);
        for first in &self.exposures {
            let Exposure { attempt, layer } = self
                .rivals
                .get(&first.attempt.target)
                .map_or(*first, |rival| stronger(world, *first, *rival));
            let cause = Cause::Contact {
                source: world.epidemic.sources().people[attempt.source as usize],
                layer,
            };
            let generation = world.epidemic.generation_of_source(attempt.source);
            let illness = world.epidemic.next_illness(attempt.target);
            world.reproduction.record(
                generation,
                illness.latent_days,
                illness.last_infectious,
                horizon - world.today,
            );
            infect(world, attempt.target, world.today, &illness, cause, generation.next());
        }
        self.total += self.exposures.len() as u64;
    }

    fn find_exposures(&mut self, world: &World) {
        let (today, sources) = (world.today, world.epidemic.sources());
        self.exposures.clear();
        for (index, layer) in (0..).zip(&world.layers) {
            layer.contacts.attempts(today, sources, layer.transmission, &mut self.attempts);
            let succeeds = |attempt: &Attempt| {
                let (source, target) = (sources.people[attempt.source as usize], attempt.target);
                world.epidemic.is_susceptible(target)
                    && !world.confinements.covers(source, today)
                    && !world.confinements.covers(target, today)
                    && world.escaped_lockdown(layer, source, target, today)
            };
            self.exposures.extend(
                self.attempts
                    .drain(..)
                    .filter(succeeds)
                    .map(|attempt| Exposure { attempt, layer: index }),
            );
        }
    }

    fn keep_one_each(&mut self, world: &mut World) {
        self.rivals.clear();
        self.exposures.retain(|&exposure| {
            let is_first = world.epidemic.claim(exposure.attempt.target);
            if !is_first {
                let best = self.rivals.entry(exposure.attempt.target).or_insert(exposure);
                *best = stronger(world, *best, exposure);
            }
            is_first
        });
    }
}

/// Among simultaneous infectors the lowest keyed draw wins.
fn stronger(world: &World, one: Exposure, other: Exposure) -> Exposure {
    std::cmp::min_by_key(one, other, |Exposure { attempt, layer }| {
        let source = world.epidemic.sources().people[attempt.source as usize];
        world.layers[usize::from(*layer)]
            .rivalry_key
            .with_pair(source, attempt.target)
            .with(world.today)
    })
}

#[inline]
fn infect(
    world: &mut World,
    person: Person,
    infected_on: Day,
    illness: &Illness,
    cause: Cause,
    generation: Generation,
) {
    world.epidemic.infect(person, infected_on, illness, generation);
    world.by_group.note_infection(person);
    if let Some(log) = &mut world.log {
        log.rows.insert((person, world.epidemic.episode(person).number), log.infections.len());
        log.infections.push(Infection { day: world.today, person, cause, found: None });
    }
}
