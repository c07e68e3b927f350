//! How people come to be confirmed.

use super::Authority;
use super::laboratory::Evidence;
use super::records::{Case, Patient};
use crate::engines::log::FoundBy;
use crate::engines::person_map::StoredDay;
use crate::memory;

impl Authority<'_, '_> {
    /// Whether any test was ever taken in a morning, so that its result may come in one.
    pub fn has_worked_mornings(&self) -> bool {
        self.records.laboratory.has_worked_mornings()
    }

    /// Starts a morning or an evening with the results that are due.
    pub fn receive_results(&mut self) {
        let positives =
            self.records.laboratory.awaited(self.is_morning).positives.take(self.world.today);
        self.for_each(
            &positives,
            (|evidence: &Evidence| evidence.person, None),
            |authority, &evidence| authority.confirm(evidence),
        );
    }

    /// Those whose symptoms start today.
    pub fn new_patients(&self) -> impl ExactSizeIterator<Item = Patient> {
        let epidemic = &self.world.epidemic;
        let patient = |&person| Patient { person, infection: epidemic.infection_number(person) };
        epidemic.onsets_today.iter().map(patient)
    }

    /// Whether they still have those symptoms.
    pub fn is_still_ill(&self, patient: Patient) -> bool {
        let episode = self.world.epidemic.episode(patient.person);
        episode.number == patient.infection && episode.last_infectious.get() >= self.today()
    }

    /// Confirms someone on their symptoms alone.
    pub fn accept_report(&mut self, Patient { person, infection }: Patient) {
        if self.world.is_alive(person) {
            self.confirm(Evidence { person, found_by: FoundBy::SelfReport, infection });
        }
    }

    /// So far, in the order of their confirmation.
    pub fn cases_today(&self) -> &[Case] {
        &self.records.cases_today
    }

    pub(super) fn confirm(&mut self, Evidence { person, found_by, infection }: Evidence) {
        let (today, records) = (self.world.today, &mut *self.records);
        let record = records.register.entry(person);
        if record.isolated_through.get() > today {
            return;
        }
        let was_confined = self.world.is_confined(person);
        let case = Case { person, found_by, was_confined, confirmation: record.confirmations };
        let key = case.key(records.isolation_key);
        let last_day = self.rules.isolation.last_day(today, key);
        record.isolated_through = StoredDay::new(last_day);
        record.confirmations = record.confirmations.wrapping_add(1);
        if self.world.ledger.is_kept() && infection > record.confirmed_infection {
            let episode = self.world.epidemic.episode(person);
            if episode.number == infection {
                records.found_until.add(episode.last_infectious.get());
            }
        }
        record.confirmed_infection = record.confirmed_infection.max(infection);
        records.known_cases.add(today + 1, last_day);
        memory::push(&mut records.cases_today, case);
        records.false_positives += u64::from(infection == 0);
        self.world.note_found(person, infection, found_by);
        self.isolate(person, last_day, key);
    }
}
