//! A search's finalists, as a table.

use std::cmp::Ordering;

use super::numbers::give_or_take;
use super::points::by_point;
use super::table::Table;
use crate::results::{PolicyResult, Results, SearchResult};
use crate::study::search::{Aim, Statistic, judge_value, standing};

pub fn table(results: &Results, finding: &SearchResult) -> Table {
    let limits: Vec<String> = finding.verdicts.iter().map(|one| one.constraint.clone()).collect();
    let (aim, winner) = (Aim::parse(&finding.goal, &limits).ok(), &results.policies[0]);
    let remark = |(index, result): (usize, &PolicyResult)| {
        let standing = aim.as_ref().map(|aim| standing(aim, result, winner));
        match index {
            0 if !finding.is_feasible => "nearest miss",
            0 if finding.is_best() => "best",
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
