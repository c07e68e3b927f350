//! A search, in words and a table.

use std::cmp::Ordering;

use super::numbers::{give_or_take, plain};
use super::points::{by_point, described};
use super::table::Table;
use crate::engines::outcome::Outcome;
use crate::results::{PolicyResult, Results, SearchResult};
use crate::study::search::{Aim, Constraint, MOST_MISJUDGED, Statistic, judge_value, standing};

pub fn table(results: &Results, finding: &SearchResult) -> Table {
    let limits: Vec<String> = finding.verdicts.iter().map(|one| one.constraint.clone()).collect();
    let (aim, winner) = (Aim::parse(&finding.goal, &limits).ok(), &results.policies[0]);
    let remark = |(index, result): (usize, &PolicyResult)| {
        let standing = aim.as_ref().map(|aim| standing(aim, result, winner));
        match index {
            0 if !finding.is_feasible => "nearest miss",
            0 if is_best(finding) => "best",
            0 => "chosen",
            _ if finding.runners_up.contains(&index) => "cannot be told from the first",
            _ if finding.ahead.contains(&index) => "ahead on these runs",
            _ if standing == Some(None) => "misses a limit",
            _ if result.name == results.baseline_name() && result.point.is_empty() => "baseline",
            _ if standing == Some(Some(Ordering::Greater)) => "worse than the first",
            _ => "",
        }
    };
    let rows = results.policies.iter().enumerate().map(|row| (row.1, remark(row)));
    let mut table = by_point(results, "The finalists, on fresh runs", rows);
    if let Some(aim) = &aim {
        add_column(&mut table, &aim.goal, finding.goal_value, results);
        for (limit, verdict) in aim.constraints.iter().zip(&finding.verdicts) {
            add_column(&mut table, &limit.statistic, verdict.value, results);
        }
    }
    table
}

/// Before the remarks, unless it is there already.
fn add_column(table: &mut Table, statistic: &Statistic, winners: (f64, f64), results: &Results) {
    if table.header.contains(&statistic.text) {
        return;
    }
    let at = table.header.len() - 1;
    table.header.insert(at, statistic.text.clone());
    let others = results.policies[1..].iter().map(|result| judge_value(statistic, result));
    for (row, value) in table.rows.iter_mut().zip([winners].into_iter().chain(others)) {
        row.insert(at, figure(Some(statistic), value));
    }
}

fn figure(statistic: Option<&Statistic>, (value, margin): (f64, f64)) -> String {
    if statistic.is_some_and(Statistic::is_share) && value.is_finite() {
        format!("{}%", give_or_take(100.0 * value, 100.0 * margin))
    } else {
        give_or_take(value, margin)
    }
}

fn is_best(finding: &SearchResult) -> bool {
    finding.ahead.is_empty() && finding.verdicts.iter().all(|verdict| verdict.is_met)
}

pub fn sentences(results: &Results, finding: &SearchResult) -> Vec<String> {
    let (winner, goal) = (&results.policies[0], Statistic::parse(&finding.goal).ok());
    let outcome = format!(
        "{}, where {} is {}",
        described(winner),
        finding.goal,
        figure(goal.as_ref(), finding.goal_value)
    );
    let mut sentences = vec![if finding.is_feasible {
        let title = if is_best(finding) { "best policy found" } else { "policy chosen" };
        format!("The {title} is {outcome}.")
    } else {
        let doubt =
            if winner.batch.outcomes.len() > 1 { ", as far as these runs show" } else { "" };
        format!(
            "No policy that was tried meets the constraints{doubt}. The nearest miss is {outcome}. Widen the ranges, or relax a constraint."
        )
    }];
    for verdict in &finding.verdicts {
        let standing = match (verdict.is_met, verdict.is_sure) {
            (true, true) => "is met",
            (true, false) => "is met, but not surely; more runs would tell",
            // Only in a stored result.
            _ if finding.is_feasible => {
                "is NOT met, though another set of runs said that it could be; search again with more runs"
            }
            _ => "is not met",
        };
        let statistic = Constraint::parse(&verdict.constraint).ok().map(|limit| limit.statistic);
        sentences.push(format!(
            "On fresh runs, {} {standing}: {}.",
            verdict.constraint,
            figure(statistic.as_ref(), verdict.value)
        ));
    }
    if let Some(saving) =
        winner.difference(finding.goal_outcome).filter(|_| winner.name != results.baseline_name())
    {
        let direction = if saving.mean > 0.0 { "higher" } else { "lower" };
        let runs = if finding.goal_outcome == Outcome::R {
            " over runs with spread under both"
        } else {
            ""
        };
        sentences.push(format!(
            "On average{runs}, {} is {} {direction} than under “{}”.",
            finding.goal_outcome.name(),
            figure(goal.as_ref(), (saving.mean.abs(), saving.margin()))
                .replace('%', " percentage points"),
            results.baseline_name()
        ));
    }
    let close: Vec<String> =
        finding.runners_up.iter().map(|&index| described(&results.policies[index])).collect();
    sentences.extend(
        (finding.is_feasible && !close.is_empty())
            .then(|| format!("These cannot be told from it: {}.", close.join("; "))),
    );
    let (value, margin) = finding.goal_value;
    sentences.extend((margin > MOST_MISJUDGED * value.abs()).then(|| {
        "So few runs leave its figure rough, and may hide a better policy: search again with more runs."
            .to_owned()
    }));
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
