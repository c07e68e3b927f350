//! Infection and immunity that come from outside: the people at the start, new strains and imports.

use std::collections::VecDeque;

use super::World;
use super::chosen::Chosen;
use super::reproduction::Generation;
use crate::contacts::Selection;
use crate::engines::log::Cause;
use crate::random::{Key, Permutation, binomial, poisson};
use crate::scenario::{GroupSet, ImportRate, Imports, Person, Strain};

/// On day 0.
pub fn immunise(world: &mut World) {
    let start = &world.model.start;
    // From the far end of the first cases' order, so that their number does not change who is immune.
    let excluded = start.first_ids.as_deref().unwrap_or_default();
    if let Some(people) = Chosen::new(&start.immune, world.roster, world.first_cases_key, excluded)
    {
        world.epidemic.immunise(people);
    }
}

/// Does nothing except on the day that they arrive.
#[inline]
pub fn infect_first_cases(world: &mut World) {
    let first = world.model.start.first;
    if world.today != first.day {
        return;
    }
    let (key, groups) = (world.first_cases_key, world.model.settings.population.first_groups);
    match &world.model.start.first_ids {
        Some(people) => {
            let order = Permutation::new(key.named("ids"), people.len() as u32);
            let mut order = order.iter().map(|index| people[index as usize]);
            infect_first_of(world, |world| {
                order.find(|&person| world.epidemic.chance_left(person, 0, world.today) > 0.0)
            });
        }
        None => {
            let order_key = if groups == GroupSet::EVERYONE { key } else { key.named("groups") };
            let mut order = candidates(
                world.roster.select(groups),
                order_key,
                first.infectious + first.exposed,
            );
            infect_first_of(world, |world| order.next_for(0, world));
        }
    }
}

/// People in random order, with those whom a treatment or a past infection would have protected put off to the end.
struct Candidates<I> {
    order: I,
    key: Key,
    wanted: usize,
    put_off: VecDeque<Person>,
}

fn candidates(
    people: Selection,
    key: Key,
    wanted: u32,
) -> Candidates<impl Iterator<Item = Person>> {
    Candidates {
        order: people.shuffled(key),
        key,
        wanted: wanted as usize,
        put_off: VecDeque::new(),
    }
}

impl<I: Iterator<Item = Person>> Candidates<I> {
    fn next_for(&mut self, strain: u8, world: &World) -> Option<Person> {
        let by_the_past = |person| world.epidemic.chance_left(person, strain, world.today);
        for person in self.order.by_ref().filter(|&person| by_the_past(person) > 0.0) {
            let left = by_the_past(person) * world.left_by_treatments(person, strain);
            if left == 1.0 || self.key.named("protection").with(person).happens(left) {
                return Some(person);
            }
            if self.put_off.len() < self.wanted {
                self.put_off.push_back(person);
            }
        }
        std::iter::from_fn(|| self.put_off.pop_front()).find(|&person| by_the_past(person) > 0.0)
    }
}

fn infect_first_of(world: &mut World, mut next: impl FnMut(&World) -> Option<Person>) {
    let first = world.model.start.first;
    for position in 0..first.infectious + first.exposed {
        let Some(person) = next(world) else { break };
        arrive(
            world,
            (person, 0),
            position < first.infectious,
            Cause::FirstCase,
            Generation::FIRST,
        );
    }
}

/// With no first cases, the earliest who come stand in for them when r is measured.
fn generation_of_arrivals(world: &World) -> Generation {
    let first = world.model.start.first;
    let stand_in = first.infectious + first.exposed == 0 && world.epidemic.total_infected == 0;
    if stand_in { Generation::FIRST } else { Generation::LATER }
}

/// The first cases of the strains that come this morning.
#[inline]
pub fn bring_strains(world: &mut World) {
    let (all, today) = (&world.model.settings.strains, world.today);
    for (strain, spec) in (1..).zip(all).filter(|(_, spec)| spec.arrival.0 == today) {
        let (key, wanted) = (
            world.import_key.named("strain").named(&spec.name),
            spec.first_cases.people(world.size),
        );
        let mut order = candidates(world.roster.select(GroupSet::EVERYONE), key, wanted);
        let generation = generation_of_arrivals(world);
        for _ in 0..wanted {
            let Some(person) = order.next_for(strain, world) else { break };
            arrive(world, (person, strain), false, Cause::FirstCase, generation);
        }
    }
}

/// Of the strains that have come, the last written takes its share of the imports first.
fn strain_of_import(world: &World, key: Key) -> u8 {
    let takes = |spec: &Strain| {
        spec.arrival.0 <= world.today && key.named(&spec.name).happens(spec.share_of_imports.get())
    };
    world.model.settings.strains.iter().rposition(takes).map_or(0, |index| index as u8 + 1)
}

pub fn import(world: &mut World) {
    let Some(imports) = &world.model.settings.population.imports else { return };
    let (key, factor) = (world.import_key.with(world.today), imports.factor_on(world.today));
    let generation = generation_of_arrivals(world);
    let due = match imports.rate {
        ImportRate::EveryDays(period) => u32::from(world.today % period == 0),
        ImportRate::PerDay(mean) => poisson(key.with(0), mean * factor),
        ImportRate::Risk(risk) => {
            return import_by_risk(world, imports, risk * factor, key, generation);
        }
    };
    if due == 0 {
        return;
    }
    let wanted = due.saturating_mul(imports.batch);
    // Whoever is passed over for one strain may still catch another.
    let for_a_strain = |_| candidates(world.roster.select(imports.groups), key.with(1), wanted);
    let mut orders = Vec::from_iter((0..=world.model.settings.strains.len()).map(for_a_strain));
    for number in 0..wanted {
        if !world.epidemic.anyone_susceptible() {
            break;
        }
        let strain = strain_of_import(world, key.with(3).with(number / imports.batch));
        if let Some(person) = orders[usize::from(strain)].next_for(strain, world) {
            arrive(world, (person, strain), false, Cause::Import, generation);
        }
    }
}

/// People are drawn as if all were the most susceptible, so the work follows the imports.
fn import_by_risk(
    world: &mut World,
    imports: &Imports,
    risk: f64,
    key: Key,
    generation: Generation,
) {
    let (illnesses, people) = (&world.model.illnesses, world.roster.select(imports.groups));
    let greatest = (risk * illnesses.greatest_susceptibility).min(1.0);
    let drawn = binomial(key.with(0), people.count, greatest) as usize;
    for person in people.shuffled(key.with(1)).take(drawn) {
        let own = (risk * illnesses.susceptibility(world.roster.group_of(person))).min(1.0);
        let strain = strain_of_import(world, key.with(3).with(person));
        let left = world.epidemic.chance_left(person, strain, world.today);
        if left > 0.0
            && !world.is_confined(person)
            && key
                .with(2)
                .with(person)
                .happens(own / greatest * left * world.susceptibility_left(person, strain))
        {
            arrive(world, (person, strain), false, Cause::Import, generation);
        }
    }
}

#[inline(never)]
fn arrive(
    world: &mut World,
    (person, strain): (Person, u8),
    is_advanced: bool,
    cause: Cause,
    generation: Generation,
) {
    let sickness =
        world.eased(person, world.untreated_sickness(person, strain, is_advanced, generation));
    world.epidemic.claim(person);
    world.infect(person, &sickness, cause);
    world.note_if_confined(person);
    world.imported += u64::from(cause == Cause::Import);
}
