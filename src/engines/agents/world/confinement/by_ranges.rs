//! A large run's orders, entered by several cores at once. Each takes a range of people, so everyone's
//! orders keep their turn, and the result is that of `extend` for each.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::{Confinements, Spell, lengthen};
use crate::engines::agents::calendar::Headcount;
use crate::engines::agents::world::Episode;
use crate::engines::person_map::{FETCHED_AT_ONCE, StoredDay};
use crate::scenario::{Day, Person};

/// Each core reads all the orders to find its own, so more would gain little.
const MOST_RANGES: usize = 8;
/// With fewer, sharing the work costs more than it saves.
const FEWEST_ORDERS: usize = 4096;
const FEWEST_PEOPLE: usize = 1 << 18;

/// One that is obeyed.
#[derive(Clone, Copy, Default)]
pub struct Order {
    pub person: Person,
    pub last_day: Day,
    /// Their latest infection.
    pub episode: Episode,
}

/// What one core has to hand in.
struct Entered {
    confined: Headcount,
    confined_active: Headcount,
    older: Vec<(Person, Spell)>,
    added: Added,
}

/// The days by which orders have lengthened each one's confinement.
pub type Added = Vec<(Person, RangeInclusive<Day>)>;

impl Confinements {
    /// Without `restart`, those who are confined are passed over. The days are listed only if
    /// `lists_days`. `None`, with nothing done, if one core should do it.
    pub fn extend_by_ranges<T: Sync>(
        &mut self,
        (parts, order_of): (&[&[T]], impl Fn(&T) -> Order + Sync),
        today: Day,
        (restart, lists_days): (bool, bool),
    ) -> Option<Vec<Added>> {
        let (ranges, days) =
            (rayon::current_num_threads().min(MOST_RANGES), (self.remembered_from(today), today));
        let count: usize = parts.iter().map(|part| part.len()).sum();
        let suits = ranges > 1 && count >= FEWEST_ORDERS && self.cut_short.is_none();
        let everyone = self.recent.all_mut().filter(|all| suits && all.len() >= FEWEST_PEOPLE)?;
        let each = everyone.len().div_ceil(ranges);
        let enter = |(range, spells): (usize, &mut [[Spell; 2]])| {
            let (first, blank) = ((range * each) as Person, || self.confined.blank());
            let (mut confined, mut confined_active) = (blank(), blank());
            let (mut older, mut added) = (Vec::new(), Vec::new());
            let mut room = [Order::default(); FETCHED_AT_ONCE];
            for some in parts.iter().flat_map(|part| part.chunks(FETCHED_AT_ONCE)) {
                let own = within(some.iter().map(&order_of), (first, spells), &mut room);
                for &Order { person, last_day, episode } in own {
                    let spells = &mut spells[(person - first) as usize];
                    let (through, ordered) = (spells[0].last.get(), StoredDay::new(last_day).get());
                    let (from, last) =
                        (through.max(today) + 1, ordered.min(episode.death().unwrap_or(ordered)));
                    if last < from || (through >= today && !restart) {
                        continue;
                    }
                    confined.add(from, last);
                    confined_active.add_many(from, last.min(episode.last_infectious.get()), 1);
                    if let Some(spell) = lengthen(spells, (from, last), days) {
                        older.push((person, spell));
                    }
                    if lists_days {
                        added.push((person, from..=last));
                    }
                }
            }
            Entered { confined, confined_active, older, added }
        };
        let entered = Vec::from_par_iter(everyone.par_chunks_mut(each).enumerate().map(enter));
        Some(entered.into_iter().map(|one| self.take_in(one, today)).collect())
    }

    fn take_in(&mut self, entered: Entered, today: Day) -> Added {
        self.are_in_use |= !entered.confined.is_blank();
        self.confined.absorb(&entered.confined);
        self.confined_active.absorb(&entered.confined_active);
        for (person, spell) in entered.older {
            self.keep_older(person, spell, today);
        }
        entered.added
    }
}

/// Those for the people from `first` on who have these spells, which are brought into the cache.
#[inline(always)]
fn within<'a>(
    orders: impl Iterator<Item = Order>,
    (first, spells): (Person, &[[Spell; 2]]),
    room: &'a mut [Order; FETCHED_AT_ONCE],
) -> &'a [Order] {
    let mut count = 0;
    for order in orders {
        room[count] = order;
        count += usize::from((order.person.wrapping_sub(first) as usize) < spells.len());
    }
    for order in &room[..count] {
        std::hint::black_box(spells[(order.person - first) as usize]);
    }
    &room[..count]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    #[test]
    fn it_does_what_one_core_does_with_each_order_in_turn() {
        const SIZE: u32 = FEWEST_PEOPLE as u32 + 7;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        for restart in [true, false] {
            let mut alone = Confinements::new(SIZE, 30, 12, false, false);
            (0..SIZE)
                .step_by(9)
                .for_each(|person| _ = alone.extend(person, 0, 1, Episode::default()));
            let mut shared = alone.clone();
            for today in 1..=25 {
                let order = |index: u32| {
                    let key = Key::from_seed(1).with(today).with(index);
                    let last_day = today + key.with(0).below(4) as Day;
                    // Infected on day 0, some of them fatally.
                    let last =
                        today + 1 - key.with(1).below(2) as Day + key.with(2).below(2) as Day;
                    let death = if key.with(3).happens(0.1) { last } else { 0 };
                    let episode = bytemuck::cast([1, 0, last, death].map(|part| part as i16));
                    Order { person: key.below(SIZE / 30) * 30 + 12, last_day, episode }
                };
                let (orders, mut added) = (Vec::from_iter((0..5000).map(order)), Vec::new());
                for &Order { person, last_day, episode } in &orders {
                    if restart || alone.last_day(person) < today {
                        added.push((person, alone.extend(person, today, last_day, episode)));
                    }
                }
                let parts = (&[&orders[..700], &orders[700..]][..], |order: &Order| *order);
                let listed =
                    pool.install(|| shared.extend_by_ranges(parts, today, (restart, true)));
                let mut listed = listed.unwrap().concat();
                added.retain(|(_, days)| !days.is_empty());
                [&mut added, &mut listed].iter_mut().for_each(|all| all.sort_by_key(|one| one.0));
                assert_eq!((listed, shared.counts(today)), (added, alone.counts(today)));
            }
            let diary = |all: &Confinements, person| {
                Vec::from_iter((13..29).map(|day| all.covers(person, day)))
            };
            assert!((12..SIZE).step_by(30).all(|one| diary(&shared, one) == diary(&alone, one)));
            assert!(!shared.older.is_empty());
        }
    }
}
