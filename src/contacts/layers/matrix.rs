//! The `matrix` layer: fresh partners every day, at given rates between groups.
//!
//! Each person has many "hands", of which a day uses about a tenth. A group's hands stand in a
//! random daily order, cut into a stretch for each group that it meets, and the k-th hand of the
//! stretch for one group shakes the k-th hand of the stretch facing it. So contacts are reciprocal.

use std::cell::Cell;

use super::attempts::Dice;
use super::layer::{Attempt, Layer, Sources};
use crate::contacts::people::census::Census;
use crate::contacts::people::roster::Roster;
use crate::error::{Error, Result};
use crate::random::{Key, Permutation, stretch_of};
use crate::scenario::{Day, Person};

/// With this many, the variance of a day's contacts is 90% of their mean.
const HANDS_PER_CONTACT: f64 = 10.0;
const MOST_HANDS: f64 = 4e9;
const MOST_CONTACTS: f64 = 2000.0;

pub struct MatrixTables {
    /// One member's daily contacts with each group, now reciprocal.
    pub rates: Vec<Vec<f64>>,
    /// The share of the given contacts that had to move for that.
    pub moved: f64,
    /// For each group, the hands of one member.
    hands: Vec<u32>,
    /// For each pair of groups, their mean number of handshakes a day.
    shakes: Vec<Vec<f64>>,
    /// For each group, where each stretch starts, and then where the last one ends.
    stretches: Vec<Vec<u32>>,
    /// For each group, an order of its hands.
    orders: Vec<Permutation>,
}

impl MatrixTables {
    pub fn new(given: &[Vec<f64>], per_day: Option<f64>, census: &Census) -> Result<Self> {
        let count = census.groups();
        if given.len() != count || given.iter().any(|row| row.len() != count) {
            let widths = given.iter().map(Vec::len);
            let width = widths.clone().find(|&width| width != count).or(widths.max()).unwrap_or(0);
            return Err(Error::input(format!("the matrix has {} rows and a row of {width} numbers, but the scenario has {count} groups", given.len()))
                .remedy("give a row and a column for each table under [groups], in their order"));
        }
        let size = |group: usize| f64::from(census.size_of(group));
        let table = |cell: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
            (0..count).map(|i| (0..count).map(|j| cell(i, j)).collect()).collect()
        };
        let sum = |table: Vec<Vec<f64>>| table.iter().flatten().sum::<f64>();
        // Each side's count of the same contacts gets equal weight.
        let reported = |i: usize, j: usize| size(i) * given[i][j];
        let agreed = |i: usize, j: usize| {
            if size(i) * (size(j) - f64::from(i == j)) > 0.0 {
                reported(i, j).midpoint(reported(j, i))
            } else {
                0.0
            }
        };
        let (total, everyone) = (sum(table(&agreed)), (0..count).map(size).sum::<f64>());
        if total == 0.0 {
            return Err(Error::input("nobody meets anybody in this matrix")
                .remedy("give a rate above 0 between groups that have people"));
        }
        let scale = per_day.map_or(1.0, |mean| mean * everyone / total);
        let rates = table(&|i, j| scale * agreed(i, j) / size(i).max(1.0));
        let hands: Vec<u32> = (0..count)
            .map(|i| {
                let wanted = (HANDS_PER_CONTACT * rates[i].iter().sum::<f64>()).ceil()
                    + (2 * count) as f64 / size(i).max(1.0)
                    + 1.0;
                wanted.min(MOST_HANDS / size(i).max(1.0)) as u32
            })
            .collect();
        let shakes = table(&|i, j| match scale * agreed(i, j) {
            // Within a group a shake takes two of its hands, and is void if they are one person's.
            contacts if i == j && contacts > 0.0 => {
                let own = f64::from(hands[i]);
                contacts / 2.0 * (size(i) * own - 1.0) / ((size(i) - 1.0) * own)
            }
            contacts => contacts,
        });
        let mut stretches = Vec::new();
        for i in 0..count {
            let lengths = (0..count).map(|j| shakes[i][j].ceil() * if i == j { 2.0 } else { 1.0 });
            let contacts: f64 = rates[i].iter().sum();
            if contacts > MOST_CONTACTS
                || lengths.clone().sum::<f64>() > size(i) * f64::from(hands[i])
            {
                return Err(Error::input(format!("each of the {} people in group {} would have {contacts:.0} contacts a day, which is too many", size(i), i + 1))
                    .remedy("check the sizes of the groups against the matrix, or split a very large group"));
            }
            let ends = lengths.scan(0, |end, length| {
                *end += length as u32;
                Some(*end)
            });
            stretches.push(std::iter::once(0).chain(ends).collect());
        }
        let moved = sum(table(&|i, j| (reported(i, j) - agreed(i, j)).abs())) / 2.0 / total;
        let order = |i| Permutation::new(Key::from_seed(0), census.size_of(i) * hands[i]);
        let orders = (0..count).map(order).collect();
        Ok(Self { rates, moved, hands, shakes, stretches, orders })
    }

    /// The hands at later positions of a day's order shake none.
    #[inline]
    fn used_hands(&self, group: usize) -> u32 {
        self.stretches[group][self.hands.len()]
    }
}

/// Nothing in it outlasts a call.
#[derive(Default)]
struct Scratch {
    /// Each source's group, and their number in it.
    located: Vec<(usize, u32)>,
    /// By group: the hands that would infect, and whose they are.
    hands: Vec<Vec<u32>>,
    owners: Vec<Vec<u32>>,
}

pub struct Matrix<'a> {
    tables: &'a MatrixTables,
    roster: Roster<'a>,
    order_key: Key,
    rounding_key: Key,
    dice_key: Key,
}

impl<'a> Matrix<'a> {
    pub fn new(tables: &'a MatrixTables, roster: Roster<'a>, key: Key) -> Self {
        Self {
            tables,
            roster,
            order_key: key.named("order"),
            rounding_key: key.named("rounding"),
            dice_key: key.named("dice"),
        }
    }

    #[inline(always)]
    fn order(&self, group: usize, day: Day) -> Permutation {
        self.tables.orders[group].with_key(self.order_key.with(i64::from(day) << 32 | group as i64))
    }

    /// Whom a used hand of this member of the group shakes, if anyone, from its position in the group's order.
    #[inline]
    fn partner(&self, (group, member): (usize, u32), position: u32, day: Day) -> Option<Person> {
        let tables = self.tables;
        let other = stretch_of(&tables.stretches[group], position);
        let (mean, offset) =
            (tables.shakes[group][other], position - tables.stretches[group][other]);
        let (shake, facing) =
            if other == group { (offset / 2, offset ^ 1) } else { (offset, offset) };
        // The last shake of a stretch stands for the fraction in its mean.
        let chance = mean - f64::from(shake);
        if chance < 1.0
            && !self.rounding_key.with(day).with_pair(group as u32, other as u32).happens(chance)
        {
            return None;
        }
        let number = self.order(other, day).at(tables.stretches[other][group] + facing)
            / tables.hands[other];
        (other != group || number != member).then(|| self.roster.member(other, number))
    }
}

impl Layer for Matrix<'_> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let dice = Dice::new(self.dice_key.with(day));
        thread_local!(static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
        let mut scratch = SCRATCH.take().unwrap_or_default();
        let Scratch { located, hands, owners } = &mut *scratch;
        located.clear();
        located.extend(sources.people.iter().map(|&person| self.roster.locate(person)));
        let (each, mut groups) = (&self.tables.hands[..], 0..self.tables.hands.len());
        hands.resize_with(each.len(), Vec::new);
        owners.resize_with(each.len(), Vec::new);
        let hands_of = |source: u32| each[located[source as usize].0];
        dice.pick_each(
            sources,
            transmission,
            hands_of,
            #[inline(always)]
            |source, hand| {
                let (group, member) = located[source as usize];
                hands[group].push(member * each[group] + hand);
                owners[group].push(source);
            },
        );
        while let Some(group) = groups.find(|&group| !hands[group].is_empty()) {
            self.order(group, day).locate(&mut hands[group]);
            let used = self.tables.used_hands(group);
            for (position, source) in hands[group].drain(..).zip(owners[group].drain(..)) {
                if position < used
                    && let Some(target) = self.partner(located[source as usize], position, day)
                {
                    found.push(Attempt { source, target });
                }
            }
        }
        SCRATCH.set(Some(scratch));
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let (group, member) = self.roster.locate(person);
        let each = self.tables.hands[group];
        let mut hands = Vec::from_iter(member * each..(member + 1) * each);
        self.order(group, day).locate(&mut hands);
        hands.retain(|&position| position < self.tables.used_hands(group));
        found.extend(
            hands.into_iter().filter_map(|position| self.partner((group, member), position, day)),
        );
    }
}
