//! Watching a contact for symptoms, and treating them.

use super::Authority;
use super::laboratory::Evidence;
use crate::engines::agents::world::Contact;
use crate::engines::log::FoundBy;
use crate::engines::person_map::StoredDay;
use crate::random::Key;
use crate::scenario::{Landmark, Person};

impl Authority<'_, '_> {
    /// If they obey, for as long as an order into quarantine with this key would last.
    pub fn watch(&mut self, contact: Contact, key: Key) {
        let (rules, person, today) = (&self.rules.quarantine, contact.person, self.today());
        if !self.obeys(person, &rules.order, None, key) {
            return;
        }
        let arranged = self.records.arrangements.entry(person);
        arranged.watched_through =
            arranged.watched_through.max(StoredDay::new(rules.last_day(contact, today, key)));
        self.make_appointment(contact);
        let course = self.world.epidemic.course(person).unwrap_or_default();
        let last = self.world.epidemic.episode(person).last_infectious.get();
        if course.has_symptoms && (course.day_of(Landmark::Onset)..=last).contains(&today) {
            self.notice_symptoms(person);
        }
    }

    /// Confirms those who are watched, and whose symptoms start today.
    #[inline]
    pub fn check_on_the_watched(&mut self) {
        for index in 0..self.world.epidemic.onsets_today.len() {
            let person = self.world.epidemic.onsets_today[index];
            if self.records.arrangements.get(person).watched_through.get() >= self.today() {
                self.notice_symptoms(person);
            }
        }
    }

    fn notice_symptoms(&mut self, person: Person) {
        let infection = self.world.epidemic.episode(person).number;
        if self.records.register.get(person).confirmed_infection < infection {
            self.confirm(Evidence { person, found_by: FoundBy::Monitoring, infection });
        }
    }

    /// Offers one of the scenario's treatments, and says whether it is taken.
    pub fn treat(&mut self, contact: Contact, treatment: usize) -> bool {
        let (person, today) = (contact.person, self.today());
        let before = self.world.epidemic.episode(person);
        let Some(protected_through) = self.world.treat(person, treatment) else { return false };
        let was_found = before.number > 0
            && self.records.register.get(person).confirmed_infection == before.number;
        if self.world.ledger.is_kept() && was_found && before.last_infectious.get() > today {
            self.records.found_until.remove(before.last_infectious.get());
            self.records.found_until.add(self.world.epidemic.episode(person).last_infectious.get());
        }
        let spec = self.world.treatment(treatment);
        if spec.ends_quarantine && spec.is_in_time(today - contact.first_met()) {
            let arranged = self.records.arrangements.entry(person);
            arranged.excused_through =
                arranged.excused_through.max(StoredDay::new(protected_through));
            let held_through = arranged.held_through.get();
            self.world.release(person, today);
            self.world.confine(person, held_through);
            self.records.notices.freed.push(person);
        }
        true
    }
}
