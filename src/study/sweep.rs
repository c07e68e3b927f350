//! The same comparison at every point of a grid. All points share their draws.

use super::options::Options;
use super::varied_key::{Domain, MOST_POINTS, Variable, at_first_point, at_point, combination};
use super::{enough_runs, today};
use crate::engines::daily::SERIES;
use crate::error::{Error, Result};
use crate::fitting::with_start_date;
use crate::results::{Kind, Results, Shard};
use crate::runner::evaluator::Evaluator;
use crate::runner::job::Job;
use crate::runner::{Execution, Progress, on_threads};
use crate::scenario::{Scenario, is_a_choice, is_a_price};

/// Each cell of `daily.csv` holds a small histogram until it is written.
const MOST_DAILY_CELLS: usize = 2_000_000;

pub fn sweep(
    scenario: &Scenario,
    variables: &[Variable],
    options: &Options,
    progress: &dyn Progress,
) -> Result<Results> {
    sweep_by(scenario, variables, options, Execution::here(progress), None)
}

pub(super) fn sweep_by(
    scenario: &Scenario,
    variables: &[Variable],
    options: &Options,
    execution: Execution,
    shard: Option<Shard>,
) -> Result<Results> {
    let scenario = &with_start_date(scenario)?;
    let lists = variables.iter().map(values_of).collect::<Result<Vec<_>>>()?;
    let counts: Vec<usize> = lists.iter().map(|values| values.len()).collect();
    let points = counts
        .iter()
        .try_fold(1usize, |product, &count| product.checked_mul(count))
        .filter(|&points| points <= MOST_POINTS);
    let points = points.ok_or_else(|| {
        Error::input(format!("the sweep has more than {MOST_POINTS} points"))
            .remedy("use fewer values, or `ringfence optimize`")
    })?;
    let first = at_first_point(scenario, variables)?;
    let (settings, unvaried) = (first.settings()?, scenario.much_like(&first));
    let scenario_at = |index| {
        at_point(
            &unvaried,
            variables
                .iter()
                .zip(&lists)
                .zip(combination(&counts, index))
                .map(|((variable, values), choice)| (variable, values[choice].as_str())),
        )
    };

    let (asked, evaluator) =
        (options.asked(&settings)?, Evaluator::new(scenario, execution, shard));
    enough_runs::refuse_shards(&settings, &evaluator)?;
    let cells = points
        * asked.policies.len()
        * settings.engines.len()
        * (settings.days as usize + 1)
        * SERIES.len();
    let daily = options.daily && cells <= MOST_DAILY_CELLS;
    evaluator.warn(
        (options.daily && !daily)
            .then(|| format!("daily.csv is left out: it would have over {MOST_DAILY_CELLS} rows")),
    );

    let job = |index| {
        let ((scenario, point), policies) = (scenario_at(index)?, options.policies.clone());
        Ok(Job { scenario, policies, runs: None, daily, transmissions: false, point, sequel: None })
    };
    let announce =
        |warnings: Vec<&Vec<String>>| evaluator.warn(summarise(warnings.into_iter(), points));
    let varies = |role: &dyn Fn(&str) -> bool| variables.iter().any(|variable| role(&variable.key));
    let has_winner = (asked.policies.len() > 1
        || varies(&|key| is_a_choice(key, &settings.treatments)))
        && (settings.costs.are_set() || varies(&is_a_price));
    let found = on_threads(options.threads, || {
        today::start(&evaluator, scenario, &settings, variables, options)?;
        enough_runs::evaluate(
            &evaluator,
            (&settings, variables),
            (points, &job),
            announce,
            has_winner,
        )
    })?;
    let kind = Kind::Sweep(variables.iter().map(|variable| variable.option.clone()).collect());
    Ok(evaluator.finish(settings, asked, found, kind))
}

fn values_of(variable: &Variable) -> Result<&Vec<String>> {
    let is_automatic = |value: &String| value.to_lowercase().contains("auto");
    match &variable.domain {
        Domain::Listed(values) if variable.key == "runs" && values.iter().any(is_automatic) => {
            Err(Error::input("automatic runs are for a whole sweep, not for some of its points")
                .at(&variable.option)
                .remedy("use --runs auto"))
        }
        Domain::Listed(values) => Ok(values),
        Domain::Range(_) => Err(Error::input("a sweep needs the number of values")
            .at(&variable.option)
            .remedy("write KEY=FROM:TO:COUNT")),
    }
}

/// Each warning once, saying how many points it concerns unless that is all of them.
fn summarise<'a>(by_point: impl Iterator<Item = &'a Vec<String>>, points: usize) -> Vec<String> {
    const MOST_WARNINGS: usize = 30;
    let mut counted: Vec<(&String, usize)> = Vec::new();
    for warning in by_point.flatten() {
        match counted.iter().position(|(known, _)| *known == warning) {
            Some(index) => counted[index].1 += 1,
            None if counted.len() < MOST_WARNINGS => counted.push((warning, 1)),
            None => {}
        }
    }
    let mut warnings: Vec<String> = counted
        .iter()
        .map(|&(warning, count)| {
            if count >= points {
                warning.clone()
            } else {
                format!("at {count} of {points} points, {warning}")
            }
        })
        .collect();
    warnings.extend(
        (counted.len() == MOST_WARNINGS)
            .then(|| "any further warnings are left out; run one point to see its own".to_owned()),
    );
    warnings
}
