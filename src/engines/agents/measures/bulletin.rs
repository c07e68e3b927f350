//! Confirmed cases post the places they visited, and readers who were there quarantine.

use super::Measure;
use crate::engines::agents::authority::{Authority, Case, OrderRules};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::random::{DayTable, Key};
use crate::scenario::{self, Confinement, Day, Person};

pub struct Rules {
    spec: scenario::Bulletin,
    delay: DayTable,
    quarantine: OrderRules,
}

impl Rules {
    pub fn new(spec: scenario::Bulletin, quarantine: &Confinement) -> Self {
        let quarantine = Confinement {
            adherence: spec.adherence.unwrap_or(quarantine.adherence),
            ..*quarantine
        };
        Self {
            spec,
            delay: DayTable::new(spec.delay_days),
            quarantine: OrderRules::new(&quarantine),
        }
    }

    pub fn look_back(&self) -> Day {
        self.spec.window_days + self.delay.longest()
    }
}

pub struct Bulletin<'a> {
    rules: &'a Rules,
    cooperation_key: Key,
    delay_key: Key,
    recall_key: Key,
    reader_key: Key,
    order_key: Key,
    /// Each with the day it was confirmed.
    posting: Calendar<(Case, Day)>,
}

impl Measure for Bulletin<'_> {
    fn act(&mut self, authority: &mut Authority, world: &mut World) {
        for &case in &authority.cases_today {
            if case.key(self.cooperation_key).happens(self.rules.spec.cooperation.get()) {
                self.posting.add(
                    world.today + self.rules.delay.draw(case.key(self.delay_key)),
                    (case, world.today),
                );
            }
        }
        let mut posts = Vec::from(self.posting.take(world.today));
        posts.sort_by_cached_key(|(case, _)| case.key(self.order_key));
        for (case, confirmed_on) in posts {
            let order_key = case.key(self.order_key);
            for reader in self.readers(case, confirmed_on, world) {
                if authority.can_approach(world, reader) {
                    authority.traced_today += 1;
                    self.rules.quarantine.give(world, reader, order_key.with(reader));
                }
            }
        }
    }
}

impl<'a> Bulletin<'a> {
    pub fn new(rules: &'a Rules, horizon: Day, key: Key) -> Self {
        let key = key.named("bulletin");
        let [cooperation_key, delay_key, recall_key, reader_key, order_key] =
            ["cooperation", "delay", "recall", "reader", "order"].map(|purpose| key.named(purpose));
        Self {
            rules,
            cooperation_key,
            delay_key,
            recall_key,
            reader_key,
            order_key,
            posting: Calendar::new(horizon),
        }
    }

    /// The subscribers who were at any visit that the case posts, each once.
    fn readers(&self, case: Case, confirmed_on: Day, world: &World) -> Vec<Person> {
        let (spec, recall_key) = (&self.rules.spec, case.key(self.recall_key));
        let visits =
            world.visits_of(case.person, confirmed_on - spec.window_days + 1..=confirmed_on);
        let mut readers: Vec<Person> = visits
            .into_iter()
            .filter(|(layer, visit)| {
                recall_key
                    .with(*layer as i64)
                    .with(visit.place)
                    .with(visit.day)
                    .happens(spec.recall.get())
            })
            .flat_map(|(layer, visit)| world.visitors(layer, visit))
            .filter(|&person| {
                person != case.person && self.reader_key.with(person).happens(spec.subscribed.get())
            })
            .collect();
        readers.sort_unstable();
        readers.dedup();
        readers
    }
}
