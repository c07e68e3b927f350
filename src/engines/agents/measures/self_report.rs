//! People with symptoms come forward.

use super::Measure;
use crate::engines::agents::authority::{Authority, Patient};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::random::{DayTable, Key};
use crate::scenario::{self, Day};

pub struct Rules {
    share: f64,
    delay: DayTable,
    needs_test: bool,
}

impl Rules {
    pub fn new(spec: &scenario::SelfReport) -> Self {
        Self {
            share: spec.share.get(),
            delay: DayTable::new(spec.delay_days),
            needs_test: spec.needs_test,
        }
    }
}

pub struct SelfReport<'a> {
    rules: &'a Rules,
    willing_key: Key,
    delay_key: Key,
    queue_key: Key,
    coming: Calendar<Patient>,
}

impl<'a> SelfReport<'a> {
    pub fn new(rules: &'a Rules, horizon: Day, key: Key) -> Self {
        let key = key.named("self report");
        let [willing_key, delay_key, queue_key] =
            ["willing", "delay", "queue"].map(|purpose| key.named(purpose));
        Self { rules, willing_key, delay_key, queue_key, coming: Calendar::new(horizon) }
    }
}

impl Measure for SelfReport<'_> {
    fn act(&mut self, authority: &mut Authority, world: &mut World) {
        for patient in authority.new_patients(world) {
            if patient.key(self.willing_key).happens(self.rules.share) {
                self.coming
                    .add(world.today + self.rules.delay.draw(patient.key(self.delay_key)), patient);
            }
        }
        let mut queue = Vec::from(self.coming.take(world.today));
        if self.rules.needs_test {
            // The tests may run out, and the order of infection must not decide who gets one.
            queue.sort_by_cached_key(|patient| patient.key(self.queue_key));
            for patient in queue {
                authority.test(world, patient.person, FoundBy::SelfReport);
            }
        } else {
            queue.into_iter().for_each(|patient| authority.accept_report(world, patient));
        }
    }
}
