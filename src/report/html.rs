//! `report.html`: one file, with no script and nothing to fetch. The app shows the same findings.

use super::chart::escape;
use super::markup::{Medium, callout, note, section, table, titled_table};
use super::table::Table;
use super::{assumptions, finding, fit_figures, gallery, standings, tables};
use crate::results::{Kind, Results};

pub const STYLE: &str = include_str!("report.css");

const MOST_ROWS: usize = 400;
const TERMS: &str = "R is the number of people that an early case infects. Labour lost is the share of all person-days spent confined or in lockdown.";

pub fn report(results: &Results) -> String {
    let title = escape(finding::title(results));
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title><style>{STYLE}</style></head>
<body><main class="report sheet"><h1>{title}</h1>{}{}{}</main></body></html>
"#,
        body(results, Medium::File),
        assumptions::inputs(results),
        assumptions::reproduction(results),
    )
}

/// What the app shows beside its form, which stands for the assumptions.
pub fn findings(results: &Results) -> String {
    body(results, Medium::App)
}

/// The finding, the ranked table, the charts, and then every other table.
fn body(results: &Results, medium: Medium) -> String {
    let rankings = results.rankings();
    let mut others = tables::of_study(results, &rankings, MOST_ROWS);
    let (ranked, charts) = match &results.kind {
        Kind::Comparison => {
            others.push(tables::workload(&rankings[0]));
            let position =
                others.iter().position(|table| table.caption.starts_with(tables::RANKED));
            (
                others.remove(position.unwrap_or(0)),
                gallery::of_comparison(results, &rankings, medium),
            )
        }
        Kind::Sweep(_) => {
            (standings::over_points(&rankings), gallery::of_sweep(results, &rankings, medium))
        }
        Kind::Search(_) => (others.remove(0), gallery::of_search(results, medium)),
    };
    let ranked = with_cost_first(ranked, results.varied_keys().len() + 1);
    let legend = match results.kind {
        Kind::Sweep(_) => format!(
            "A policy's widest gap is the most by which another beats it at any point. {TERMS}"
        ),
        _ => format!("{} {TERMS}", tables::LEGEND),
    };
    [
        note(&finding::scope(results)),
        callout("finding", &finding::sentences(results, &rankings)),
        callout("warnings", &results.warnings),
        results.readings.iter().map(|reading| note(reading)).collect(),
        section(&ranked.caption, "", &(table(&ranked, "ranked") + &note(&legend))),
        fit_figures::outbreak(results, medium),
        fit_figures::inputs(results, medium),
        charts,
        others.iter().filter(|table| table.header.len() > 1).map(titled_table).collect(),
    ]
    .concat()
}

/// A narrow screen shows only the first figures without scrolling.
fn with_cost_first(mut table: Table, first_figure: usize) -> Table {
    if let Some(cost) = table
        .header
        .iter()
        .rposition(|heading| heading == "cost")
        .filter(|&cost| cost > first_figure)
    {
        for row in table.rows.iter_mut().chain([&mut table.header]) {
            row[first_figure..=cost].rotate_right(1);
        }
    }
    table
}
