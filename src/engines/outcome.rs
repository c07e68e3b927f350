//! What one run comes to, whichever engine ran it.

use std::ops::{Index, IndexMut};

use crate::scenario::Costs;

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
}

impl Outcome {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|outcome| outcome.name() == name)
    }
}

/// A value for each outcome; NaN where the run gives none.
#[derive(Debug, Clone, Copy)]
pub struct Outcomes([f64; Outcome::ALL.len()]);

impl Outcomes {
    pub fn zero() -> Self {
        Self([0.0; Outcome::ALL.len()])
    }

    pub fn priced(&self, costs: &Costs, population: u32) -> f64 {
        let overload = (self[Outcome::PeakActive] - costs.capacity.exact(population)).max(0.0)
            * costs.over_capacity;
        let items = [
            (Outcome::ConfinedDays, costs.confined_day),
            (Outcome::SymptomaticDays, costs.symptomatic_day),
            (Outcome::AsymptomaticDays, costs.asymptomatic_day),
            (Outcome::Infected, costs.infection),
            (Outcome::Deaths, costs.death),
            (Outcome::Tests, costs.test),
            (Outcome::Traced, costs.traced),
            (Outcome::LockdownDays, costs.lockdown_day),
            (Outcome::LockdownDaysSquared, costs.lockdown_day_squared),
        ];
        items
            .iter()
            .filter(|(_, price)| *price > 0.0)
            .fold(overload, |cost, &(outcome, price)| cost + self[outcome] * price)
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
