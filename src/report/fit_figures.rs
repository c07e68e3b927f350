//! The page's part on a fit: the counts over the fitted band, each forecast, and each input.

use super::chart::{Axis, Chart, GREY, INK, colour, paler};
use super::figures::{Entry, MOST_BANDS, MOST_OVERLAID, entries};
use super::fit;
use super::markup::{Medium, callout, note, section, table, titled_table};
use super::numbers::{percent, plain};
use crate::fitting::day_in_words;
use crate::results::counts::Count;
use crate::results::fit::{Fit, FittedInput, FittedSeries};
use crate::results::{Kind, Results};

const INPUT_PANEL: (f64, f64) = (400.0, 190.0);
const FORECAST_PANEL: (f64, f64) = (400.0, 230.0);
/// Above this many counts, their dots are drawn small.
const MOST_LARGE_DOTS: usize = 30;

/// Each day, with its 5% quantile, median and 95% quantile.
type Curve = Vec<(f64, [f64; 3])>;

/// One observed series, and each policy's forecast of it.
struct Forecasts<'a> {
    results: &'a Results,
    series: &'a FittedSeries,
    title: String,
    policies: Vec<(&'a Entry<'a>, Curve)>,
}

impl<'a> Forecasts<'a> {
    fn new(results: &'a Results, fit: &'a Fit, index: usize, entries: &'a [Entry]) -> Self {
        let series = &fit.series[index];
        let of_policy = |entry: &'a Entry| {
            let bands = (0..)
                .zip(entry.result.batch.bands.as_ref()?.reports(index))
                .skip(fit.today.day as usize);
            Some((
                entry,
                bands
                    .map(|(day, band)| {
                        (f64::from(day), [0.05, 0.5, 0.95].map(|level| band.quantile(level)))
                    })
                    .collect(),
            ))
        };
        let is_flow =
            results.settings.observed.get(index).is_none_or(|spec| spec.series.counts_events());
        let unit = match series.data.step {
            None => " so far".to_owned(),
            Some(1) => if is_flow { " a day" } else { "" }.to_owned(),
            Some(days) => format!(" in {days} days"),
        };
        Self {
            results,
            series,
            title: format!("{}{unit}", series.data.name),
            policies: entries.iter().filter_map(of_policy).collect(),
        }
    }

    /// A count that covers other days than usual is scaled to the usual ones.
    fn height(&self, count: &Count) -> f64 {
        self.series
            .data
            .step
            .map_or(count.value, |step| count.value * f64::from(step) / f64::from(count.days()))
    }

    fn chart(&self, shown: &[usize], has_bands: bool, (width, height): (f64, f64)) -> String {
        let (data, today, start_date) = (
            &self.series.data,
            self.series.band.len() as f64 - 1.0,
            self.results.settings.start_date,
        );
        let counts = || data.counts.iter().chain(&data.later);
        let future = || self.policies.iter().flat_map(|(_, days)| days);
        let past = self
            .series
            .band
            .iter()
            .skip(1)
            .map(|band| band[2])
            .chain(counts().map(|count| self.height(count)));
        let most = past
            .chain(future().map(|(_, band)| band[if has_bands { 2 } else { 1 }]))
            .fold(0.0, f64::max);
        let last = future()
            .map(|(day, _)| *day)
            .chain(counts().map(|count| count.last.into()))
            .fold(today, f64::max);
        let x = Axis::days(last, start_date);
        let highest_count = counts().map(|count| self.height(count)).fold(0.0, f64::max);
        let mut chart =
            Chart::new(x, Axis::fitting(&self.title, [highest_count * 4.0], most), width, height);
        let fitted: Curve =
            (0..).map(f64::from).zip(self.series.band.iter().copied()).skip(1).collect();
        let policies = shown.iter().map(|&policy| &self.policies[policy]);
        let curves =
            policies.map(|(entry, days)| (&entry.label[..], entry.colour, days, has_bands));
        for (label, colour, days, has_band) in
            [("fitted", GREY, &fitted, true)].into_iter().chain(curves)
        {
            if has_band {
                chart.band(
                    &Vec::from_iter(days.iter().map(|(day, band)| (*day, band[0], band[2]))),
                    colour,
                );
            }
            chart.line(days.iter().map(|(day, band)| (*day, band[1])), colour);
            if shown.len() == self.policies.len() {
                chart.legend(label, colour);
            }
        }
        chart.dashed([(today, 0.0), (today, f64::MAX)], GREY);
        let radius = if counts().count() > MOST_LARGE_DOTS || width < 500.0 { 2.5 } else { 4.0 };
        for count in counts() {
            let is_firm = f64::from(count.last) <= today && !count.is_incomplete;
            let tip = format!("{}: {}", day_in_words(count.last, start_date), plain(count.value));
            chart.ring(
                (count.last.into(), self.height(count)),
                radius,
                if is_firm { INK } else { "#ffffff" },
                &tip,
            );
        }
        chart.finish(&format!("{}: the counts, the fit and the forecasts", self.title))
    }

    fn html(&self, medium: Medium) -> String {
        let all = Vec::from_iter(0..self.policies.len());
        let has_bands = all.len() <= MOST_BANDS;
        let overlaid = if all.len() > MOST_OVERLAID { &[] } else { &all[..] };
        let panel = |&policy: &usize| {
            (self.policies[policy].0.label.clone(), self.chart(&[policy], true, FORECAST_PANEL))
        };
        let panels =
            if has_bands { String::new() } else { medium.panels("", all.iter().map(panel)) };
        medium.wide_figure(|width| self.chart(overlaid, has_bands, (width, 320.0))) + &panels
    }
}

fn prior_and_posterior(input: &FittedInput) -> (String, String) {
    let (Some(first), Some(last)) = (input.bars.first(), input.bars.last()) else {
        return Default::default();
    };
    let most = input.bars.iter().map(|bar| bar[2].max(bar[3])).fold(0.0, f64::max);
    let (x, y) = (
        Axis::between("", first[0], last[1]),
        Axis::from_zero("chance", 100.0 * most).with_unit("%"),
    );
    let (mut chart, fill) = (Chart::new(x, y, INPUT_PANEL.0, INPUT_PANEL.1), paler(colour(0)));
    for &[from, to, _, share] in &input.bars {
        chart.rectangle(
            (from, 0.0),
            (to, 100.0 * share),
            &fill,
            &format!("{} to {}: {}", plain(from), plain(to), percent(share)),
        );
    }
    chart.line(
        input.bars.iter().flat_map(|bar| [(bar[0], 100.0 * bar[2]), (bar[1], 100.0 * bar[2])]),
        INK,
    );
    chart.legend("prior", INK);
    chart.legend("posterior", &fill);
    (input.name.clone(), chart.finish(&format!("{}, before and after the counts", input.name)))
}

/// Today, and the counts with the forecasts.
pub fn outbreak(results: &Results, medium: Medium) -> String {
    let Some(fit) = &results.fit else { return String::new() };
    let mut entries = entries(&results.policies, |result| result.name.clone());
    match results.kind {
        Kind::Comparison => {}
        Kind::Sweep(_) => entries.clear(),
        Kind::Search(_) => (1..)
            .zip(&mut entries)
            .for_each(|(row, entry)| entry.label = format!("{row}. {}", entry.label)),
    }
    let charts: String = (0..fit.series.len())
        .map(|index| Forecasts::new(results, fit, index, &entries).html(medium))
        .collect();
    let explanation = note(
        "Black dots are your counts; white ones are incomplete, or came after today, which is the dashed line. Lines are medians, and a band holds 90% of the counts that the model expects. A policy that finds more cases can show more of them while it has fewer infections.",
    );
    section(
        "Your outbreak",
        "",
        &(callout("today", &fit::today(results, fit)) + &explanation + &charts),
    ) + &fit::scores(fit).as_ref().map(titled_table).unwrap_or_default()
}

pub fn inputs(results: &Results, medium: Medium) -> String {
    let Some(fit) = &results.fit else { return String::new() };
    let Some(inputs) = fit::inputs(fit) else { return note(&fit::method(fit)) };
    let charts = medium.panels("", fit.inputs.iter().map(prior_and_posterior));
    let content = [
        table(&inputs, ""),
        callout("today", &fit::ambiguities(fit)),
        charts,
        note(&fit::method(fit)),
    ];
    section(&inputs.caption, "", &content.concat())
}
