//! People are tested at random.

use super::Measure;
use crate::engines::agents::authority::Authority;
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::random::{Key, Permutation};

pub struct Screening {
    per_day: u32,
    order_key: Key,
}

impl Screening {
    pub fn new(per_day: u32, key: Key) -> Self {
        Self { per_day, order_key: key.named("screening") }
    }
}

impl Measure for Screening {
    fn act(&mut self, authority: &mut Authority, world: &mut World) {
        let mut wanted = self.per_day;
        for person in Permutation::new(self.order_key.with(world.today), world.size).iter() {
            if wanted == 0 || !authority.has_tests_left() {
                break;
            }
            wanted -= u32::from(authority.test(world, person, FoundBy::Screening));
        }
    }
}
