//! The states of SEIR-TTI, under the paper's names: U is free and D is isolated.

pub const SU: usize = 0;
pub const SD: usize = 1;
pub const EU: usize = 2;
pub const ED: usize = 3;
pub const IU: usize = 4;
pub const ID: usize = 5;
pub const RU: usize = 6;
pub const RD: usize = 7;
/// The first of four places for each engine's own record of contacts.
pub const CONTACTS: usize = 8;
pub const DEAD: usize = 12;
/// Running totals.
pub const INFECTED: usize = 13;
pub const CONFIRMED: usize = 14;
pub const TRACED: usize = 15;

pub type State = [f64; 16];

pub const PEOPLE_NAMES: [&str; 8] = ["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD"];

pub fn active(state: &State) -> f64 {
    state[EU] + state[ED] + state[IU] + state[ID]
}

/// Per day. An infinite rate is a stage that takes no time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rates {
    /// The chance that one contact infects.
    pub beta: f64,
    /// Contacts, before any lockdown.
    pub c: f64,
    /// Latent to infectious.
    pub alpha: f64,
    /// Infectious to removed.
    pub gamma: f64,
    /// Detection of the free and infectious.
    pub theta: f64,
    /// Release of the isolated who are not infected.
    pub kappa: f64,
    /// The share of contacts found.
    pub eta: f64,
    /// Tracing, once found.
    pub chi: f64,
    /// The share of removals that are deaths.
    pub ifr: f64,
    /// The base testing rate: one test is offered at this rate, and taken with chance theta / theta0.
    pub theta0: f64,
    /// Loss of immunity.
    pub waning: f64,
    pub lockdown: f64,
}

impl Rates {
    /// The order in which a regimen's parameters start.
    pub const NAMES: [&str; 12] = [
        "beta", "c", "alpha", "gamma", "theta", "kappa", "eta", "chi", "ifr", "theta0", "waning",
        "lockdown",
    ];
    pub const BETA: usize = 0;
    pub const LOCKDOWN: usize = 11;

    pub fn from_values(values: &[f64]) -> Self {
        let [beta, c, alpha, gamma, theta, kappa, eta, chi, ifr, theta0, waning, lockdown] =
            std::array::from_fn(|index| values[index]);
        Self { beta, c, alpha, gamma, theta, kappa, eta, chi, ifr, theta0, waning, lockdown }
    }

    pub fn to_values(self) -> Vec<f64> {
        let Self { beta, c, alpha, gamma, theta, kappa, eta, chi, ifr, theta0, waning, lockdown } =
            self;
        vec![beta, c, alpha, gamma, theta, kappa, eta, chi, ifr, theta0, waning, lockdown]
    }

    pub fn contacts(&self) -> f64 {
        self.c * (1.0 - self.lockdown)
    }

    /// The paper's tracing rate.
    pub fn tau(&self) -> f64 {
        self.eta * self.chi * self.theta
    }
}
