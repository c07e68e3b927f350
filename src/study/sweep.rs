//! The same comparison at every point of a grid. All points share their draws.

use rayon::prelude::*;

use super::batch::{Progress, on_threads};
use super::comparison::{Options, check_size};
use super::evaluation::{Evaluator, Job, select};
use super::results::{Kind, PolicyResult, Results};
use super::variable::{Domain, MOST_POINTS, Variable, at_point, combination};
use crate::engines::daily::SERIES;
use crate::error::{Error, Result};
use crate::scenario::Scenario;

/// Each cell of `daily.csv` holds a small histogram until it is written.
const MOST_DAILY_CELLS: usize = 2_000_000;

pub fn sweep(
    scenario: &Scenario,
    variables: &[Variable],
    options: &Options,
    progress: &dyn Progress,
) -> Result<Results> {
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
    let scenario_at = |index| {
        at_point(
            scenario,
            variables
                .iter()
                .zip(&lists)
                .zip(combination(&counts, index))
                .map(|((variable, values), choice)| (variable, values[choice].as_str())),
        )
    };

    // The file may leave a varied key out, so the first point stands for the scenario.
    let settings = scenario_at(0)?.0.settings()?;
    let evaluator = Evaluator::new(scenario, progress);
    let cells = points
        * select(&settings, &options.policies)?.len()
        * settings.engines.len()
        * (settings.days as usize + 1)
        * SERIES.len();
    let daily = options.daily && cells <= MOST_DAILY_CELLS;
    evaluator.warn(
        (options.daily && !daily)
            .then(|| format!("daily.csv is left out: it would have over {MOST_DAILY_CELLS} rows")),
    );

    let evaluate = |index: usize, runs| {
        let ((scenario, point), mut announced) = (scenario_at(index)?, Vec::new());
        let job = Job { policies: &options.policies, runs, daily, transmissions: false, point };
        let results = evaluator.evaluate(&scenario, &job, |warnings, _| {
            announced = warnings.to_vec();
            Ok(())
        })?;
        let random = results.iter().filter(|result| !result.is_deterministic).count() as u64;
        let to_come = if random > 0 { random * u64::from(scenario.settings()?.runs) } else { 0 };
        Ok((results, announced, to_come))
    };
    let policies = on_threads(options.threads, || {
        // A pass with no runs finds any bad point at once. For the ODE it is the whole work.
        let checked: Vec<Result<_>> =
            (0..points).into_par_iter().map(|index| evaluate(index, Some(0..0))).collect();
        let checked = checked.into_iter().collect::<Result<Vec<_>>>()?;
        let total = checked.iter().map(|(_, _, to_come)| to_come).sum();
        check_size(total)?;
        evaluator.warn(summarise(checked.iter().map(|(_, warnings, _)| warnings), points));
        progress.expect(total);
        let finish = |(index, (results, _, to_come))| {
            if to_come == 0 {
                Ok(results)
            } else {
                evaluate(index, None).map(|(results, ..)| results)
            }
        };
        checked
            .into_par_iter()
            .enumerate()
            .with_max_len(1)
            .map(finish)
            .collect::<Result<Vec<Vec<PolicyResult>>>>()
    })?;
    let kind = Kind::Sweep(variables.iter().map(|variable| variable.option.clone()).collect());
    evaluator.finish(settings, policies.into_iter().flatten().collect(), kind)
}

fn values_of(variable: &Variable) -> Result<&Vec<String>> {
    match &variable.domain {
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
