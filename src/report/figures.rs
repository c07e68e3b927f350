//! The charts of a comparison.

use jiff::civil::Date;

use super::chart::{Axis, Chart, GREY, INK, colour};
use super::numbers::{percent, plain, rough};
use crate::engines::outcome::Outcome;
use crate::results::bands::Band;
use crate::results::ranking::{Ranking, pareto_frontier};
use crate::results::{PolicyResult, Results};

/// More curves than this in one chart cannot be told apart.
pub const MOST_OVERLAID: usize = 8;
/// The bands of more policies than this would hide each other, so each gets a chart of its own.
pub const MOST_BANDS: usize = 2;
const MOST_LABELS: usize = 50;
const SIZE_BINS: usize = 80;

/// A result, with the name and colour that it has in every chart.
#[derive(Clone)]
pub struct Entry<'a> {
    pub label: String,
    pub colour: &'static str,
    pub result: &'a PolicyResult,
}

impl Entry<'_> {
    fn bands(&self, series: &str) -> &[Band] {
        self.result.batch.bands.as_ref().map_or(&[], |bands| bands.series(series))
    }
}

pub fn entries<'a>(
    results: impl IntoIterator<Item = &'a PolicyResult>,
    label: impl Fn(&PolicyResult) -> String,
) -> Vec<Entry<'a>> {
    let results: Vec<&PolicyResult> = results.into_iter().collect();
    let hue = |index| colour(if results.len() > MOST_OVERLAID { 0 } else { index });
    results
        .iter()
        .enumerate()
        .map(|(index, result)| Entry { label: label(result), colour: hue(index), result })
        .collect()
}

fn peak(bands: &[Band], value: impl Fn(&Band) -> f64) -> f64 {
    bands.iter().map(value).fold(0.0, f64::max)
}

/// Axes that suit this series under every policy; `None` if it is always 0.
pub fn daily_axes(
    entries: &[Entry],
    (series, title): (&str, &str),
    has_bands: bool,
    start: Option<Date>,
) -> Option<(Axis, Axis)> {
    let all = || entries.iter().map(|entry| entry.bands(series));
    let most = all()
        .map(|bands| {
            peak(
                bands,
                |band| if has_bands { band.quantile(0.95).max(band.mean()) } else { band.mean() },
            )
        })
        .fold(0.0, f64::max);
    let last_day = all().map(<[Band]>::len).max()?.checked_sub(1)?;
    let y = Axis::fitting(title, all().map(|bands| peak(bands, Band::mean)), most);
    (most > 0.0).then(|| (Axis::days(last_day as f64, start), y))
}

/// Means as lines, and the middle 90% of runs as bands if there are few.
pub fn curves(
    entries: &[Entry],
    series: &str,
    (x, y): (Axis, Axis),
    (width, height): (f64, f64),
) -> String {
    let description = format!("{} by day", y.title);
    let mut chart = Chart::new(x, y, width, height);
    for entry in entries.iter().filter(|_| entries.len() <= MOST_BANDS) {
        let spans: Vec<_> = (0..)
            .zip(entry.bands(series))
            .map(|(day, band)| (f64::from(day), band.quantile(0.05), band.quantile(0.95)))
            .collect();
        chart.band(&spans, entry.colour);
    }
    for (index, entry) in entries.iter().filter(|entry| !entry.bands(series).is_empty()).enumerate()
    {
        chart.nth_line(
            (0..).zip(entry.bands(series)).map(|(day, band)| (f64::from(day), band.mean())),
            entry.colour,
            index,
        );
        if entries.len() > 1 {
            chart.legend(&entry.label, entry.colour);
        }
    }
    chart.finish(&description)
}

/// A bar for each policy, the best at the top.
pub fn ranking(entries: &[Entry], ranking: &Ranking, width: f64) -> String {
    let entry_of =
        |result: &&PolicyResult| entries.iter().find(|entry| entry.result.name == result.name);
    let rows: Vec<&Entry> = ranking.order.iter().rev().filter_map(entry_of).collect();
    let span = |entry: &Entry| {
        let summary = entry.result.summarise(ranking.goal);
        (summary.mean, summary.margin().max(0.0))
    };
    let most = rows
        .iter()
        .map(|entry| span(entry))
        .map(|(mean, margin)| mean + margin)
        .fold(0.0, f64::max);
    let title = match ranking.goal {
        Outcome::Cost => "mean cost",
        Outcome::StillGoing | Outcome::Stopped => "chance of losing control",
        _ => "mean infections",
    };
    // The longest bar leaves room for its figure.
    let x = Axis::between(title, 0.0, if most > 0.0 { most * (1.0 + 90.0 / width) } else { 1.0 });
    let y = Axis::categories("", rows.iter().map(|entry| entry.label.clone()));
    let row_height = if rows.len() > MOST_OVERLAID { 21.0 } else { 32.0 };
    let mut chart = Chart::new(x, y, width, 70.0 + row_height * rows.len() as f64);
    for (row, entry) in (0..).map(f64::from).zip(rows) {
        let (mean, margin) = span(entry);
        let tip = format!("{}: {}", entry.label, plain(mean));
        chart.rectangle((0.0, row - 0.33), (mean, row + 0.33), entry.colour, &tip);
        chart.line([(mean - margin, row), (mean + margin, row)], INK);
        chart.figure_after((mean + margin, row), &rough(mean, 3));
    }
    chart.finish(&format!("The {title} under each policy, least first"))
}

/// A histogram for each policy, one above the other.
pub fn outbreak_sizes(entries: &[Entry], width: f64) -> String {
    let most =
        entries.iter().flat_map(|entry| entry.result.values(Outcome::Infected)).fold(0.0, f64::max);
    let x = Axis::fitting(
        "infections in a run",
        entries.iter().map(|entry| entry.result.summarise(Outcome::Infected).mean),
        most,
    );
    let y = Axis::categories("", entries.iter().rev().map(|entry| entry.label.clone()));
    let row_height = if entries.len() > MOST_OVERLAID { 26.0 } else { 52.0 };
    let mut chart = Chart::new(x, y, width, 70.0 + row_height * entries.len() as f64);
    for (row, entry) in (0..).map(f64::from).zip(entries.iter().rev()) {
        let mut counts = [0.0f64; SIZE_BINS];
        for infected in entry.result.values(Outcome::Infected) {
            counts[((chart.x.place(infected) * SIZE_BINS as f64) as usize).min(SIZE_BINS - 1)] +=
                1.0;
        }
        let (tallest, runs) =
            (counts.iter().copied().fold(0.0, f64::max), counts.iter().sum::<f64>());
        for (bin, count) in counts.into_iter().enumerate().filter(|&(_, count)| count > 0.0) {
            let [from, to] =
                [bin, bin + 1].map(|edge| chart.x.value_at(edge as f64 / SIZE_BINS as f64));
            let half = (0.42 * count / tallest).max(0.02);
            let tip = format!(
                "{} to {} infections: {} of runs",
                plain(from),
                plain(to),
                percent(count / runs)
            );
            chart.rectangle((from, row - half), (to, row + half), entry.colour, &tip);
        }
        let mean = entry.result.summarise(Outcome::Infected).mean;
        chart.dot((mean, row), INK, &format!("{}: mean {}", entry.label, plain(mean)));
    }
    chart.finish("The spread of outbreak sizes under each policy")
}

/// Cost against infections, with the frontier of choices that none beats on both. Without prices,
/// time away stands for the cost. `legend` names the colours, if the labels do not.
pub fn cost_map(results: &Results, entries: &[Entry], legend: &[String], width: f64) -> String {
    let cost = match &results.settings.report.currency {
        _ if !results.is_priced() => (Outcome::LabourLost, "time away".to_owned()),
        Some(currency) => (Outcome::Cost, format!("total cost, in {currency}")),
        None => (Outcome::Cost, "total cost".to_owned()),
    };
    let sides = [(Outcome::InfectedShare, "people infected".to_owned()), cost];
    let unit = |outcome: Outcome| if outcome.is_share() { (100.0, "%") } else { (1.0, "") };
    let mark = |entry: &Entry| {
        sides.each_ref().map(|&(outcome, _)| {
            let (summary, scale) = (entry.result.summarise(outcome), unit(outcome).0);
            (summary.mean * scale, (summary.margin() * scale).max(0.0))
        })
    };
    let marks = Vec::from_iter(entries.iter().map(mark));
    let [x, y] = [0, 1].map(|side| {
        let ((outcome, title), all) = (&sides[side], marks.iter().map(|mark| mark[side]));
        // Many policies spread their time away evenly, which a log scale would bunch up.
        let is_linear = *outcome == Outcome::LabourLost && entries.len() > MOST_OVERLAID;
        let most = all.clone().map(|(mean, margin)| mean + margin).fold(0.0, f64::max);
        Axis::fitting(title, all.map(|(mean, _)| mean).filter(|_| !is_linear), most)
            .with_unit(unit(*outcome).1)
    });
    let (mut chart, (cost, title)) = (Chart::new(x, y, width, 420.0), &sides[1]);
    let frontier = pareto_frontier(&Vec::from_iter(marks.iter().map(|[x, y]| (x.0, y.0))));
    chart.dashed(frontier.iter().copied(), GREY);
    legend.iter().enumerate().for_each(|(index, name)| chart.legend(name, colour(index)));
    for (entry, [(x, across), (y, up)]) in entries.iter().zip(marks) {
        if legend.is_empty() {
            chart.line([(x - across, y), (x + across, y)], entry.colour);
            chart.line([(x, y - up), (x, y + up)], entry.colour);
        }
        let tip = format!(
            "{}: {}% infected; {title}: {}{}",
            entry.label,
            plain(x),
            plain(y),
            unit(*cost).1
        );
        chart.dot((x, y), entry.colour, &tip);
        if entries.len() <= if legend.is_empty() { MOST_LABELS } else { MOST_OVERLAID * 2 }
            || (frontier.len() <= MOST_LABELS && frontier.contains(&(x, y)))
        {
            chart.label((x, y), &entry.label);
        }
    }
    chart.finish(&format!("The {title} against the share of people infected, for each policy"))
}
