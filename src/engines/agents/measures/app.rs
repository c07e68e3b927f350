//! Phones warn a case's contacts on the evening of confirmation, if both have the app.

use rustc_hash::FxHashMap;

use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::luck::Luck;
use crate::random::Key;
use crate::scenario::{self, Person};

/// By case: those whom the app has warned, in order.
pub type Warned = FxHashMap<Person, Vec<Person>>;

#[derive(Clone)]
pub struct Keys {
    holder: Key,
    cooperation: Key,
    recall: Key,
    order: Key,
}

impl Keys {
    pub fn new(luck: Luck) -> Self {
        let key = luck.current.named("app");
        let [cooperation, recall, order] =
            ["cooperation", "recall", "order"].map(|purpose| key.named(purpose));
        Self { holder: luck.lasting.named("app").named("holder"), cooperation, recall, order }
    }
}

pub fn act(keys: &Keys, spec: &scenario::App, cases: &[Case], authority: &mut Authority) -> Warned {
    let (today, mut warned) = (authority.today(), Warned::default());
    let has_app = |person: Person| keys.holder.with(person).happens(spec.uptake.get());
    let takes_part = |case: &&Case| {
        has_app(case.person) && case.key(keys.cooperation).happens(spec.cooperation.get())
    };
    let mut cases: Vec<&Case> = cases.iter().filter(takes_part).collect();
    cases.sort_by_cached_key(|case| case.key(keys.order));
    for case in cases {
        let (recall_key, order_key) = (case.key(keys.recall), case.key(keys.order));
        let is_registered =
            |other, _| has_app(other) && recall_key.with(other).happens(spec.recall.get());
        let window = today - spec.window_days + 1..=today;
        let met = authority.contacts_of(case.person, window, spec.min_minutes, is_registered);
        let contacts: Vec<Person> = met
            .into_iter()
            .map(|(other, _)| other)
            .filter(|&other| authority.can_approach(other))
            .collect();
        for &contact in &contacts {
            authority.count_traced();
            authority.quarantine(
                contact,
                spec.adherence.map(|chance| chance.get()),
                order_key.with(contact),
            );
        }
        warned.insert(case.person, contacts);
    }
    warned
}
