//! How people come to be infected by contact.

use std::cell::Cell;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::World;
use super::course::Sickness;
use super::illness::Illness;
use super::lists::{keep_fetched_where, keep_where};
use super::meetings::Opening;
use super::reproduction::Generation;
use crate::contacts::{Attempt, Sources};
use crate::engines::log::Cause;
use crate::engines::person_map::FETCHED_AT_ONCE;
use crate::memory::{self, FOR_A_RUN};
use crate::scenario::Person;

/// Sources are shared out among the cores in batches of this many.
const BATCH: usize = 1 << 15;

/// An attempt that happened, on a susceptible person.
#[derive(Clone, Copy)]
struct Exposure {
    attempt: Attempt,
    layer: u16,
}

/// An infection that has been drawn, and is yet to be entered.
struct Case {
    person: Person,
    cause: Cause,
    source_generation: Generation,
    sickness: Sickness,
}

/// Scratch space. Nothing in it outlasts a day, so all the runs of a thread share one.
#[derive(Default)]
struct Transmission {
    attempts: Vec<Attempt>,
    exposures: Vec<Exposure>,
    cases: Vec<Case>,
    /// For people exposed more than once today, the best claim so far besides the first.
    rivals: FxHashMap<Person, Exposure>,
    /// Marks the last bits of their numbers, which spares nearly everyone else a search.
    contested: Vec<u64>,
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
        // Illnesses are drawn ahead, so that no draw waits for the last to be filed.
        let mut cases = std::mem::take(&mut self.cases);
        let is_shared = self.exposures.len() > BATCH / 8 && rayon::current_num_threads() > 1;
        for exposures in self.exposures.chunks(if is_shared { BATCH / 2 } else { FETCHED_AT_ONCE })
        {
            if is_shared {
                let draw_some = |some: &[Exposure]| {
                    Vec::from_iter(some.iter().map(|&first| self.draw(world, first)))
                };
                let parts =
                    Vec::from_par_iter(exposures.par_chunks(FETCHED_AT_ONCE).map(draw_some));
                enter_on_two_cores(world, &parts);
            } else {
                cases.extend(exposures.iter().map(|&first| self.draw(world, first)));
                enter(world, &cases);
                cases.clear();
            }
        }
        self.cases = cases;
        world.transmitted += self.exposures.len() as u64;
    }

    /// From someone's first exposure of the day.
    #[inline(always)]
    fn draw(&self, world: &World, first: Exposure) -> Case {
        let (person, spreaders) = (first.attempt.target, &world.epidemic.spreaders);
        let (word, bit) = self.mark_of(person);
        let rival = if self.contested[word] & bit == 0 { None } else { self.rivals.get(&person) };
        let Exposure { attempt, layer } =
            rival.map_or(first, |rival| stronger(world, first, *rival));
        let source = spreaders.sources().people[attempt.source as usize];
        let (strain, source_generation) =
            (world.epidemic.strain_of(source), spreaders.generation(attempt.source));
        Case {
            person,
            cause: Cause::Contact { source, layer },
            source_generation,
            sickness: world.untreated_sickness(
                person,
                strain,
                false,
                source_generation.next(world.today),
            ),
        }
    }

    fn find_exposures(&mut self, world: &World) {
        self.exposures.clear();
        for layer in 0..world.model.settings.layers.len() {
            world.each_opening(layer, world.today, |opening| self.add_exposures(world, opening));
        }
    }

    fn add_exposures(&mut self, world: &World, opening: &Opening) {
        let sources = world.epidemic.spreaders.sources();
        let layer = opening.layer as u16;
        if sources.people.len() <= BATCH {
            find_successes(world, opening, sources, &mut self.attempts);
            claim_exposures(self.attempts.len());
            self.exposures.extend(self.attempts.iter().map(|&attempt| Exposure { attempt, layer }));
            return;
        }
        let in_batch = |batch: usize| {
            let span = batch * BATCH..sources.people.len().min((batch + 1) * BATCH);
            let some = Sources {
                people: &sources.people[span.clone()],
                infectiousness: &sources.infectiousness[span.clone()],
                ..sources
            };
            let mut successes = Vec::new();
            find_successes(world, opening, some, &mut successes);
            memory::claim_more(successes.len() * size_of::<Exposure>(), FOR_A_RUN);
            Vec::from_iter(successes.into_iter().map(move |attempt| Exposure {
                attempt: Attempt { source: attempt.source + span.start as u32, ..attempt },
                layer,
            }))
        };
        let batches = 0..sources.people.len().div_ceil(BATCH);
        let found = Vec::from_par_iter(batches.into_par_iter().map(in_batch));
        claim_exposures(found.iter().map(Vec::len).sum());
        found.iter().for_each(|exposures| self.exposures.extend_from_slice(exposures));
    }

    fn keep_one_each(&mut self, world: &mut World) {
        self.rivals.clear();
        let mut kept = 0;
        for start in (0..self.exposures.len()).step_by(FETCHED_AT_ONCE) {
            let some = start..self.exposures.len().min(start + FETCHED_AT_ONCE);
            let targets = self.exposures[some.clone()].iter().map(|one| one.attempt.target);
            world.epidemic.fetch_susceptibility(targets);
            for index in some {
                let exposure = self.exposures[index];
                if world.epidemic.claim(exposure.attempt.target) {
                    self.exposures[kept] = exposure;
                    kept += 1;
                } else {
                    let best = self.rivals.entry(exposure.attempt.target).or_insert(exposure);
                    *best = stronger(world, *best, exposure);
                }
            }
        }
        self.exposures.truncate(kept);
        self.contested.clear();
        self.contested.resize(self.rivals.len().next_power_of_two(), 0);
        for &person in self.rivals.keys() {
            let (word, bit) = self.mark_of(person);
            self.contested[word] |= bit;
        }
    }

    /// A person's word of `contested`, and their bit in it.
    #[inline(always)]
    fn mark_of(&self, person: Person) -> (usize, u64) {
        ((person as usize / 64) & (self.contested.len() - 1), 1 << (person % 64))
    }
}

/// Their list may double, and rivals are filed besides.
#[inline]
fn claim_exposures(count: usize) {
    memory::claim((3 * count * size_of::<Exposure>()) as f64, FOR_A_RUN);
}

/// Half the work is waiting for each person's own record, which another core can do meanwhile.
fn enter_on_two_cores(world: &mut World, parts: &[Vec<Case>]) {
    let enter_all = |world: &mut World| parts.iter().for_each(|cases| enter(world, cases));
    let reads_records = is_leaky(world) || world.treatments.is_some() || world.log.is_some();
    let Some(mut episodes) = world.epidemic.episodes.take_if(|_| !reads_records) else {
        return enter_all(world);
    };
    let write_all = || {
        for cases in parts {
            episodes.fetch(cases.iter().map(|case| case.person));
            cases
                .iter()
                .for_each(|case| episodes.entry(case.person).follow_with(&case.sickness, 1));
        }
    };
    rayon::join(|| enter_all(world), write_all);
    world.epidemic.episodes = Some(episodes);
}

fn is_leaky(world: &World) -> bool {
    world.history.present.layers.iter().any(|layer| layer.while_confined > 0.0)
}

fn enter(world: &mut World, cases: &[Case]) {
    let (today, people) = (world.today, cases.iter().map(|case| case.person));
    let is_leaky = is_leaky(world);
    if is_leaky {
        world.fetch(people)
    } else {
        world.epidemic.fetch(people)
    }
    for &Case { person, cause, source_generation, ref sickness } in cases {
        let eased;
        let sickness = if world.treatments.is_some() {
            eased = world.eased(person, *sickness);
            &eased
        } else {
            sickness
        };
        let Illness { latent_days, last_infectious, .. } = sickness.illness;
        let infectious = (today + latent_days + 1, today + last_infectious);
        world.reproduction.record(source_generation, today, infectious);
        world.infect(person, sickness, cause);
        if is_leaky {
            world.note_if_confined(person);
        }
    }
}

/// The attempts of these sources that happen and take hold.
fn find_successes(world: &World, opening: &Opening, sources: Sources, attempts: &mut Vec<Attempt>) {
    let (today, illnesses) = (world.today, &world.model.illnesses);
    let transmission = (opening.rules.transmission * world.drift.factor).min(1.0);
    let contacts = world.model.community.layers[opening.rules.form].mean_daily_contacts;
    let expected = sources.people.len() as f64 * contacts * transmission;
    if expected > attempts.capacity() as f64 {
        // The list doubles as it grows.
        let growth = 2.0 * expected - attempts.capacity() as f64;
        memory::claim(growth * size_of::<Attempt>() as f64, FOR_A_RUN);
    }
    attempts.clear();
    opening.contacts.attempts(opening.sitting, sources, transmission, attempts);
    if attempts.is_empty() {
        return;
    }

    let source_of = |attempt: Attempt| sources.people[attempt.source as usize];
    let is_partial = world.epidemic.partial.is_some();
    let left_by_the_past = |attempt: Attempt| {
        let strain = world.epidemic.strain_of(source_of(attempt));
        world.epidemic.chance_left(attempt.target, strain, today)
    };
    if is_partial {
        keep_where(attempts, |attempt| left_by_the_past(attempt) > 0.0);
    } else {
        let is_susceptible = world.epidemic.susceptibility();
        let fetch = |some: &[Attempt]| {
            world.epidemic.fetch_susceptibility(some.iter().map(|one| one.target))
        };
        keep_fetched_where(attempts, fetch, |attempt| is_susceptible(attempt.target));
    }
    if !opening.is_unhindered() {
        let fetch = |attempts: &[Attempt]| {
            let people = attempts.iter().flat_map(|&attempt| [source_of(attempt), attempt.target]);
            world.confinements.fetch(people);
        };
        let (is_plain, is_confined) = (opening.is_plain(), world.confinements.reader());
        keep_fetched_where(attempts, fetch, |attempt| {
            let source = source_of(attempt);
            if is_plain {
                return !is_confined(source, today) & !is_confined(attempt.target, today);
            }
            opening.lets_meet(source, is_confined(source, today), attempt.target)
        });
    }
    if is_partial || world.anyone_is_protected() || !illnesses.are_equally_susceptible() {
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
            let draw = opening.keys().protection.with(source).with(target).with(opening.sitting);
            kept *= if is_partial { left_by_the_past(attempt) } else { 1.0 };
            let left = world.susceptibility_left(target, world.epidemic.strain_of(source));
            draw.happens(kept * left * world.spread_left(source))
        });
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
