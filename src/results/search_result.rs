//! What a search concluded, beside its finalists' runs.

use crate::engines::outcome::Outcome;

/// What a search concluded. Each figure is a value and half its 95% confidence interval.
#[derive(Debug, Clone)]
pub struct SearchResult {
    /// As typed.
    pub options: Vec<String>,
    pub goal: String,
    pub goal_outcome: Outcome,
    pub goal_value: (f64, f64),
    /// Whether the winner meets the constraints. In a stored result it may have met them only in the search.
    pub is_feasible: bool,
    pub verdicts: Vec<Verdict>,
    /// The results that cannot be told from the winner's.
    pub runners_up: Vec<usize>,
    /// Those that beat it on the fresh runs, but are less surely within the constraints.
    pub ahead: Vec<usize>,
    /// The winner, as a scenario file.
    pub scenario: String,
    pub candidates: usize,
    pub runs_used: u64,
}

impl SearchResult {
    /// Whether no finalist beat the winner on its fresh runs, and it met every constraint there.
    pub fn is_best(&self) -> bool {
        self.ahead.is_empty() && self.verdicts.iter().all(|verdict| verdict.is_met)
    }
}

/// How the winner stands against one constraint, on fresh runs.
#[derive(Debug, Clone)]
pub struct Verdict {
    pub constraint: String,
    pub value: (f64, f64),
    pub is_met: bool,
    /// Met with 95% confidence.
    pub is_sure: bool,
}
