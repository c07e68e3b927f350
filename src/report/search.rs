//! A search, in words and a table.

use super::numbers::{give_or_take, plain};
use super::points::{by_point, described};
use super::table::Table;
use crate::results::{Results, SearchResult};

pub fn table(results: &Results, finding: &SearchResult) -> Table {
    let remark = |index: usize| match index {
        0 if !finding.is_feasible => "nearest miss",
        0 if finding.ahead.is_empty() => "best",
        0 => "chosen",
        _ if finding.runners_up.contains(&index) => "cannot be told from the first",
        _ if finding.ahead.contains(&index) => "ahead on these runs",
        _ if results.policies[index].name == results.baseline_name()
            && results.policies[index].point.is_empty() =>
        {
            "baseline"
        }
        _ => "",
    };
    by_point(
        results,
        "The finalists, on fresh runs",
        results.policies.iter().enumerate().map(|(index, result)| (result, remark(index))),
    )
}

pub fn sentences(results: &Results, finding: &SearchResult) -> Vec<String> {
    let winner = &results.policies[0];
    let outcome = format!(
        "{}, where {} is {}",
        described(winner),
        finding.goal,
        give_or_take(finding.goal_value.0, finding.goal_value.1)
    );
    let mut sentences = vec![if finding.is_feasible {
        let title = if finding.ahead.is_empty() { "best policy found" } else { "policy chosen" };
        format!("The {title} is {outcome}.")
    } else {
        format!(
            "No policy that was tried meets the constraints. The nearest miss is {outcome}. Widen the ranges, or relax a constraint."
        )
    }];
    for verdict in &finding.verdicts {
        let standing = match (verdict.is_met, verdict.is_sure) {
            (true, true) => "is met",
            (true, false) => "is met, but within noise of its limit; more runs would tell",
            _ if finding.is_feasible => {
                "is NOT met, though another set of runs said that it could be; search again with more runs"
            }
            _ => "is not met",
        };
        sentences.push(format!(
            "On fresh runs, {} {standing}: {}.",
            verdict.constraint,
            give_or_take(verdict.value.0, verdict.value.1)
        ));
    }
    if let Some(saving) =
        winner.difference(finding.goal_outcome).filter(|_| winner.name != results.baseline_name())
    {
        let direction = if saving.mean > 0.0 { "above" } else { "below" };
        sentences.push(format!(
            "Its mean {} is {} {direction} that of “{}”.",
            finding.goal_outcome.name(),
            give_or_take(saving.mean.abs(), saving.margin()),
            results.baseline_name()
        ));
    }
    let close: Vec<String> =
        finding.runners_up.iter().map(|&index| described(&results.policies[index])).collect();
    sentences.extend(
        (finding.is_feasible && !close.is_empty())
            .then(|| format!("These cannot be told from it: {}.", close.join("; "))),
    );
    // Only a stored result of format 1 can have the first reason.
    let reason = if finding.verdicts.is_empty() {
        "was worse in the search"
    } else {
        "is less surely within the limits"
    };
    sentences.extend(finding.ahead.iter().map(|&index| {
        format!(
            "{} does better on the fresh runs, but {reason}.",
            described(&results.policies[index])
        )
    }));
    sentences.push(format!(
        "The search tried {} candidates in {} runs.",
        plain(finding.candidates as f64),
        plain(finding.runs_used as f64)
    ));
    sentences
}
