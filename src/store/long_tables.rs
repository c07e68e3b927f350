//! The tables that grow with a study, as typed rows that can become CSV or Parquet.

use std::collections::BTreeSet;
use std::io;

use crate::engines::daily::SERIES;
use crate::engines::log::Cause;
use crate::engines::outcome::Outcome;
use crate::results::{PolicyResult, Results};

#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Text,
    Whole,
    Number,
}

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Text(&'a str),
    Whole(i64),
    /// NaN is no value.
    Number(f64),
    Empty,
}

pub type TakeRow<'a> = &'a mut dyn FnMut(&PolicyResult, &[Cell]) -> io::Result<()>;

/// The columns follow those of the policy, the engine and the point.
pub struct LongTable {
    pub name: &'static str,
    pub columns: fn(&Results) -> Vec<(&str, Holds)>,
    pub rows: fn(&Results, TakeRow) -> io::Result<()>,
}

pub const RUNS: LongTable = LongTable { name: "runs", columns: run_columns, rows: runs };
pub const LONGER_RUNS: LongTable =
    LongTable { name: "longer_runs", columns: run_columns, rows: longer_runs };
pub const DAILY: LongTable = LongTable { name: "daily", columns: daily_columns, rows: daily };
pub const TRANSMISSIONS: LongTable =
    LongTable { name: "transmissions", columns: transmission_columns, rows: transmissions };

fn drawn_inputs(results: &Results) -> BTreeSet<&str> {
    let inputs = results.policies.iter().flat_map(|policy| policy.inputs.iter());
    inputs.map(|(name, _)| name.as_str()).collect()
}

/// In the order in which the runs hold them.
fn details(results: &Results) -> Vec<&str> {
    let mut names = Vec::new();
    for name in results.policies.iter().flat_map(|policy| policy.details.iter()) {
        if !names.contains(&name.as_str()) {
            names.push(name);
        }
    }
    names
}

fn run_columns(results: &Results) -> Vec<(&str, Holds)> {
    let figures = Outcome::ALL.iter().map(|outcome| outcome.name()).chain(drawn_inputs(results));
    let figures = figures.chain(details(results));
    [("run", Holds::Whole)].into_iter().chain(figures.map(|name| (name, Holds::Number))).collect()
}

fn runs(results: &Results, take: TakeRow) -> io::Result<()> {
    run_rows(results, &results.policies, take)
}

fn longer_runs(results: &Results, take: TakeRow) -> io::Result<()> {
    results.longer.as_ref().map_or(Ok(()), |longer| run_rows(results, &longer.policies, take))
}

fn run_rows(results: &Results, policies: &[PolicyResult], take: TakeRow) -> io::Result<()> {
    let (inputs, details, mut row) = (drawn_inputs(results), details(results), Vec::new());
    for policy in policies {
        let details = Vec::from_iter(details.iter().map(|name| policy.detail(name)));
        let draws = inputs.iter().map(|input| policy.draws(input));
        let others = Vec::from_iter(draws.chain(details.iter().map(Option::as_deref)));
        let mut outcomes: Vec<_> =
            Outcome::ALL.iter().map(|&outcome| policy.values(outcome)).collect();
        for index in 0..policy.batch.outcomes.len() {
            let others =
                others.iter().map(|values| values.map_or(f64::NAN, |values| values[index]));
            row.clear();
            row.push(Cell::Whole(i64::from(policy.batch.first_run) + index as i64 + 1));
            row.extend(
                outcomes.iter_mut().filter_map(Iterator::next).chain(others).map(Cell::Number),
            );
            take(policy, &row)?;
        }
    }
    Ok(())
}

fn daily_columns(_: &Results) -> Vec<(&str, Holds)> {
    let figures = ["mean", "q05", "q25", "median", "q75", "q95"].map(|name| (name, Holds::Number));
    [&[("series", Holds::Text), ("day", Holds::Whole)][..], &figures].concat()
}

fn daily(results: &Results, take: TakeRow) -> io::Result<()> {
    let observed = results.settings.observed.iter();
    let reported: Vec<String> = observed.map(|spec| format!("reported.{}", spec.name)).collect();
    for policy in &results.policies {
        let Some(bands) = &policy.batch.bands else { continue };
        let own = SERIES.iter().map(|(name, _)| (*name, bands.series(name)));
        let reports =
            reported.iter().enumerate().map(|(index, name)| (name.as_str(), bands.reports(index)));
        let named = bands.named.iter().map(|(name, bands)| (name.as_str(), &bands[..]));
        for (series, bands) in own.chain(reports).chain(named) {
            for (day, band) in (0..).zip(bands).filter(|(_, band)| !band.is_empty()) {
                let [q05, q25, median, q75, q95] =
                    [0.05, 0.25, 0.5, 0.75, 0.95].map(|level| Cell::Number(band.quantile(level)));
                let (day, mean) = (Cell::Whole(day), Cell::Number(band.mean()));
                take(policy, &[Cell::Text(series), day, mean, q05, q25, median, q75, q95])?;
            }
        }
    }
    Ok(())
}

fn transmission_columns(results: &Results) -> Vec<(&str, Holds)> {
    let mut columns = vec![
        ("run", Holds::Whole),
        ("day", Holds::Whole),
        ("person", Holds::Text),
        ("cause", Holds::Text),
        ("infector", Holds::Text),
        ("layer", Holds::Text),
        ("found_day", Holds::Whole),
        ("found_by", Holds::Text),
    ];
    columns.extend(results.settings.strains.first().map(|_| ("strain", Holds::Text)));
    columns
}

fn transmissions(results: &Results, take: TakeRow) -> io::Result<()> {
    let (strains, width) =
        (Vec::from_iter(results.settings.strain_names()), transmission_columns(results).len());
    for policy in &results.policies {
        let id = |person: u32| {
            policy
                .files
                .ids
                .get(person as usize)
                .cloned()
                .unwrap_or_else(|| (person + 1).to_string())
        };
        for (run, infections) in
            (i64::from(policy.batch.first_run) + 1..).zip(&policy.batch.infections)
        {
            for infection in infections {
                let (cause, infector, layer) = match infection.cause {
                    Cause::FirstCase => ("first_case", None, Cell::Empty),
                    Cause::Import => ("import", None, Cell::Empty),
                    Cause::Contact { source, layer } => {
                        let layer = &results.settings.layers[usize::from(layer)].name;
                        ("contact", Some(id(source)), Cell::Text(layer))
                    }
                };
                let found = infection.found;
                take(
                    policy,
                    &[
                        Cell::Whole(run),
                        Cell::Whole(infection.day.into()),
                        Cell::Text(&id(infection.person)),
                        Cell::Text(cause),
                        infector.as_deref().map_or(Cell::Empty, Cell::Text),
                        layer,
                        found.map_or(Cell::Empty, |(day, _)| Cell::Whole(day.into())),
                        found.map_or(Cell::Empty, |(_, by)| Cell::Text(by.name())),
                        strains
                            .get(usize::from(infection.strain))
                            .map_or(Cell::Empty, |name| Cell::Text(name)),
                    ][..width],
                )?;
            }
        }
    }
    Ok(())
}
