//! People with symptoms come forward.

use crate::engines::agents::authority::{Authority, Patient};
use crate::engines::agents::calendar::{Calendar, Horizon};
use crate::engines::agents::luck::Luck;
use crate::engines::log::FoundBy;
use crate::random::DayTable;
use crate::scenario::{self, Day};

pub struct Rules {
    spec: scenario::SelfReport,
    delay: DayTable,
}

impl Rules {
    pub fn new(spec: &scenario::SelfReport) -> Self {
        Self { spec: spec.clone(), delay: DayTable::new(&spec.delay_days) }
    }
}

#[derive(Clone)]
pub struct SelfReport {
    coming: Calendar<Patient>,
}

impl SelfReport {
    pub fn new(horizon: Horizon) -> Self {
        Self { coming: Calendar::new(horizon) }
    }

    pub fn is_at_rest(&self, today: Day) -> bool {
        self.coming.is_empty_after(today)
    }

    /// It acts at one time of day. Those who come while the measure is off are turned away.
    pub fn act(&mut self, luck: Luck, rules: Option<&Rules>, authority: &mut Authority) {
        if authority.is_morning() != rules.is_some_and(|rules| rules.spec.before_contacts) {
            return;
        }
        let today = authority.today();
        let (has_onsets, mut queue) = (authority.new_patients().len() > 0, self.coming.take(today));
        let rules = rules.filter(|_| has_onsets || !queue.is_empty());
        let Some(Rules { spec, delay }) = rules else { return };
        let key = || luck.current.named("self report");
        if has_onsets {
            let (willing_key, delay_key) = (key().named("willing"), key().named("delay"));
            let is_willing = |patient: &Patient| patient.key(willing_key).happens(spec.share.get());
            for patient in authority.new_patients().filter(is_willing) {
                match delay.draw(patient.key(delay_key)) {
                    0 => queue.push(patient),
                    days => self.coming.add(today + days, patient),
                }
            }
        }
        if spec.daily_chance.get() < 1.0 {
            let notice_key = key().named("notices");
            let delays = |patient: &mut Patient| {
                !patient.key(notice_key).with(today).happens(spec.daily_chance.get())
            };
            queue.retain(|&patient| authority.is_still_ill(patient));
            queue.extract_if(.., delays).for_each(|patient| self.coming.add(today + 1, patient));
        }
        if spec.needs_test && authority.may_run_short(queue.len()) {
            // The order of infection must not decide who gets a test.
            let queue_key = key().named("queue");
            queue.sort_by_cached_key(|patient| patient.key(queue_key));
        }
        authority.note_reports(queue.iter().map(|patient| patient.person));
        authority.for_each(
            &queue,
            (|patient: &Patient| patient.person, spec.needs_test.then_some(spec.test)),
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
