//! What is remembered of a person's latest infection, for the scenarios that must look into it again.

use super::illness::{Fate, Illness, Illnesses};
use super::reproduction::Generation;
use super::viral_load::{Curve, LONGEST_SHEDDING};
use crate::engines::person_map::StoredDay;
use crate::random::Key;
use crate::scenario::{Day, Landmark};

#[derive(Clone, Copy)]
pub struct Course {
    pub fate: Fate,
    pub generation: Generation,
    pub has_symptoms: bool,
    pub is_aborted: bool,
    infected_on: StoredDay,
    first_infectious: StoredDay,
    /// Even without symptoms.
    onset: StoredDay,
}

/// For someone never infected.
impl Default for Course {
    fn default() -> Self {
        let day = StoredDay::default();
        Self {
            fate: Fate::untreated(Key::from_seed(0)),
            generation: Generation::LATER,
            has_symptoms: false,
            is_aborted: false,
            infected_on: day,
            first_infectious: day,
            onset: day,
        }
    }
}

/// An illness, with all that places it.
#[derive(Clone, Copy)]
pub struct Sickness {
    pub fate: Fate,
    pub illness: Illness,
    pub infected_on: Day,
    pub generation: Generation,
}

impl Course {
    pub fn of(sickness: &Sickness, illnesses: &Illnesses) -> Self {
        let Sickness { fate, illness, infected_on, generation } = *sickness;
        let days @ (first, last) = (illness.latent_days + 1, illness.last_infectious);
        let would_be = || {
            if first > last {
                first
            } else {
                illnesses.timing(fate.strain).onset(fate.key, days, 1.0)
            }
        };
        Self {
            fate,
            generation,
            has_symptoms: illness.onset.is_some(),
            is_aborted: first > last,
            infected_on: StoredDay::new(infected_on),
            first_infectious: StoredDay::new(infected_on + first),
            onset: StoredDay::new(infected_on + illness.onset.unwrap_or_else(would_be)),
        }
    }

    pub fn day_of(&self, landmark: Landmark) -> Day {
        match landmark {
            Landmark::Infection => self.infected_on.get(),
            Landmark::FirstInfectiousDay => self.first_infectious.get(),
            Landmark::Onset => self.onset.get(),
        }
    }

    /// Whether it has had no infectious day, and still will.
    pub fn is_latent_after(&self, today: Day) -> bool {
        !self.is_aborted && self.first_infectious.get() > today
    }

    fn curve(&self, illnesses: &Illnesses) -> Option<Curve> {
        illnesses.timing(self.fate.strain).curve(self.fate.key, self.has_symptoms)
    }

    /// What multiplies the chance of transmission on an infectious day.
    pub fn infectiousness(&self, illnesses: &Illnesses, today: Day) -> f64 {
        let law = &illnesses.infectiousness;
        match self.curve(illnesses) {
            Some(curve) => curve.infectiousness(today - self.infected_on.get()),
            None => law.on_day(today - self.onset.get() + law.days_before_onset.unwrap_or(0)),
        }
    }

    /// In log10; `None` if there is no virus.
    pub fn load(&self, illnesses: &Illnesses, today: Day, last_infectious: Day) -> Option<f64> {
        let curve =
            (today <= last_infectious + LONGEST_SHEDDING).then(|| self.curve(illnesses))??;
        curve.level(today - self.infected_on.get())
    }
}
