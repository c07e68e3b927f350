//! From the filters' draws to what a fit says: the inputs, today, the fitted band and the checks.

use rayon::prelude::*;
use serde_json::Value;

use super::checks::{self, Residuals};
use super::effort::{Sample, precision};
use super::pool::Pool;
use super::problem::Problem;
use super::proposal::{moments, systematic};
use super::replay::{Keys, relive, stepwise};
use super::{normal, score};
use crate::engines::process::Present;
use crate::error::Result;
use crate::random::Key;
use crate::results::counts::Count;
use crate::results::fit::{Draw, Estimate, Fit, FittedInput, FittedSeries, Today};
use crate::results::statistics::{quantile, sorted};
use crate::results::wire::VERSION;
use crate::scenario::Day;

const DRAWS_KEPT: usize = 4000;
/// So many are lived again, for what the filters did not keep.
const DRAWS_RELIVED: usize = 400;
/// Growth is judged over a whole one, so that weekends do not decide it.
const WEEK: Day = 7;
const PRIOR_POINTS: usize = 1000;
const BARS: usize = 30;
/// Inputs whose scores are correlated this much cannot be told apart.
const CONFOUNDED: f64 = 0.6;
/// An input is uninformed while its score keeps this much of its SD, and its mean moves less than this.
const UNINFORMED: (f64, f64) = (0.88, 0.3);

/// One draw, lived again and then on under the same policy.
struct Relived {
    is_growing: bool,
    residuals: Residuals,
    /// By series: a usual count for each day through today, and each later count.
    reports: Vec<Vec<f64>>,
    forecasts: Vec<Vec<f64>>,
}

fn live_on(problem: &Problem, draw: &Draw, key: Key) -> Result<Relived> {
    let (data, today) = (&problem.data, problem.data.today);
    let last = data
        .series
        .iter()
        .flat_map(|series| &series.later)
        .map(|count| count.last)
        .fold(today + WEEK, Day::max);
    let (setting, keys) =
        (problem.setting(&draw.scores, last)?, Keys::new(problem.settings.seed, draw.filter));
    let engine = setting.engine(&[], false, problem.should_stop)?;
    let stage = stepwise(&*engine)?.stage(keys.stage(draw.setting));
    let mut process = relive(&*stage, keys, draw, today)?;
    let (now, mut next_week) = (process.present().active, 0.0);
    process.change_luck(key);
    for day in today + 1..=last {
        process.advance_day()?;
        if day <= today + WEEK {
            next_week += process.present().active;
        }
    }
    let (ledger, is_growing) = (process.ledger(), next_week > f64::from(WEEK) * now);
    let mut relived =
        Relived { is_growing, residuals: Vec::new(), reports: Vec::new(), forecasts: Vec::new() };
    for measurement in problem.measurements(&setting.settings, &draw.scores) {
        let key_of =
            |count: &Count| key.named("counts").named(&measurement.data.name).with(count.last);
        let residual = |count: &Count| {
            let law = measurement.law_of(ledger, count);
            (law.mean(), law.normal_score(count.value, key_of(count)))
        };
        let complete = measurement.data.counts.iter().take_while(|count| !count.is_incomplete);
        relived.residuals.push(complete.map(residual).collect());
        relived.reports.push(measurement.reports(ledger, today, key.named("reports")));
        let forecast = |count| measurement.law_of(ledger, count).draw(key_of(count));
        relived.forecasts.push(measurement.data.later.iter().map(forecast).collect());
    }
    Ok(relived)
}

pub fn describe(problem: &Problem, model: Value, sample: &Sample) -> Result<Fit> {
    let pool =
        Pool::of(&sample.filters).ok_or_else(|| checks::impossible(problem, &sample.filters))?;
    let (key, all) =
        (Key::from_seed(problem.settings.seed).named("fit summary"), Vec::from_iter(pool.draws()));
    let mut kept = systematic(all.iter().map(|draw| draw.2), DRAWS_KEPT, key.unit());
    key.named("order").stream().shuffle(&mut kept);
    let (draws, states): (Vec<Draw>, Vec<Present>) =
        kept.into_iter().map(|index| (all[index].0.clone(), all[index].1)).unzip();
    let relived = draws[..DRAWS_RELIVED]
        .par_iter()
        .enumerate()
        .map(|(index, draw)| live_on(problem, draw, key.with(index as u32)));
    let relived = relived.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;

    let estimate = |value: fn(&Present) -> f64| Estimate::of(states.iter().map(value));
    let today = Today {
        day: problem.data.today,
        infected: estimate(|state| state.infected),
        active: estimate(|state| state.active),
        undetected: estimate(|state| state.undetected),
        chance_growing: relived.iter().filter(|draw| draw.is_growing).count() as f64
            / relived.len() as f64,
        chance_over: states.iter().filter(|state| state.active < 0.5).count() as f64
            / states.len() as f64,
    };
    let typical = Present {
        infected: today.infected.median,
        active: today.active.median,
        undetected: today.undetected.median,
        susceptible: estimate(|state| state.susceptible).median,
    };
    let scores_of = |input: usize| Estimate::of(draws.iter().map(|draw| draw.scores[input]));
    let scores: Vec<Estimate> = (0..problem.dimensions()).map(scores_of).collect();
    let [beyond, mut remarks] =
        checks::at_prior_edges(problem, &Vec::from_iter(scores.iter().map(|score| score.median)));
    remarks.extend(sample.refused.iter().map(|(share, why)| {
        format!("about {:.0}% of the prior cannot be simulated, and was given no chance. For instance, {why}", (100.0 * share).max(1.0))
    }));
    let residuals: Vec<&Residuals> = relived.iter().map(|draw| &draw.residuals).collect();
    Ok(Fit {
        version: VERSION.to_owned(),
        seed: problem.settings.seed,
        model,
        policy: problem.settings.policies[0].name.clone(),
        today,
        inputs: (0..problem.dimensions())
            .map(|input| describe_input(problem, input, &draws, scores[input]))
            .collect(),
        confounded: confounded(problem, &pool),
        series: (0..problem.data.series.len())
            .map(|index| describe_series(problem, index, &relived))
            .collect(),
        log_evidence: pool.log_evidence,
        precision: precision(&pool, problem.dimensions(), sample.is_certain),
        misfits: checks::misfit(problem, &residuals, typical).into_iter().chain(beyond).collect(),
        remarks,
        draws,
    })
}

fn describe_input(
    problem: &Problem,
    input: usize,
    draws: &[Draw],
    scores: Estimate,
) -> FittedInput {
    let levels = (0..PRIOR_POINTS).map(|point| (point as f64 + 0.5) / PRIOR_POINTS as f64);
    let prior = sorted(levels.map(|level| problem.value(input, normal::score_of(level))));
    let posterior = sorted(draws.iter().map(|draw| problem.value(input, draw.scores[input])));
    let low = prior[0].min(quantile(&posterior, 0.005));
    // A long tail would leave no room for the rest.
    let reach =
        |values: &[f64]| values[values.len() - 1].min(low + 1.3 * (quantile(values, 0.9) - low));
    let high = reach(&prior).max(reach(&posterior));
    let (low, width, bars) = if prior.iter().all(|value| value.fract() == 0.0) {
        let width = ((high.floor() - low.floor() + 1.0) / BARS as f64).ceil();
        (low.floor() - 0.5, width, ((high.floor() - low.floor() + 1.0) / width).ceil() as usize)
    } else {
        (low, (high - low) / BARS as f64, BARS)
    };
    let bar = |bar: usize| {
        let [from, to] = [bar, bar + 1].map(|edge| low + width * edge as f64);
        let share = |values: &[f64]| {
            (values.partition_point(|&x| x < to) - values.partition_point(|&x| x < from)) as f64
                / values.len() as f64
        };
        [from, to, share(&prior), share(&posterior)]
    };
    let (name, pattern) = problem.names().swap_remove(input);
    FittedInput {
        name,
        pattern,
        is_uninformed: input < problem.template.uncertain.len()
            && scores.sd > UNINFORMED.0
            && scores.mean.abs() < UNINFORMED.1,
        bars: (0..bars).map(bar).collect(),
        prior: Estimate::of(prior.iter().copied()),
        posterior: Estimate::of(posterior.iter().copied()),
    }
}

fn confounded(problem: &Problem, pool: &Pool) -> Vec<(String, String, f64)> {
    let ((_, covariance), names) = (moments(&pool.settings()), problem.names());
    let pairs =
        (0..names.len()).flat_map(|one| (one + 1..names.len()).map(move |other| (one, other)));
    let correlated = |(one, other): (usize, usize)| {
        let correlation =
            covariance[one][other] / (covariance[one][one] * covariance[other][other]).sqrt();
        (correlation.abs() > CONFOUNDED)
            .then(|| (names[one].0.clone(), names[other].0.clone(), correlation))
    };
    pairs.filter_map(correlated).collect()
}

fn describe_series(problem: &Problem, index: usize, relived: &[Relived]) -> FittedSeries {
    let data = &problem.data.series[index];
    let band = |day: usize| {
        let reports = sorted(relived.iter().map(|draw| draw.reports[index][day]));
        [0.05, 0.5, 0.95].map(|level| quantile(&reports, level))
    };
    let forecasts =
        |count: usize| relived.iter().map(|draw| draw.forecasts[index][count]).collect();
    FittedSeries {
        data: data.clone(),
        band: (0..=problem.data.today as usize).map(band).collect(),
        score: score::score(data, (0..data.later.len()).map(forecasts).collect()),
    }
}
