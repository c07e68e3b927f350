//! Infection and immunity that come from outside: the people at the start, and imports.

use std::collections::VecDeque;

use super::World;
use super::chosen::Chosen;
use super::reproduction::Generation;
use crate::contacts::Selection;
use crate::engines::log::Cause;
use crate::random::{Key, Permutation, binomial, poisson};
use crate::scenario::{GroupSet, ImportRate, Imports, Person};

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
                order.find(|&person| world.epidemic.is_susceptible(person))
            });
        }
        None => {
            let order_key = if groups == GroupSet::EVERYONE { key } else { key.named("groups") };
            let mut order = candidates(
                world.roster.select(groups),
                order_key,
                first.infectious + first.exposed,
            );
            infect_first_of(world, |world| order.next_susceptible(world));
        }
    }
}

/// People in random order, with those whom a treatment would have protected put off to the end.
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
    fn next_susceptible(&mut self, world: &World) -> Option<Person> {
        for person in self.order.by_ref().filter(|&person| world.epidemic.is_susceptible(person)) {
            let left = world.left_by_treatments(person);
            if left == 1.0 || self.key.named("protection").with(person).happens(left) {
                return Some(person);
            }
            if self.put_off.len() < self.wanted {
                self.put_off.push_back(person);
            }
        }
        self.put_off.pop_front()
    }
}

fn infect_first_of(world: &mut World, mut next: impl FnMut(&World) -> Option<Person>) {
    let first = world.model.start.first;
    for position in 0..first.infectious + first.exposed {
        let Some(person) = next(world) else { break };
        arrive(world, person, position < first.infectious, Cause::FirstCase, Generation::FIRST);
    }
}

pub fn import(world: &mut World) {
    let Some(imports) = &world.model.settings.population.imports else { return };
    let (key, factor) = (world.import_key.with(world.today), imports.factor_on(world.today));
    // With no first cases, the earliest imports stand in for them when r is measured.
    let first = world.model.start.first;
    let stand_in = first.infectious + first.exposed == 0 && world.epidemic.total_infected == 0;
    let generation = if stand_in { Generation::FIRST } else { Generation::LATER };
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
    let mut order = candidates(world.roster.select(imports.groups), key.with(1), wanted);
    for _ in 0..wanted {
        let Some(person) =
            world.epidemic.anyone_susceptible().then(|| order.next_susceptible(world)).flatten()
        else {
            break;
        };
        arrive(world, person, false, Cause::Import, generation);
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
        if world.epidemic.is_susceptible(person)
            && !world.is_confined(person)
            && key.with(2).with(person).happens(own / greatest * world.susceptibility_left(person))
        {
            arrive(world, person, false, Cause::Import, generation);
        }
    }
}

#[inline(never)]
fn arrive(
    world: &mut World,
    person: Person,
    is_advanced: bool,
    cause: Cause,
    generation: Generation,
) {
    let sickness = world.next_sickness(person, is_advanced, generation);
    world.epidemic.claim(person);
    world.infect(person, &sickness, cause);
    world.note_if_confined(person);
    world.imported += u64::from(cause == Cause::Import);
}
