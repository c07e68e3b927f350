//! The files of `ringfence ptti`, named and laid out as ptti's are.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use jiff::SignedDuration;

use super::meta::{Meta, Plot};
use super::run::Trajectory;
use super::sample::{Values, When};
use crate::error::{Error, Result};
use crate::report::chart::{self, Axis, Chart, colour};
use crate::store::draft::Draft;

/// Without an envelope, only this many samples are drawn.
const MOST_DRAWN_SAMPLES: usize = 100;

pub struct Output<'a> {
    pub meta: &'a Meta,
    pub dates: bool,
    /// Files that must not be written over.
    pub inputs: Vec<&'a Path>,
}

/// The mean and population SD of every cell over the samples, by Welford's method.
#[derive(Default)]
pub struct Moments {
    samples: f64,
    means: Vec<Vec<f64>>,
    squares: Vec<Vec<f64>>,
}

impl Moments {
    pub fn add(&mut self, rows: &[Vec<f64>]) {
        if self.samples == 0.0 {
            self.means = rows.iter().map(|row| vec![0.0; row.len()]).collect();
            self.squares.clone_from(&self.means);
        }
        self.samples += 1.0;
        for ((value, mean), square) in rows
            .iter()
            .flatten()
            .zip(self.means.iter_mut().flatten())
            .zip(self.squares.iter_mut().flatten())
        {
            let departure = value - *mean;
            *mean += departure / self.samples;
            *square += departure * (value - *mean);
        }
    }

    fn deviations(&self) -> Vec<Vec<f64>> {
        self.squares
            .iter()
            .map(|row| row.iter().map(|square| (square / self.samples).sqrt()).collect())
            .collect()
    }
}

/// One plot's lines, over the samples so far.
pub struct Drawing<'a> {
    plot: &'a Plot,
    moments: Moments,
    samples: Vec<Vec<Vec<f64>>>,
}

impl<'a> Drawing<'a> {
    pub fn new(plot: &'a Plot) -> Self {
        Self { plot, moments: Moments::default(), samples: Vec::new() }
    }

    pub fn add(&mut self, rows: &[Vec<f64>]) {
        let line = |(_, columns): &(String, Vec<usize>)| {
            rows.iter().map(|row| columns.iter().map(|&column| row[column]).sum()).collect()
        };
        let lines: Vec<Vec<f64>> = self.plot.lines.iter().map(line).collect();
        self.moments.add(&lines);
        if self.samples.len() < MOST_DRAWN_SAMPLES {
            self.samples.push(lines);
        }
    }
}

/// As C's `%.18e`.
fn scientific(value: f64) -> String {
    let text = format!("{value:.18e}");
    match text
        .split_once('e')
        .and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?)))
    {
        Some((digits, power)) => format!("{digits}e{power:+03}"),
        None => text.to_lowercase(),
    }
}

/// JSON's quoting is YAML's too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Without an exponent, which YAML 1.1 would take for text.
fn flow(values: &Values) -> String {
    format!(
        "{{{}}}",
        values
            .iter()
            .map(|(name, value)| format!("{}: {value}", quoted(name)))
            .collect::<Vec<_>>()
            .join(", ")
    )
}

impl Output<'_> {
    fn write(&self, suffix: &str, content: &[u8]) -> Result<()> {
        let path = PathBuf::from(format!("{}-{suffix}", self.meta.output));
        if path.canonicalize().is_ok_and(|path| {
            self.inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path))
        }) {
            return Err(Error::input(format!(
                "the output would replace the input {}",
                path.display()
            ))
            .remedy("choose another prefix with -o"));
        }
        Draft::write(path, &|out| out.write_all(content))?.publish()
    }

    fn write_table<'r>(&self, suffix: &str, rows: impl Iterator<Item = &'r [f64]>) -> Result<()> {
        let mut text = String::new();
        for (time, row) in self.meta.times().into_iter().zip(rows) {
            let moment = self
                .meta
                .start
                .at(0, 0, 0, 0)
                .saturating_add(SignedDuration::from_secs((time * 86_400.0).round() as i64));
            text += &if self.dates {
                moment.strftime("%Y-%m-%d %H:%M:%S").to_string()
            } else {
                scientific(time)
            };
            row.iter().for_each(|&value| text += &format!("\t{}", scientific(value)));
            text.push('\n');
        }
        self.write(suffix, text.as_bytes())
    }

    fn write_states(&self, suffix: &str, rows: &[Vec<f64>]) -> Result<()> {
        self.write_table(
            suffix,
            rows.iter().map(|row| &row[..row.len() - usize::from(!self.meta.rseries)]),
        )
    }

    pub fn write_sample(
        &self,
        number: u32,
        trajectory: &Trajectory,
        saved_parameters: &[String],
    ) -> Result<()> {
        self.write(&format!("{number}.yaml"), self.evaluated(trajectory).as_bytes())?;
        self.write_states(&format!("{number}.tsv"), &trajectory.rows)?;
        let mut events = String::from(if trajectory.events.is_empty() { "[]\n" } else { "" });
        for &(time, index) in &trajectory.events {
            let intervention = &trajectory.sample.interventions[index];
            let cause = if let When::Crossing { text, .. } = &intervention.when {
                format!("  condition: {}\n", quoted(text))
            } else {
                String::new()
            };
            let _ = write!(
                events,
                "- time: {time}\n{cause}  parameters: {}\n",
                flow(&intervention.changes)
            );
        }
        self.write(&format!("{number}-events.yaml"), events.as_bytes())?;
        for (name, history) in saved_parameters
            .iter()
            .filter_map(|name| Some((name, trajectory.history(name, &trajectory.times)?)))
        {
            self.write_table(&format!("{number}-{name}.tsv"), history.chunks(1))?;
        }
        trajectory
            .kappa
            .as_ref()
            .map_or(Ok(()), |model| self.write(&format!("{number}.ka"), model.as_bytes()))
    }

    /// The scenario with every expression evaluated. It can be run again as it is.
    fn evaluated(&self, Trajectory { sample, .. }: &Trajectory) -> String {
        let Meta { model, t0, tmax, steps, rseries, start, title, .. } = self.meta;
        let initial = [vec![("N".to_owned(), sample.size)], sample.initial.clone()].concat();
        let mut text = format!(
            "meta: {{model: {}, t0: {t0}, tmax: {tmax}, steps: {steps}, rseries: {rseries}, start: {}, title: {}}}\ninitial: {}\nparameters: {}\ninterventions:\n",
            model.name(),
            start.strftime("%Y/%m/%d"),
            quoted(title),
            flow(&initial),
            flow(&sample.parameters)
        );
        for intervention in &sample.interventions {
            text += &match &intervention.when {
                When::At(time) => format!("- time: {time}\n"),
                When::Crossing { text, rising, after, .. } => format!(
                    "- condition: {}\n  direction: {}\n  after: {}\n",
                    quoted(text),
                    if *rising { 1 } else { -1 },
                    after.max(*t0)
                ),
            };
            text += &format!("  parameters: {}\n", flow(&intervention.changes));
        }
        text
    }

    pub fn write_statistics(&self, moments: &Moments) -> Result<()> {
        self.write_states("avg.tsv", &moments.means)?;
        self.write_states("std.tsv", &moments.deviations())
    }

    pub fn write_plot(
        &self,
        Drawing { plot, moments, samples }: &Drawing,
        printer: &chart::Printer,
    ) -> Result<()> {
        let (times, deviations) = (self.meta.times(), moments.deviations());
        let tops = moments
            .means
            .iter()
            .flatten()
            .zip(deviations.iter().flatten())
            .map(|(mean, sd)| mean + sd);
        let most = tops
            .chain(samples.iter().flatten().flatten().copied().filter(|_| !self.meta.envelope))
            .fold(0.0, f64::max);
        let x =
            Axis::between(&format!("days from {}", self.meta.start), self.meta.t0, self.meta.tmax);
        let mut chart = Chart::new(
            x,
            Axis::from_zero(&format!("{}: {}", self.meta.title, plot.title), most),
            800.0,
            450.0,
        );
        for (index, (title, _)) in plot.lines.iter().enumerate() {
            let (means, sds) = (&moments.means[index], &deviations[index]);
            let drawn: Vec<&Vec<f64>> = if self.meta.envelope {
                vec![means]
            } else {
                samples.iter().map(|lines| &lines[index]).collect()
            };
            if self.meta.envelope {
                chart.band(
                    &(0..times.len())
                        .map(|row| (times[row], means[row] - sds[row], means[row] + sds[row]))
                        .collect::<Vec<_>>(),
                    colour(index),
                );
            }
            drawn.into_iter().for_each(|values| {
                chart.line(times.iter().copied().zip(values.iter().copied()), colour(index))
            });
            chart.legend(title, colour(index));
        }
        self.write(&format!("{}.png", plot.name), &printer.png(&chart.finish(&plot.title))?)
    }
}
