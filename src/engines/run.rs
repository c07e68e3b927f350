//! What one run leaves behind.

use super::daily::DayCounts;
use super::log::Infection;
use super::outcome::Outcomes;

/// Before a strain's name, in those of its daily series and its totals.
pub const OF_STRAIN: &str = "by_strain.";
/// Before the name of a series that a user's own measure records.
pub const OF_OWN_MEASURE: &str = "own.";

/// A name, and a value for each day from 0. NaN is none.
pub type Series = (String, Vec<f64>);

/// One run of one policy.
pub struct Run {
    pub outcomes: Outcomes,
    /// The figures that `results::details` names.
    pub details: Vec<f64>,
    /// From day 0.
    pub days: Vec<DayCounts>,
    /// For each of `outcome::BY_GROUP`, its count in every group of every attribute.
    pub by_group: Vec<u64>,
    pub infections: Vec<Infection>,
    /// After a fit: what each observed series would show, by day from 0.
    pub reports: Vec<Vec<f64>>,
    /// Those that only some scenarios have.
    pub series: Vec<Series>,
}

impl Run {
    /// With nothing else.
    pub fn of(outcomes: Outcomes) -> Self {
        Self {
            outcomes,
            details: Vec::new(),
            days: Vec::new(),
            by_group: Vec::new(),
            infections: Vec::new(),
            reports: Vec::new(),
            series: Vec::new(),
        }
    }
}
