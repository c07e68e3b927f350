//! Contacts are tested so as to leave quarantine early, or every day so as to avoid it.

use rustc_hash::FxHashMap;

use crate::engines::agents::authority::{Authority, Referral};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::world::World;
use crate::engines::log::FoundBy;
use crate::scenario::{Day, Person, QuarantineTests};

/// Confinement is ordered only as far as is certain and then lengthened, so that a release never
/// cuts short some other order.
pub struct FollowUps {
    /// One for each person, however many orders they have had, with the day of their next test.
    courses: FxHashMap<Person, (Referral, Day)>,
    due: Calendar<Person>,
}

impl FollowUps {
    pub fn new(horizon: Day) -> Self {
        Self { courses: FxHashMap::default(), due: Calendar::new(horizon) }
    }

    /// Takes on this evening's referrals. Daily tests start at once.
    pub fn enrol(&mut self, authority: &mut Authority, world: &mut World) {
        for mut referral in std::mem::take(&mut authority.referrals) {
            if let Some((earlier, _)) = self.courses.get(&referral.person) {
                if !authority.programme.quarantine.restart {
                    continue;
                }
                referral.last_day = referral.last_day.max(earlier.last_day);
            }
            match referral.tests {
                QuarantineTests::ReleaseOn(day) => self.book(referral, world.today + day),
                QuarantineTests::Daily => self.see(referral, authority, world),
            }
        }
    }

    pub fn test_those_due(&mut self, authority: &mut Authority, world: &mut World) {
        for person in self.due.take(world.today) {
            if let Some(&(referral, _)) =
                self.courses.get(&person).filter(|(_, next)| *next == world.today)
            {
                self.see(referral, authority, world);
            }
        }
    }

    fn book(&mut self, referral: Referral, day: Day) {
        self.courses.insert(referral.person, (referral, day));
        self.due.add(day, referral.person);
    }

    fn see(&mut self, referral: Referral, authority: &mut Authority, world: &mut World) {
        let (Referral { person, last_day, tests, test }, today) = (referral, world.today);
        self.courses.remove(&person);
        if today >= last_day {
            return;
        }
        let result = authority
            .test(world, person, test, FoundBy::Quarantine)
            .or_else(|| authority.result_of_today(world, person));
        match (tests, result) {
            (QuarantineTests::ReleaseOn(_), Some(result)) => {
                return world.confine(
                    person,
                    if result.is_positive { last_day } else { last_day.min(result.day) },
                );
            }
            (QuarantineTests::Daily, _) if !authority.may_test(world, person) => {}
            // No test could be had tonight, so they stay in tomorrow.
            _ => world.confine(person, today + 1),
        }
        self.book(referral, today + 1);
    }
}
