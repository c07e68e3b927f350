//! An illness starts, or a treatment changes it, in every record that follows it.

use super::World;
use super::course::Sickness;
use super::illness::Fate;
use super::reproduction::Generation;
use super::timing::Trait;
use crate::engines::log::{Cause, Infection};
use crate::memory;
use crate::scenario::{Day, Landmark, Person, Treatment};

impl<'a> World<'a> {
    /// The illness that the person would catch today, or that they caught so as to be infectious tomorrow.
    /// It is still to be `eased`.
    #[inline(always)]
    pub(super) fn untreated_sickness(
        &self,
        person: Person,
        strain: u8,
        is_advanced: bool,
        generation: Generation,
    ) -> Sickness {
        let (key, severity) = (self.epidemic.next_illness_key(person), self.severity_left(person));
        let fate = Fate {
            key,
            severity,
            eased_by: 0,
            strain,
            is_again: self.is_changed_by_the_past(person),
        };
        let mut sickness = Sickness {
            fate,
            illness: self.model.illnesses.draw(fate, self.roster.group_of(person)),
            infected_on: self.today,
            generation,
        };
        if is_advanced {
            sickness.infected_on -= sickness.illness.latent_days;
        }
        sickness
    }

    /// With what the person's treatments, as they stand, make of it.
    #[inline(never)]
    pub(super) fn eased(&self, person: Person, sickness: Sickness) -> Sickness {
        let days = (sickness.infected_on, sickness.infected_on + sickness.illness.latent_days + 1);
        let easing =
            self.treatments.as_ref().map_or(0, |treatments| treatments.easing(person, days));
        let fate = Fate { eased_by: sickness.fate.eased_by | easing, ..sickness.fate };
        if fate.eased_by == sickness.fate.eased_by {
            return sickness;
        }
        Sickness {
            fate,
            illness: self.model.illnesses.draw(fate, self.roster.group_of(person)),
            ..sickness
        }
    }

    /// For someone who has been claimed. Whatever reads episodes here must be known to `enter_on_two_cores`,
    /// which takes them away meanwhile.
    #[inline(always)]
    pub(super) fn infect(&mut self, person: Person, sickness: &Sickness, cause: Cause) {
        self.epidemic.infect(person, self.today, sickness);
        self.tally(person, sickness, 1);
        let strain = sickness.fate.strain;
        if let Some(tally) = self.by_strain.get_mut(usize::from(strain)) {
            tally.note_infection(self.today);
        }
        if let Some(log) = &mut self.log {
            memory::claim_growth(&log.rows);
            log.rows.insert((person, self.epidemic.episode(person).number), log.infections.len());
            let row = Infection { day: self.today, person, cause, strain, found: None };
            memory::push(&mut log.infections, row);
        }
    }

    /// `sign` is -1 to take it back.
    #[inline(always)]
    fn tally(&mut self, person: Person, sickness: &Sickness, sign: i8) {
        if self.ledger.is_kept() {
            self.enter_illness(person, sickness, sign.into());
        }
        self.by_group.note_infection(person, sickness.infected_on, &sickness.illness, sign.into());
        if let Some(tally) = self.by_strain.get_mut(usize::from(sickness.fate.strain)) {
            tally.note_illness(self.today, sickness, sign);
        }
    }

    /// An import or a leak can infect someone who is confined already.
    pub(super) fn note_if_confined(&mut self, person: Person) {
        if let Some(unserved) =
            self.confinements.note_infection(person, self.today, self.epidemic.episode(person))
        {
            self.by_group.note_confinement(person, unserved, -1);
        }
    }

    pub fn treatment(&self, index: usize) -> &'a Treatment {
        &self.model.settings.treatments[index]
    }

    /// Offers a treatment this evening. If it is taken, gives the last day that it protects.
    pub fn treat(&mut self, person: Person, treatment: usize) -> Option<Day> {
        let (today, spec) = (self.today, self.treatment(treatment));
        let treatments = self.treatments.as_mut()?;
        let (_, last) = treatments
            .offer(treatment, person, today)
            .then(|| treatments.cover(treatment, person))??;
        let Some(course) =
            self.epidemic.course(person).filter(|course| course.is_latent_after(today))
        else {
            return Some(last);
        };
        let (fate, infected_on) = (course.fate, course.day_of(Landmark::Infection));
        let illness = self.model.illnesses.draw(fate, self.roster.group_of(person));
        let old = Sickness { fate, illness, infected_on, generation: course.generation };
        let key = Trait::IsAborted.of(fate.key).named(&spec.name);
        if spec.is_in_time(today - infected_on) && key.happens(spec.aborts.get()) {
            treatments.aborted += 1;
            let illness = self.model.illnesses.aborted(fate.key, today - infected_on);
            self.replace(person, &old, &Sickness { illness, ..old });
        } else if let eased = self.eased(person, old)
            && eased.fate.eased_by != fate.eased_by
        {
            self.replace(person, &old, &eased);
        }
        Some(last)
    }

    fn replace(&mut self, person: Person, old: &Sickness, new: &Sickness) {
        // Confinement is counted by the state of the confined, and cut at their death.
        let ordered = self.confinements.ordered_through(person);
        self.release(person, self.today);
        self.epidemic.replace(person, self.today, old, new);
        self.tally(person, old, -1);
        self.tally(person, new, 1);
        self.confine(person, ordered);
    }
}
