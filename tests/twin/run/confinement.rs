//! Confirmation, isolation, and what all orders share.

use super::{Day, day::Run, scenario::policy::Order, tracing::Case};

impl Run<'_> {
    /// With no `infection`, it is a false positive.
    pub fn confirm(&mut self, person: usize, infection: Option<usize>, is_by_action: bool) {
        if self.people[person].isolated_until > self.today {
            return;
        }
        self.tally.confirmed += 1;
        self.people[person].is_known_recovered = true;
        match infection {
            Some(infection) => self.infections[infection].confirmed = true,
            None => self.tally.false_positives += 1,
        }
        // A result may arrive after a death, and the dead are not confined.
        let was_confined =
            self.people[person].is_alive(self.today) && self.people[person].is_confined(self.today);
        self.tracers.add(Case::new(person, self.today, was_confined, is_by_action));

        let policy = &self.settings.clone().policy;
        let last_day = self.today + policy.isolation.days.draw(&mut self.dice);
        self.people[person].isolated_until = last_day;
        if !self.obeys(person, &policy.isolation, None) {
            return;
        }
        if self.is_morning {
            self.people[person].confined_until = self.people[person].confined_until.max(self.today);
        }
        if policy.isolation.restart || !was_confined {
            self.confine(person, last_day);
        }
        if let Some(infection) = self.latest_infection(person).filter(|_| policy.until_recovered) {
            let recovery = infection.last_infectious;
            self.people[person].held_until = self.people[person].held_until.max(recovery);
            self.confine(person, recovery);
        }
    }

    /// The app and the board may have their own `adherence`.
    pub fn obeys(&mut self, person: usize, order: &Order, adherence: Option<f64>) -> bool {
        let chance = adherence.unwrap_or(order.adherence) * self.group_of(person).adherence;
        self.people[person].order_draw >= order.refusers && self.dice.chance(chance)
    }

    /// From tomorrow. It never shortens a confinement.
    pub fn confine(&mut self, person: usize, last_day: Day) {
        if last_day > self.today.max(self.people[person].confined_until) {
            self.people[person].confined_until = last_day;
        }
    }
}
