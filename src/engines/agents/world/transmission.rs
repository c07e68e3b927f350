//! How people come to be infected: as first cases, as imports, and by contact.

use std::cell::Cell;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::World;
use super::illness::Illness;
use super::lists::{keep_fetched_where, keep_where};
use super::meetings::Opening;
use crate::contacts::{Attempt, Sources};
use crate::engines::log::{Cause, Infection};
use crate::engines::person_map::FETCHED_AT_ONCE;
use crate::engines::reproduction::Generation;
use crate::random::{Permutation, poisson};
use crate::scenario::{Day, ImportRate, Person};

/// Sources are shared out among the cores in batches of this many.
const BATCH: usize = 1 << 16;

/// An attempt that happened, on a susceptible person.
#[derive(Clone, Copy)]
struct Exposure {
    attempt: Attempt,
    layer: u16,
}

/// Scratch space. Nothing in it outlasts a day, so all the runs of a thread share one.
#[derive(Default)]
struct Transmission {
    attempts: Vec<Attempt>,
    exposures: Vec<Exposure>,
    /// For people exposed more than once today, the best claim so far besides the first.
    rivals: FxHashMap<Person, Exposure>,
}

/// On day 0.
pub fn immunise(world: &mut World) {
    let order = Permutation::new(world.first_cases_key, world.size);
    // From the far end, so that the number of first cases does not change who is immune.
    world.epidemic.immunise(order, world.size - world.model.first.immune..world.size);
}

/// Does nothing except on the day that they arrive.
#[inline]
pub fn infect_first_cases(world: &mut World) {
    let (first, today) = (world.model.first, world.today);
    if today != first.day {
        return;
    }
    let order = Permutation::new(world.first_cases_key, world.size);
    let mut order = order.iter();
    for position in 0..first.infectious + first.exposed {
        let Some(person) = order.find(|&person| world.epidemic.is_susceptible(person)) else {
            break;
        };
        let illness = world.next_illness(person);
        // Someone infectious from tomorrow has been through their own latent period.
        let infected_on = today - if position < first.infectious { illness.latent_days } else { 0 };
        world.epidemic.claim(person);
        infect(world, person, infected_on, &illness, Cause::FirstCase, Generation::First);
        if today > 0 {
            note_if_confined(world, person);
        }
    }
}

pub fn import(world: &mut World) {
    let Some(imports) = world.model.settings.population.imports else { return };
    let key = world.import_key.with(world.today);
    let due = match imports.rate {
        ImportRate::EveryDays(period) => u32::from(world.today % period == 0),
        ImportRate::PerDay(mean) => poisson(key.with(0), mean),
    };
    if due == 0 {
        return;
    }
    // With no first cases, the earliest imports stand in for them when r is measured.
    let generation =
        if world.epidemic.total_infected == 0 { Generation::First } else { Generation::Later };
    let mut order = world.roster.select(imports.groups).shuffled(key.with(1));
    let mut imported = 0;
    while imported < due && world.epidemic.anyone_susceptible() {
        let Some(person) = order.find(|&person| world.epidemic.is_susceptible(person)) else {
            break;
        };
        let illness = world.next_illness(person);
        world.epidemic.claim(person);
        infect(world, person, world.today, &illness, Cause::Import, generation);
        note_if_confined(world, person);
        imported += 1;
    }
    world.imported += u64::from(imported);
}

/// The day's contacts.
#[inline]
pub fn spread(world: &mut World) {
    thread_local!(static SPARE: Cell<Option<Box<Transmission>>> = const { Cell::new(None) });
    let sources = world.epidemic.spreaders.sources().people.len();
    if sources > 0 {
        // Room made for a far larger outbreak would cost memory, and time to clear.
        let fits = |spare: &Transmission| spare.exposures.capacity() < 1024 + 64 * sources;
        let mut scratch = SPARE.take().filter(|spare| fits(spare)).unwrap_or_default();
        scratch.spread(world);
        SPARE.set(Some(scratch));
    }
}

impl Transmission {
    fn spread(&mut self, world: &mut World) {
        self.find_exposures(world);
        if self.exposures.is_empty() {
            return;
        }
        self.keep_one_each(world);
        let horizon = world.model.settings.days;
        let is_leaky = world.history.present.layers.iter().any(|layer| layer.while_confined > 0.0);
        for (index, first) in self.exposures.iter().enumerate() {
            if index % FETCHED_AT_ONCE == 0 {
                world.epidemic.fetch(
                    self.exposures[index..]
                        .iter()
                        .take(FETCHED_AT_ONCE)
                        .map(|exposure| exposure.attempt.target),
                );
            }
            let Exposure { attempt, layer } = self
                .rivals
                .get(&first.attempt.target)
                .map_or(*first, |rival| stronger(world, *first, *rival));
            let cause = Cause::Contact {
                source: world.epidemic.spreaders.sources().people[attempt.source as usize],
                layer,
            };
            let generation = world.epidemic.spreaders.generation(attempt.source);
            let illness = world.next_illness(attempt.target);
            world.reproduction.record(
                generation,
                illness.latent_days,
                illness.last_infectious,
                horizon - world.today,
            );
            infect(world, attempt.target, world.today, &illness, cause, generation.next());
            if is_leaky {
                note_if_confined(world, attempt.target);
            }
        }
        world.transmitted += self.exposures.len() as u64;
    }

    fn find_exposures(&mut self, world: &World) {
        let sources = world.epidemic.spreaders.sources();
        self.exposures.clear();
        for layer in 0..world.model.settings.layers.len() {
            let opening = world.opening(layer, world.today);
            if !opening.is_open() {
                continue;
            }
            let layer = layer as u16;
            if sources.people.len() <= BATCH {
                find_successes(world, &opening, sources, &mut self.attempts);
                self.exposures
                    .extend(self.attempts.iter().map(|&attempt| Exposure { attempt, layer }));
                continue;
            }
            let in_batch = |batch: usize| {
                let span = batch * BATCH..sources.people.len().min((batch + 1) * BATCH);
                let some = Sources {
                    people: &sources.people[span.clone()],
                    infectiousness: &sources.infectiousness[span.clone()],
                    ..sources
                };
                let mut successes = Vec::new();
                find_successes(world, &opening, some, &mut successes);
                successes.into_iter().map(move |attempt| Exposure {
                    attempt: Attempt { source: attempt.source + span.start as u32, ..attempt },
                    layer,
                })
            };
            let batches = 0..sources.people.len().div_ceil(BATCH);
            self.exposures.par_extend(batches.into_par_iter().flat_map_iter(in_batch));
        }
    }

    fn keep_one_each(&mut self, world: &mut World) {
        self.rivals.clear();
        keep_where(&mut self.exposures, |exposure| {
            let is_first = world.epidemic.claim(exposure.attempt.target);
            if !is_first {
                let best = self.rivals.entry(exposure.attempt.target).or_insert(exposure);
                *best = stronger(world, *best, exposure);
            }
            is_first
        });
    }
}

/// The attempts of these sources that happen and take hold.
fn find_successes(world: &World, opening: &Opening, sources: Sources, attempts: &mut Vec<Attempt>) {
    let (today, illnesses) = (world.today, &world.model.illnesses);
    let transmission = (opening.rules.transmission * world.drift.factor).min(1.0);
    attempts.clear();
    opening.contacts.attempts(today, sources, transmission, attempts);
    if attempts.is_empty() {
        return;
    }

    keep_where(attempts, |attempt| world.epidemic.is_susceptible(attempt.target));
    let source_of = |attempt: Attempt| sources.people[attempt.source as usize];
    if !opening.is_unhindered() {
        let fetch = |attempts: &[Attempt]| {
            let people = attempts.iter().flat_map(|&attempt| [source_of(attempt), attempt.target]);
            world.confinements.fetch(people);
        };
        keep_fetched_where(attempts, fetch, |attempt| {
            let source = source_of(attempt);
            opening.lets_meet(source, world.confinements.covers(source, today), attempt.target)
        });
    }
    if world.vaccines.are_in_use() || !illnesses.are_equally_susceptible() {
        keep_where(attempts, |attempt| {
            let (source, target) = (source_of(attempt), attempt.target);
            let mut kept = illnesses.susceptibility(world.roster.group_of(target))
                / illnesses.greatest_susceptibility;
            // A chance over 1 was drawn as 1, so fewer of its attempts must be turned away.
            let factor = f64::from(sources.infectiousness[attempt.source as usize]);
            if factor > 1.0 && kept < 1.0 {
                let own = opening.contacts.chance_between(source, target, today, transmission);
                kept = (kept * (own * factor).max(1.0)).min(1.0);
            }
            let draw = opening.keys().protection.with(source).with(target).with(today);
            draw.happens(kept * world.vaccines.susceptibility_left(target, today))
        });
    }
}

fn note_if_confined(world: &mut World, person: Person) {
    if let Some(unserved) =
        world.confinements.note_infection(person, world.today, world.epidemic.episode(person))
    {
        world.by_group.note_confinement(person, unserved, -1);
    }
}

/// Among simultaneous infectors the lowest keyed draw wins.
fn stronger(world: &World, one: Exposure, other: Exposure) -> Exposure {
    std::cmp::min_by_key(one, other, |Exposure { attempt, layer }| {
        let source = world.epidemic.spreaders.sources().people[attempt.source as usize];
        world
            .history
            .present
            .era
            .keys(usize::from(*layer))
            .rivalry
            .with_pair(source, attempt.target)
            .with(world.today)
    })
}

#[inline(always)]
fn infect(
    world: &mut World,
    person: Person,
    infected_on: Day,
    illness: &Illness,
    cause: Cause,
    generation: Generation,
) {
    world.epidemic.infect(person, world.today, infected_on, illness, generation);
    if world.ledger.is_kept() {
        world.enter_illness(person, infected_on, illness);
    }
    world.by_group.note_infection(person, infected_on, illness);
    if let Some(log) = &mut world.log {
        log.rows.insert((person, world.epidemic.episode(person).number), log.infections.len());
        log.infections.push(Infection { day: world.today, person, cause, found: None });
    }
}
