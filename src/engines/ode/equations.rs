//! SEIR-TTI (Sturniolo et al.), as Taylor coefficients. `docs/engines.md` prints the equations.
//!
//! Every term is linear, or a state times IU, so each coefficient follows exactly from the ones
//! before it. That gives a high order, and a polynomial for the whole step, at little cost.

use crate::engines::seir::state::*;

/// Tallies of the recent contacts held by free susceptible and free removed people.
pub const CIS: usize = CONTACTS;
pub const CIR: usize = CONTACTS + 1;

pub const ORDER: usize = 16;

/// The state after a time h is the sum of `self.0[k] * h^k`.
pub struct Series(pub [State; ORDER + 1]);

impl Series {
    #[inline(always)]
    pub fn expand(&mut self, start: &State, rates: &Rates, size: f64) {
        let Rates { beta, gamma, theta, kappa, ifr, .. } = *rates;
        let (tau, meeting) = (rates.tau(), rates.contacts() / size);
        // A stage that takes no time is bypassed, which gives SIR and SIS.
        let through = |rate: f64| if rate.is_finite() { (rate, 1.0, 0.0) } else { (0.0, 0.0, 1.0) };
        let (alpha, to_latent, to_infectious) = through(rates.alpha);
        let (waning, to_immune, to_susceptible) = through(rates.waning);
        let (immunised, restored) =
            (gamma * (1.0 - ifr) * to_immune, gamma * (1.0 - ifr) * to_susceptible);

        let series = &mut self.0;
        series[0] = *start;
        let (mut y, mut forces, mut pools) = (*start, [0.0; ORDER], [[0.0; 4]; ORDER]);
        for k in 0..ORDER {
            // The fourth only fills a vector.
            (forces[k], pools[k]) = (meeting * y[IU], [y[SU], y[RU], y[CIS], 0.0]);
            let mut met = [0.0; 4];
            // The two products with the newest term come last, so the rest need not wait for it.
            for j in 1..k + 1 {
                add_product(&mut met, forces[j], &pools[k - j]);
            }
            add_product(&mut met, forces[0], &pools[k]);
            let [met_su, met_ru, met_cis, _] = met;
            let infections = beta * met_su;
            let mut d = State::default();
            d[SU] = -infections - tau * y[CIS] + kappa * y[SD] + waning * y[RU] + restored * y[IU];
            d[SD] = tau * y[CIS] - kappa * y[SD] + waning * y[RD] + restored * y[ID];
            d[EU] = to_latent * infections - (alpha + tau) * y[EU];
            d[ED] = tau * y[EU] - alpha * y[ED];
            d[IU] = to_infectious * infections + alpha * y[EU] - (gamma + theta + tau) * y[IU];
            d[ID] = alpha * y[ED] + (theta + tau) * y[IU] - gamma * y[ID];
            d[RU] = immunised * y[IU] - tau * y[CIR] + kappa * y[RD] - waning * y[RU];
            d[RD] = immunised * y[ID] + tau * y[CIR] - (kappa + waning) * y[RD];
            d[CIS] = met_su - infections - beta * met_cis - (gamma + tau) * y[CIS]
                + waning * y[CIR]
                + to_susceptible * gamma * y[IU];
            d[CIR] = met_ru + to_immune * gamma * y[IU] - (gamma + tau + waning) * y[CIR];
            d[DEAD] = gamma * ifr * (y[IU] + y[ID]);
            d[INFECTED] = infections;
            d[CONFIRMED] = theta * y[IU];
            d[TRACED] = tau * (y[CIS] + y[EU] + y[IU] + y[CIR]);
            let inverse = 1.0 / (k + 1) as f64;
            for index in 0..y.len() {
                y[index] = d[index] * inverse;
            }
            series[k + 1] = y;
        }
    }

    #[inline(always)]
    pub fn after(&self, time: f64) -> State {
        // Even and odd terms go separately, which halves the chain of dependent operations.
        let (mut even, mut odd, square) = (self.0[ORDER], State::default(), time * time);
        for k in (0..ORDER).step_by(2).rev() {
            for index in 0..even.len() {
                even[index] = even[index] * square + self.0[k][index];
                odd[index] = odd[index] * square + self.0[k + 1][index];
            }
        }
        for index in 0..even.len() {
            even[index] += odd[index] * time;
        }
        even
    }
}

#[inline(always)]
fn add_product(sums: &mut [f64; 4], factor: f64, terms: &[f64; 4]) {
    for index in 0..sums.len() {
        sums[index] += factor * terms[index];
    }
}

/// The chances that a new case turns infectious while free, and then escapes tracing.
fn escape_chances(rates: &Rates) -> (f64, f64) {
    let (tau, leaving) = (rates.tau(), rates.gamma + rates.theta);
    (1.0 / (1.0 + tau / rates.alpha), leaving / (leaving + tau))
}

/// How many people a new case would infect if the state and rates stayed as they are.
pub fn reproduction_number(state: &State, rates: &Rates, size: f64) -> f64 {
    let tau = rates.tau();
    rates.beta * rates.contacts() * state[SU]
        / (size * (1.0 + tau / rates.alpha) * (rates.gamma + rates.theta + tau))
}

/// Notes where a run leaves the regime in which the equations stand for individuals.
#[derive(Default)]
pub struct Regime {
    tally_over_pool: bool,
    traced_over_ceiling: bool,
}

impl Regime {
    /// Some excess is normal: the paper's Fig. 6, which agrees with individuals, is at the ceiling.
    const TOLERATED_EXCESS: f64 = 1.25;

    #[inline]
    pub fn observe(&mut self, state: &State, rates: &Rates) {
        if rates.tau() == 0.0 || state[IU] < 1.0 {
            return;
        }
        self.tally_over_pool |= state[CIS] > state[SU];
        let (while_latent, while_infectious) = escape_chances(rates);
        let (traced, ceiling) = (
            1.0 - while_latent * while_infectious,
            rates.eta * rates.theta / (rates.theta + rates.gamma),
        );
        self.traced_over_ceiling |= traced > Self::TOLERATED_EXCESS * ceiling;
    }

    pub fn warnings(&self) -> Vec<String> {
        let tallies = self
            .tally_over_pool
            .then_some("its tally of traceable contacts exceeds the people there are to trace");
        let ceiling = self.traced_over_ceiling.then_some(
            "its tracing rate, which has no ceiling, catches more cases than tracing could reach",
        );
        let advise = |problem| {
            format!(
                "the ODE leaves the regime where its approximation holds: {problem}. Confirm with individuals, in the events engine"
            )
        };
        tallies.into_iter().chain(ceiling).map(advise).collect()
    }
}
