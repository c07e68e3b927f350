//! One day of one run, and the outcomes that follow from the days.

use crate::engines::outcome::{Outcome, Outcomes};
use crate::scenario::Quantity;

/// A count that an engine does not keep is NaN.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct DayCounts {
    pub susceptible: f64,
    pub new_infections: f64,
    pub latent: f64,
    pub infectious: f64,
    pub immune: f64,
    pub dead: f64,
    pub total_infected: f64,
    pub symptomatic: f64,
    pub confined: f64,
    pub confined_uninfected: f64,
    pub known_cases: f64,
    pub tests: f64,
    pub confirmed: f64,
    pub traced: f64,
    pub lockdown: f64,
    pub in_hospital: f64,
    /// So far.
    pub vaccinated: f64,
    /// Interviews that are overdue.
    pub backlog: f64,
    /// Classes and places.
    pub closed: f64,
    pub new_onsets: f64,
    pub new_admissions: f64,
    pub new_deaths: f64,
    pub doses: f64,
    /// R(t), from the engines that have one.
    pub r: Option<f64>,
}

pub type Series = (&'static str, fn(&DayCounts) -> f64);

pub const SERIES: &[Series] = &[
    ("susceptible", |day| day.susceptible),
    ("new_infections", |day| day.new_infections),
    ("latent", |day| day.latent),
    ("infectious", |day| day.infectious),
    ("immune", |day| day.immune),
    ("dead", |day| day.dead),
    ("active", DayCounts::active),
    ("total_infected", |day| day.total_infected),
    ("symptomatic", |day| day.symptomatic),
    ("confined", |day| day.confined),
    ("known_cases", |day| day.known_cases),
    ("tests", |day| day.tests),
    ("confirmed", |day| day.confirmed),
    ("traced", |day| day.traced),
    ("lockdown", |day| day.lockdown),
    ("in_hospital", |day| day.in_hospital),
    ("vaccinated", |day| day.vaccinated),
    ("backlog", |day| day.backlog),
    ("closed", |day| day.closed),
    ("r", |day| day.r.unwrap_or(f64::NAN)),
    ("new_onsets", |day| day.new_onsets),
    ("new_admissions", |day| day.new_admissions),
    ("new_deaths", |day| day.new_deaths),
    ("doses", |day| day.doses),
];

/// How to read off what someone counted.
pub fn reader_of(quantity: Quantity) -> fn(&DayCounts) -> f64 {
    let series = SERIES.iter().find(|(name, _)| *name == quantity.name());
    series.expect("every quantity is a daily series").1
}

impl DayCounts {
    pub fn active(&self) -> f64 {
        self.latent + self.infectious
    }

    /// Whether another like it would change no outcome. It must cover all that `outcomes_before_rest` adds up.
    pub fn is_idle(&self) -> bool {
        let states = [self.active(), self.confined, self.in_hospital, self.closed, self.lockdown];
        states
            .into_iter()
            .chain([self.tests, self.confirmed, self.traced, self.doses])
            .all(|count| count == 0.0)
    }

    /// A day with the same states, on which nothing happens.
    pub fn at_a_standstill(self) -> Self {
        Self {
            new_infections: 0.0,
            tests: 0.0,
            confirmed: 0.0,
            traced: 0.0,
            new_onsets: 0.0,
            new_admissions: 0.0,
            new_deaths: 0.0,
            doses: 0.0,
            ..self
        }
    }
}

/// Every outcome that is a sum, peak or end of the daily counts. `days` starts with day 0.
pub fn outcomes_of(days: &[DayCounts], population: f64) -> Outcomes {
    outcomes_before_rest(days, 0, population)
}

/// The same, where `days` are followed by so many more that add to no outcome.
pub fn outcomes_before_rest(days: &[DayCounts], idle_days: usize, population: f64) -> Outcomes {
    let mut totals = Outcomes::zero();
    for (number, day) in days.iter().enumerate().skip(1) {
        let sums = [
            (Outcome::SymptomaticDays, day.symptomatic),
            (Outcome::AsymptomaticDays, day.infectious - day.symptomatic),
            (Outcome::ConfinedDays, day.confined),
            (Outcome::ConfinedUninfectedDays, day.confined_uninfected),
            (Outcome::LabourLost, day.lockdown + (1.0 - day.lockdown) * day.confined / population),
            (Outcome::LockdownDays, day.lockdown * population),
            (Outcome::LockdownDaysSquared, day.lockdown * day.lockdown * population),
            (Outcome::Tests, day.tests),
            (Outcome::Confirmed, day.confirmed),
            (Outcome::Traced, day.traced),
            (Outcome::HospitalDays, day.in_hospital),
            (Outcome::ClosedDays, day.closed),
            (Outcome::Doses, day.doses),
        ];
        for (outcome, value) in sums {
            totals[outcome] += value;
        }
        for (outcome, value) in [
            (Outcome::PeakActive, day.active()),
            (Outcome::PeakIncidence, day.new_infections),
            (Outcome::PeakTests, day.tests),
            (Outcome::PeakInHospital, day.in_hospital),
        ] {
            totals[outcome] = totals[outcome].max(value);
        }
        // Half a person, for the engines that count in fractions.
        let going = day.active() >= 0.5;
        if going {
            totals[Outcome::DurationDays] = number as f64;
        }
        totals[Outcome::StillGoing] = going.into();
        totals[Outcome::ActiveAtEnd] = day.active();
        totals[Outcome::Infected] = day.total_infected;
        totals[Outcome::Vaccinated] = day.vaccinated;
    }
    totals[Outcome::GrowthRate] = f64::NAN;
    totals[Outcome::InfectedShare] = totals[Outcome::Infected] / population;
    totals[Outcome::LabourLost] /= (days.len() - 1 + idle_days) as f64;
    totals
}
