//! Charts of the daily series that only some studies have: by strain, and of a user's own measure.

use std::collections::BTreeSet;

use super::chart::{Axis, Chart, colour};
use super::figures::{Entry, MOST_OVERLAID};
use super::markup::{Medium, section};
use crate::engines::run::{OF_OWN_MEASURE, OF_STRAIN};
use crate::results::Results;

const PANEL: (f64, f64) = (400.0, 260.0);
const MOST_PANELS: usize = 12;

/// A label, a colour, and a mean on each day that has one.
type Line<'a> = (&'a str, &'static str, Vec<(f64, f64)>);

fn means(entry: &Entry, series: &str) -> Vec<(f64, f64)> {
    let all = (0..).map(f64::from).zip(entry.result.daily_mean(series).unwrap_or_default());
    all.filter(|(_, mean)| !mean.is_nan()).collect()
}

/// The least and the most of the values and 0.
fn extent<'a>(lines: impl Iterator<Item = &'a Line<'a>>) -> (f64, f64) {
    let values = lines.flat_map(|(.., points)| points.iter().map(|(_, value)| *value));
    values.fold((0.0, 0.0), |(least, most), value| (value.min(least), value.max(most)))
}

fn draw(
    results: &Results,
    title: &str,
    lines: &[Line],
    (least, most): (f64, f64),
) -> (String, String) {
    let x = Axis::days(results.settings.days.into(), results.settings.start_date);
    let y = Axis::between(title, least, if most > least { most } else { 1.0 });
    let mut chart = Chart::new(x, y, PANEL.0, PANEL.1);
    for (index, (label, colour, points)) in
        lines.iter().filter(|(.., points)| !points.is_empty()).enumerate()
    {
        chart.nth_line(points.iter().copied(), colour, index);
        chart.legend(label, colour);
    }
    (String::new(), chart.finish(&format!("{title} by day")))
}

pub fn by_strain(results: &Results, entries: &[Entry], medium: Medium) -> String {
    let of_policy = |entry: &Entry| -> Vec<Line> {
        let line = |(index, name)| {
            (name, colour(index), means(entry, &format!("{OF_STRAIN}{name}.active")))
        };
        results.settings.strain_names().enumerate().map(line).collect()
    };
    let all = Vec::from_iter(entries.iter().take(MOST_PANELS).map(of_policy));
    let extent = extent(all.iter().flatten());
    if extent.1 == 0.0 {
        return String::new();
    }
    let panels =
        entries.iter().zip(&all).map(|(entry, lines)| draw(results, &entry.label, lines, extent));
    let explanation =
        "People latent or infectious with each strain, under each policy. Lines are means.";
    section("Strains", explanation, &medium.panels("", panels))
}

pub fn of_own_measures(results: &Results, entries: &[Entry], medium: Medium) -> String {
    let entries = &entries[..entries.len().min(MOST_OVERLAID)];
    let named = entries
        .iter()
        .flat_map(|entry| &entry.result.batch.bands)
        .flat_map(|bands| bands.named.keys());
    let names = BTreeSet::from_iter(named.filter(|name| name.starts_with(OF_OWN_MEASURE)));
    if names.is_empty() {
        return String::new();
    }
    let panel = |name: &String| {
        let lines = Vec::from_iter(
            entries.iter().map(|entry| (&entry.label[..], entry.colour, means(entry, name))),
        );
        draw(results, &name[OF_OWN_MEASURE.len()..], &lines, extent(lines.iter()))
    };
    let panels = medium.panels("", names.into_iter().take(MOST_PANELS).map(panel));
    section(
        "Your own series",
        "Lines are means over the runs that recorded a value on each day.",
        &panels,
    )
}
