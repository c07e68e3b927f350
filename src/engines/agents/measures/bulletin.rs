//! Confirmed cases post the places they visited, and readers who were there quarantine.

use super::leads::Leads;
use crate::contacts::Visit;
use crate::engines::agents::authority::{Authority, Case, Dealings, Summons};
use crate::engines::agents::calendar::{Calendar, Horizon};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::{Contact, LookBack, Recollection};
use crate::random::{Coins, DayTable, Key, Shortlist};
use crate::recycled::List;
use crate::scenario::{self, Day};

pub struct Rules {
    spec: scenario::Bulletin,
    delay: DayTable,
}

impl Rules {
    pub fn new(spec: &scenario::Bulletin) -> Self {
        Self { spec: spec.clone(), delay: DayTable::new(&spec.delay_days) }
    }

    pub fn look_back(&self) -> LookBack {
        LookBack { window: self.spec.window_days, delay: self.delay.longest(), backlog: 0 }
    }
}

struct Keys {
    reader: Coins,
    cooperation: Key,
    delay: Key,
    recall: Key,
    order: Key,
}

impl Keys {
    fn new(luck: Luck) -> Self {
        let key = luck.current.named("bulletin");
        Self {
            reader: Coins::new(luck.lasting.named("bulletin").named("reader")),
            cooperation: key.named("cooperation"),
            delay: key.named("delay"),
            recall: key.named("recall"),
            order: key.named("order"),
        }
    }
}

#[derive(Clone)]
pub struct Bulletin {
    /// Each with the day it was confirmed.
    posting: Calendar<(Case, Day)>,
}

impl Bulletin {
    pub fn new(horizon: Horizon) -> Self {
        Self { posting: Calendar::new(horizon) }
    }

    /// The cases that have yet to post.
    pub fn open_cases(&self, today: Day) -> impl Iterator<Item = Case> {
        self.posting.after(today).map(|(case, _)| *case)
    }

    #[inline]
    pub fn is_idle_on(&self, today: Day) -> bool {
        self.posting.is_empty_on(today)
    }

    pub fn act(
        &mut self,
        luck: Luck,
        rules: &Rules,
        cases: &[Case],
        leads: &mut Leads,
        authority: &mut Authority,
    ) {
        let (Rules { spec, delay }, today) = (rules, authority.today());
        if cases.is_empty() && self.is_idle_on(today) {
            return;
        }
        let keys = &Keys::new(luck);
        for &case in cases {
            if case.key(keys.cooperation).happens(spec.cooperation.get()) {
                self.posting.add(today + delay.draw(case.key(keys.delay)), (case, today));
            }
        }
        let mut posts = self.posting.take(today);
        posts.sort_by_cached_key(|(case, _)| case.key(keys.order));
        let seek = |authority: &Authority, recollection: &mut Recollection, post: &(Case, Day)| {
            let readers = |people: &mut Shortlist| people.keep(keys.reader, spec.subscribed.get());
            let visits = posted_visits(keys, spec, *post, authority);
            recollection.visitors(visits.iter().copied(), readers);
        };
        let adherence = spec.adherence.map(|chance| chance.get());
        let poster = |(case, _): &(Case, Day)| case.person;
        if !leads.are_kept() {
            let summons = |(case, _): &(Case, Day)| Summons {
                key: case.key(keys.order),
                adherence,
                case: Some(case.person),
            };
            return authority.quarantine_contacts_of_each(&posts, poster, seek, summons);
        }
        let warn = |authority: &mut Authority, (case, _): &(Case, Day), readers: &[Contact]| {
            let (order_key, mut leads) = (case.key(keys.order), leads.of(*case, readers.len()));
            for &reader in readers {
                if reader.person != case.person && authority.can_approach(reader.person) {
                    let lead = leads.reach(reader.person, authority);
                    lead.order(reader, adherence, order_key.with(reader.person), authority);
                }
            }
        };
        authority.for_each_with_contacts(&posts, (poster, Dealings::ORDERS), seek, warn);
    }
}

fn posted_visits(
    keys: &Keys,
    spec: &scenario::Bulletin,
    (case, confirmed_on): (Case, Day),
    authority: &Authority,
) -> List<(usize, Visit)> {
    let (recall_key, window) =
        (case.key(keys.recall), confirmed_on - spec.window_days + 1..=confirmed_on);
    let mut visits = authority.visits_of(case.person, window, None);
    visits.retain(|(layer, visit)| {
        recall_key.with(*layer as i64).with(visit.place).with(visit.day).happens(spec.recall.get())
    });
    visits
}
