//! A table as rows of text, which the terminal and the page each draw their own way.

use super::numbers::give_or_take;
use crate::engines::outcome::Outcome;
use crate::results::PolicyResult;

pub struct Table {
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// An outcome's mean and its 95% interval, as a cell.
pub fn with_margin(policy: &PolicyResult, outcome: Outcome) -> String {
    let summary = policy.summarise(outcome);
    give_or_take(summary.mean, summary.margin())
}

/// The same as a percentage, for an outcome that is 1 or 0 in each run.
pub fn chance_with_margin(policy: &PolicyResult, outcome: Outcome) -> String {
    let summary = policy.summarise(outcome);
    format!("{}%", give_or_take(100.0 * summary.mean, 100.0 * summary.margin()))
}
