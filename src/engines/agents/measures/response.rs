//! After enough cases, something is done to everyone in the setting.

use super::action;
use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::calendar::{Calendar, DailyTally};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::Contact;
use crate::scenario::{self, Day};

#[derive(Clone)]
pub struct Response {
    cases: DailyTally,
    last_decided: Day,
    /// Each with the day of its decision.
    decided: Calendar<(Day, scenario::Response)>,
}

impl Response {
    pub fn new(horizon: Day) -> Self {
        Self { cases: DailyTally::default(), last_decided: 0, decided: Calendar::new(horizon) }
    }

    pub fn is_at_rest(&self, today: Day) -> bool {
        self.decided.is_empty_after(today)
    }

    /// One that has been decided goes ahead even if the measure is off by then.
    #[inline]
    pub fn act(
        &mut self,
        luck: Luck,
        spec: Option<&scenario::Response>,
        cases: &[Case],
        authority: &mut Authority,
    ) {
        let today = authority.today();
        if let Some(spec) = spec {
            self.decide(spec, cases, today);
        }
        for (decided_on, spec) in self.decided.take(today) {
            let key = luck.current.named("response").with(decided_on);
            let order_key = key.named("order");
            for person in authority.roster().select(spec.groups).shuffled(key) {
                if authority.can_approach(person) {
                    let contact = Contact::new(person, decided_on, None);
                    action::apply(&spec.care, contact, false, order_key.with(person), authority);
                }
            }
        }
    }

    fn decide(&mut self, spec: &scenario::Response, cases: &[Case], today: Day) {
        let counted = cases.iter().filter(|case| spec.recursive || !case.found_by.is_an_action());
        let new = counted.count();
        (0..new).for_each(|_| self.cases.add(today));
        let in_window = || self.cases.after((today - spec.window_days).max(0));
        if new > 0 && self.last_decided < today && in_window() >= spec.cases {
            self.last_decided = today;
            self.decided.add(today + spec.delay_days, (today, *spec));
        }
    }
}
