//! Everyone has fewer contacts, at a fixed level or switched on and off by the known cases.

use crate::error::Result;
use crate::scenario::{Policy, Settings};

pub struct Rules {
    level: f64,
    high: f64,
    on_above: f64,
    off_below: f64,
}

impl Rules {
    pub fn new(policy: &Policy, settings: &Settings, population: u32) -> Result<Self> {
        let level = policy.lockdown.map_or(0.0, |lockdown| lockdown.level.get());
        let Some(switch) = policy.lockdown.and_then(|lockdown| lockdown.on_off) else {
            return Ok(Self { level, high: level, on_above: f64::INFINITY, off_below: 0.0 });
        };
        let (on_above, off_below) = (switch.on.exact(population), switch.off.exact(population));
        // A whole number of cases that is both above `on` and below `off` would have no answer.
        if on_above.floor() + 1.0 < off_below {
            let message = format!(
                "the lockdown of `{}` would switch off below {off_below} known cases, yet on above {on_above}",
                policy.name
            );
            return Err(settings.fault(
                &["policies", &policy.name, "lockdown", "off"],
                message,
                "make `off` no greater than `on`",
            ));
        }
        Ok(Self { level, high: switch.high.get(), on_above, off_below })
    }
}

pub struct Lockdown<'a> {
    rules: &'a Rules,
    is_high: bool,
}

impl<'a> Lockdown<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { rules, is_high: false }
    }

    /// This morning's level. `is_over` means that nobody is or can again be infected.
    pub fn level(&mut self, known_cases: u32, is_over: bool) -> f64 {
        let known = f64::from(known_cases);
        self.is_high =
            known > self.rules.on_above || (self.is_high && known >= self.rules.off_below);
        match (is_over, self.is_high) {
            (true, _) => 0.0,
            (false, true) => self.rules.high,
            (false, false) => self.rules.level,
        }
    }
}
