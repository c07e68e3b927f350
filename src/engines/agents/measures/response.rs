//! After enough cases, something is done to everyone in the setting.

use super::action;
use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::calendar::{Calendar, DailyTally, Horizon};
use crate::engines::agents::luck::Luck;
use crate::engines::agents::world::Contact;
use crate::recycled::recycled;
use crate::scenario::{self, Day};

#[derive(Clone)]
pub struct Response {
    /// Those found in other ways, and those found by an action.
    cases: [DailyTally; 2],
    /// When it was last asked.
    in_force: Option<scenario::Response>,
    last_decided: Day,
    /// Each with the day of its decision.
    decided: Calendar<(Day, scenario::Response)>,
}

recycled!((Day, scenario::Response));

impl Response {
    pub fn new(horizon: Horizon) -> Self {
        Self {
            cases: Default::default(),
            in_force: None,
            last_decided: 0,
            decided: Calendar::new(horizon),
        }
    }

    pub fn is_at_rest(&self, today: Day) -> bool {
        self.decided.is_empty_after(today)
    }

    /// One that has been decided goes ahead even if the measure is off by then.
    pub fn act(
        &mut self,
        luck: Luck,
        spec: Option<&scenario::Response>,
        cases: &[Case],
        authority: &mut Authority,
    ) {
        let today = authority.today();
        self.decide(spec, cases, today);
        for (decided_on, spec) in self.decided.take(today).drain(..) {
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

    fn decide(&mut self, spec: Option<&scenario::Response>, cases: &[Case], today: Day) {
        let is_fresh = std::mem::replace(&mut self.in_force, spec.copied()).as_ref() != spec;
        for case in cases {
            self.cases[usize::from(case.found_by.is_an_action())].add(today);
        }
        let Some(spec) = spec.filter(|_| self.last_decided < today) else { return };
        let has_news = cases.iter().any(|case| spec.recursive || !case.found_by.is_an_action());
        let counted = self.cases.iter().take(1 + usize::from(spec.recursive));
        let in_window = counted.map(|cases| cases.after((today - spec.window_days).max(0)));
        if (is_fresh || has_news) && in_window.sum::<u32>() >= spec.cases {
            self.last_decided = today;
            self.decided.add(today + spec.delay_days, (today, *spec));
        }
    }
}
