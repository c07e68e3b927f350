//! Changes of parameters at given times, and when the state crosses a threshold.

use crate::engines::seir::state::{ID, Rates, State, active};

/// New values, by parameter index.
pub type Change = Vec<(usize, f64)>;

pub struct Regimen {
    /// The rates in the order of `Rates::NAMES`, then any others that conditions may read.
    pub parameters: Vec<f64>,
    /// In order of time.
    pub timed: Vec<(f64, Change)>,
    pub triggers: Vec<Trigger>,
}

/// Fires each time its condition turns from false to true, from the day `after` on.
pub struct Trigger {
    pub condition: Condition,
    pub after: f64,
    pub change: Change,
}

/// Of time, state and parameters.
pub type Predicate = Box<dyn Fn(f64, &State, &[f64]) -> bool + Send + Sync>;

pub enum Condition {
    KnownAbove(f64),
    KnownBelow(f64),
    /// Nobody, to the nearest person, is infected. No trigger fires after this one.
    Over,
    Custom(Predicate),
}

impl Condition {
    #[inline(always)]
    fn holds(&self, time: f64, state: &State, parameters: &[f64]) -> bool {
        match self {
            Self::KnownAbove(threshold) => state[ID] > *threshold,
            Self::KnownBelow(threshold) => state[ID] < *threshold,
            Self::Over => active(state) < 0.5,
            Self::Custom(holds) => holds(time, state, parameters),
        }
    }
}

/// A regimen as one run goes through it.
#[derive(Clone)]
pub struct Control<'a> {
    regimen: &'a Regimen,
    parameters: Vec<f64>,
    timed_done: usize,
    /// For each trigger still in force, whether its condition held when last looked at.
    held: Vec<bool>,
    /// What multiplies the chance of transmission.
    drift: f64,
    pub rates: Rates,
    /// The time and index of each trigger that has fired.
    pub fired: Vec<(f64, usize)>,
}

impl<'a> Control<'a> {
    pub fn start(regimen: &'a Regimen, time: f64, state: &State) -> Self {
        let (parameters, held) = (regimen.parameters.clone(), vec![true; regimen.triggers.len()]);
        let mut control = Self {
            regimen,
            rates: Rates::from_values(&parameters),
            parameters,
            timed_done: 0,
            held,
            drift: 1.0,
            fired: Vec::new(),
        };
        control.update(time, state);
        control
    }

    /// In the middle of an outbreak. A condition that holds already counts as just crossed, and an
    /// On-Off lockdown that is on stays on.
    pub fn handed_to(&self, regimen: &'a Regimen, time: f64, state: &State) -> Self {
        let mut control = Self::start(regimen, time, state);
        let is_on = self.rates.lockdown > self.regimen.parameters[Rates::LOCKDOWN];
        let switches_on =
            |trigger: &&Trigger| is_on && matches!(trigger.condition, Condition::KnownAbove(_));
        regimen
            .triggers
            .iter()
            .filter(switches_on)
            .for_each(|trigger| control.apply(&trigger.change));
        control.held.fill(false);
        control.update(time, state);
        control
    }

    pub fn set_drift(&mut self, factor: f64) {
        self.drift = factor;
        self.apply(&Change::new());
    }

    pub fn next_timed(&self) -> f64 {
        self.regimen.timed.get(self.timed_done).map_or(f64::INFINITY, |(time, _)| *time)
    }

    pub fn is_watching(&self) -> bool {
        !self.held.is_empty()
    }

    /// Whether a condition has turned true since the last update.
    #[inline]
    pub fn has_crossed(&self, time: f64, state: &State) -> bool {
        self.regimen
            .triggers
            .iter()
            .zip(&self.held)
            .any(|(trigger, held)| !held && trigger.condition.holds(time, state, &self.parameters))
    }

    /// Applies all that is due, and returns whether anything was.
    #[inline]
    pub fn update(&mut self, time: f64, state: &State) -> bool {
        (self.is_watching() || self.next_timed() <= time) && self.apply_due(time, state)
    }

    fn apply_due(&mut self, time: f64, state: &State) -> bool {
        let regimen = self.regimen;
        let before = (self.timed_done, self.fired.len());
        while self.next_timed() <= time {
            self.apply(&regimen.timed[self.timed_done].1);
            self.timed_done += 1;
        }
        for (index, trigger) in regimen.triggers.iter().enumerate() {
            let Some(held) = self.held.get_mut(index) else { break };
            let holds = trigger.condition.holds(time, state, &self.parameters);
            if !std::mem::replace(held, holds) && holds && time >= trigger.after {
                self.apply(&trigger.change);
                self.fired.push((time, index));
                if matches!(trigger.condition, Condition::Over) {
                    self.held.clear();
                }
            }
        }
        before != (self.timed_done, self.fired.len())
    }

    fn apply(&mut self, change: &Change) {
        change.iter().for_each(|&(index, value)| self.parameters[index] = value);
        self.rates = Rates::from_values(&self.parameters);
        if self.drift != 1.0 {
            self.rates.beta = (self.rates.beta * self.drift).min(1.0);
        }
    }
}
