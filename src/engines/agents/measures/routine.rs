//! People are tested in turn, to a timetable.

use super::pooling::Pools;
use crate::engines::agents::authority::Authority;
use crate::engines::agents::world::World;
use crate::random::{Key, Permutation};
use crate::scenario::Routine;

pub fn act(key: Key, pools: &mut Pools, authority: &mut Authority, world: &mut World) {
    let today = world.today;
    for Routine { name, every_days, sampling } in &authority.programme.policy.routine_tests {
        if !sampling.weekdays.includes(today) {
            continue;
        }
        // The person at position p of the rota is due on days p + 1, p + 1 + every_days, ...
        let days_off =
            (1..today).rev().take_while(|&day| !sampling.weekdays.includes(day)).count() as u32;
        let (people, period) = (world.roster.select(sampling.groups), *every_days as u32);
        let (turns, key) = (period.min(days_off + 1), key.named(name));
        let rota = Permutation::new(key, people.count);
        // Shuffled, so that the same people do not always miss out when tests run short.
        let due = Permutation::new(key.with(today), turns * people.count.div_ceil(period)).iter();
        let positions =
            due.map(|index| index / turns * period + (today as u32 - 1 - index % turns) % period);
        let due = positions
            .filter(|&position| position < people.count)
            .map(|position| people.person(rota.at(position)));
        pools.screen(due, u32::MAX, sampling, authority, world);
    }
}
