//! `report.html`: one file, with no script and nothing to fetch.

use super::chart::{colour, escape};
use super::figures::{self, Entry, MOST_OVERLAID, WIDE};
use super::tables::{self, Table};
use super::{decision, engines, finding, sweep_figures};
use crate::scenario::Policy;
use crate::study::ranking::Ranking;
use crate::study::{Kind, PolicyResult, Results};

const MOST_ROWS: usize = 400;
const MOST_SLICES: usize = 12;
const MOST_HEAT_MAPS: usize = 48;
const COST_MAP: &str = "Lower and further left is better. The dashed line joins the choices that no other beats on both counts.";

pub fn report(results: &Results) -> String {
    let rankings = results.rankings();
    let mut body = callout("finding", &finding::sentences(results, &rankings))
        + &callout("warnings", &results.warnings);
    let mut tables: String =
        tables::of_study(results, &rankings, MOST_ROWS).iter().map(table).collect();
    if !tables.is_empty() {
        tables += &note(
            "R is the number of people that an early case infects. Labour lost is the share of all person-days spent confined or in lockdown.",
        );
        tables += &note(tables::LEGEND);
    }
    body += &match &results.kind {
        Kind::Comparison => {
            let entries = figures::entries(results.groups().next().unwrap_or_default(), |result| {
                result.name.clone()
            });
            let overlays = if rankings.len() > 1 { overlays(results) } else { String::new() };
            tables + &overlays + &charts(&entries) + &table(&tables::workload(&rankings[0]))
        }
        Kind::Sweep(_) => sweep_charts(results, &rankings) + &tables,
        Kind::Search(_) => {
            let mut entries = figures::entries(&results.policies, |result| result.name.clone());
            (1..)
                .zip(&mut entries)
                .for_each(|(row, entry)| entry.label = format!("{row}. {}", entry.label));
            tables + &note("The charts number the table's rows.") + &charts(&entries)
        }
    };
    page(results, &body)
}

fn charts(entries: &[Entry]) -> String {
    let sizes = "Thicker bars hold more runs; the dot is the mean. Where chance decides between a small and a large outbreak, few runs are near the mean.";
    section(
        "Cost map",
        &format!("{COST_MAP} Bars are 95% confidence intervals."),
        &figure(&figures::cost_map(entries, &[])),
    ) + &epidemic_curves(entries)
        + &section("Spread of outbreak sizes", sizes, &figure(&figures::outbreak_sizes(entries)))
}

fn panels(charts: impl Iterator<Item = (String, String)>) -> String {
    let panel = |(caption, svg): (String, String)| {
        format!("<figure><figcaption>{}</figcaption>{svg}</figure>\n", escape(&caption))
    };
    format!(r#"<div class="panels">{}</div>"#, charts.map(panel).collect::<String>())
}

fn sweep_charts(results: &Results, rankings: &[Ranking]) -> String {
    let mut html = String::new();
    if results.varied_keys().len() == 1 {
        let lines = sweep_figures::lines(results).into_iter().map(|svg| (String::new(), svg));
        html += &section(
            "Outcomes along the sweep",
            "Bands are 95% confidence intervals for the mean.",
            &panels(lines),
        );
    } else {
        let slices = sweep_figures::slices(results);
        let best = |(name, slice): &(String, Vec<&PolicyResult>)| {
            let is_shown = |ranking: &&Ranking| {
                ranking.best().point[2..] == slice[0].point[2..]
                    && (results.settings.engines.len() == 1
                        || ranking.best().engine == slice[0].engine)
            };
            (
                name.clone(),
                sweep_figures::best_policies(
                    results,
                    &rankings.iter().filter(is_shown).collect::<Vec<_>>(),
                ),
            )
        };
        if rankings[0].order.len() > 1 {
            let explanation = format!(
                "The policy with the least {}. Pale cells are within noise of another policy.",
                rankings[0].goal.name()
            );
            html += &section(
                "Which policy is best where",
                &explanation,
                &panels(slices.iter().take(MOST_SLICES).map(best)),
            );
        }
        let maps = slices.iter().flat_map(|(name, slice)| {
            sweep_figures::heat_maps(results, slice).into_iter().map(move |(title, svg)| {
                ([title.as_str(), name].join("; ").trim_end_matches("; ").to_owned(), svg)
            })
        });
        let explanation = format!(
            "The orange line is where R = 1. At most {MOST_HEAT_MAPS} maps are drawn; summary.csv has every figure."
        );
        html += &section("Heat maps", &explanation, &panels(maps.take(MOST_HEAT_MAPS)));
    }
    let names = sweep_figures::series_names(results);
    let entry = |result| {
        let name = sweep_figures::series_name(results, result);
        let values: Vec<String> =
            result.point.iter().map(|(_, value)| decision::shown(value)).collect();
        Entry {
            label: values.join(", "),
            colour: colour(names.iter().position(|known| *known == name).unwrap_or(0)),
            result,
        }
    };
    let entries: Vec<Entry> = results.policies.iter().map(entry).collect();
    html + &section(
        "Cost map",
        &format!("{COST_MAP} Labels give the varied values."),
        &figure(&figures::cost_map(&entries, &names)),
    )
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
    let verb = match results.kind {
        Kind::Comparison => "run",
        Kind::Sweep(_) => "sweep",
        Kind::Search(_) => "optimize",
    };
    let quoted = |option: &String| {
        option.split_once(' ').map_or(String::new(), |(flag, value)| {
            format!(" {flag} '{}'", value.replace('\'', r"'\''"))
        })
    };
    let run = |policy: &&Policy| results.policy(&policy.name).is_some();
    let is_selection =
        verb != "optimize" && !results.settings.policies.iter().all(|policy| run(&policy));
    let selection = results
        .settings
        .policies
        .iter()
        .filter(run)
        .filter(|_| is_selection)
        .map(|policy| format!("--policy {}", policy.name));
    let command = format!(
        "{verb} scenario.toml{}",
        results
            .options()
            .iter()
            .cloned()
            .chain(selection)
            .map(|option| quoted(&option))
            .collect::<String>()
    );
    let assumptions = section(
        "Assumptions, and how to reproduce this",
        &format!(
            "The intervals cover chance within the model, not errors in these inputs. To repeat the study with Ringfence {}, save this as scenario.toml and enter: ringfence {command}",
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
