//! A table as rows of text, which the terminal and the page each draw their own way.

use super::numbers::{give_or_take, percent, plain, with_decimals};
use crate::engines::outcome::Outcome;
use crate::results::{PolicyResult, Results};
use crate::scenario::Amount;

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

/// For an outcome that is 1 or 0 in each run. Wilson's interval holds even if all runs agree.
pub fn chance_with_range(policy: &PolicyResult, outcome: Outcome) -> String {
    let (chance, runs) = (policy.summarise(outcome).mean, policy.values(outcome).count() as f64);
    let spread = policy.looks.z().powi(2) / runs;
    let reach = (spread * chance * (1.0 - chance) + spread * spread / 4.0).sqrt();
    let [low, high] = [-reach, reach]
        .map(|reach| with_decimals(100.0 * (chance + spread / 2.0 + reach) / (1.0 + spread), 0));
    format!("{} ({low} to {high}%)", percent(chance))
}

pub fn large_outbreak_heading(results: &Results) -> Option<String> {
    let least = results.settings.large_outbreak?;
    Some(match least {
        Amount::Count(count) => format!("{} or more", plain(count.into())),
        Amount::Percent(share) => format!("{} or more", percent(share / 100.0)),
    })
}

/// What the first of a ranking is. It need not be the best, which only the finding can say.
pub fn least_of(goal: Outcome) -> &'static str {
    match goal {
        Outcome::Cost => "cheapest",
        Outcome::StillGoing | Outcome::Stopped => "most often controlled",
        _ => "fewest infections",
    }
}
