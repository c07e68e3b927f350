//! Who lives with whom. Each member of a household is given the age nearest to a wanted one that
//! anybody still has, so the pyramid and the sizes are both kept exactly.

use std::ops::Range;

use crate::random::Stream;

pub const ADULT: usize = 18;
/// The odds that a third or later member is a child are this many times those of a second.
const LATER_ODDS: f64 = 20.0;
/// Each is a mean and an SD, in years.
const SIBLINGS_APART: (f64, f64) = (2.8, 1.3);
const GENERATIONS_APART: (f64, f64) = (30.0, 5.5);
const PARTNERS_APART: (f64, f64) = (0.0, 4.0);
/// A family's third adult is a grown child with this chance, and otherwise a grandparent.
const GROWN_CHILD: f64 = 0.7;
/// A household's place takes the same draw as its others with this chance, so that children come as siblings.
const SHARED_DRAW: f64 = 0.75;
/// This share of the homes of one or two adults are filled first, or families would take all the young.
const FILLED_FIRST: f64 = 0.5;
/// They mark places that have no age yet.
const AN_ADULT: u8 = u8::MAX;
const A_CHILD: u8 = u8::MAX - 1;
/// The head of three or more adults is under this age, while anyone is.
const HEADS_UNDER: usize = 65;

/// Those of each age who have no home yet.
struct Pool {
    left: Vec<u32>,
    luck: Stream,
}

impl Pool {
    fn any_among(&mut self, ages: Range<usize>) -> Option<usize> {
        let ages = ages.start..ages.end.min(self.left.len());
        let all: u32 = self.left.get(ages.clone())?.iter().sum();
        let mut number = self.luck.draw().below(all);
        let age = ages
            .into_iter()
            .find(|&age| number.checked_sub(self.left[age]).map(|rest| number = rest).is_none())?;
        self.left[age] -= 1;
        Some(age)
    }

    /// Somebody of these ages must be left.
    fn nearest(&mut self, wanted: f64, ages: Range<usize>) -> usize {
        let ages = ages.start..ages.end.min(self.left.len());
        let centre = (wanted.round().max(0.0) as usize).clamp(ages.start, ages.end - 1);
        let side = if wanted < centre as f64 { -1 } else { 1 };
        let outwards = (0..ages.len() as isize).flat_map(|step| [side * step, -side * step]);
        let mut near = outwards.filter_map(|step| centre.checked_add_signed(step));
        let age = near
            .find(|age| ages.contains(age) && self.left[*age] > 0)
            .expect("there are as many people as places");
        self.left[age] -= 1;
        age
    }

    /// Triangular, with this mean and SD.
    fn about(&mut self, (mean, sd): (f64, f64)) -> f64 {
        mean + sd * 6f64.sqrt() * (self.luck.draw().unit() - self.luck.draw().unit())
    }

    /// Fills one household whose last `children` are under age.
    fn family(&mut self, members: &mut [u8], children: usize) {
        let (adults, young) = members.split_at_mut(members.len() - children);
        let first = self.any_among(0..ADULT).expect("there are as many children as places");
        let (mut youngest, mut eldest) = (first, first);
        young[0] = first as u8;
        for member in &mut young[1..] {
            let gap = self.about(SIBLINGS_APART).abs();
            let options = [youngest as f64 - gap, eldest as f64 + gap];
            let side = self.luck.draw().below(2) as usize;
            let mut wanted = [options[side], options[1 - side]].into_iter();
            let age = match wanted.find(|age| (-0.5..ADULT as f64 - 0.5).contains(age)) {
                Some(wanted) => self.nearest(wanted, 0..ADULT),
                None => self.any_among(0..ADULT).expect("there are as many children as places"),
            };
            (youngest, eldest, *member) = (youngest.min(age), eldest.max(age), age as u8);
        }
        let parent = (youngest + eldest) as f64 / 2.0 + self.about(GENERATIONS_APART);
        for (index, member) in adults.iter_mut().enumerate() {
            let wanted = match index {
                0 => parent,
                1 => parent + self.about(PARTNERS_APART),
                _ if self.luck.draw().happens(GROWN_CHILD) => {
                    eldest.max(ADULT - 1) as f64 + self.about(SIBLINGS_APART)
                }
                _ => parent + self.about(GENERATIONS_APART),
            };
            *member = self.nearest(wanted, ADULT..usize::MAX) as u8;
        }
    }

    /// Beyond a couple, they are the head's grown children; or, if those would be under age, sharers.
    fn adults(&mut self, members: &mut [u8]) {
        let under = if members.len() > 2 { HEADS_UNDER } else { usize::MAX };
        let head = self.any_among(ADULT..under).or_else(|| self.any_among(ADULT..usize::MAX));
        let head = head.expect("there are as many adults as places") as f64;
        members[0] = head as u8;
        for (index, member) in members.iter_mut().enumerate().skip(1) {
            let are_children = index > 1 && head - GENERATIONS_APART.0 > (ADULT - 3) as f64;
            let apart = if are_children {
                -self.about(GENERATIONS_APART)
            } else {
                self.about(PARTNERS_APART)
            };
            *member = self.nearest(head + apart, ADULT..usize::MAX) as u8;
        }
    }
}

/// How many of the second places are children's, if the odds of the later ones are `LATER_ODDS` times theirs.
fn second_children(children: u32, seconds: u32, laters: u32) -> u32 {
    let expected = |chance: f64| {
        let later = LATER_ODDS * chance / (1.0 + (LATER_ODDS - 1.0) * chance);
        chance * f64::from(seconds) + later * f64::from(laters)
    };
    let (mut low, mut high) = (0.0f64, 1.0);
    for _ in 0..60 {
        let middle = low.midpoint(high);
        if expected(middle) < children.into() { low = middle } else { high = middle }
    }
    ((low * f64::from(seconds)).round() as u32)
        .clamp(children.saturating_sub(laters), children.min(seconds))
}

/// The age of each member of each household in turn. `sizes` gives each size, largest first, and how
/// many have it. They must hold all the `people` of each age, with an adult in each.
pub fn ages_by_place(people: Vec<u32>, sizes: &[(u32, u32)], luck: Stream) -> Vec<u8> {
    let places = |from: u32, to: u32| {
        sizes.iter().map(|(size, count)| to.min(*size).saturating_sub(from) * count).sum::<u32>()
    };
    let (children, seconds, laters) =
        (people.iter().take(ADULT).sum(), places(1, 2), places(2, u32::MAX));
    let as_seconds = second_children(children, seconds, laters);
    // For second and later places: the children still to place, and the places still to come.
    let mut to_come = [(as_seconds, seconds), (children - as_seconds, laters)];
    let (mut pool, mut ages) =
        (Pool { left: people, luck }, vec![AN_ADULT; places(0, u32::MAX) as usize]);
    for_each_household(&mut ages, sizes, |members| {
        let shared = pool.luck.draw();
        for (index, member) in members.iter_mut().enumerate().skip(1) {
            let draw =
                if pool.luck.draw().happens(SHARED_DRAW) { shared } else { pool.luck.draw() };
            let (children, places) = &mut to_come[usize::from(index > 1)];
            if draw.below(*places) < *children {
                (*member, *children) = (A_CHILD, *children - 1);
            }
            *places -= 1;
        }
        if members.len() <= 2
            && !members.contains(&A_CHILD)
            && pool.luck.draw().happens(FILLED_FIRST)
        {
            pool.adults(members);
        }
    });
    for_each_household(&mut ages, sizes, |members| {
        let children = members.iter().filter(|&&member| member == A_CHILD).count();
        if children > 0 {
            pool.family(members, children);
        }
    });
    for_each_household(&mut ages, sizes, |members| {
        if members[0] == AN_ADULT {
            pool.adults(members);
        }
    });
    ages
}

fn for_each_household(mut ages: &mut [u8], sizes: &[(u32, u32)], mut visit: impl FnMut(&mut [u8])) {
    for &(size, count) in sizes {
        let (own, rest) = ages.split_at_mut((size * count) as usize);
        own.chunks_mut(size as usize).for_each(&mut visit);
        ages = rest;
    }
}
