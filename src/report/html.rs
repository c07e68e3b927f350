//! `report.html`: one file, with no script and nothing to fetch. The app shows the same findings.

use super::chart::escape;
use super::finding::{self, Finding};
use super::markup::{Medium, callout, note, paragraph, section, table, titled_table};
use super::table::Table;
use super::{assumptions, first_page, fit_figures, gallery, sources, standings, tables};
use crate::results::{Kind, Results};

pub const STYLE: &str = include_str!("report.css");
pub const PLAN_TITLE: &str = "How much testing stops an outbreak growing?";

const MOST_ROWS: usize = 400;
const TERMS: &str = "R is the number of people that an early case infects. Time away is the share of everyone's days that are spent in isolation, quarantine or lockdown.";

pub fn report(results: &Results) -> String {
    let content = [
        body(results, Medium::File),
        answers(results).unwrap_or_default(),
        assumptions::inputs(results),
        assumptions::reproduction(results),
    ];
    page(finding::title(results), &content.concat())
}

/// The app shows these itself, beside its questions.
fn answers(results: &Results) -> Option<String> {
    let text = finding::unless_blank(&results.settings.report.answers)?;
    let remark = "This is from the guided start. Later changes to the scenario are not in it.";
    Some(section("How your answers were read", remark, &paragraph(&text)))
}

pub fn page(title: &str, content: &str) -> String {
    let title = escape(title);
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title><style>{STYLE}</style></head>
<body><main class="report sheet"><h1>{title}</h1>{content}</main></body></html>
"#
    )
}

/// What the app shows beside its form, which stands for the assumptions.
pub fn findings(results: &Results) -> String {
    body(results, Medium::App)
}

/// The first page; then the ranked table, the charts, and every other table.
fn body(results: &Results, medium: Medium) -> String {
    let (finding, rankings) = (Finding::of(results), results.rankings());
    let mut others = tables::of_study(results, &rankings, MOST_ROWS);
    let (ranked, charts) = match &results.kind {
        Kind::Comparison => {
            others.push(tables::workload(&rankings[0]));
            let position =
                others.iter().position(|table| table.caption.starts_with(tables::RANKED));
            (
                Some(others.remove(position.unwrap_or(0))),
                gallery::of_comparison(results, &rankings, medium),
            )
        }
        Kind::Sweep(_) => {
            (standings::of(&finding.judgement), gallery::of_sweep(results, &rankings, medium))
        }
        Kind::Search(_) => (Some(others.remove(0)), gallery::of_search(results, medium)),
    };
    let ranked = ranked.map(|ranked| {
        let ranked = with_cost_first(ranked, results.varied_keys().len() + 1);
        let legend = match results.kind {
            Kind::Sweep(_) => standings::LEGEND.to_owned(),
            _ => tables::legend(results),
        };
        section(&ranked.caption, "", &(table(&ranked, "") + &note(&format!("{legend} {TERMS}"))))
    });
    let has_more_warnings = results.warnings.len() > first_page::MOST_WARNINGS;
    [
        first_page::html(&finding, medium),
        "<h2 class=\"detail\">Detail for the analyst</h2>".to_owned(),
        callout("warnings", if has_more_warnings { &results.warnings } else { &[] }),
        results.readings.iter().map(|reading| note(reading)).collect(),
        ranked.unwrap_or_default(),
        fit_figures::outbreak(results, medium),
        fit_figures::inputs(results, medium),
        charts,
        others
            .iter()
            .chain(&standings::break_evens(&finding.judgement))
            .filter(|table| table.header.len() > 1)
            .map(titled_table)
            .collect(),
        sources::html(results),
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
