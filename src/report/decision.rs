//! Sweeps, searches and uncertain inputs, in words and tables.

use serde_json::Value;

use super::numbers::{give_or_take, listed, percent, plain, with_decimals};
use super::tables::{Table, with_margin};
use crate::engines::outcome::Outcome;
use crate::study::ranking::Ranking;
use crate::study::robustness::assess;
use crate::study::{Finding, PolicyResult, Results};

/// A varied key's value, short enough for a table or an axis.
pub fn shown(value: &Value) -> String {
    let short = |number: f64| {
        format!("{number:.3e}")
            .parse::<f64>()
            .map_or(number, |rounded| if number.fract() == 0.0 { number } else { rounded })
    };
    match (value, number_of(value)) {
        (Value::Number(_), Some(number)) => short(number).to_string(),
        (Value::String(_), Some(number)) => format!("{}%", short(number)),
        (Value::String(text), None) => text.clone(),
        _ => value.to_string(),
    }
}

/// Percentages count as their number of percent.
pub fn number_of(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.strip_suffix('%')?.trim().parse().ok())
}

/// A key without the parts that all keys of its kind share.
pub fn short_key(key: &str) -> &str {
    key.strip_prefix("policies.*.").or_else(|| key.strip_prefix("policies.")).unwrap_or(key)
}

/// One row for each result, with a column for each varied key.
pub fn by_point<'a>(
    results: &Results,
    caption: &str,
    rows: impl Iterator<Item = (&'a PolicyResult, &'a str)>,
) -> Table {
    let keys = results.varied_keys();
    let (is_priced, has_engines) =
        (results.settings.costs.are_set(), results.settings.engines.len() > 1);
    let row = |(result, remark): (&PolicyResult, &str)| {
        let mut cells = vec![if has_engines {
            format!("{} ({})", result.name, result.engine)
        } else {
            result.name.clone()
        }];
        cells.extend(keys.iter().map(|key| {
            result
                .point
                .iter()
                .find(|(known, _)| known == key)
                .map_or(String::new(), |(_, value)| shown(value))
        }));
        cells.extend([
            with_margin(result, Outcome::Infected),
            with_decimals(result.summarise(Outcome::R).mean, 2),
            percent(result.summarise(Outcome::LabourLost).mean),
        ]);
        cells.extend(is_priced.then(|| with_margin(result, Outcome::Cost)));
        cells.push(remark.to_owned());
        cells
    };
    let header = ["policy"]
        .into_iter()
        .chain(keys.iter().map(|key| short_key(key)))
        .chain(["infected", "R", "labour lost"])
        .chain(is_priced.then_some("cost"))
        .chain([""]);
    Table {
        caption: caption.to_owned(),
        header: header.map(str::to_owned).collect(),
        rows: rows.map(row).collect(),
    }
}

/// Every result if there are few; else each point's best; else nothing.
pub fn sweep_table(results: &Results, rankings: &[Ranking], most_rows: usize) -> Option<Table> {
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

fn described(result: &PolicyResult) -> String {
    let values: Vec<String> = result
        .point
        .iter()
        .map(|(key, value)| format!("{} = {}", short_key(key), shown(value)))
        .collect();
    if values.is_empty() {
        format!("“{}”", result.name)
    } else {
        format!("“{}” with {}", result.name, values.join(", "))
    }
}

pub fn sweep_sentences(results: &Results, rankings: &[Ranking]) -> Vec<String> {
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

pub fn search_table(results: &Results, finding: &Finding) -> Table {
    let remark = |index: usize| match index {
        0 if finding.is_feasible => "best",
        0 => "nearest miss",
        _ if finding.runners_up.contains(&index) => "cannot be told from best",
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

pub fn search_sentences(results: &Results, finding: &Finding) -> Vec<String> {
    let winner = &results.policies[0];
    let outcome = format!(
        "{}, where {} is {}",
        described(winner),
        finding.goal,
        give_or_take(finding.goal_value.0, finding.goal_value.1)
    );
    let mut sentences = vec![if finding.is_feasible {
        format!("The best policy found is {outcome}.")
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
                "is NOT met, though it was in the search; search again with more runs"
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
    let reason = if finding.verdicts.is_empty() {
        "worse in the search"
    } else {
        "worse in the search, or less surely within the limits"
    };
    sentences.extend(finding.ahead.iter().map(|&index| {
        format!(
            "{} does better on the fresh runs, but was {reason}.",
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

/// Empty without uncertain inputs.
pub fn robustness_tables(group: &[PolicyResult], goal: Outcome) -> Vec<Table> {
    let Some(robustness) = assess(group, goal) else { return Vec::new() };
    let standing = group.iter().zip(&robustness.policies).map(|(policy, (chance, regret))| {
        vec![policy.name.clone(), percent(*chance), give_or_take(regret.mean, regret.margin())]
    });
    let influence = robustness.inputs.iter().map(|input| {
        vec![
            input.name.to_owned(),
            plain(input.value_of_knowing),
            input.best_when_low.to_owned(),
            input.best_when_high.to_owned(),
        ]
    });
    vec![
        Table {
            caption: "With the uncertain inputs".to_owned(),
            header: [
                "policy",
                "chance of being best",
                &format!("expected regret, in {}", goal.name()),
            ]
            .map(str::to_owned)
            .into(),
            rows: standing.collect(),
        },
        Table {
            caption: "What the choice depends on".to_owned(),
            header: ["input", "saving from knowing it", "best if it is low", "best if it is high"]
                .map(str::to_owned)
                .into(),
            rows: influence.collect(),
        },
    ]
}
