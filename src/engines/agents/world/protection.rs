//! What vaccines and treatments together do for a person today.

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

    /// What vaccines and treatments leave of the person's chance of being infected by a contact.
    #[inline]
    pub(super) fn susceptibility_left(&self, person: Person) -> f64 {
        self.vaccines.susceptibility_left(person, self.today) * self.left_by_treatments(person)
    }

    /// The same without `vaccination`.
    #[inline]
    pub(super) fn left_by_treatments(&self, person: Person) -> f64 {
        let treated = |given: &Treatments| {
            given.chance_left(person, self.today, |one| one.against_infection.get())
        };
        self.treatments.as_deref().map_or(1.0, treated)
    }

    /// The same of their chance of infecting one.
    #[inline]
    pub(super) fn spread_left(&self, person: Person) -> f64 {
        let treated = |given: &Treatments| {
            given.chance_left(person, self.today, |one| one.against_spread.get())
        };
        self.treatments.as_deref().map_or(1.0, treated)
    }
}
