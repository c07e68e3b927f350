//! The charts of a sweep.

use serde_json::Value;

use super::chart::{Axis, Chart, INK, Point, colour, paler, shade};
use super::figures::{MOST_BANDS, MOST_OVERLAID};
use super::numbers::{plain, rough};
use super::points::{number_of, short_key, shown};
use crate::engines::outcome::Outcome;
use crate::results::ranking::Ranking;
use crate::results::{PolicyResult, Results};

const SIZE: (f64, f64) = (400.0, 300.0);

const OTHERS: &str = "#c4c9d1";

/// An outcome, its title, and the factor by which it is shown.
type Shown = (Outcome, &'static str, f64);

fn outcomes(results: &Results) -> Vec<Shown> {
    let all = [
        (Outcome::Cost, "cost", 1.0),
        (Outcome::InfectedShare, "% infected", 100.0),
        (Outcome::R, "R", 1.0),
        (Outcome::LabourLost, "% of time away", 100.0),
    ];
    all.into_iter()
        .filter(|(outcome, ..)| {
            results.policies.iter().any(|result| result.values(*outcome).any(|value| value > 0.0))
        })
        .collect()
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut seen, item| {
        if !seen.contains(&item) {
            seen.push(item);
        }
        seen
    })
}

/// A policy's name, with its engine if several were run.
pub fn series_name(results: &Results, result: &PolicyResult) -> String {
    if results.settings.engines.len() > 1 {
        format!("{} ({})", result.name, result.engine)
    } else {
        result.name.clone()
    }
}

pub fn series_names(results: &Results) -> Vec<String> {
    distinct(results.policies.iter().map(|result| series_name(results, result)))
}

/// As many series as there are colours, in the scenario's order: those that do best anywhere.
pub fn coloured_series(results: &Results, goal: Outcome) -> Vec<String> {
    let order = Ranking::by(goal, &results.policies).order;
    let best = distinct(order.iter().map(|result| series_name(results, result)));
    let mut names = series_names(results);
    names.retain(|name| best.iter().take(MOST_OVERLAID).any(|kept| kept == name));
    names
}

/// Grey for a name that is not among them, so that no colour means two things.
pub fn colour_among(names: &[impl AsRef<str>], name: &str) -> &'static str {
    names.iter().take(MOST_OVERLAID).position(|known| known.as_ref() == name).map_or(OTHERS, colour)
}

/// One varied key's values, in the order given.
struct Dimension<'a> {
    index: usize,
    key: &'a str,
    values: Vec<&'a Value>,
}

impl<'a> Dimension<'a> {
    fn of(results: &'a Results, index: usize) -> Self {
        Self {
            index,
            key: short_key(&results.policies[0].point[index].0),
            values: distinct(results.policies.iter().map(|result| &result.point[index].1)),
        }
    }

    fn slot(&self, result: &PolicyResult) -> usize {
        self.values.iter().position(|value| **value == result.point[self.index].1).unwrap_or(0)
    }

    fn axis(&self) -> Axis {
        Axis::categories(self.key, self.values.iter().map(|value| shown(value)))
    }
}

/// For one key: a chart of each outcome, with a line for each policy.
pub fn lines(results: &Results, series: &[String]) -> Vec<String> {
    let across = Dimension::of(results, 0);
    let numbers: Option<Vec<f64>> = across.values.iter().map(|value| number_of(value)).collect();
    let in_percent = across
        .values
        .iter()
        .filter(|value| number_of(value) != Some(0.0))
        .map(|value| value.is_string())
        .collect::<Vec<_>>();
    let numbers = numbers.filter(|_| in_percent.windows(2).all(|pair| pair[0] == pair[1]));
    let x = numbers.as_ref().map_or_else(
        || across.axis(),
        |numbers| {
            let axis = Axis::between(
                across.key,
                numbers.iter().copied().fold(f64::INFINITY, f64::min),
                numbers.iter().copied().fold(0.0, f64::max),
            );
            axis.with_unit(if in_percent.first() == Some(&true) { "%" } else { "" })
        },
    );
    let chart = |(outcome, title, scale): Shown| {
        let span = |result: &PolicyResult| {
            let (summary, slot) = (result.summarise(outcome), across.slot(result));
            let margin = summary.margin().max(0.0);
            (
                numbers.as_ref().map_or(slot as f64, |numbers| numbers[slot]),
                (summary.mean - margin) * scale,
                (summary.mean + margin) * scale,
            )
        };
        let spans: Vec<_> = results.policies.iter().map(span).collect();
        let most = spans.iter().map(|span| span.2).fold(0.0, f64::max);
        let y = if outcome == Outcome::InfectedShare {
            Axis::fitting(title, spans.iter().map(|span| span.2), most)
        } else {
            Axis::from_zero(title, most)
        };
        let mut chart = Chart::new(x.clone(), y, SIZE.0, SIZE.1 - 50.0);
        if outcome == Outcome::R && most > 1.0 {
            chart.dashed([(f64::MIN, 1.0), (f64::MAX, 1.0)], INK);
        }
        for (index, name) in series.iter().enumerate() {
            let mut own: Vec<_> = results
                .policies
                .iter()
                .zip(&spans)
                .filter(|(result, span)| {
                    series_name(results, result) == *name && span.1.is_finite()
                })
                .map(|(_, span)| *span)
                .collect();
            own.sort_by(|a, b| a.0.total_cmp(&b.0));
            let middles: Vec<Point> =
                own.iter().map(|&(x, low, high)| (x, low.midpoint(high))).collect();
            if series.len() <= MOST_BANDS {
                chart.band(&own, colour(index));
            } else {
                own.iter()
                    .for_each(|&(x, low, high)| chart.line([(x, low), (x, high)], colour(index)));
            }
            chart.nth_line(middles.iter().copied(), colour(index), index);
            middles.iter().filter(|_| own.len() <= 12).for_each(|&point| {
                chart.dot(point, colour(index), &format!("{name}: {}", plain(point.1)))
            });
            chart.legend(name, colour(index));
        }
        chart.finish(&format!("{title} against {}", across.key))
    };
    outcomes(results).into_iter().map(chart).collect()
}

/// The results that share the values of any keys after the first two, with those values in words.
pub fn slices(results: &Results) -> Vec<(String, Vec<&PolicyResult>)> {
    let slice = |rest: &[(String, Value)]| {
        let values: Vec<String> = rest
            .iter()
            .map(|(key, value)| format!("{} = {}", short_key(key), shown(value)))
            .collect();
        (
            values.join(", "),
            results.policies.iter().filter(|result| result.point[2..] == *rest).collect(),
        )
    };
    distinct(results.policies.iter().map(|result| &result.point[2..]))
        .into_iter()
        .map(slice)
        .collect()
}

struct Grid<'a> {
    across: Dimension<'a>,
    up: Dimension<'a>,
}

impl<'a> Grid<'a> {
    fn of(results: &'a Results) -> Self {
        Self { across: Dimension::of(results, 0), up: Dimension::of(results, 1) }
    }

    fn chart(&self) -> Chart {
        Chart::new(self.across.axis(), self.up.axis(), SIZE.0, SIZE.1)
    }

    fn centre(&self, result: &PolicyResult) -> Point {
        (self.across.slot(result) as f64, self.up.slot(result) as f64)
    }

    fn paint(&self, chart: &mut Chart, result: &PolicyResult, colour: &str, what: &str) {
        let (x, y) = self.centre(result);
        chart.rectangle(
            (x - 0.5, y - 0.5),
            (x + 0.5, y + 0.5),
            colour,
            &format!("{}, {}: {what}", shown(&result.point[0].1), shown(&result.point[1].1)),
        );
    }

    /// Where R crosses 1, by marching squares between the cells' centres.
    fn contour(&self, results: &[&PolicyResult]) -> Vec<[Point; 2]> {
        let (columns, rows) = (self.across.values.len(), self.up.values.len());
        let mut excess = vec![f64::NAN; columns * rows];
        results.iter().for_each(|result| {
            excess[self.up.slot(result) * columns + self.across.slot(result)] =
                result.summarise(Outcome::R).mean - 1.0
        });
        let mut segments = Vec::new();
        for (x, y) in (1..columns).flat_map(|x| (1..rows).map(move |y| (x, y))) {
            let corners = [(x - 1, y - 1), (x, y - 1), (x, y), (x - 1, y)]
                .map(|(x, y)| (x as f64, y as f64, excess[y * columns + x]));
            let crossing = |side: usize| {
                let (a, b) = (corners[side], corners[(side + 1) % 4]);
                let share = a.2 / (a.2 - b.2);
                ((a.2 < 0.0) != (b.2 < 0.0) && share.is_finite())
                    .then_some((a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1)))
            };
            segments.extend(
                (0..4)
                    .filter_map(crossing)
                    .collect::<Vec<Point>>()
                    .chunks_exact(2)
                    .map(|ends| [ends[0], ends[1]]),
            );
        }
        segments
    }
}

/// For each policy, a titled heat map of each outcome. All policies share an outcome's scale.
pub fn heat_maps(results: &Results, slice: &[&PolicyResult]) -> Vec<(String, String)> {
    let (grid, mut maps) = (Grid::of(results), Vec::new());
    let shown_outcomes = outcomes(results)
        .into_iter()
        .filter(|(outcome, ..)| *outcome != Outcome::LabourLost || !results.is_priced());
    for (outcome, title, scale) in shown_outcomes {
        let value = |result: &PolicyResult| result.summarise(outcome).mean * scale;
        let most = results.policies.iter().map(value).fold(0.0, f64::max);
        for name in series_names(results) {
            let own: Vec<&PolicyResult> = slice
                .iter()
                .copied()
                .filter(|result| series_name(results, result) == name)
                .collect();
            let mut chart = grid.chart();
            own.iter().for_each(|result| {
                grid.paint(&mut chart, result, &shade(value(result) / most), &plain(value(result)))
            });
            grid.contour(&own).into_iter().for_each(|segment| chart.line(segment, "#d55e00"));
            for result in &own {
                let figure = rough(value(result), if value(result) < 1.0 { 2 } else { 3 });
                chart.figure_in(grid.centre(result), &figure, &shade(value(result) / most));
            }
            for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
                chart.legend(&rough(share * most, 2), &shade(share));
            }
            maps.push((format!("{name}: {title}"), chart.finish(&format!("{title} under {name}"))));
        }
    }
    maps
}

/// Which policy is best where. Cells where that is within noise are pale.
pub fn best_policies(
    results: &Results,
    all: &[Ranking],
    rankings: &[&Ranking],
    width: f64,
) -> String {
    let grid = Grid::of(results);
    let mut names = distinct(results.policies.iter().map(PolicyResult::name));
    if names.len() > MOST_OVERLAID {
        let wins = |name: &str| all.iter().filter(|ranking| ranking.best().name == name).count();
        names.sort_by_cached_key(|name| std::cmp::Reverse(wins(name)));
    }
    let hue = |name: &str| colour_among(&names, name);
    let mut chart = Chart::new(grid.across.axis(), grid.up.axis(), width, SIZE.1);
    for ranking in rankings {
        let best = ranking.best();
        let (fill, doubt) = match hue(&best.name) {
            sure if ranking.close_rivals().is_empty() => (sure.to_owned(), ""),
            unsure => (paler(unsure), ", within noise"),
        };
        grid.paint(&mut chart, best, &fill, &format!("{}{doubt}", best.name));
        chart.figure_in(
            grid.centre(best),
            if doubt.is_empty() { &best.name } else { "tie" },
            &fill,
        );
    }
    names
        .iter()
        .filter(|name| rankings.iter().any(|ranking| ranking.best().name == **name))
        .for_each(|name| chart.legend(name, hue(name)));
    chart.finish("The best policy at each point")
}
