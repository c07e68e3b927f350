//! Values that follow from a scenario once the population and its contacts are known.

use crate::error::Result;
use crate::scenario::disease::Spread;
use crate::scenario::document::tree::{Node, Value};
use crate::scenario::policy::Policy;
use crate::scenario::settings::Settings;
use crate::scenario::values::Day;

/// Numbers of people at the start.
#[derive(Debug, Clone, Copy)]
pub struct FirstCases {
    pub infectious: u32,
    pub exposed: u32,
    pub immune: u32,
    /// When the infectious and the exposed come.
    pub day: Day,
}

/// An On-Off lockdown, with its thresholds in known cases.
#[derive(Debug, Clone, Copy)]
pub struct Switch {
    pub high: f64,
    pub on_above: f64,
    pub off_below: f64,
}

impl Settings {
    pub fn lockdown_switch(&self, policy: &Policy, size: u32) -> Result<Option<Switch>> {
        let Some(switch) = policy.lockdown.and_then(|lockdown| lockdown.on_off) else {
            return Ok(None);
        };
        let (on_above, off_below) = (switch.on.exact(size), switch.off.exact(size));
        // A whole number of cases that is both above `on` and below `off` would have no answer.
        if on_above.floor() + 1.0 < off_below {
            let message = format!(
                "the lockdown of `{}` would switch off below {off_below} known cases, yet on above {on_above}",
                policy.name
            );
            return Err(self.fault(
                &["policies", &policy.name, "lockdown", "off"],
                message,
                "make `off` no greater than `on`",
            ));
        }
        Ok(Some(Switch { high: switch.high.get(), on_above, off_below }))
    }

    pub fn first_cases(&self, size: u32) -> Result<FirstCases> {
        let people = &self.population;
        let [infectious, exposed, immune] =
            [people.initial_infectious, people.initial_exposed, people.initial_immune]
                .map(|amount| amount.people(size));
        let mut total = 0;
        for (key, count) in [
            ("initial_infectious", infectious),
            ("initial_exposed", exposed),
            ("initial_immune", immune),
        ] {
            total += count;
            if total > size {
                let message = format!(
                    "with population.{key}, {total} people start infected or immune, but there are only {size}"
                );
                return Err(self.fault(
                    &["population", key],
                    message,
                    "use fewer, or a larger population",
                ));
            }
        }
        Ok(FirstCases { infectious, exposed, immune, day: people.arrival_day.unwrap_or(0) })
    }

    /// The chance of transmission in layers that have none of their own. `r0_with` gives R0 from
    /// each layer's chance.
    pub fn shared_transmission(
        &self,
        spread: Spread,
        r0_with: impl Fn(&[f64]) -> f64,
    ) -> Result<f64> {
        let r0 = match spread {
            Spread::Transmission(chance) => return Ok(chance.get()),
            Spread::R0(r0) => r0,
        };
        let r0_at = |shared| {
            r0_with(
                &self.layers.iter().map(|layer| layer.transmission_or(shared)).collect::<Vec<_>>(),
            )
        };
        let (least, most) = (r0_at(0.0), r0_at(1.0));
        if r0 < least - 1e-9 || r0 > most + 1e-9 {
            let message = format!(
                "disease.r0 = {r0} cannot be reached: these contacts and infectious days allow {least:.3} to {most:.3}"
            );
            return Err(self.fault(
                &["disease", "r0"],
                message,
                if self.disease.viral_load.is_some() {
                    "change r0 or the contacts, or raise the viral load's peak_level above its infectious_above"
                } else {
                    "change r0, the contacts or infectious_days"
                },
            ));
        }
        // Long meetings and superspreaders saturate, so R0 is not always proportional to the chance.
        Ok(if r0 > least {
            root_of(|shared| r0_at(shared) - r0, least - r0, most - r0)
        } else {
            0.0
        })
    }

    /// A warning for each fixed duration that an engine with daily steps must change.
    pub fn rounded_durations(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        find_rounded(&self.written, "", &mut warnings);
        warnings
    }
}

/// Where a rising function on 0 to 1, with these values at the ends, reaches 0. By the Illinois method.
fn root_of(function: impl Fn(f64) -> f64, at_0: f64, at_1: f64) -> f64 {
    let (mut earlier, mut latest) = ((0.0, at_0), (1.0, at_1.max(0.0)));
    for _ in 0..200 {
        if latest.1.abs() <= 1e-14 * at_0.abs() {
            break;
        }
        let guess = (earlier.0 * latest.1 - latest.0 * earlier.1) / (latest.1 - earlier.1);
        let value = function(guess);
        earlier = if value * latest.1 < 0.0 { latest } else { (earlier.0, earlier.1 / 2.0) };
        latest = (guess, value);
    }
    latest.0
}

fn find_rounded(table: &Node, path: &str, warnings: &mut Vec<String>) {
    for (key, node) in table.entries().iter().filter(|(key, _)| key != "viral_load" && key != "own")
    {
        let days = match node.value {
            Value::Number(days) => days,
            Value::Whole(days) => days as f64,
            _ => {
                find_rounded(node, &format!("{path}{key}."), warnings);
                continue;
            }
        };
        let used = days.round().max(f64::from(
            key == "infectious_days"
                || key == "symptomatic_days"
                || (key == "days" && path.ends_with("hospital.")),
        ));
        if key.ends_with("days") && !key.ends_with("half_life_days") && used != days {
            warnings.push(format!("{path}{key} = {days} is taken as {used}, because the agents engine counts whole days"));
        }
    }
}
