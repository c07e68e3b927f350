//! The `random` layer: fresh partners every day, at a cost that does not depend on the population.
//!
//! Each person starts a Poisson number of a day's contacts, half the mean: one for each spark
//! (see `attempts`) with a mark u below 1/2. The contact can infect its target if u is below the
//! chance of transmission, and its starter if 1 - u is. So for chances up to 1/2, a source's own
//! first few sparks are all its successes.
//!
//! The k-th spark goes through slot `offset + k`, and each slot is a bijection of the population,
//! j = a (i - b) mod N, with b drawn daily. Inverting every slot finds who chose a given person.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use super::attempts::{Dice, MANY_SOURCES};
use super::layer::{Attempt, Layer, Sources};
use crate::random::{Coins, Key, Recent, vectorised};
use crate::scenario::{Day, Person};

/// Slots for each mean contact. The variance of a day's contacts is then at least 96% of the mean.
const SLOTS_PER_CONTACT: f64 = 8.0;
/// Slots are inverted this many at a time, and there are never fewer.
const BLOCK: usize = 128;

/// Multiplies modulo the population without dividing, by Shoup's method.
#[derive(Debug, Clone, Copy)]
struct Multiplier {
    factor: u32,
    quotient: u32,
}

impl Multiplier {
    fn new(factor: u32, modulus: u32) -> Self {
        Self { factor, quotient: ((u64::from(factor) << 32) / u64::from(modulus)) as u32 }
    }

    #[inline(always)]
    fn times(self, value: u32, modulus: u32) -> u32 {
        let estimate = ((u64::from(self.quotient) * u64::from(value)) >> 32) as u32;
        reduce(
            self.factor.wrapping_mul(value).wrapping_sub(estimate.wrapping_mul(modulus)),
            modulus,
        )
    }
}

/// `value` mod `modulus`, for a value below twice the modulus.
#[inline(always)]
fn reduce(value: u32, modulus: u32) -> u32 {
    value.min(value.wrapping_sub(modulus))
}

fn modular_inverse(value: u32, modulus: u32) -> Option<u32> {
    let (mut old, mut new) = ((i64::from(modulus), 0i64), (i64::from(value), 1i64));
    while new.0 != 0 {
        let quotient = old.0 / new.0;
        (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
    }
    (old.0 == 1).then(|| old.1.rem_euclid(modulus.into()) as u32)
}

/// What all runs share.
#[derive(Debug, Clone)]
pub struct MixingTables {
    size: u32,
    /// Sparks per unit of mark: the mean contacts, raised to make up for those with oneself.
    density: f64,
    /// The survival of a spark at mark 1/2, where contacts end.
    last_survival: f64,
    /// More contacts than anyone starts, but for a chance below 1e-12.
    most_started: u32,
    slots: u32,
    key: Key,
    /// Each slot's multiplier and its inverse, found when first needed: not every engine does.
    multipliers: OnceLock<Multipliers>,
}

type Multipliers = Arc<(Vec<Multiplier>, Vec<Multiplier>)>;

impl MixingTables {
    pub fn new(key: Key, size: u32, per_day: f64) -> Self {
        let density = if size > 1 { per_day * f64::from(size) / f64::from(size - 1) } else { 0.0 };
        let slots = ((density * SLOTS_PER_CONTACT) as u32).next_power_of_two().max(BLOCK as u32);
        let started = density / 2.0;
        let most_started = (started + 7.0 * started.sqrt() + 9.0) as u32;
        Self {
            size,
            density,
            last_survival: libm::exp(-started),
            most_started,
            slots,
            key,
            multipliers: OnceLock::new(),
        }
    }

    fn survival_at(&self, mark: f64) -> f64 {
        libm::exp(-self.density * mark.clamp(0.0, 0.5))
    }

    fn multipliers(&self) -> &(Vec<Multiplier>, Vec<Multiplier>) {
        thread_local!(static FOUND: Recent<(Key, u32, u32), Multipliers> = const { Recent::new() });
        let find = || {
            let (size, mut stream) = (self.size, self.key.stream());
            let pair = |factor| {
                Some((
                    Multiplier::new(factor, size),
                    Multiplier::new(modular_inverse(factor, size)?, size),
                ))
            };
            let factors = std::iter::repeat_with(|| stream.draw().below(size));
            Arc::new(factors.filter_map(pair).take(self.slots as usize).unzip())
        };
        self.multipliers.get_or_init(|| {
            FOUND.with(|found| found.get_or((self.key, self.size, self.slots), find))
        })
    }
}

pub struct Mixing<'a> {
    tables: &'a MixingTables,
    key: Key,
}

/// One day of the layer.
struct Today<'a> {
    tables: &'a MixingTables,
    forward: &'a [Multiplier],
    backward: &'a [Multiplier],
    dice: Dice,
    offsets: Coins,
    shifts: Coins,
}

impl<'a> Mixing<'a> {
    pub fn new(tables: &'a MixingTables, key: Key) -> Self {
        Self { tables, key }
    }

    fn on(&self, day: Day) -> Today<'a> {
        let mut keys = self.key.with(day).stream();
        let (forward, backward) = self.tables.multipliers();
        Today {
            tables: self.tables,
            forward,
            backward,
            dice: Dice::new(keys.draw()),
            offsets: Coins::new(keys.draw()),
            shifts: Coins::new(keys.draw()),
        }
    }
}

impl Today<'_> {
    #[inline(always)]
    fn wrap_slot(&self, slot: u32) -> u32 {
        slot & (self.tables.slots - 1)
    }

    #[inline(always)]
    fn shift(&self, slot: u32) -> u32 {
        ((u64::from(self.shifts.bits(slot)) * u64::from(self.tables.size)) >> 31) as u32
    }

    /// Where the person's spark of this rank leads. It may be back to them.
    #[inline(always)]
    fn target(&self, person: Person, rank: u32) -> Person {
        let (size, slot) = (self.tables.size, self.wrap_slot(self.offsets.bits(person) + rank));
        self.forward[slot as usize].times(reduce(person + size - self.shift(slot), size), size)
    }

    /// Those with whom the person starts a contact whose survival is above `floor`.
    #[inline]
    fn started_by(&self, person: Person, floor: f64, mut found: impl FnMut(Person)) {
        let mut sparks = self.dice.sparks(person);
        for rank in 0..self.tables.most_started {
            if sparks.survival <= floor {
                break;
            }
            let target = self.target(person, rank);
            if target != person {
                found(target);
            }
            sparks.advance();
        }
    }

    /// Through the contacts that the sources start.
    fn attempts_in_turn(&self, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        for (source, &person) in (0..).zip(sources.people) {
            let chance = sources.chance(source, transmission);
            if self.dice.may_spark(person, chance * self.tables.density) {
                let floor = self.tables.survival_at(chance);
                self.started_by(person, floor, |target| found.push(Attempt { source, target }));
            }
        }
    }

    /// The same attempts.
    fn attempts_in_step(&self, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let tables = self.tables;
        let passed =
            self.dice.sieve(sources.people, sources.infectiousness, transmission * tables.density);
        // Sources are mostly of one or two kinds, so the last floor of each kind is kept.
        let known = [const { Cell::new((0.0f32, 1.0)) }; 2];
        let floor_of = |source: u32| {
            let factor = sources.infectiousness[source as usize];
            let known = &known[usize::from(factor == 1.0)];
            if known.get().0 != factor {
                known.set((factor, tables.survival_at(sources.chance(source, transmission))));
            }
            known.get().1
        };
        let (before, mut meets_self) = (found.len(), false);
        vectorised(
            #[inline(always)]
            || {
                self.dice.each_spark(
                    sources.people,
                    &passed,
                    tables.most_started,
                    floor_of,
                    #[inline(always)]
                    |sparks| {
                        let first = found.len();
                        found.resize(first + sparks.people.len(), Attempt { source: 0, target: 0 });
                        for ((attempt, &source), &person) in
                            found[first..].iter_mut().zip(sparks.sources).zip(sparks.people)
                        {
                            *attempt = Attempt { source, target: self.target(person, sparks.rank) };
                            meets_self |= attempt.target == person;
                        }
                    },
                );
            },
        );
        if meets_self {
            found
                .extract_if(before.., |attempt| {
                    attempt.target == sources.people[attempt.source as usize]
                })
                .for_each(drop);
        }
    }

    /// Those who start a contact with the person, each with that spark's survival.
    fn started_with(&self, person: Person, mut found: impl FnMut(Person, f64)) {
        let tables = self.tables;
        vectorised(
            #[inline(always)]
            || {
                for (block, multipliers) in (0u32..).zip(self.backward.chunks_exact(BLOCK)) {
                    let (mut starters, mut ranks) = ([0; BLOCK], [0; BLOCK]);
                    let first_slot = block * BLOCK as u32;
                    // No sum here overflows, and a check would keep test builds from vectorising.
                    for index in 0..BLOCK {
                        let slot = first_slot.wrapping_add(index as u32);
                        starters[index] = reduce(
                            multipliers[index]
                                .times(person, tables.size)
                                .wrapping_add(self.shift(slot)),
                            tables.size,
                        );
                        ranks[index] =
                            self.wrap_slot(slot.wrapping_sub(self.offsets.bits(starters[index])));
                    }
                    let mut possible = 0;
                    for index in 0..BLOCK {
                        let (starter, rank) = (starters[index], ranks[index]);
                        (starters[possible], ranks[possible]) = (starter, rank);
                        possible += usize::from((rank < tables.most_started) & (starter != person));
                    }
                    self.dice.find_sparks(
                        &starters[..possible],
                        &ranks[..possible],
                        tables.last_survival,
                        &mut found,
                    );
                }
            },
        );
    }
}

impl Layer for Mixing<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (today, tables) = (self.on(day), self.tables);
        if sources.people.len() < MANY_SOURCES {
            today.attempts_in_turn(sources, transmission, found);
        } else {
            today.attempts_in_step(sources, transmission, found);
        }
        // Above 1/2 a source also infects people who chose it.
        if transmission * f64::from(sources.greatest) > 0.5 {
            for (source, &person) in (0..).zip(sources.people) {
                let chance = sources.chance(source, transmission);
                if chance > 0.5 {
                    let ceiling = tables.survival_at(1.0 - chance);
                    today.started_with(person, |target, survival| {
                        found.extend((survival <= ceiling).then_some(Attempt { source, target }))
                    });
                }
            }
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let today = self.on(day);
        today.started_by(person, self.tables.last_survival, |partner| found.push(partner));
        today.started_with(person, |partner, _| found.push(partner));
    }
}
