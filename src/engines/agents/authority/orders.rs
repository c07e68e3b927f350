//! What the authority can order: isolation, closures and vaccines.

use super::Authority;
use super::rules::OrderRules;
use crate::engines::agents::world::Place;
use crate::random::Key;
use crate::scenario::{Day, Person, Round};

/// Each person has one lasting draw for each of these.
#[derive(Clone, Copy)]
pub(super) enum Refusal {
    Orders,
    Tests,
}

/// `key` is always that of the one order.
impl Authority<'_, '_> {
    pub(super) fn isolate(&mut self, person: Person, last_day: Day, key: Key) {
        let rules = &self.rules.isolation;
        if !self.obeys(person, rules, None, key) {
            return;
        }
        let mut last = if self.can_lengthen(rules, person) { last_day } else { 0 };
        if self.rules.until_recovered {
            let recovery = self.world.epidemic.episode(person).last_infectious;
            last = last.max(recovery.get());
            if self.rules.treatments_free {
                let arranged = self.records.arrangements.entry(person);
                arranged.held_through = arranged.held_through.max(recovery);
            }
        }
        if self.is_morning {
            self.world.confine_at_once(person, last);
        } else {
            self.world.confine(person, last);
        }
    }

    /// For someone who obeys, whatever the rules of quarantine.
    pub fn keep_in_for(&mut self, person: Person, days: Day) {
        self.world.confine(person, self.today() + days);
    }

    /// From tomorrow, for this many days.
    pub fn shut(&mut self, place: Place, days: Day) {
        let today = self.today();
        self.world.closures.shut(place, today + 1..=today + days);
    }

    /// It applies to everyone who has had a dose, or will.
    pub fn describe_vaccine(&mut self, round: Round) {
        self.world.vaccines.describe(round);
    }

    /// How many of the group's first `willing` are alive, are due this dose and have not had it.
    pub fn awaiting_vaccine(&mut self, round: Round, group: usize, willing: u32) -> u32 {
        self.world.vaccines.waiting(round, group, willing, self.world.today)
    }

    pub fn vaccinate(&mut self, round: Round, group: usize, doses: u32) {
        self.world.vaccines.give(round, group, doses, self.world.today);
    }

    /// `adherence` replaces the usual.
    #[inline(always)]
    pub(super) fn obeys(
        &self,
        person: Person,
        rules: &OrderRules,
        adherence: Option<f64>,
        key: Key,
    ) -> bool {
        let chance = adherence.unwrap_or(rules.adherence) * self.world.adherence_of(person);
        (chance == 1.0 || key.with(1).happens(chance))
            & !self.refuses(person, Refusal::Orders, rules.refusers)
    }

    #[inline(always)]
    pub(super) fn refuses(&self, person: Person, refusal: Refusal, share: f64) -> bool {
        share > 0.0 && self.records.refusal_key.with(refusal as i64).with(person).happens(share)
    }

    /// Whether an obeyed order can add to the person's confinement.
    #[inline]
    pub(super) fn can_lengthen(&self, rules: &OrderRules, person: Person) -> bool {
        rules.restart || !self.is_confined(person)
    }
}
