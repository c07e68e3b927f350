//! People with symptoms come forward.

use crate::engines::agents::authority::{Authority, Patient};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::luck::Luck;
use crate::engines::log::FoundBy;
use crate::random::DayTable;
use crate::scenario::{self, Day};

pub struct Rules {
    spec: scenario::SelfReport,
    delay: DayTable,
}

impl Rules {
    pub fn new(spec: scenario::SelfReport) -> Self {
        Self { spec, delay: DayTable::new(spec.delay_days) }
    }
}

#[derive(Clone)]
pub struct SelfReport {
    coming: Calendar<Patient>,
}

impl SelfReport {
    pub fn new(horizon: Day) -> Self {
        Self { coming: Calendar::new(horizon) }
    }

    pub fn is_at_rest(&self, today: Day) -> bool {
        self.coming.is_empty_after(today)
    }

    /// Those who come while the measure is off are turned away.
    pub fn act(&mut self, luck: Luck, rules: Option<&Rules>, authority: &mut Authority) {
        let today = authority.today();
        let (patients, mut queue) = (authority.new_patients(), self.coming.take(today));
        let rules = rules.filter(|_| !patients.is_empty() || !queue.is_empty());
        let Some(Rules { spec, delay }) = rules else { return };
        let key = || luck.current.named("self report");
        if !patients.is_empty() {
            let (willing_key, delay_key) = (key().named("willing"), key().named("delay"));
            let is_willing = |patient: &Patient| patient.key(willing_key).happens(spec.share.get());
            for patient in patients.into_iter().filter(is_willing) {
                match delay.draw(patient.key(delay_key)) {
                    0 => queue.push(patient),
                    days => self.coming.add(today + days, patient),
                }
            }
        }
        if spec.needs_test && authority.may_run_short(queue.len()) {
            // The order of infection must not decide who gets a test.
            let queue_key = key().named("queue");
            queue.sort_by_cached_key(|patient| patient.key(queue_key));
        }
        authority.for_each(
            &queue,
            |patient| patient.person,
            |authority, &patient| {
                if spec.needs_test {
                    authority.test(patient.person, spec.test, FoundBy::SelfReport);
                } else {
                    authority.accept_report(patient);
                }
            },
        );
    }
}
