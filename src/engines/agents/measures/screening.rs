//! People are tested at random.

use super::pooling::Pools;
use crate::engines::agents::authority::Authority;
use crate::engines::agents::world::World;
use crate::random::Key;
use crate::scenario::GroupSet;

/// From this many tests a day, counting those passed over by their mean errs by well under 1%.
const BULK_FROM: u32 = 2000;

pub struct Screening {
    order_key: Key,
}

impl Screening {
    pub fn new(key: Key) -> Self {
        Self { order_key: key.named("screening") }
    }

    pub fn act(&self, pools: &mut Pools, authority: &mut Authority, world: &mut World) {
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
        let people = world.roster.select(sampling.groups);
        let wanted = spec.per_day.people(people.count);
        let possible = wanted.min(authority.tests_left(sampling.test));
        let is_bulk = possible >= BULK_FROM
            && sampling.pool_size == 1
            && sampling.groups == GroupSet::EVERYONE
            && authority.samples_of_interest(world) < possible as usize
            // Finding out who still awaits a result would otherwise branch without end.
            && u64::from(possible) * (authority.longest_delay(sampling.test) as u64 + 1) <= u64::from(people.count / 2);
        if is_bulk {
            authority.screen_in_bulk(world, key, possible, sampling.test);
        } else {
            pools.screen(people.shuffled(key), wanted, sampling, authority, world);
        }
    }
}
