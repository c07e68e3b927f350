//! Everyone has fewer contacts, at a fixed level or switched on and off by the known cases.

use crate::error::Result;
use crate::scenario::{Policy, Settings, Switch};

pub struct Rules {
    level: f64,
    switch: Option<Switch>,
}

impl Rules {
    pub fn new(policy: &Policy, settings: &Settings, population: u32) -> Result<Self> {
        Ok(Self {
            level: policy.lockdown.map_or(0.0, |lockdown| lockdown.level.get()),
            switch: settings.lockdown_switch(policy, population)?,
        })
    }
}

#[derive(Clone, Default)]
pub struct Lockdown {
    is_high: bool,
}

impl Lockdown {
    /// This morning's level.
    pub fn level(&mut self, rules: &Rules, known_cases: u32) -> f64 {
        let known = f64::from(known_cases);
        let high = rules.switch.filter(|switch| {
            known > switch.on_above || (self.is_high && known >= switch.off_below)
        });
        self.is_high = high.is_some();
        high.map_or(rules.level, |switch| switch.high)
    }
}
