//! Phones warn a case's contacts on the evening of confirmation, if both have the app.

use super::leads::Leads;
use crate::engines::agents::authority::{Authority, Case, Dealings};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::{Contact, Enquiry, Recollection};
use crate::random::{Coins, Key};
use crate::scenario::{self, Person};

struct Keys {
    holder: Coins,
    cooperation: Key,
    recall: Key,
    order: Key,
}

impl Keys {
    fn new(luck: Luck) -> Self {
        let key = luck.current.named("app");
        Self {
            holder: Coins::new(luck.lasting.named("app").named("holder")),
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
    let has_app = |person: Person| keys.holder.happens(person, spec.uptake.get());
    let takes_part = |case: &&Case| {
        has_app(case.person) && case.key(keys.cooperation).happens(spec.cooperation.get())
    };
    let mut cases: Vec<&Case> = cases.iter().filter(takes_part).collect();
    cases.sort_by_cached_key(|case| case.key(keys.order));
    let seek = |_: &Authority, recollection: &mut Recollection, case: &&Case| {
        let enquiry = Enquiry {
            layer: None,
            window: today - spec.window_days + 1..=today,
            exposed_since: 0,
            min_minutes: spec.min_minutes,
            wants_first_day: false,
        };
        let recall = Coins::new(case.key(keys.recall));
        recollection.contacts_of(case.person, enquiry, |people, _| {
            people.keep(keys.holder, spec.uptake.get());
            people.keep(recall, spec.recall.get());
        });
    };
    let warn = |authority: &mut Authority, case: &&Case, met: &[Contact]| {
        let (order_key, mut leads) = (case.key(keys.order), leads.of(**case, met.len()));
        for &contact in met {
            if authority.can_approach(contact.person) {
                let lead = leads.reach(contact.person, authority);
                lead.obeyed_app =
                    lead.order(contact, adherence, order_key.with(contact.person), authority);
            }
        }
    };
    authority.for_each_with_contacts(
        &cases,
        (|case: &&Case| case.person, Dealings::ORDERS),
        seek,
        warn,
    );
}
