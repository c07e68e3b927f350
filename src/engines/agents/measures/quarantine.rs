//! Contacts are tested so as to leave quarantine early, or every day so as to avoid it.

use rustc_hash::FxHashMap;

use crate::engines::agents::authority::{Authority, Referral};
use crate::engines::agents::calendar::Calendar;
use crate::engines::log::FoundBy;
use crate::scenario::{Day, Person, Quarantine, QuarantineTests};

/// Confinement is ordered only as far as is certain and then lengthened, so that a release never
/// cuts short some other order.
#[derive(Clone)]
pub struct Courses {
    /// One for each person, however many orders they have had, with the day of their next test.
    courses: FxHashMap<Person, (Referral, Day)>,
    due: Calendar<Person>,
}

impl Courses {
    pub fn new(horizon: Day) -> Self {
        Self { courses: FxHashMap::default(), due: Calendar::new(horizon) }
    }

    /// Takes on this evening's referrals. Daily tests start at once.
    pub fn enrol(&mut self, spec: &Quarantine, authority: &mut Authority) {
        for mut referral in authority.take_referrals() {
            if let Some((earlier, _)) = self.courses.get(&referral.person) {
                if !spec.order.restart {
                    continue;
                }
                referral.last_day = referral.last_day.max(earlier.last_day);
            }
            match referral.tests {
                QuarantineTests::ReleaseOn(day) => self.book(referral, authority.today() + day),
                QuarantineTests::Daily => self.see(referral, authority),
            }
        }
    }

    pub fn test_those_due(&mut self, authority: &mut Authority) {
        for person in self.due.take(authority.today()) {
            if let Some(&(referral, _)) =
                self.courses.get(&person).filter(|(_, next)| *next == authority.today())
            {
                self.see(referral, authority);
            }
        }
    }

    fn book(&mut self, referral: Referral, day: Day) {
        self.courses.insert(referral.person, (referral, day));
        self.due.add(day, referral.person);
    }

    fn see(&mut self, referral: Referral, authority: &mut Authority) {
        let (Referral { person, last_day, tests, test }, today) = (referral, authority.today());
        self.courses.remove(&person);
        if today >= last_day {
            return;
        }
        let result = authority
            .test(person, test, FoundBy::Quarantine)
            .or_else(|| authority.result_of_today(person));
        match (tests, result) {
            (QuarantineTests::ReleaseOn(_), Some(result)) => {
                return authority.keep_in_until_negative(person, result, last_day);
            }
            (QuarantineTests::Daily, _) if !authority.may_test(person) => {}
            // No test could be had tonight, so they stay in tomorrow.
            _ => authority.keep_in_tomorrow(person),
        }
        self.book(referral, today + 1);
    }
}
