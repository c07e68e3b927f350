//! Several engines side by side, and the branching process beside its exact values.

use super::numbers::{give_or_take, listed, percent, plain};
use super::table::{Table, with_margin};
use crate::engines::outcome::Outcome;
use crate::results::ranking::Ranking;
use crate::results::{PolicyResult, Results, Summary};

/// Each policy's results, one for each engine.
pub fn by_policy(results: &Results) -> Vec<Vec<&PolicyResult>> {
    let first_group = results.groups().next().unwrap_or_default();
    first_group
        .iter()
        .map(|first| results.policies.iter().filter(|result| result.name == first.name).collect())
        .collect()
}

/// How much higher `ours` is, as a share of `theirs`, with its margin. Engines share no draws.
fn excess(ours: &Summary, theirs: &Summary) -> (f64, f64) {
    (ours.mean / theirs.mean - 1.0, ours.margin().hypot(theirs.margin()) / theirs.mean)
}

/// The widest gap between two mean epidemic curves, as a share of the higher peak.
fn curve_gap(ours: &PolicyResult, theirs: &PolicyResult) -> Option<f64> {
    let days = ours
        .batch
        .bands
        .as_ref()?
        .series("active")
        .iter()
        .zip(theirs.batch.bands.as_ref()?.series("active"))
        .skip(1);
    let (gap, peak) = days
        .map(|(a, b)| (a.mean(), b.mean()))
        .fold((0.0f64, 0.0f64), |(gap, peak), (a, b)| (gap.max((a - b).abs()), peak.max(a).max(b)));
    Some(gap / peak)
}

pub fn agreement(results: &Results) -> Option<Table> {
    let [reference, _, ..] = results.settings.engines[..] else { return None };
    let row = |result: &PolicyResult, first: &PolicyResult| {
        let versus = |outcome| {
            let (share, margin) = excess(&result.summarise(outcome), &first.summarise(outcome));
            format!(
                "{}{}%",
                if share > 0.0 { "+" } else { "" },
                give_or_take(100.0 * share, 100.0 * margin)
            )
        };
        let gaps = [
            versus(Outcome::Infected),
            versus(Outcome::PeakActive),
            percent(curve_gap(result, first).unwrap_or(f64::NAN)),
        ];
        let [infected, peak, curve] =
            if result.engine == reference { Default::default() } else { gaps };
        vec![
            result.name.clone(),
            result.engine.to_string(),
            with_margin(result, Outcome::Infected),
            infected,
            with_margin(result, Outcome::PeakActive),
            peak,
            curve,
        ]
    };
    let versus = format!("against {reference}");
    Some(Table {
        caption: "How far the engines differ".to_owned(),
        header: [
            "policy",
            "engine",
            "infected",
            &versus,
            "peak active",
            &versus,
            "widest gap, of the peak",
        ]
        .map(str::to_owned)
        .into(),
        rows: by_policy(results)
            .iter()
            .flat_map(|engines| engines.iter().map(|result| row(result, engines[0])))
            .collect(),
    })
}

pub fn sentences(results: &Results, rankings: &[Ranking]) -> Vec<String> {
    let gaps = by_policy(results).into_iter().flat_map(|engines| {
        let first = engines[0];
        engines.into_iter().skip(1).map(move |other| {
            (
                excess(&other.summarise(Outcome::Infected), &first.summarise(Outcome::Infected)).0,
                other,
                first,
            )
        })
    });
    let Some((gap, other, first)) =
        gaps.filter(|(gap, ..)| gap.is_finite()).max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
    else {
        return Vec::new();
    };
    let direction = if gap > 0.0 { "more" } else { "fewer" };
    let mut sentences = vec![format!(
        "The engines differ most under “{}”, where {} gives {} {direction} infections than {}.",
        first.name,
        other.engine,
        percent(gap.abs()),
        first.engine
    )];
    if rankings.iter().any(|ranking| ranking.best().name != rankings[0].best().name) {
        let choices: Vec<String> = rankings
            .iter()
            .map(|ranking| format!("“{}” by {}", ranking.best().name, ranking.best().engine))
            .collect();
        sentences.push(format!("They disagree on the best policy: {}.", listed(&choices)));
    } else if rankings[0].order.len() > 1 {
        sentences.push("They agree on the best policy.".to_owned());
    }
    sentences
}

/// `None` unless the engine has closed forms.
pub fn exact(group: &[PolicyResult]) -> Option<Table> {
    let row = |result: &PolicyResult| {
        let (exact, cases) = (result.extras.exact?, result.summarise(Outcome::ActiveAtEnd));
        let extinct = 1.0 - result.summarise(Outcome::StillGoing).mean;
        let figures = [
            with_margin(result, Outcome::ActiveAtEnd),
            plain(exact.mean),
            plain(cases.sd * cases.sd),
            plain(exact.variance),
            plain(exact.paper_variance),
        ];
        Some(
            [
                vec![result.name.clone(), format!("{:.4}", exact.lambda)],
                figures.into(),
                [extinct, exact.extinct_by_end, exact.extinct_ever].map(percent).into(),
            ]
            .concat(),
        )
    };
    Some(Table {
        caption: "Cases on the last day, simulated and exact".to_owned(),
        header: [
            "policy",
            "lambda",
            "mean",
            "exact",
            "variance",
            "exact",
            "by Fay et al.",
            "extinct",
            "exact",
            "ever",
        ]
        .map(str::to_owned)
        .into(),
        rows: group.iter().map(row).collect::<Option<_>>()?,
    })
}
