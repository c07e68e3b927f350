//! People are tested at random.

use super::pooling::Pools;
use crate::engines::agents::authority::Authority;
use crate::engines::agents::world::World;
use crate::random::Key;
use crate::scenario::{Day, GroupSet};

/// From this many tests a day, counting those passed over by their mean errs by well under 1%.
const BULK_FROM: u32 = 2000;

pub struct Screening {
    order_key: Key,
    /// Each day with screening, and how many were tested.
    past: Vec<(Day, u32)>,
}

impl Screening {
    pub fn new(key: Key) -> Self {
        Self { order_key: key.named("screening"), past: Vec::new() }
    }

    pub fn act(&mut self, pools: &mut Pools, authority: &mut Authority, world: &mut World) {
        let today = world.today;
        let Some(spec) = authority
            .programme
            .policy
            .screening
            .filter(|spec| spec.sampling.weekdays.includes(today))
        else {
            return;
        };
        let (sampling, key) = (&spec.sampling, self.order_key.with(today));
        let (people, delay) =
            (world.roster.select(sampling.groups), authority.result_delay(sampling.test));
        let wanted = spec.per_day.people(people.count);
        let possible = wanted.min(authority.tests_left(sampling.test));
        let is_bulk = possible >= BULK_FROM
            && sampling.pool_size == 1
            && sampling.groups == GroupSet::EVERYONE
            && authority.samples_of_interest(world) < possible as usize
            // Finding out who still awaits a result would otherwise branch without end.
            && u64::from(possible) * (delay.longest() as u64 + 1) <= u64::from(people.count / 2);
        let tested = if is_bulk {
            let recent = self.past.iter().rev().take(delay.longest() as usize);
            let awaiting = recent
                .map(|&(day, tested)| {
                    f64::from(tested) * (1.0 - delay.chance_of_at_most(today - day))
                })
                .sum();
            authority.screen_in_bulk(world, key, possible, awaiting, sampling.test);
            possible
        } else {
            pools.screen(people.shuffled(key), wanted, sampling, authority, world)
        };
        self.past.push((today, tested));
    }
}
