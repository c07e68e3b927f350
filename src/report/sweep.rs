//! A sweep, in words and a table.

use super::numbers::listed;
use super::points::{by_point, described};
use super::table::{Table, with_margin};
use crate::engines::outcome::Outcome;
use crate::results::ranking::Ranking;
use crate::results::{PolicyResult, Results};

/// Every result if there are few; else each point's best; else nothing.
pub fn table(results: &Results, rankings: &[Ranking], most_rows: usize) -> Option<Table> {
    let remark = |ranking: &Ranking, result: &PolicyResult| match ranking.order.len() {
        2.. if result.name == ranking.best().name => "best",
        2.. if result.minus(ranking.best(), ranking.goal).is_within_noise() => {
            "within noise of best"
        }
        _ => "",
    };
    if results.policies.len() <= most_rows {
        let rows = results.groups().zip(rankings).flat_map(|(group, ranking)| {
            group.iter().map(move |result| (result, remark(ranking, result)))
        });
        return Some(by_point(results, "Outcomes at each point", rows));
    }
    let rows = rankings.iter().map(|ranking| {
        (
            ranking.best(),
            if ranking.close_rivals().is_empty() { "" } else { "within noise of another" },
        )
    });
    (rankings.len() <= most_rows).then(|| by_point(results, "The best policy at each point", rows))
}

pub fn sentences(results: &Results, rankings: &[Ranking]) -> Vec<String> {
    let goal = rankings[0].goal;
    let least = if goal == Outcome::Cost { "is cheapest" } else { "has the fewest infections" };
    let mut wins: Vec<(&str, usize)> = Vec::new();
    for best in rankings.iter().map(|ranking| ranking.best().name()) {
        match wins.iter_mut().find(|(name, _)| *name == best) {
            Some((_, count)) => *count += 1,
            None => wins.push((best, 1)),
        }
    }
    wins.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let mut sentences = Vec::new();
    if rankings[0].order.len() > 1 {
        let rest: Vec<String> =
            wins[1..].iter().map(|(name, count)| format!("“{name}” at {count}")).collect();
        let rest = if rest.is_empty() { String::new() } else { format!("; {}", listed(&rest)) };
        sentences.push(format!(
            "“{}” {least} at {} of {} points{rest}.",
            wins[0].0,
            wins[0].1,
            rankings.len()
        ));
        let unsure = rankings.iter().filter(|ranking| !ranking.close_rivals().is_empty()).count();
        sentences.extend(
            (unsure > 0).then(|| {
                format!("At {unsure} of them, the best cannot be told from another policy.")
            }),
        );
    }
    let overall = Ranking::by(goal, &results.policies).best();
    sentences.push(format!("Over the whole sweep, {} {least}: {}. The least of many estimates tends to be too low; a search (`optimize`) measures its winner afresh.", described(overall), with_margin(overall, goal)));
    let holding =
        results.policies.iter().filter(|result| result.summarise(Outcome::R).mean < 1.0).count();
    sentences.push(format!("R is below 1 in {holding} of {} results.", results.policies.len()));
    sentences
}
