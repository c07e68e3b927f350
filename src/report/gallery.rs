//! Which charts each kind of study gets, with a line on how to read each.

use super::chart::escape;
use super::figures::{self, Entry, MOST_BANDS, MOST_OVERLAID};
use super::markup::{Medium, note, section};
use super::points::shown;
use super::{engine_comparison, other_series, sweep_figures};
use crate::results::ranking::Ranking;
use crate::results::{PolicyResult, Results};

const MOST_SLICES: usize = 12;
const MOST_HEAT_MAPS: usize = 48;
const PANEL: (f64, f64) = (400.0, 260.0);
const SMALL_PANEL: (f64, f64) = (270.0, 170.0);

fn uncaptioned(svg: String) -> (String, String) {
    (String::new(), svg)
}

pub fn of_comparison(results: &Results, rankings: &[Ranking], medium: Medium) -> String {
    let entries =
        figures::entries(results.groups().next().unwrap_or_default(), |result| result.name.clone());
    let mut html = if rankings.len() > 1 { overlays(results, medium) } else { String::new() };
    if entries.len() > 1 {
        html += &section(
            "How the policies compare",
            "Shorter is better. The black line at the end of a bar is the 95% confidence interval for its mean.",
            &medium.wide_figure(|width| figures::ranking(&entries, &rankings[0], width)),
        );
    }
    html + &of_entries(results, &entries, medium)
}

pub fn of_search(results: &Results, medium: Medium) -> String {
    let mut entries = figures::entries(&results.policies, |result| result.name.clone());
    (1..)
        .zip(&mut entries)
        .for_each(|(row, entry)| entry.label = format!("{row}. {}", entry.label));
    note("The charts number the table's rows.") + &of_entries(results, &entries, medium)
}

fn of_entries(results: &Results, entries: &[Entry], medium: Medium) -> String {
    let sizes = "Thicker bars hold more runs; the dot is the mean. Where chance decides between a small and a large outbreak, few runs are near the mean.";
    [
        cost_map(results, entries, &[], medium, "Bars are 95% confidence intervals."),
        epidemic_curves(results, entries, medium),
        other_series::by_strain(results, entries, medium),
        other_series::of_own_measures(results, entries, medium),
        section(
            "Spread of outbreak sizes",
            sizes,
            &medium.wide_figure(|width| figures::outbreak_sizes(entries, width)),
        ),
    ]
    .concat()
}

fn overlays(results: &Results, medium: Medium) -> String {
    let panel = |engines: Vec<&PolicyResult>| {
        let entries = figures::entries(engines.iter().copied(), |result| result.engine.to_string());
        let (has_bands, start) = (entries.len() <= MOST_BANDS, results.settings.start_date);
        let axes = figures::daily_axes(&entries, ("active", &engines[0].name), has_bands, start)?;
        Some(uncaptioned(figures::curves(&entries, "active", axes, PANEL)))
    };
    let explanation = format!(
        "People latent or infectious under each policy. The charts after these show the {} engine.",
        results.policies[0].engine
    );
    let panels = engine_comparison::by_policy(results).into_iter().filter_map(panel);
    section("The engines overlaid", &explanation, &medium.panels("", panels))
}

fn epidemic_curves(results: &Results, entries: &[Entry], medium: Medium) -> String {
    let (active, has_bands) =
        (("active", "people latent or infectious"), entries.len() <= MOST_BANDS);
    let axes = |series, has_bands| {
        figures::daily_axes(entries, series, has_bands, results.settings.start_date)
    };
    let (Some(shared), Some(alone)) = (axes(active, has_bands), axes(active, true)) else {
        return String::new();
    };
    let mut charts = String::new();
    if entries.len() <= MOST_OVERLAID {
        charts += &medium.wide_figure(|width| {
            figures::curves(entries, active.0, shared.clone(), (width, 340.0))
        });
    }
    if !has_bands {
        let panel = |entry: &Entry| {
            let mut axes = alone.clone();
            axes.1.title.clone_from(&entry.label);
            uncaptioned(figures::curves(std::slice::from_ref(entry), active.0, axes, SMALL_PANEL))
        };
        let panels = medium.panels("small", entries.iter().map(panel));
        charts += &format!("<h3>Each policy alone: {}</h3>{panels}", escape(&alone.1.title));
    }
    if entries.len() <= MOST_OVERLAID {
        let others = [
            ("total_infected", "infections so far"),
            ("confined", "people confined"),
            ("tests", "tests a day"),
            ("lockdown", "lockdown level"),
            ("in_hospital", "people in hospital"),
            ("vaccinated", "vaccinations so far"),
            ("backlog", "overdue tracing interviews"),
            ("closed", "classes or places shut"),
            ("dead", "deaths so far"),
            ("r", "R(t)"),
        ];
        let panel = |series: (&'static str, &'static str)| {
            Some(uncaptioned(figures::curves(entries, series.0, axes(series, has_bands)?, PANEL)))
        };
        charts += &medium.panels("", others.into_iter().filter_map(panel));
    }
    section(
        "Epidemic curves",
        "Lines are means; bands hold the middle 90% of runs on each day.",
        &charts,
    )
}

fn cost_map(
    results: &Results,
    entries: &[Entry],
    legend: &[String],
    medium: Medium,
    more: &str,
) -> String {
    section(
        if results.is_priced() { "Cost map" } else { "Time away against infections" },
        &format!(
            "Lower and further left is better. The dashed line joins the results that no other beats on both counts. {more}"
        ),
        &medium.wide_figure(|width| figures::cost_map(results, entries, legend, width)),
    )
}

pub fn of_sweep(results: &Results, rankings: &[Ranking], medium: Medium) -> String {
    let series = sweep_figures::coloured_series(results, rankings[0].goal);
    let selection = if series.len() < sweep_figures::series_names(results).len() {
        format!(
            " Only the {} policies that do best anywhere have a colour; summary.csv has them all.",
            series.len()
        )
    } else {
        String::new()
    };
    let outcomes = if results.varied_keys().len() == 1 {
        let lines = sweep_figures::lines(results, &series).into_iter().map(uncaptioned);
        let explanation =
            format!("Bands and bars are 95% confidence intervals for the mean.{selection}");
        section("Outcomes along the sweep", &explanation, &medium.panels("", lines))
    } else {
        maps(results, rankings, medium)
    };
    let entry = |result| {
        let colour =
            sweep_figures::colour_among(&series, &sweep_figures::series_name(results, result));
        let values: Vec<String> = result.point.iter().map(|(_, value)| shown(value)).collect();
        Entry { label: values.join(", "), colour, result }
    };
    let entries: Vec<Entry> = results.policies.iter().map(entry).collect();
    outcomes
        + &cost_map(
            results,
            &entries,
            &series,
            medium,
            &format!("Labels give the varied values.{selection}"),
        )
}

fn maps(results: &Results, rankings: &[Ranking], medium: Medium) -> String {
    let slices = sweep_figures::slices(results);
    let best = |slice: &[&PolicyResult], width| {
        let is_shown = |ranking: &&Ranking| {
            ranking.best().point[2..] == slice[0].point[2..]
                && (results.settings.engines.len() == 1 || ranking.best().engine == slice[0].engine)
        };
        let shown: Vec<&Ranking> = rankings.iter().filter(is_shown).collect();
        sweep_figures::best_policies(results, rankings, &shown, width)
    };
    let mut html = String::new();
    if rankings[0].order.len() > 1 {
        let explanation = format!(
            "The policy with the least {}. Pale cells are ties: within noise of another policy.",
            rankings[0].goal.name()
        );
        let charts = match &slices[..] {
            [(_, only)] => medium.wide_figure(|width| best(only, width)),
            _ => medium.panels(
                "",
                slices
                    .iter()
                    .take(MOST_SLICES)
                    .map(|(name, slice)| (name.clone(), best(slice, PANEL.0))),
            ),
        };
        html += &section("Which policy leads where", &explanation, &charts);
    }
    let maps = slices.iter().flat_map(|(name, slice)| {
        sweep_figures::heat_maps(results, slice).into_iter().map(move |(title, svg)| {
            ([title.as_str(), name].join("; ").trim_end_matches("; ").to_owned(), svg)
        })
    });
    let explanation = format!(
        "Darker is more. The orange line is where R = 1. At most {MOST_HEAT_MAPS} maps are drawn; summary.csv has every figure."
    );
    html + &section("Heat maps", &explanation, &medium.panels("", maps.take(MOST_HEAT_MAPS)))
}
