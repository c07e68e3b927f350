//! An infection, and the course that it takes.

use super::scenario::disease::{Disease, Onset, Periods, Timing};
use super::{Day, NEVER, day::Run, dice::Dice, viral_load::Curve};
use rand_distr::Gamma;
use std::ops::{Range, RangeInclusive};

pub struct Infection {
    pub person: usize,
    pub strain: usize,
    pub cause: Cause,
    pub day: Day,
    /// The day whose `new_infections` it is among. A first case may have been infected earlier.
    pub counted_on: Day,
    pub luck: Luck,
    pub has_symptoms: bool,
    pub is_admitted: bool,
    pub is_fatal: bool,

    /// These follow from those above, and are laid out again if a treatment alters them.
    pub first_infectious: Day,
    pub last_infectious: Day,
    /// Without symptoms, the day on which they would have started.
    pub notional_onset: Day,
    pub in_hospital: Option<Range<Day>>,

    /// The infectious days before any later treatment.
    pub days_as_drawn: RangeInclusive<Day>,
    /// The treatments that have had their one chance to make it milder.
    pub eased_by: Vec<usize>,
    /// Those that have had their one chance to abort it.
    pub abort_tried_by: Vec<usize>,
    pub is_aborted: bool,
    pub confirmed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    InitiallyInfectious,
    InitiallyExposed,
    /// One of a later strain's `first_cases`.
    NewStrain,
    Import,
    /// With the source's infection.
    Contact(usize),
}

/// All that is drawn for an infection. Lengths are kept as quantiles, so that they serve a milder
/// illness too, and every type of test.
pub struct Luck {
    curve: Option<Curve>,
    spread: f64,
    latent: f64,
    infectious: f64,
    onset: f64,
    admission: f64,
    stay: f64,
    death: f64,
    pub immunity: f64,
    pub detection: f64,
    pub linger: f64,
}

/// Numbers of days.
pub struct Stages {
    pub latent: Day,
    pub infectious: Day,
    /// Of the infectious ones.
    pub before_onset: Day,
}

impl Infection {
    pub fn onset(&self) -> Option<Day> {
        self.has_symptoms.then_some(self.notional_onset)
    }

    /// The multiplier of transmission on one of its infectious days.
    pub fn infectiousness(&self, today: Day, disease: &Disease) -> f64 {
        let by_day = match (&self.luck.curve, disease.profile_days_before_onset) {
            (Some(curve), _) => curve.infectiousness(today - self.day, self.has_symptoms),
            (_, Some(before)) => disease.infectiousness_on(today - (self.notional_onset - before)),
            _ => disease.infectiousness_on(today - self.first_infectious),
        };
        let by_kind = if self.has_symptoms { 1.0 } else { disease.asymptomatic_infectiousness };
        self.luck.spread * by_kind * by_day
    }

    /// The log10 of its load, or `None` if there is no virus.
    pub fn viral_level(&self, today: Day) -> Option<f64> {
        let curve = self.luck.curve.as_ref().expect("a viral load");
        let level = curve.level(today - self.day, self.has_symptoms);
        level.filter(|_| today <= self.last_infectious + 60)
    }
}

impl Luck {
    fn draw(disease: &Disease, dice: &mut Dice) -> Luck {
        let gamma = |shape: f64| Gamma::new(shape, 1.0 / shape).unwrap();
        Luck {
            curve: match &disease.timing {
                Timing::ViralLoad(load) => Some(Curve::draw(load, dice)),
                Timing::Periods(_) => None,
            },
            spread: disease.dispersion.map_or(1.0, |shape| dice.draw(gamma(shape))),
            latent: dice.uniform(),
            infectious: dice.uniform(),
            onset: dice.uniform(),
            admission: dice.uniform(),
            stay: dice.uniform(),
            death: dice.uniform(),
            immunity: dice.uniform(),
            detection: dice.uniform(),
            linger: dice.uniform(),
        }
    }

    /// `share` is their chance of symptoms.
    fn stages(&self, disease: &Disease, has_symptoms: bool, share: f64) -> Stages {
        match &disease.timing {
            Timing::ViralLoad(_) => self.curve.as_ref().unwrap().stages(has_symptoms),
            Timing::Periods(periods) => self.stages_by_periods(periods, has_symptoms, share),
        }
    }

    fn stages_by_periods(&self, periods: &Periods, has_symptoms: bool, share: f64) -> Stages {
        let latent = periods.latent_days.quantile(self.latent);
        let infectious = match (&periods.asymptomatic_days, &periods.onset) {
            (Some(days), _) if !has_symptoms => days.quantile(self.infectious),
            (_, Onset::Between { presymptomatic_days, symptomatic_days }) => {
                presymptomatic_days.quantile(self.onset)
                    + symptomatic_days.quantile(self.infectious)
            }
            _ => periods.infectious_days.quantile(self.infectious),
        };
        let before_onset = match &periods.onset {
            Onset::Between { presymptomatic_days, .. } => {
                presymptomatic_days.quantile(self.onset).min(infectious - 1)
            }
            Onset::Presymptomatic(days) => days.quantile_between(self.onset, 0, infectious - 1),
            Onset::Incubation(days) => {
                days.quantile_between(self.onset, latent + 1, latent + infectious) - (latent + 1)
            }
            Onset::DailyHazard => {
                // The hazard adds up to `share` over the period, and this illness is in that share.
                let begun_by =
                    |day: Day| 1.0 - (1.0 - share).powf(f64::from(day + 1) / f64::from(infectious));
                let day = (0..infectious).find(|&day| self.onset * share < begun_by(day));
                day.unwrap_or(infectious - 1)
            }
        };
        Stages { latent, infectious, before_onset }
    }
}

impl Run<'_> {
    /// Draws the whole illness.
    pub fn infect(&mut self, person: usize, strain: usize, cause: Cause) {
        let (disease, group) = (&self.scenario.strains[strain].disease, self.group_of(person));
        let luck = Luck::draw(disease, &mut self.dice);
        let share = self.chance_of_symptoms(person, strain);
        let has_symptoms = self.dice.chance(share);
        let latent = luck.stages(disease, has_symptoms, share).latent;
        // One draw for admission and death, so that the gravest cases have both.
        let gravity = self.dice.uniform();
        let [is_admitted, is_fatal] = [group.hospitalised, group.fatality]
            .map(|usual| gravity < self.grave_chance(usual, person, strain));
        let number = self.infections.len();
        self.people[person].infection = Some(number);
        self.infections.push(Infection {
            person,
            strain,
            cause,
            day: if cause == Cause::InitiallyInfectious { self.today - latent } else { self.today },
            counted_on: self.today,
            luck,
            has_symptoms,
            is_admitted,
            is_fatal,
            first_infectious: NEVER,
            last_infectious: NEVER,
            notional_onset: NEVER,
            in_hospital: None,
            days_as_drawn: NEVER..=NEVER,
            eased_by: Vec::new(),
            abort_tried_by: Vec::new(),
            is_aborted: false,
            confirmed: false,
        });
        self.lay_out(number);
        self.ease(number);
        let infection = &mut self.infections[number];
        infection.days_as_drawn = infection.first_infectious..=infection.last_infectious;
    }

    fn chance_of_symptoms(&self, person: usize, strain: usize) -> f64 {
        (self.group_of(person).symptomatic * self.scenario.strains[strain].symptoms).min(1.0)
    }

    /// Of admission or of death, in an infection caught now, given that of their group.
    fn grave_chance(&self, usual: f64, person: usize, strain: usize) -> f64 {
        let mut chance = (usual * self.scenario.strains[strain].severity).min(1.0);
        if !self.people[person].immunities.is_empty() {
            chance = (chance * self.scenario.disease().reinfection_severity).min(1.0);
        }
        chance * (1.0 - self.protection(person, |vaccine| vaccine.against_severity))
    }

    /// Sets the days of an infection, and of the death or immunity that follows it.
    pub fn lay_out(&mut self, infection: usize) {
        let Infection { person, strain, .. } = self.infections[infection];
        let disease = &self.scenario.strains[strain].disease;
        let share = self.chance_of_symptoms(person, strain);
        let infection = &mut self.infections[infection];
        let luck = &infection.luck;
        let stages = luck.stages(disease, infection.has_symptoms, share);
        let first = infection.day + stages.latent + 1;
        let last = first + stages.infectious - 1;

        let mut stay = infection.is_admitted.then(|| {
            let admission = first + disease.admission_delay.quantile(luck.admission);
            let days = disease.hospital_days.as_ref().expect("`hospital.days`");
            admission..admission + days.quantile(luck.stay)
        });
        let mut death = last;
        if let Some(days) = disease.death_days.as_ref().filter(|_| infection.is_fatal) {
            death = death.max(first + days.quantile(luck.death));
            if let Some(stay) = &mut stay {
                death = death.max(stay.start);
                stay.end = stay.end.min(death + 1);
            }
        }

        (infection.first_infectious, infection.last_infectious) = (first, last);
        infection.notional_onset = first + stages.before_onset;
        infection.in_hospital = stay;
        self.people[person].dies_on = infection.is_fatal.then_some(death);
        let quantile = luck.immunity;
        self.give_immunity(person, strain, last, quantile);
    }
}
