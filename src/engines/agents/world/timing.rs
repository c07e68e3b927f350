//! When an illness is infectious, and when its symptoms start, in days since infection.

use super::viral_load::Curve;
use crate::random::{DayTable, Duration, Key};
use crate::scenario::{Day, Disease, Onset, ViralLoad};

/// The parts of an illness's key. Each trait has its own, so changing one leaves the others as they were.
#[derive(Clone, Copy)]
pub enum Trait {
    Latency,
    Infectious,
    Symptoms,
    Onset,
    Gravity,
    Immunity,
    Shedding,
    Stay,
    Death,
    Load,
    LosesSymptoms,
    IsSpared,
    IsAborted,
}

impl Trait {
    #[inline(always)]
    pub fn of(self, illness: Key) -> Key {
        illness.with(self as i64)
    }
}

pub enum Timing {
    /// One infectious period, with onset somewhere in it.
    Whole {
        latent: DayTable,
        infectious: DayTable,
        asymptomatic: DayTable,
        onset: Onset<DayTable>,
    },
    /// A period before onset, and one from it.
    Split {
        latent: DayTable,
        before: DayTable,
        after: DayTable,
        asymptomatic: Option<DayTable>,
    },
    Viral(ViralLoad),
}

impl Timing {
    pub fn new(disease: &Disease) -> Self {
        if let Some(spec) = &disease.viral_load {
            return Self::Viral(spec.clone());
        }
        let (latent, period) =
            (DayTable::new(&disease.latent_days), |days| DayTable::at_least(1, days));
        let asymptomatic = disease.asymptomatic.infectious_days.as_ref();
        let onset = match &disease.onset {
            Onset::EvenHazard => Onset::EvenHazard,
            Onset::AfterFirstInfectiousDay(days) => {
                Onset::AfterFirstInfectiousDay(DayTable::new(days))
            }
            Onset::AfterInfection(days) => Onset::AfterInfection(DayTable::new(days)),
        };
        let Some(after) = &disease.symptomatic_days else {
            let infectious = period(&disease.infectious_days);
            let asymptomatic = asymptomatic.map_or_else(|| infectious.clone(), period);
            return Self::Whole { latent, infectious, asymptomatic, onset };
        };
        let before = match onset {
            Onset::AfterFirstInfectiousDay(days) => days,
            _ => DayTable::new(&Duration::Fixed(0.0)),
        };
        Self::Split { latent, before, after: period(after), asymptomatic: asymptomatic.map(period) }
    }

    pub fn curve(&self, key: Key, has_symptoms: bool) -> Option<Curve> {
        let Self::Viral(spec) = self else { return None };
        Some(Curve::draw(spec, Trait::Load.of(key), has_symptoms))
    }

    /// The first and last infectious day. The first does not depend on symptoms.
    #[inline(always)]
    pub fn infectious_days(&self, key: Key, has_symptoms: bool) -> (Day, Day) {
        let Self::Whole { latent, infectious, asymptomatic, .. } = self else {
            return self.infectious_days_otherwise(key, has_symptoms);
        };
        let period = if has_symptoms { infectious } else { asymptomatic };
        let latent = latent.draw(Trait::Latency.of(key));
        (latent + 1, latent + period.draw(Trait::Infectious.of(key)))
    }

    #[inline(never)]
    fn infectious_days_otherwise(&self, key: Key, has_symptoms: bool) -> (Day, Day) {
        let Self::Split { latent, before, after, asymptomatic } = self else {
            return self.curve(key, has_symptoms).map_or((1, 1), |curve| curve.infectious_days());
        };
        let days = match asymptomatic.as_ref().filter(|_| !has_symptoms) {
            Some(period) => period.draw(Trait::Infectious.of(key)),
            None => before.draw(Trait::Onset.of(key)) + after.draw(Trait::Infectious.of(key)),
        };
        let latent = latent.draw(Trait::Latency.of(key));
        (latent + 1, latent + days)
    }

    /// The day on which symptoms start, or would have. `symptomatic` is their chance.
    #[inline(always)]
    pub fn onset(&self, key: Key, (first, last): (Day, Day), symptomatic: f64) -> Day {
        let own = Trait::Onset.of(key);
        match self {
            Self::Whole { onset: Onset::AfterFirstInfectiousDay(days), .. } => {
                first + days.draw_between(own, 0, last - first)
            }
            Self::Whole { onset: Onset::AfterInfection(days), .. } => {
                days.draw_between(own, first, last)
            }
            Self::Whole { onset: Onset::EvenHazard, .. } => {
                // A constant hazard, given that symptoms do come: the share of the period that passes first.
                let share = libm::log1p(-own.unit() * symptomatic) / libm::log1p(-symptomatic);
                first + ((share * f64::from(last - first + 1)) as Day).min(last - first)
            }
            Self::Split { before, .. } => last.min(first + before.draw(own)),
            Self::Viral(_) => {
                self.curve(key, true).map_or(first, |curve| curve.onset()).clamp(first, last)
            }
        }
    }

    /// The mean infectious days, and the chance of more than 0, 1, 2, ... of them. `None` for a viral load.
    pub fn period(&self, has_symptoms: bool, days: usize) -> Option<(f64, Vec<f64>)> {
        let longer =
            |at_most: &dyn Fn(Day) -> f64| (0..days as Day).map(|day| 1.0 - at_most(day)).collect();
        let of_table =
            |table: &DayTable| Some((table.mean(), longer(&|day| table.chance_of_at_most(day))));
        match self {
            Self::Whole { infectious, .. } if has_symptoms => of_table(infectious),
            Self::Whole { asymptomatic, .. } => of_table(asymptomatic),
            Self::Split { asymptomatic: Some(table), .. } if !has_symptoms => of_table(table),
            Self::Split { before, after, .. } => {
                let at_most = |day: Day| -> f64 {
                    (0..=day)
                        .map(|early| before.chance_of(early) * after.chance_of_at_most(day - early))
                        .sum()
                };
                Some((before.mean() + after.mean(), longer(&at_most)))
            }
            Self::Viral(_) => None,
        }
    }
}
