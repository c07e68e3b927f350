//! Confirmed cases post the places they visited, and readers who were there quarantine.

use super::leads::Leads;
use crate::contacts::Visit;
use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::{Contact, LookBack};
use crate::random::{DayTable, Key};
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
    reader: Key,
    cooperation: Key,
    delay: Key,
    recall: Key,
    order: Key,
}

impl Keys {
    fn new(luck: Luck) -> Self {
        let key = luck.current.named("bulletin");
        Self {
            reader: luck.lasting.named("bulletin").named("reader"),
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
    pub fn new(horizon: Day) -> Self {
        Self { posting: Calendar::new(horizon) }
    }

    /// The cases that have yet to post.
    pub fn open_cases(&self, today: Day) -> impl Iterator<Item = Case> {
        self.posting.after(today).map(|(case, _)| *case)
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
        if cases.is_empty() && self.posting.is_empty_on(today) {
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
        for (case, confirmed_on) in posts {
            let (adherence, order_key) =
                (spec.adherence.map(|chance| chance.get()), case.key(keys.order));
            let mut leads = leads.of(case);
            for reader in readers(keys, spec, case, confirmed_on, authority) {
                if authority.can_approach(reader.person) {
                    let lead = leads.reach(reader.person, authority);
                    lead.order(reader, adherence, order_key.with(reader.person), authority);
                }
            }
        }
    }
}

/// The subscribers who were at any visit that the case posts, each once.
fn readers(
    keys: &Keys,
    spec: &scenario::Bulletin,
    case: Case,
    confirmed_on: Day,
    authority: &Authority,
) -> Vec<Contact> {
    let recall_key = case.key(keys.recall);
    let is_posted = |(layer, visit): &(usize, Visit)| {
        recall_key.with(*layer as i64).with(visit.place).with(visit.day).happens(spec.recall.get())
    };
    let visits =
        authority.visits_of(case.person, confirmed_on - spec.window_days + 1..=confirmed_on);
    authority.visitors(visits.into_iter().filter(is_posted), |person| {
        (person != case.person) & keys.reader.with(person).happens(spec.subscribed.get())
    })
}
