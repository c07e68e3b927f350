//! Confirmed cases post the places they visited, and readers who were there quarantine.

use crate::contacts::Visit;
use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::random::{DayTable, Key};
use crate::scenario::{self, Day, Person};

pub struct Rules {
    spec: scenario::Bulletin,
    delay: DayTable,
}

impl Rules {
    pub fn new(spec: scenario::Bulletin) -> Self {
        Self { spec, delay: DayTable::new(spec.delay_days) }
    }

    pub fn look_back(&self) -> [Day; 3] {
        [self.spec.window_days, self.delay.longest(), 0]
    }
}

pub struct Bulletin {
    cooperation_key: Key,
    delay_key: Key,
    recall_key: Key,
    reader_key: Key,
    order_key: Key,
    /// Each with the day it was confirmed.
    posting: Calendar<(Case, Day)>,
}

impl Bulletin {
    pub fn new(horizon: Day, key: Key) -> Self {
        let key = key.named("bulletin");
        let [cooperation_key, delay_key, recall_key, reader_key, order_key] =
            ["cooperation", "delay", "recall", "reader", "order"].map(|purpose| key.named(purpose));
        Self {
            cooperation_key,
            delay_key,
            recall_key,
            reader_key,
            order_key,
            posting: Calendar::new(horizon),
        }
    }

    pub fn act(&mut self, cases: &[Case], authority: &mut Authority, world: &mut World) {
        let Some(Rules { spec, delay }) = &authority.programme.bulletin else { return };
        for &case in cases {
            if case.key(self.cooperation_key).happens(spec.cooperation.get()) {
                self.posting
                    .add(world.today + delay.draw(case.key(self.delay_key)), (case, world.today));
            }
        }
        let mut posts = self.posting.take(world.today);
        posts.sort_by_cached_key(|(case, _)| case.key(self.order_key));
        for (case, confirmed_on) in posts {
            let order_key = case.key(self.order_key);
            for reader in self.readers(spec, case, confirmed_on, world) {
                if authority.can_approach(world, reader) {
                    authority.traced_today += 1;
                    authority.quarantine(
                        world,
                        reader,
                        spec.adherence.map(|chance| chance.get()),
                        order_key.with(reader),
                    );
                }
            }
        }
    }

    /// The subscribers who were at any visit that the case posts, each once.
    fn readers(
        &self,
        spec: &scenario::Bulletin,
        case: Case,
        confirmed_on: Day,
        world: &World,
    ) -> Vec<Person> {
        let recall_key = case.key(self.recall_key);
        let is_posted = |(layer, visit): &(usize, Visit)| {
            recall_key
                .with(*layer as i64)
                .with(visit.place)
                .with(visit.day)
                .happens(spec.recall.get())
        };
        let visits =
            world.visits_of(case.person, confirmed_on - spec.window_days + 1..=confirmed_on);
        let mut readers = world.visitors(visits.into_iter().filter(is_posted));
        readers.retain(|&person| {
            person != case.person && self.reader_key.with(person).happens(spec.subscribed.get())
        });
        readers
    }
}
