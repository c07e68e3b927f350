//! Phones warn a case's contacts on the evening of confirmation, if both have the app.

use super::leads::Leads;
use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::Enquiry;
use crate::random::Key;
use crate::scenario::{self, Person};

struct Keys {
    holder: Key,
    cooperation: Key,
    recall: Key,
    order: Key,
}

impl Keys {
    fn new(luck: Luck) -> Self {
        let key = luck.current.named("app");
        Self {
            holder: luck.lasting.named("app").named("holder"),
            cooperation: key.named("cooperation"),
            recall: key.named("recall"),
            order: key.named("order"),
        }
    }
}

pub fn act(
    luck: Luck,
    spec: &scenario::App,
    cases: &[Case],
    leads: &mut Leads,
    authority: &mut Authority,
) {
    let keys = Keys::new(luck);
    let (today, adherence) = (authority.today(), spec.adherence.map(|chance| chance.get()));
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
        let enquiry = Enquiry {
            layer: None,
            window,
            exposed_since: 0,
            min_minutes: spec.min_minutes,
            wants_first_day: false,
        };
        let met = authority.contacts_of(case.person, enquiry, is_registered);
        let mut leads = leads.of(*case);
        for contact in met {
            if authority.can_approach(contact.person) {
                let lead = leads.reach(contact.person, authority);
                lead.obeyed_app =
                    lead.order(contact, adherence, order_key.with(contact.person), authority);
            }
        }
    }
}
