//! Households, and the ages of those who share one.

use super::{Crowds, Dice};
use std::cmp::Reverse;

const ADULT: usize = 18;

/// Gaps in age, each as its mean and SD.
type Gap = (f64, f64);
const SIBLING: Gap = (2.8, 1.3);
const GENERATION: Gap = (30.0, 5.5);
const PEER: Gap = (0.0, 4.0);

pub fn build(weights: &[f64], people: &[usize], ages: &[usize], dice: &mut Dice) -> Crowds {
    let (children, adults): (Vec<usize>, Vec<usize>) =
        dice.shuffled(people.iter().copied()).into_iter().partition(|&p| ages[p] < ADULT);
    let sizes = sizes(weights, people.len());
    let counts = count_children(&sizes, children.len(), dice);
    let homes = in_turn(dice.shuffled(sizes.into_iter().zip(counts)));
    let mut unhoused = Unhoused { children, adults, ages, dice };
    let fill = |(size, children)| match children {
        0 => unhoused.home_of_adults(size),
        _ => unhoused.family(children, size - children),
    };
    homes.into_iter().map(fill).collect()
}

/// Each home is its size and its number of children. They come in random order, which ties keep.
fn in_turn(mut homes: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
    let is_small = |&(size, children): &(usize, usize)| size <= 2 && children == 0;
    let half = homes.iter().filter(|home| is_small(home)).count() / 2;
    let mut first: Vec<_> = homes.extract_if(.., |home| is_small(home)).take(half).collect();
    first.sort_by_key(|&(size, _)| Reverse(size));
    homes.sort_by_key(|&(size, children)| (children == 0, Reverse(size)));
    [first, homes].concat()
}

/// As many of each size as are due, and one of any size for those left over.
fn sizes(weights: &[f64], people: usize) -> Vec<usize> {
    let by_size = || weights.iter().enumerate().map(|(others, weight)| (others + 1, weight));
    let total: f64 = by_size().map(|(size, weight)| size as f64 * weight).sum();
    let (mut sizes, mut due, mut housed) = (Vec::new(), 0.0, 0);
    for (size, weight) in by_size().rev() {
        due += size as f64 * weight / total * people as f64;
        let count = ((due - housed as f64) / size as f64).round() as usize;
        let count = count.min((people - housed) / size);
        sizes.extend(vec![size; count]);
        housed += size * count;
    }
    sizes.extend((housed < people).then_some(people - housed));
    sizes
}

/// For each home. A place holds a child if the odds of its draw, over its weight, are below a bar
/// that all share. Taking the lowest sets that bar so that every child has a place.
fn count_children(sizes: &[usize], children: usize, dice: &mut Dice) -> Vec<usize> {
    let mut places = Vec::new();
    for (home, &size) in sizes.iter().enumerate() {
        let shared = dice.uniform();
        for place in 2..=size {
            let draw = if dice.chance(0.75) { shared } else { dice.uniform() };
            let weight = if place == 2 { 1.0 } else { 20.0 };
            places.push((draw / (1.0 - draw) / weight, home));
        }
    }
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut counts = vec![0; sizes.len()];
    places.get(..children).expect("room for all").iter().for_each(|&(_, home)| counts[home] += 1);
    counts
}

struct Unhoused<'a> {
    children: Vec<usize>,
    adults: Vec<usize>,
    ages: &'a [usize],
    dice: &'a mut Dice,
}

impl Unhoused<'_> {
    fn family(&mut self, children: usize, adults: usize) -> Vec<usize> {
        let mut home = vec![self.children.remove(self.dice.below(self.children.len()))];
        let (mut youngest, mut eldest) = (self.age(home[0]), self.age(home[0]));
        while home.len() < children {
            let wanted = self.sibling_age(youngest, eldest);
            let child = take_nearest(&mut self.children, self.ages, wanted);
            (youngest, eldest) = (youngest.min(self.age(child)), eldest.max(self.age(child)));
            home.push(child);
        }
        let wanted = (youngest + eldest) / 2.0 + self.gap(GENERATION);
        let parent = take_nearest(&mut self.adults, self.ages, wanted);
        home.push(parent);
        for place in 2..=adults {
            let is_grown_child = place > 2 && self.dice.chance(0.7);
            let wanted = match place {
                2 => self.age(parent) + self.gap(PEER),
                _ if is_grown_child => eldest.max(17.0) + self.gap(SIBLING),
                _ => self.age(parent) + self.gap(GENERATION),
            };
            let adult = take_nearest(&mut self.adults, self.ages, wanted);
            if is_grown_child {
                eldest = eldest.max(self.age(adult));
            }
            home.push(adult);
        }
        home
    }

    fn sibling_age(&mut self, youngest: f64, eldest: f64) -> f64 {
        let gap = self.gap(SIBLING);
        let (above, below) = (eldest + gap, youngest - gap);
        let is_child = |age: f64| (0.0..ADULT as f64).contains(&age.round());
        let is_above = match is_child(above) == is_child(below) {
            true => self.dice.chance(0.5),
            false => is_child(above),
        };
        if is_above { above } else { below }
    }

    fn home_of_adults(&mut self, size: usize) -> Vec<usize> {
        let may_head = |&place: &usize| size < 3 || self.ages[self.adults[place]] < 65;
        let places: Vec<usize> = (0..self.adults.len()).filter(may_head).collect();
        let place = if places.is_empty() { 0 } else { places[self.dice.below(places.len())] };
        let head = self.adults.remove(place);
        let mut home = vec![head];
        for place in 2..=size {
            let is_peer = place == 2 || self.ages[head] <= 45;
            let gap = if is_peer { self.gap(PEER) } else { -self.gap(GENERATION) };
            let wanted = self.age(head) + gap;
            home.push(take_nearest(&mut self.adults, self.ages, wanted));
        }
        home
    }

    fn age(&self, person: usize) -> f64 {
        self.ages[person] as f64
    }

    /// The difference of two uniform draws is triangular, with a variance of 1/6.
    fn gap(&mut self, (mean, sd): Gap) -> f64 {
        mean + sd * 6.0_f64.sqrt() * (self.dice.uniform() - self.dice.uniform())
    }
}

/// `people` are in random order, so the first of an age is any of that age.
fn take_nearest(people: &mut Vec<usize>, ages: &[usize], wanted: f64) -> usize {
    let miss = |place: &usize| (ages[people[*place]] as f64 - wanted).abs();
    let nearest = (0..people.len()).min_by(|a, b| miss(a).total_cmp(&miss(b)));
    people.remove(nearest.unwrap())
}
