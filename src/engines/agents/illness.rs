//! The course of one infection, drawn from its key alone: the same illness whenever it strikes.

use crate::random::{DayTable, Key};
use crate::scenario::{Day, Disease, Onset};

pub struct Illnesses {
    latent: DayTable,
    infectious: DayTable,
    asymptomatic_infectious: DayTable,
    asymptomatic_infectiousness: f64,
    symptomatic: f64,
    onset: Onset<DayTable>,
    fatality: f64,
    immunity: Option<DayTable>,
}

/// Days are counted from the day of infection.
#[derive(Debug, Clone, Copy)]
pub struct Illness {
    pub latent_days: Day,
    pub last_infectious: Day,
    pub onset: Option<Day>,
    pub infectiousness: f32,
    pub ending: Ending,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    ImmuneForLife,
    ImmuneFor(Day),
    Death,
}

impl Illnesses {
    pub fn new(disease: &Disease) -> Self {
        Self {
            latent: DayTable::new(disease.latent_days),
            infectious: DayTable::at_least(1, disease.infectious_days),
            asymptomatic_infectious: DayTable::at_least(
                1,
                disease.asymptomatic_infectious_days.unwrap_or(disease.infectious_days),
            ),
            asymptomatic_infectiousness: disease.asymptomatic_infectiousness,
            symptomatic: disease.symptomatic.get(),
            onset: match disease.onset {
                Onset::EvenHazard => Onset::EvenHazard,
                Onset::AfterFirstInfectiousDay(days) => {
                    Onset::AfterFirstInfectiousDay(DayTable::new(days))
                }
                Onset::AfterInfection(days) => Onset::AfterInfection(DayTable::new(days)),
            },
            fatality: disease.fatality.get(),
            immunity: disease.immunity_days.map(DayTable::new),
        }
    }

    /// Mean whole infectious days, each weighted by its infectiousness.
    pub fn mean_effective_days(&self) -> f64 {
        let asymptomatic = self.asymptomatic_infectious.mean() * self.asymptomatic_infectiousness;
        self.symptomatic * self.infectious.mean() + (1.0 - self.symptomatic) * asymptomatic
    }

    /// The most by which anyone multiplies the chance of transmission.
    pub fn greatest_infectiousness(&self) -> f64 {
        let kinds = [
            (self.symptomatic > 0.0, 1.0),
            (self.symptomatic < 1.0, self.asymptomatic_infectiousness),
        ];
        kinds
            .iter()
            .filter(|(occurs, _)| *occurs)
            .fold(0.0, |greatest, (_, factor)| factor.max(greatest))
    }

    pub fn immunity(&self) -> Option<&DayTable> {
        self.immunity.as_ref()
    }

    #[inline]
    pub fn draw(&self, key: Key) -> Illness {
        // Each trait has its own part of the key, so changing one leaves the others as they were.
        let [latent, infectious, symptoms, onset, death, immunity] =
            [0, 1, 2, 3, 4, 5].map(|part| move || key.with(part));
        let has_symptoms = self.symptomatic > 0.0 && symptoms().happens(self.symptomatic);
        let latent_days = self.latent.draw(latent());
        let days = if has_symptoms { &self.infectious } else { &self.asymptomatic_infectious }
            .draw(infectious());
        Illness {
            latent_days,
            last_infectious: latent_days + days,
            onset: has_symptoms.then(|| self.draw_onset(onset(), latent_days, days)),
            infectiousness: if has_symptoms {
                1.0
            } else {
                self.asymptomatic_infectiousness as f32
            },
            ending: if self.fatality > 0.0 && death().happens(self.fatality) {
                Ending::Death
            } else {
                self.immunity
                    .as_ref()
                    .map_or(Ending::ImmuneForLife, |days| Ending::ImmuneFor(days.draw(immunity())))
            },
        }
    }

    fn draw_onset(&self, key: Key, latent_days: Day, infectious_days: Day) -> Day {
        let first = latent_days + 1;
        match &self.onset {
            Onset::AfterFirstInfectiousDay(days) => {
                first + days.draw_between(key, 0, infectious_days - 1)
            }
            Onset::AfterInfection(days) => {
                days.draw_between(key, first, latent_days + infectious_days)
            }
            Onset::EvenHazard => {
                // A constant hazard, given that symptoms do come: the share of the period that passes first.
                let share =
                    libm::log1p(-key.unit() * self.symptomatic) / libm::log1p(-self.symptomatic);
                first + ((share * f64::from(infectious_days)) as Day).min(infectious_days - 1)
            }
        }
    }
}
