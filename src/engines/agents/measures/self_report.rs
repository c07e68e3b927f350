//! People with symptoms come forward.

use crate::engines::agents::authority::{Authority, Patient};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::random::{DayTable, Key};
use crate::scenario::{self, Day};

pub struct Rules {
    spec: scenario::SelfReport,
    delay: DayTable,
}

impl Rules {
    pub fn new(spec: scenario::SelfReport) -> Self {
        Self { spec, delay: DayTable::new(spec.delay_days) }
    }
}

pub struct SelfReport {
    willing_key: Key,
    delay_key: Key,
    queue_key: Key,
    coming: Calendar<Patient>,
}

impl SelfReport {
    pub fn new(horizon: Day, key: Key) -> Self {
        let key = key.named("self report");
        let [willing_key, delay_key, queue_key] =
            ["willing", "delay", "queue"].map(|purpose| key.named(purpose));
        Self { willing_key, delay_key, queue_key, coming: Calendar::new(horizon) }
    }

    pub fn act(&mut self, authority: &mut Authority, world: &mut World) {
        let (patients, mut queue) = (authority.new_patients(world), self.coming.take(world.today));
        let Some(Rules { spec, delay }) = &authority.programme.self_report else { return };
        for patient in patients
            .into_iter()
            .filter(|patient| patient.key(self.willing_key).happens(spec.share.get()))
        {
            match delay.draw(patient.key(self.delay_key)) {
                0 => queue.push(patient),
                days => self.coming.add(world.today + days, patient),
            }
        }
        if spec.needs_test {
            // The tests may run out, and the order of infection must not decide who gets one.
            queue.sort_by_cached_key(|patient| patient.key(self.queue_key));
            for patient in queue {
                authority.test(world, patient.person, spec.test, FoundBy::SelfReport);
            }
        } else {
            queue.into_iter().for_each(|patient| authority.accept_report(world, patient));
        }
    }
}
