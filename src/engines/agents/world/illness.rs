//! The course of one infection, drawn from its key alone: the same illness whenever it strikes.

use super::infectiousness::Infectiousness;
use crate::contacts::Contagiousness;
use crate::random::{DayTable, Key};
use crate::scenario::{Day, Disease, Group, GroupSet, Onset};

pub struct Illnesses {
    latent: DayTable,
    infectious: DayTable,
    asymptomatic_infectious: DayTable,
    asymptomatic_infectiousness: f64,
    pub infectiousness: Infectiousness,
    onset: Onset<DayTable>,
    /// The delay to admission, and the stay.
    hospital: Option<(DayTable, DayTable)>,
    immunity: Option<DayTable>,
    /// For each group.
    risks: Vec<Risks>,
    /// At least 1. Layers draw infections as if everyone had it, and some are then turned away.
    pub greatest_susceptibility: f64,
}

#[derive(Clone, Copy)]
struct Risks {
    susceptibility: f64,
    symptomatic: f64,
    hospitalised: f64,
    fatality: f64,
}

/// Days are counted from the day of infection.
#[derive(Debug, Clone, Copy)]
pub struct Illness {
    pub latent_days: Day,
    pub last_infectious: Day,
    pub onset: Option<Day>,
    /// What multiplies a contact's chance of infecting the most susceptible.
    pub infectiousness: f32,
    pub ending: Ending,
    /// The first and last day in hospital.
    pub stay: Option<(Day, Day)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    ImmuneForLife,
    ImmuneFor(Day),
    Death,
}

impl Illnesses {
    pub fn new(disease: &Disease, groups: &[Group]) -> Self {
        let usual = Risks {
            susceptibility: 1.0,
            symptomatic: disease.symptomatic.get(),
            hospitalised: disease.hospital.map_or(0.0, |hospital| hospital.share.get()),
            fatality: disease.fatality.get(),
        };
        let own = |group: &Group| Risks {
            susceptibility: group.susceptibility,
            symptomatic: group.symptomatic.map_or(usual.symptomatic, |chance| chance.get()),
            hospitalised: group.hospitalised.map_or(usual.hospitalised, |chance| chance.get()),
            fatality: group.fatality.map_or(usual.fatality, |chance| chance.get()),
        };
        Self {
            latent: DayTable::new(disease.latent_days),
            infectious: DayTable::at_least(1, disease.infectious_days),
            asymptomatic_infectious: DayTable::at_least(
                1,
                disease.asymptomatic.infectious_days.unwrap_or(disease.infectious_days),
            ),
            asymptomatic_infectiousness: disease.asymptomatic.infectiousness,
            infectiousness: Infectiousness::new(disease),
            onset: match disease.onset {
                Onset::EvenHazard => Onset::EvenHazard,
                Onset::AfterFirstInfectiousDay(days) => {
                    Onset::AfterFirstInfectiousDay(DayTable::new(days))
                }
                Onset::AfterInfection(days) => Onset::AfterInfection(DayTable::new(days)),
            },
            hospital: disease.hospital.map(|hospital| {
                (DayTable::new(hospital.delay_days), DayTable::at_least(1, hospital.days))
            }),
            risks: if groups.is_empty() { vec![usual] } else { groups.iter().map(own).collect() },
            greatest_susceptibility: groups
                .iter()
                .map(|group| group.susceptibility)
                .fold(1.0, f64::max),
            immunity: disease.immunity_days.map(DayTable::new),
        }
    }

    /// The most by which the lack of symptoms, and the day of illness, multiply transmission.
    pub fn greatest_factors(&self) -> [f64; 2] {
        let kinds = self.risks.iter().flat_map(|risks| {
            [
                (risks.symptomatic > 0.0, 1.0),
                (risks.symptomatic < 1.0, self.asymptomatic_infectiousness),
            ]
        });
        [
            kinds
                .filter(|(occurs, _)| *occurs)
                .fold(0.0, |greatest, (_, factor)| factor.max(greatest)),
            self.infectiousness.peak(),
        ]
    }

    pub fn susceptibility(&self, group: usize) -> f64 {
        self.risks[group].susceptibility
    }

    /// The greatest among these groups.
    pub fn susceptibility_among(&self, groups: GroupSet) -> f64 {
        let among = (0..self.risks.len()).filter(|&group| groups.contains(group));
        among.map(|group| self.susceptibility(group)).fold(0.0, f64::max)
    }

    /// The infectious period, and what multiplies the chance of transmission.
    #[inline(always)]
    fn course(&self, has_symptoms: bool) -> (&DayTable, f64) {
        if has_symptoms {
            (&self.infectious, 1.0)
        } else {
            (&self.asymptomatic_infectious, self.asymptomatic_infectiousness)
        }
    }

    pub fn can_kill(&self) -> bool {
        self.risks.iter().any(|risks| risks.fatality > 0.0)
    }

    pub fn are_equally_susceptible(&self) -> bool {
        self.risks.iter().all(|risks| risks.susceptibility == self.greatest_susceptibility)
    }

    pub fn immunity(&self) -> Option<&DayTable> {
        self.immunity.as_ref()
    }

    /// `severity` multiplies the chances of admission and death.
    #[inline(always)]
    pub fn draw(&self, key: Key, group: usize, severity: f64) -> Illness {
        // Each trait has its own part of the key, so changing one leaves the others as they were.
        let [latent, infectious, symptoms, onset, gravity, immunity, shedding, stay] =
            [0, 1, 2, 3, 4, 5, 6, 7].map(|part| move || key.with(part));
        let risks = &self.risks[group];
        let has_symptoms = risks.symptomatic > 0.0 && symptoms().happens(risks.symptomatic);
        let (period, factor) = self.course(has_symptoms);
        let (latent_days, days) = (self.latent.draw(latent()), period.draw(infectious()));
        // One draw for both, so that the gravest cases are the ones admitted.
        let is_grave = |risk: f64| risk > 0.0 && gravity().happens(risk * severity);
        Illness {
            latent_days,
            last_infectious: latent_days + days,
            onset: has_symptoms
                .then(|| self.draw_onset(onset(), risks.symptomatic, latent_days, days)),
            infectiousness: (factor
                * self.infectiousness.draw(shedding)
                * self.greatest_susceptibility) as f32,
            ending: if is_grave(risks.fatality) {
                Ending::Death
            } else {
                self.immunity
                    .as_ref()
                    .map_or(Ending::ImmuneForLife, |days| Ending::ImmuneFor(days.draw(immunity())))
            },
            stay: self.hospital.as_ref().filter(|_| is_grave(risks.hospitalised)).map(
                |(delay, length)| {
                    let before = latent_days + delay.draw(stay().with(0));
                    (before + 1, before + length.draw(stay().with(1)))
                },
            ),
        }
    }

    fn draw_onset(
        &self,
        key: Key,
        symptomatic: f64,
        latent_days: Day,
        infectious_days: Day,
    ) -> Day {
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
                let share = libm::log1p(-key.unit() * symptomatic) / libm::log1p(-symptomatic);
                first + ((share * f64::from(infectious_days)) as Day).min(infectious_days - 1)
            }
        }
    }
}

impl Contagiousness for Illnesses {
    fn infections(&self, has_symptoms: bool, to: usize, chance: f64) -> f64 {
        let (period, factor) = self.course(has_symptoms);
        let chance = chance * factor * self.susceptibility(to);
        chance * self.infectiousness.effective_days(period, chance)
    }

    fn symptomatic(&self, group: usize) -> f64 {
        self.risks[group].symptomatic
    }
}
