//! `[disease.viral_load]`: the curve of log10 load that each infection follows.

use super::document::table::Table;
use super::keys::{DURATION, keys, number};
use super::known::Known;
use super::values::MOST_DAYS;
use crate::error::Result;
use crate::random::Duration;

/// A rise that is too long is drawn again, which must not take long.
const LEAST_CHANCE_OF_A_RISE: f64 = 0.01;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct ViralLoad {
        /// Days from infection until there is any virus.
        start_days: Duration = DURATION.required("3"),
        /// The log10 load then.
        start_level: f64 = number(0.0, 30.0).or(3.0),
        /// Days from then to the peak.
        rise_days: Duration = DURATION.required("2"),
        /// Added to `rise_days`.
        rise_delay_days: f64 = number(0.0, MOST_DAYS).or(0.0),
        /// A rise that takes longer than this in all is drawn again.
        longest_rise_days: Option<f64> = number(0.0, MOST_DAYS),
        /// The log10 load at the peak. It is no time, but is written like a duration.
        peak_level: Duration = DURATION.required("9") => log_loads,
        /// Days from the peak until the load is down to `infectious_above`.
        fall_days: Duration = DURATION.required("6"),
        /// Days from the peak to symptoms. With symptoms the fall takes that much longer.
        onset_days: Duration = DURATION.or(0.0),
        /// Transmission is multiplied by how far the log10 load is above this.
        infectious_above: f64 = number(0.0, 30.0).or(6.0),
    }
    check is_possible
}

fn log_loads(table: &Table, key: &str, _: &Known) -> Result<Duration> {
    let field = table.get(key)?;
    let mean = field.plain_number().map_or_else(|| field.duration().map(|law| law.mean()), Ok)?;
    if mean > 30.0 {
        return Err(field.invalid(
            "is too high",
            "give its log10, such as 9 for a billion copies a millilitre",
        ));
    }
    field.duration()
}

fn is_possible(load: &ViralLoad, table: &Table) -> Result<()> {
    let left = load.longest_rise_days.map(|longest| longest - load.rise_delay_days);
    let is_rare =
        |left: f64| left < 0.0 || load.rise_days.chance_below(left + 1e-9) < LEAST_CHANCE_OF_A_RISE;
    if left.is_some_and(is_rare) {
        let field = table.get("longest_rise_days")?;
        return Err(field.invalid("rules out over 99% of rises", "raise it, or shorten rise_days"));
    }
    Ok(())
}
