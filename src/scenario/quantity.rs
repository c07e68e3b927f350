//! The daily series that people count.

macro_rules! quantities {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub enum Quantity { $($variant,)* }

        impl Quantity {
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn named(name: &str) -> Option<Self> {
                [$(Self::$variant,)*].into_iter().find(|quantity| quantity.name() == name)
            }
        }
    };
}

quantities! {
    NewOnsets = "new_onsets",
    Confirmed = "confirmed",
    NewAdmissions = "new_admissions",
    NewDeaths = "new_deaths",
    NewInfections = "new_infections",
    Symptomatic = "symptomatic",
    Infectious = "infectious",
    InHospital = "in_hospital",
    Latent = "latent",
    Active = "active",
    TotalInfected = "total_infected",
    Dead = "dead",
    Susceptible = "susceptible",
    Immune = "immune",
    KnownCases = "known_cases",
    Confined = "confined",
    Tests = "tests",
    Traced = "traced",
}

impl Quantity {
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Whether it counts what happens on a day, so that days add up. The others count who is in a state.
    pub fn counts_events(self) -> bool {
        use Quantity::*;
        matches!(
            self,
            NewOnsets | Confirmed | NewAdmissions | NewDeaths | NewInfections | Tests | Traced
        )
    }

    /// Whether each illness decides its own part of it, from the day of infection.
    pub fn follows_from_illness(self) -> bool {
        use Quantity::*;
        !matches!(self, Confirmed | Susceptible | Immune | KnownCases | Confined | Tests | Traced)
    }
}
