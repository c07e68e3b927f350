//! What the authority can order: isolation, quarantine, closures and vaccines.

use super::Authority;
use super::records::Referral;
use super::rules::OrderRules;
use super::test_record::TestResult;
use crate::engines::agents::world::Place;
use crate::random::Key;
use crate::scenario::{Day, Person, QuarantineTests, Vaccine};

/// `key` is always that of the one order.
impl Authority<'_, '_> {
    pub(super) fn isolate(&mut self, person: Person, last_day: Day, key: Key) {
        if !self.obeys(person, self.rules.isolation.adherence, key) {
            return;
        }
        if self.can_lengthen(&self.rules.isolation, person) {
            self.world.confine(person, last_day);
        }
        if self.rules.until_recovered {
            self.world.confine(person, self.world.epidemic.episode(person).last_infectious.get());
        }
    }

    /// Orders a contact into quarantine, and says whether they obey. `adherence` replaces the usual.
    #[inline]
    pub fn quarantine(&mut self, person: Person, adherence: Option<f64>, key: Key) -> bool {
        let rules = &self.rules.quarantine;
        let obeys = self.obeys(person, adherence.unwrap_or(rules.adherence), key);
        if obeys && self.can_lengthen(rules, person) {
            self.start_quarantine(person, rules.last_day(self.today(), key));
        }
        obeys
    }

    #[inline]
    fn start_quarantine(&mut self, person: Person, last_day: Day) {
        let Some((tests, test)) = self.rules.quarantine_tests else {
            return self.world.confine(person, last_day);
        };
        let due = match tests {
            QuarantineTests::ReleaseOn(day) => last_day.min(self.today() + day),
            QuarantineTests::Daily => self.today(),
        };
        self.world.confine(person, due);
        self.records.referrals.push(Referral { person, due, last_day, tests, test });
    }

    /// The contacts who have agreed to a course of tests since this was last asked.
    pub fn take_referrals(&mut self) -> Vec<Referral> {
        std::mem::take(&mut self.records.referrals)
    }

    /// For someone who has obeyed an order already.
    pub fn keep_in_tomorrow(&mut self, person: Person) {
        self.world.confine(person, self.today() + 1);
    }

    /// The same until the result comes, and through `last_day` if it is positive.
    pub fn keep_in_until_negative(&mut self, person: Person, result: TestResult, last_day: Day) {
        self.world.confine(person, result.negative_on.map_or(last_day, |day| day.min(last_day)));
    }

    /// From tomorrow, for this many days.
    pub fn shut(&mut self, place: Place, days: Day) {
        let today = self.today();
        self.world.closures.shut(place, today + 1..=today + days);
    }

    /// It applies to everyone who has had a dose, or will.
    pub fn describe_vaccine(&mut self, vaccine: Vaccine) {
        self.world.vaccines.describe(vaccine);
    }

    /// How many of the group's first `willing` are alive and have had no dose.
    pub fn awaiting_vaccine(&mut self, group: usize, willing: u32) -> u32 {
        self.world.vaccines.waiting(group, willing)
    }

    pub fn vaccinate(&mut self, group: usize, doses: u32) {
        self.world.vaccines.give(group, doses, self.world.today);
    }

    #[inline]
    fn obeys(&self, person: Person, adherence: f64, key: Key) -> bool {
        let chance = adherence * self.world.adherence_of(person);
        chance == 1.0 || key.with(1).happens(chance)
    }

    /// Whether an obeyed order can add to the person's confinement.
    #[inline]
    fn can_lengthen(&self, rules: &OrderRules, person: Person) -> bool {
        rules.restart || !self.is_confined(person)
    }
}
