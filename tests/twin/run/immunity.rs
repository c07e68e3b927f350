//! The immunity that infections leave, and who can be infected.

use super::{Day, NEVER, day::Run};

impl Run<'_> {
    /// It replaces any from an earlier infection with that strain.
    pub fn give_immunity(&mut self, person: usize, strain: usize, recovery: Day, quantile: f64) {
        let disease = self.scenario.disease();
        let whole_until = match (&disease.immunity_days, disease.immunity_half_life_days) {
            (Some(days), _) => recovery + days.quantile(quantile),
            (None, Some(_)) => recovery,
            (None, None) => NEVER,
        };
        self.people[person].immunities.insert(strain, whole_until);
    }

    fn strength(&self, whole_until: Day) -> f64 {
        if self.today <= whole_until {
            return 1.0;
        }
        let faded = |half_life| 0.5_f64.powf(f64::from(self.today - whole_until) / half_life);
        self.scenario.disease().immunity_half_life_days.map_or(0.0, faded)
    }

    /// The greatest protection that any of their immunities gives against a strain.
    pub fn immunity(&self, person: usize, against: usize) -> f64 {
        let protection = |(&strain, &whole_until): (&usize, &Day)| {
            let escape =
                if strain == against { 0.0 } else { self.scenario.strains[against].escape };
            self.strength(whole_until) * (1.0 - escape)
        };
        self.people[person].immunities.iter().map(protection).fold(0.0, f64::max)
    }

    /// For the daily series, once they have recovered.
    pub fn counts_as_immune(&self, person: usize) -> bool {
        let person = &self.people[person];
        person.dies_on.is_some() || person.immunities.values().any(|&day| self.strength(day) >= 0.5)
    }

    /// Whether they could be infected today, but for their immunity.
    pub fn is_open_to_infection(&self, person: usize) -> bool {
        self.people[person].dies_on.is_none()
            && self.latest_infection(person).is_none_or(|i| self.today > i.last_infectious)
    }
}
