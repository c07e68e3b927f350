//! A population that looks like a real one: ages, homes, classes, workplaces and care homes. It is
//! built once, from the seed, and all runs share it.

mod cliques;
mod families;
mod ranks;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use rand_distr::{Distribution, StandardNormal};

pub use cliques::Cliques;
pub use ranks::{Ranks, Role};

use crate::error::{Error, Result};
use crate::memory;
use crate::random::{Key, Permutation};
use crate::scenario::{Person, Setting, Structure};
use cliques::{Line, Order, evenly};
use families::ADULT;
use ranks::apportion;

const LARGEST_WORKPLACE: u32 = 5000;
const MOST_PEOPLE: u32 = 200_000_000;
/// For homes, while they are built.
const BYTES_A_PERSON: f64 = 9.0;

pub struct Built {
    pub ranks: Ranks,
    /// For each `Setting`.
    settings: [Cliques; 4],
    links: [OnceLock<f64>; 4],
    /// Each two ranks, and how many ordered pairs of their people share a place.
    pairs: [OnceLock<Vec<(usize, usize, f64)>>; 4],
}

impl Built {
    pub fn new(spec: &Structure, size: u32, key: Key) -> Result<Self> {
        if size > MOST_PEOPLE {
            return Err(Error::input(format!(
                "a structure of {size} people is over the limit of {MOST_PEOPLE}"
            ))
            .remedy("use fewer people, or a layer of kind \"households\""));
        }
        memory::require(
            f64::from(size) * BYTES_A_PERSON,
            memory::Need("the population's structure", "use fewer people"),
        )?;
        let ranks = Ranks::new(spec, size)?;
        let dealt = |role: Role| Order::dealt(ranks.all_with(role), key.named(role.name()));
        let count = |role| ranks.all_with(role).len() as u32;
        let pupils = (0..ranks.ages).map(|age| ranks.with(Role::Pupil, age).len() as u32);
        let classes = Vec::from_iter(
            pupils.flat_map(|pupils| evenly(pupils, pupils.div_ceil(spec.class_size))),
        );
        let teachers = (spec.teachers, classes.iter().map(|(_, count)| count).sum());
        let care_homes = count(Role::CareResident).div_ceil(spec.care_home_size);
        let in_care_homes = |role| Line::new(dealt(role), evenly(count(role), care_homes));
        let places = |lines| Cliques { lines, are_places: true };
        let workplaces = workplace_sizes(spec, count(Role::OtherWorker), key.named("workplaces"));
        let settings = [
            Cliques {
                lines: vec![homes(spec, &ranks, size, key.named("homes"))?],
                are_places: false,
            },
            places(vec![
                Line::new(Order::Plain(ranks.all_with(Role::Pupil)), classes),
                Line::new(dealt(Role::Teacher), [teachers]),
            ]),
            places(vec![Line::new(dealt(Role::OtherWorker), workplaces)]),
            places(vec![in_care_homes(Role::CareResident), in_care_homes(Role::CareWorker)]),
        ];
        Ok(Self { ranks, settings, links: Default::default(), pairs: Default::default() })
    }

    pub fn cliques(&self, setting: Setting) -> &Cliques {
        &self.settings[setting as usize]
    }

    /// Each size of place, and how many have it.
    pub fn sizes(&self, setting: Setting) -> BTreeMap<u32, u32> {
        let (cliques, mut sizes) = (self.cliques(setting), BTreeMap::new());
        (0..cliques.places())
            .for_each(|place| *sizes.entry(cliques.size_of(place)).or_default() += 1);
        sizes
    }

    /// The ordered pairs of people who share a place.
    pub fn links(&self, setting: Setting) -> f64 {
        let of_size =
            |(size, count): (u32, u32)| f64::from(count) * f64::from(size) * f64::from(size - 1);
        *self.links[setting as usize]
            .get_or_init(|| self.sizes(setting).into_iter().map(of_size).sum())
    }

    /// How many people are in each of `kinds` kinds. `kind_of` gives a rank's.
    pub fn people_by(&self, kinds: usize, kind_of: impl Fn(usize) -> usize) -> Vec<u32> {
        let mut people = vec![0; kinds];
        (0..self.ranks.count())
            .for_each(|rank| people[kind_of(rank)] += self.ranks.people_of(rank).len() as u32);
        people
    }

    /// The same, of those who live alone.
    pub fn alone_by(&self, kinds: usize, kind_of: impl Fn(usize) -> usize) -> Vec<u32> {
        let (homes, mut people) = (self.cliques(Setting::Homes), vec![0; kinds]);
        let for_one = (0..homes.places()).filter(|&home| homes.size_of(home) == 1);
        for_one
            .flat_map(|home| homes.people_in(home))
            .for_each(|one| people[kind_of(self.ranks.of(one))] += 1);
        people
    }

    /// Row i, column j: how many of kind j someone of kind i shares a place with, on average.
    pub fn matrix(
        &self,
        setting: Setting,
        kinds: usize,
        kind_of: impl Fn(usize) -> usize,
    ) -> Vec<Vec<f64>> {
        let (people, mut rows) = (self.people_by(kinds, &kind_of), vec![vec![0.0; kinds]; kinds]);
        if kinds == 1 {
            return vec![vec![self.links(setting) / f64::from(people[0])]];
        }
        for &(from, to, pairs) in
            self.pairs[setting as usize].get_or_init(|| self.count_pairs(setting))
        {
            rows[kind_of(from)][kind_of(to)] += pairs / f64::from(people[kind_of(from)]);
        }
        rows
    }

    fn count_pairs(&self, setting: Setting) -> Vec<(usize, usize, f64)> {
        let (cliques, ranks) = (self.cliques(setting), self.ranks.count());
        let (mut pairs, mut members, mut alike) =
            (vec![0u64; ranks * ranks], Vec::new(), Vec::new());
        for place in 0..cliques.places() {
            members.clear();
            members.extend(cliques.people_in(place).map(|person| self.ranks.of(person)));
            members.sort_unstable();
            alike.clear();
            alike.extend(members.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u64)));
            for &(from, ours) in &alike {
                for &(to, theirs) in &alike {
                    pairs[from * ranks + to] += ours * (theirs - u64::from(from == to));
                }
            }
        }
        let met = pairs.into_iter().enumerate().filter(|(_, pairs)| *pairs > 0);
        met.map(|(both, pairs)| (both / ranks, both % ranks, pairs as f64)).collect()
    }
}

/// Lognormal, until everyone has one.
fn workplace_sizes(spec: &Structure, mut workers: u32, key: Key) -> BTreeMap<u32, u32> {
    let variance = libm::log1p((spec.workplace_sd / spec.workplace_size).powi(2));
    let (middle, mut stream) = (libm::log(spec.workplace_size) - variance / 2.0, key.stream());
    let mut sizes = BTreeMap::new();
    while workers > 0 {
        let score: f64 = StandardNormal.sample(&mut stream);
        let size = libm::exp(middle + variance.sqrt() * score).round() as u32;
        let size = size.clamp(1, LARGEST_WORKPLACE).min(workers);
        *sizes.entry(size).or_default() += 1;
        workers -= size;
    }
    sizes
}

/// Each size, largest first, and how many households have it. One may be of an odd size, to fit.
fn household_sizes(spec: &Structure, people: u32) -> Vec<(u32, u32)> {
    let weights = &spec.household_sizes;
    let share = |size: u32| f64::from(size) * weights.chance_between(size - 1, size);
    let due = apportion(&Vec::from_iter((1..=weights.highest() + 1).map(share)), people);
    let (mut counts, mut over) = (vec![0; due.len() + 1], 0);
    for (index, due) in
        due.into_iter().enumerate().rev().filter(|&(index, _)| share(index as u32 + 1) > 0.0)
    {
        let size = index as u32 + 1;
        (counts[index + 1], over) = ((due + over) / size, (due + over) % size);
    }
    counts[over as usize] += 1;
    Vec::from_iter((0..).zip(counts).skip(1)).into_iter().rev().collect()
}

fn homes(spec: &Structure, ranks: &Ranks, size: u32, key: Key) -> Result<Line> {
    let at_home = |age| {
        Role::ALL
            .into_iter()
            .filter(|&role| role != Role::CareResident)
            .map(move |role| ranks.with(role, age))
    };
    let people = Vec::from_iter(
        (0..ranks.ages).map(|age| at_home(age).map(|some| some.len() as u32).sum::<u32>()),
    );
    let sizes = household_sizes(spec, people.iter().sum());
    let (households, adults) =
        (sizes.iter().map(|(_, count)| count).sum::<u32>(), people.iter().skip(ADULT).sum::<u32>());
    if adults < households {
        return Err(Error::input(format!(
            "there would be {households} households, but only {adults} adults to head them"
        ))
        .remedy("check `ages` and `band_years`, or give larger `household_sizes`"));
    }
    // Whoever has an age is given their role at random.
    let order_of =
        |(age, &count): (i64, &u32)| Permutation::new(key.with(age), count.max(1)).iter();
    let mut orders = Vec::from_iter((0..).zip(&people).map(order_of));
    let person_aged = |age: u8| {
        let mut number =
            orders[usize::from(age)].next().expect("each age is used as often as it occurs");
        let mut holds = |some: &Range<Person>| {
            number.checked_sub(some.len() as u32).map(|rest| number = rest).is_none()
        };
        at_home(age.into()).find(&mut holds).map_or(0, |some| some.start) + number
    };
    let ages = families::ages_by_place(people, &sizes, key.named("families").stream());
    let members = Vec::from_iter(ages.into_iter().map(person_aged));
    let mut positions = vec![u32::MAX; size as usize];
    (0..).zip(&members).for_each(|(position, &person)| positions[person as usize] = position);
    Ok(Line::new(Order::Listed(members, positions), sizes))
}
