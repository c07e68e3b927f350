//! Infection and immunity that come from outside: the people at the start, and imports.

use super::World;
use super::chosen::Chosen;
use super::reproduction::Generation;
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
    if world.today != world.model.start.first.day {
        return;
    }
    let (key, groups) = (world.first_cases_key, world.model.settings.population.first_groups);
    match &world.model.start.first_ids {
        Some(people) => {
            let order = Permutation::new(key.named("ids"), people.len() as u32);
            infect_first_of(world, order.iter().map(|index| people[index as usize]));
        }
        None if groups == GroupSet::EVERYONE => {
            infect_first_of(world, Permutation::new(key, world.size).iter())
        }
        None => infect_first_of(world, world.roster.select(groups).shuffled(key.named("groups"))),
    }
}

fn infect_first_of(world: &mut World, mut order: impl Iterator<Item = Person>) {
    let first = world.model.start.first;
    for position in 0..first.infectious + first.exposed {
        let Some(person) = order.find(|&person| world.epidemic.is_susceptible(person)) else {
            break;
        };
        arrive(world, person, position < first.infectious, Cause::FirstCase, Generation::FIRST);
    }
}

pub fn import(world: &mut World) {
    let Some(imports) = &world.model.settings.population.imports else { return };
    let (key, factor) = (world.import_key.with(world.today), imports.factor_on(world.today));
    // With no first cases, the earliest imports stand in for them when r is measured.
    let generation =
        if world.epidemic.total_infected == 0 { Generation::FIRST } else { Generation::LATER };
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
    let mut order = world.roster.select(imports.groups).shuffled(key.with(1));
    for _ in 0..due.saturating_mul(imports.batch) {
        let is_susceptible = |&person: &Person| world.epidemic.is_susceptible(person);
        let Some(person) =
            world.epidemic.anyone_susceptible().then(|| order.find(is_susceptible)).flatten()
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
