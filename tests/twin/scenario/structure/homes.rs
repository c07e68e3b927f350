//! Households, and the ages of those who share one.

use super::super::maths::ln_gamma;
use super::{Crowds, Dice};
use rand::distr::weighted::WeightedIndex;
use rand_distr::Normal;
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
    let mut homes = dice.shuffled(sizes.into_iter().zip(counts));
    homes.sort_by_key(|&(size, children)| (children == 0, Reverse(size)));
    let mut unhoused = Unhoused { children, adults, ages, dice };
    let fill = |(size, children)| match children {
        0 => unhoused.home_of_adults(size),
        _ => unhoused.family(children, size - children),
    };
    homes.into_iter().map(fill).collect()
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

/// For each home. Every way to seat them is 20 times as likely for each in a third or later place.
fn count_children(sizes: &[usize], children: usize, dice: &mut Dice) -> Vec<usize> {
    let homes = || sizes.iter().enumerate();
    let second = dice.shuffled(homes().filter(|(_, size)| **size >= 2).map(|(home, _)| home));
    let later = dice.shuffled(homes().flat_map(|(home, size)| vec![home; size.saturating_sub(2)]));
    let ln_factorial = |count: usize| ln_gamma(count as f64 + 1.0);
    let ln_ways =
        |all: usize, some| ln_factorial(all) - ln_factorial(some) - ln_factorial(all - some);
    let ln_weight = |in_later: usize| {
        ln_ways(later.len(), in_later)
            + ln_ways(second.len(), children - in_later)
            + in_later as f64 * 20.0_f64.ln()
    };
    let possible = children.saturating_sub(second.len())..=children.min(later.len());
    let greatest = possible.clone().map(ln_weight).fold(f64::NEG_INFINITY, f64::max);
    let weights = possible.clone().map(|in_later| (ln_weight(in_later) - greatest).exp());
    let in_later = possible.start() + dice.draw(WeightedIndex::new(weights).expect("room for all"));
    let mut counts = vec![0; sizes.len()];
    later[..in_later]
        .iter()
        .chain(&second[..children - in_later])
        .for_each(|&home| counts[home] += 1);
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
            let gap = self.gap(SIBLING);
            let wanted = if self.dice.chance(0.5) { eldest + gap } else { youngest - gap };
            let child = take_nearest(&mut self.children, self.ages, wanted);
            (youngest, eldest) = (youngest.min(self.age(child)), eldest.max(self.age(child)));
            home.push(child);
        }
        let wanted = (youngest + eldest) / 2.0 + self.gap(GENERATION);
        let parent = take_nearest(&mut self.adults, self.ages, wanted);
        home.push(parent);
        for place in 2..=adults {
            let gap = match place {
                2 => self.gap(PEER),
                _ if self.dice.chance(0.7) => -self.gap(GENERATION),
                _ => self.gap(GENERATION),
            };
            home.push(self.adult_beside(parent, gap));
        }
        home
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
            home.push(self.adult_beside(head, gap));
        }
        home
    }

    fn adult_beside(&mut self, other: usize, gap: f64) -> usize {
        let wanted = self.age(other) + gap;
        take_nearest(&mut self.adults, self.ages, wanted)
    }

    fn age(&self, person: usize) -> f64 {
        self.ages[person] as f64
    }

    fn gap(&mut self, (mean, sd): Gap) -> f64 {
        self.dice.draw(Normal::new(mean, sd).unwrap())
    }
}

/// `people` are in random order, so the first of an age is any of that age.
fn take_nearest(people: &mut Vec<usize>, ages: &[usize], wanted: f64) -> usize {
    let miss = |place: &usize| (ages[people[*place]] as f64 - wanted).abs();
    let nearest = (0..people.len()).min_by(|a, b| miss(a).total_cmp(&miss(b)));
    people.remove(nearest.unwrap())
}
