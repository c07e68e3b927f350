//! A sweep, point by point.

use super::points::by_point;
use super::table::{Table, least_of};
use crate::engines::outcome::Outcome;
use crate::results::ranking::Ranking;
use crate::results::{PolicyResult, Results};

/// Every result if there are few; else each point's best; else nothing.
pub fn table(results: &Results, rankings: &[Ranking], most_rows: usize) -> Option<Table> {
    let least = least_of(rankings[0].goal);
    let remark = |ranking: &Ranking, result: &PolicyResult| match ranking.order.len() {
        2.. if result.name == ranking.best().name && ranking.close_rivals().is_empty() => least,
        2.. if result.minus(ranking.best(), ranking.goal).is_within_noise() => "tied",
        _ => "",
    };
    if results.policies.len() <= most_rows {
        let rows = results.groups().zip(rankings).flat_map(|(group, ranking)| {
            group.iter().map(move |result| (result, remark(ranking, result)))
        });
        return Some(by_point(results, "Outcomes at each point", rows));
    }
    let rows = rankings.iter().map(|ranking| {
        (ranking.best(), if ranking.close_rivals().is_empty() { "" } else { "tied with another" })
    });
    (rankings.len() <= most_rows)
        .then(|| by_point(results, &format!("At each point, the {least}"), rows))
}

pub fn note(results: &Results) -> String {
    let holds = |result: &&PolicyResult| result.summarise(Outcome::R).mean < 1.0;
    let count = results.policies.iter().filter(holds).count();
    format!("R is below 1 in {count} of {} results.", results.policies.len())
}
