//! `report.html`: one file, with no script and nothing to fetch.

use super::chart::escape;
use super::figures::{self, Entry, MOST_OVERLAID, WIDE};
use super::tables::{self, Table};
use super::{engines, finding};
use crate::study::{PolicyResult, Results};

pub fn comparison(results: &Results) -> String {
    let rankings = results.rankings();
    let entries =
        figures::entries(results.groups().next().unwrap_or_default(), |result| result.name.clone());
    let mut body = callout("finding", &finding::sentences(results, &rankings));
    body += &callout("warnings", &results.warnings);
    body.extend(tables::comparison(results, &rankings).iter().map(table));
    body += &note(
        "R is the number of people that an early case infects. Labour lost is the share of all person-days spent confined or in lockdown. Still going is the share of runs with anyone infected on the last day.",
    );

    body += &note(tables::LEGEND);
    if rankings.len() > 1 {
        body += &overlays(results);
    }
    body += &section(
        "Cost map",
        "Lower and further left is better. Bars are 95% confidence intervals; the dashed line joins the policies that no other beats on both counts.",
        &figure(&figures::cost_map(&entries)),
    );
    body += &epidemic_curves(&entries);
    body += &section(
        "Spread of outbreak sizes",
        "Thicker bars hold more runs; the dot is the mean. Where chance decides between a small and a large outbreak, few runs are near the mean.",
        &figure(&figures::outbreak_sizes(&entries)),
    );
    body += &table(&tables::workload(&rankings[0]));
    page(results, &body)
}

fn overlays(results: &Results) -> String {
    let panel = |engines: Vec<&PolicyResult>| {
        let entries = figures::entries(engines.iter().copied(), |result| result.engine.to_owned());
        Some(figure(&figures::curves(
            &entries,
            "active",
            figures::daily_axes(&entries, "active", &engines[0].name)?,
            (440.0, 270.0),
        )))
    };
    let panels: String = engines::by_policy(results).into_iter().filter_map(panel).collect();
    let explanation = format!(
        "People latent or infectious under each policy. The sections after this one show the {} engine.",
        results.policies[0].engine
    );
    section("The engines overlaid", &explanation, &format!(r#"<div class="panels">{panels}</div>"#))
}

fn epidemic_curves(entries: &[Entry]) -> String {
    let Some(axes) = figures::daily_axes(entries, "active", "people latent or infectious") else {
        return String::new();
    };
    let charts = if entries.len() > MOST_OVERLAID {
        let panel = |entry: &Entry| {
            let mut axes = axes.clone();
            axes.1.title.clone_from(&entry.label);
            figure(&figures::curves(std::slice::from_ref(entry), "active", axes, (290.0, 190.0)))
        };
        note(&format!("Each panel shows {}.", axes.1.title))
            + &format!(
                r#"<div class="panels small">{}</div>"#,
                entries.iter().map(panel).collect::<String>()
            )
    } else {
        let others = [
            ("total_infected", "infections so far"),
            ("confined", "people confined"),
            ("tests", "tests a day"),
            ("lockdown", "lockdown level"),
            ("dead", "deaths so far"),
            ("r", "R(t)"),
        ];
        let panel = |(series, title)| {
            Some(figure(&figures::curves(
                entries,
                series,
                figures::daily_axes(entries, series, title)?,
                (440.0, 270.0),
            )))
        };
        let panels: String = others.into_iter().filter_map(panel).collect();
        figure(&figures::curves(entries, "active", axes, (WIDE, 360.0)))
            + &format!(r#"<div class="panels">{panels}</div>"#)
    };
    section(
        "Epidemic curves",
        "Lines are means; bands hold the middle 90% of runs on each day.",
        &charts,
    )
}

fn page(results: &Results, body: &str) -> String {
    let title = escape(finding::title(results));
    let inputs: String = results
        .inputs
        .iter()
        .map(|(path, sha256)| note(&format!("{path} has SHA-256 {sha256}.")))
        .collect();
    let assumptions = section(
        "Assumptions, and how to reproduce this",
        &format!(
            "The intervals cover chance within the model, not errors in these inputs. To repeat the study with Ringfence {}, save this as scenario.toml and enter: ringfence run scenario.toml",
            env!("CARGO_PKG_VERSION")
        ),
        &format!(
            "<pre>{}</pre>{inputs}",
            results.settings.written.to_toml().lines().map(escape).collect::<Vec<_>>().join("\n")
        ),
    );
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title><style>{}</style></head>
<body><main><h1>{title}</h1>{}{body}{assumptions}</main></body></html>
"#,
        include_str!("report.css"),
        note(&finding::scope(results))
    )
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}

fn section(heading: &str, explanation: &str, content: &str) -> String {
    format!("<h2>{}</h2>{}{content}\n", escape(heading), note(explanation))
}

fn figure(svg: &str) -> String {
    format!("<figure>{svg}</figure>\n")
}

fn callout(class: &str, sentences: &[String]) -> String {
    let paragraphs: String =
        sentences.iter().map(|sentence| format!("<p>{}</p>", escape(sentence))).collect();
    if sentences.is_empty() {
        paragraphs
    } else {
        format!("<div class=\"{class}\">{paragraphs}</div>\n")
    }
}

fn table(table: &Table) -> String {
    let header: String = table
        .header
        .iter()
        .map(|cell| format!(r#"<th scope="col">{}</th>"#, escape(cell)))
        .collect();
    let row = |cells: &Vec<String>| {
        let data: String =
            cells[1..].iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect();
        format!(r#"<tr><th scope="row">{}</th>{data}</tr>"#, escape(&cells[0]))
    };
    let rows: String = table.rows.iter().map(row).collect();
    format!(
        "<h2>{}</h2><div class=\"scroll\"><table><thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table></div>\n",
        escape(&table.caption)
    )
}
