//! What vaccines, treatments and past infections together do for a person today.

use super::World;
use super::treatments::Treatments;
use crate::scenario::Person;

impl World<'_> {
    /// From the start, by `vaccination`, or by a lasting treatment before today.
    pub fn is_vaccinated(&self, person: Person) -> bool {
        self.vaccines.has_had_dose(person)
            || self.treatments.as_ref().is_some_and(|given| given.is_vaccinated(person, self.today))
    }

    pub(super) fn anyone_is_protected(&self) -> bool {
        self.vaccines.are_in_use() || self.treatments.is_some()
    }

    /// The share of a vaccine's protection against infection that holds against this strain.
    #[inline]
    fn vaccines_hold(&self, strain: u8) -> f64 {
        let other = usize::from(strain).checked_sub(1);
        other.map_or(1.0, |other| 1.0 - self.model.settings.strains[other].vaccine_escape.get())
    }

    /// What vaccines and treatments leave of the person's chance of being infected by a contact.
    #[inline]
    pub(super) fn susceptibility_left(&self, person: Person, strain: u8) -> f64 {
        let by_vaccine =
            self.vaccines.protection(person, self.today, |one| one.against_infection.get());
        (1.0 - by_vaccine * self.vaccines_hold(strain)) * self.left_by_treatments(person, strain)
    }

    /// The same without `vaccination`.
    #[inline]
    pub(super) fn left_by_treatments(&self, person: Person, strain: u8) -> f64 {
        let treated = |given: &Treatments| {
            let holds = self.vaccines_hold(strain);
            given.chance_left(person, self.today, |one, is_a_vaccine| {
                one.against_infection.get() * if is_a_vaccine { holds } else { 1.0 }
            })
        };
        self.treatments.as_deref().map_or(1.0, treated)
    }

    /// The same of their chance of infecting one.
    #[inline]
    pub(super) fn spread_left(&self, person: Person) -> f64 {
        let treated = |given: &Treatments| {
            given.chance_left(person, self.today, |one, _| one.against_spread.get())
        };
        self.treatments.as_deref().map_or(1.0, treated)
    }

    /// What vaccines leave of their chances of admission and death, if infected today.
    #[inline(always)]
    pub(super) fn severity_left(&self, person: Person) -> f64 {
        1.0 - self.vaccines.protection(person, self.today, |one| one.against_severity.get())
    }

    #[inline(always)]
    pub(super) fn is_changed_by_the_past(&self, person: Person) -> bool {
        self.model.settings.disease.reinfection_severity.is_some()
            && (self.epidemic.episode(person).number > 0 || self.epidemic.started_immune(person))
    }
}
