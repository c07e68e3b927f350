//! What one run comes to, whichever engine ran it.

use std::ops::{Index, IndexMut};

use crate::scenario::{Amount, Costs, OwnPrice, Settings};

macro_rules! outcomes {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Outcome { $($variant,)* }

        impl Outcome {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }
        }
    };
}

outcomes! {
    Infected = "infected",
    InfectedShare = "infected_share",
    PeakActive = "peak_active",
    ActiveAtEnd = "active_at_end",
    DurationDays = "duration_days",
    StillGoing = "still_going",
    R = "r",
    SymptomaticDays = "symptomatic_days",
    AsymptomaticDays = "asymptomatic_days",
    ConfinedDays = "confined_days",
    ConfinedUninfectedDays = "confined_uninfected_days",
    LabourLost = "labour_lost",
    Symptomatic = "symptomatic",
    Tests = "tests",
    Confirmed = "confirmed",
    Traced = "traced",
    Deaths = "deaths",
    Cost = "cost",
    Imported = "imported",
    Transmissions = "transmissions",
    FalsePositives = "false_positives",
    PeakIncidence = "peak_incidence",
    PeakTests = "peak_tests",
    LockdownDays = "lockdown_days",
    LockdownDaysSquared = "lockdown_days_squared",
    Hospitalised = "hospitalised",
    HospitalDays = "hospital_days",
    PeakInHospital = "peak_in_hospital",
    Vaccinated = "vaccinated",
    ClosedDays = "closed_days",
    InterviewsMissed = "interviews_missed",
    PriceAdjustment = "price_adjustment",
    Doses = "doses",
    Aborted = "aborted",
    LargeOutbreak = "large_outbreak",
    GrowthRate = "growth_rate",
    Stopped = "stopped",
}

/// What is also counted for each group, with the key of its price.
pub const BY_GROUP: [(Outcome, Option<&str>); 7] = [
    (Outcome::Infected, Some("infection")),
    (Outcome::SymptomaticDays, Some("symptomatic_day")),
    (Outcome::AsymptomaticDays, Some("asymptomatic_day")),
    (Outcome::ConfinedDays, Some("confined_day")),
    (Outcome::Hospitalised, None),
    (Outcome::HospitalDays, Some("hospital_day")),
    (Outcome::Deaths, Some("death")),
];

/// Those that are also counted for each strain.
pub const BY_STRAIN: [Outcome; 4] =
    [Outcome::Infected, Outcome::Symptomatic, Outcome::Hospitalised, Outcome::Deaths];

impl Outcome {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|outcome| outcome.name() == name)
    }

    pub fn is_share(self) -> bool {
        matches!(
            self,
            Self::InfectedShare
                | Self::LabourLost
                | Self::StillGoing
                | Self::Stopped
                | Self::LargeOutbreak
        )
    }

    /// Whether it means the same in a run that `stop_at_infected` cut short.
    pub fn is_whole_when_stopped(self) -> bool {
        matches!(
            self,
            Self::StillGoing | Self::Stopped | Self::LargeOutbreak | Self::R | Self::GrowthRate
        )
    }

    /// Whether less of it means less illness.
    pub fn measures_illness(self) -> bool {
        use Outcome::*;
        matches!(
            self,
            Infected
                | InfectedShare
                | PeakActive
                | ActiveAtEnd
                | DurationDays
                | StillGoing
                | Stopped
                | R
                | SymptomaticDays
                | AsymptomaticDays
                | Symptomatic
                | Deaths
                | Transmissions
                | PeakIncidence
                | Hospitalised
                | HospitalDays
                | PeakInHospital
                | LargeOutbreak
                | GrowthRate
        )
    }
}

/// Each price's key, what it is paid on, and its value.
pub fn prices(costs: &Costs) -> [(&'static str, Outcome, f64); 13] {
    [
        ("confined_day", Outcome::ConfinedDays, costs.confined_day),
        ("symptomatic_day", Outcome::SymptomaticDays, costs.symptomatic_day),
        ("asymptomatic_day", Outcome::AsymptomaticDays, costs.asymptomatic_day),
        ("infection", Outcome::Infected, costs.infection),
        ("death", Outcome::Deaths, costs.death),
        ("test", Outcome::Tests, costs.test),
        ("traced", Outcome::Traced, costs.traced),
        ("lockdown_day", Outcome::LockdownDays, costs.lockdown_day),
        ("lockdown_day_squared", Outcome::LockdownDaysSquared, costs.lockdown_day_squared),
        ("hospital_day", Outcome::HospitalDays, costs.hospital_day),
        ("vaccination", Outcome::Vaccinated, costs.vaccination),
        ("closed_day", Outcome::ClosedDays, costs.closed_day),
        ("dose", Outcome::Doses, costs.dose),
    ]
}

/// What own prices add to the cost at the usual ones. `units` has what each is paid on.
pub fn price_adjustment(settings: &Settings, units: &[f64]) -> f64 {
    let added = |(own, units): (OwnPrice, &f64)| {
        let usual = prices(&settings.costs).into_iter().find(|(key, ..)| *key == own.replaces);
        (own.value - usual.map_or(0.0, |(.., price)| price)) * units
    };
    settings.own_prices().zip(units).map(added).fold(0.0, |sum, added| sum + added)
}

/// A value for each outcome; NaN where the run gives none.
#[derive(Debug, Clone, Copy)]
pub struct Outcomes([f64; Outcome::ALL.len()]);

impl Outcomes {
    pub fn zero() -> Self {
        Self([0.0; Outcome::ALL.len()])
    }

    /// Adds those that follow from the others and the scenario.
    pub fn conclude(&mut self, settings: &Settings, population: u32) {
        let is_large = |least: Amount| {
            self[Outcome::Infected] - self[Outcome::Aborted] >= least.people(population).into()
        };
        self[Outcome::LargeOutbreak] =
            settings.large_outbreak.map(is_large).map_or(f64::NAN, f64::from);
        if settings.stop_at_infected.is_none() {
            self[Outcome::Stopped] = f64::NAN;
        }
        self[Outcome::Cost] = self.priced(&settings.costs, population);
    }

    pub fn over_capacity(&self, costs: &Costs, population: u32) -> f64 {
        (self[Outcome::PeakActive] - costs.capacity.exact(population)).max(0.0)
    }

    pub fn priced(&self, costs: &Costs, population: u32) -> f64 {
        let overload = self.over_capacity(costs, population) * costs.over_capacity;
        prices(costs)
            .iter()
            .filter(|(.., price)| *price > 0.0)
            .fold(overload + self[Outcome::PriceAdjustment], |cost, &(_, outcome, price)| {
                cost + self[outcome] * price
            })
    }
}

impl Index<Outcome> for Outcomes {
    type Output = f64;

    fn index(&self, outcome: Outcome) -> &f64 {
        &self.0[outcome as usize]
    }
}

impl IndexMut<Outcome> for Outcomes {
    fn index_mut(&mut self, outcome: Outcome) -> &mut f64 {
        &mut self.0[outcome as usize]
    }
}
