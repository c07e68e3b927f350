//! A class or place is shut after enough cases, and all who were there with them count as contacts.

use rustc_hash::FxHashMap;

use super::action;
use super::waiting::Waiting;
use crate::contacts::Visit;
use crate::engines::agents::authority::{Authority, Case, Summons};
use crate::engines::agents::calendar::{Calendar, Horizon};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::{LookBack, Place};
use crate::recycled::{List, recycled};
use crate::scenario::{self, Day};

/// A case counts for a window after its confirmation, with its visits of the window before.
pub fn look_back(spec: scenario::Closure) -> LookBack {
    LookBack { window: 2 * spec.window_days, delay: spec.delay_days, backlog: 0 }
}

#[derive(Clone, Default)]
struct File {
    /// For each case since the last closure: the day it was confirmed, and its visits here.
    cases: Vec<(Day, List<Visit>)>,
    /// Cases confirmed through this day are covered by that closure.
    settled_through: Day,
}

/// With the visits that its cases made there.
type Decision = (Place, List<Visit>, scenario::Closure);

recycled!(Place, Decision);

#[derive(Clone)]
pub struct Closure {
    files: FxHashMap<Place, File>,
    decided: Calendar<Decision>,
    waiting: Waiting,
}

impl Closure {
    pub fn new(horizon: Horizon, catch_up_days: Day) -> Self {
        Self {
            files: FxHashMap::default(),
            decided: Calendar::new(horizon),
            waiting: Waiting::new(catch_up_days),
        }
    }

    pub fn is_at_rest(&self, today: Day) -> bool {
        self.decided.is_empty_after(today) && self.waiting.after(today).next().is_none()
    }

    #[inline]
    pub fn is_idle_on(&self, today: Day) -> bool {
        self.decided.is_empty_on(today) && self.waiting.is_empty()
    }

    /// A closure that has been decided goes ahead even if the measure is off by then.
    pub fn act(
        &mut self,
        luck: Luck,
        spec: Option<scenario::Closure>,
        cases: &[Case],
        authority: &mut Authority,
    ) {
        let today = authority.today();
        let cases = self.waiting.pass(cases, spec.map(|spec| spec.catch_up_days), today);
        if let Some(spec) = spec.filter(|_| !cases.is_empty()) {
            for &place in self.file(&cases, &spec, authority).iter() {
                self.decide(place, spec, today);
            }
        }
        let key_of = |(layer, number): Place| {
            luck.current.named("closure").with(layer as i64).with(number).with(today)
        };
        let mut due = self.decided.take(today);
        // Neither a place's number nor an id must decide who gets what is scarce.
        if due.iter().any(|(_, _, spec)| authority.rations(&spec.care)) {
            due.sort_by_cached_key(|(place, ..)| key_of(*place));
        }
        for &(place @ (layer, _), ref visits, spec) in due.iter() {
            authority.shut(place, spec.days);
            let order_key = key_of(place);
            let visits = visits.iter().filter(|_| spec.quarantine).map(|&visit| (layer, visit));
            let mut recollection = authority.recollection();
            recollection.visitors(visits, |_| {});
            let mut visitors = recollection.into_answers();
            if spec.care.only_quarantines() {
                let summons = Summons { key: order_key, adherence: None, case: None };
                authority.quarantine_all(&visitors, summons);
                continue;
            }
            if authority.rations(&spec.care) {
                let turn_key = order_key.named("turn");
                visitors.sort_by_cached_key(|contact| turn_key.with(contact.person));
            }
            for &contact in visitors.iter() {
                if authority.can_approach(contact.person) {
                    authority.count_traced();
                    action::apply(
                        &spec.care,
                        contact,
                        false,
                        order_key.with(contact.person),
                        authority,
                    );
                }
            }
        }
    }

    /// Adds each case to the file of each place it visited, and returns those places.
    fn file(
        &mut self,
        cases: &[(Day, Case)],
        spec: &scenario::Closure,
        authority: &Authority,
    ) -> List<Place> {
        let (today, mut places) = (authority.today(), List::spare());
        let place_of = |&(layer, visit): &(usize, Visit)| (layer, visit.place);
        for &(day, case) in cases.iter().filter(|(day, _)| *day > today - spec.window_days) {
            let mut visits =
                authority.visits_of(case.person, day - spec.window_days + 1..=day, spec.layer);
            visits.sort_by_key(place_of);
            for visits in visits.chunk_by(|one, other| place_of(one) == place_of(other)) {
                let file = self.files.entry(place_of(&visits[0])).or_default();
                if day > file.settled_through {
                    file.cases.push((day, visits.iter().map(|(_, visit)| *visit).collect()));
                    places.push(place_of(&visits[0]));
                }
            }
        }
        places.sort_unstable();
        places.dedup();
        places
    }

    fn decide(&mut self, place: Place, spec: scenario::Closure, today: Day) {
        let file = self.files.entry(place).or_default();
        file.cases.retain(|(confirmed_on, _)| *confirmed_on > today - spec.window_days);
        if file.cases.len() >= spec.cases {
            let mut visits = List::spare();
            file.cases.drain(..).for_each(|(_, own)| visits.extend_from_slice(&own));
            visits.sort_unstable_by_key(|visit| visit.day);
            visits.dedup();
            file.settled_through = today + spec.delay_days + spec.days;
            self.decided.add(today + spec.delay_days, (place, visits, spec));
        }
    }
}
