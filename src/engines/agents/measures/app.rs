//! Phones warn a case's contacts on the evening of confirmation, if both have the app.

use rustc_hash::FxHashMap;

use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::world::World;
use crate::random::Key;
use crate::scenario::Person;

/// By case: those whom the app has warned, in order.
pub type Warned = FxHashMap<Person, Vec<Person>>;

pub struct App {
    holder_key: Key,
    cooperation_key: Key,
    recall_key: Key,
    order_key: Key,
}

impl App {
    pub fn new(key: Key) -> Self {
        let key = key.named("app");
        let [holder_key, cooperation_key, recall_key, order_key] =
            ["holder", "cooperation", "recall", "order"].map(|purpose| key.named(purpose));
        Self { holder_key, cooperation_key, recall_key, order_key }
    }

    pub fn act(&self, cases: &[Case], authority: &mut Authority, world: &mut World) -> Warned {
        let mut warned = Warned::default();
        let Some(spec) = authority.programme.policy.app else { return warned };
        let has_app = |person: Person| self.holder_key.with(person).happens(spec.uptake.get());
        let takes_part = |case: &&Case| {
            has_app(case.person) && case.key(self.cooperation_key).happens(spec.cooperation.get())
        };
        let mut cases: Vec<&Case> = cases.iter().filter(takes_part).collect();
        cases.sort_by_cached_key(|case| case.key(self.order_key));
        for case in cases {
            let (recall_key, order_key) = (case.key(self.recall_key), case.key(self.order_key));
            let is_registered =
                |other, _| has_app(other) && recall_key.with(other).happens(spec.recall.get());
            let met = world.contacts_of(
                case.person,
                world.today - spec.window_days + 1..=world.today,
                spec.min_minutes,
                is_registered,
            );
            let contacts: Vec<Person> = met
                .into_iter()
                .map(|(other, _)| other)
                .filter(|&other| authority.can_approach(world, other))
                .collect();
            for &contact in &contacts {
                authority.traced_today += 1;
                authority.quarantine(
                    world,
                    contact,
                    spec.adherence.map(|chance| chance.get()),
                    order_key.with(contact),
                );
            }
            warned.insert(case.person, contacts);
        }
        warned
    }
}
