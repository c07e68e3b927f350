//! Runs one sample of a ptti scenario on our engines.

use super::meta::Model;
use super::sample::{Sample, Values, When};
use super::script::Script;
use crate::engines::events::{Outbreak, Waits};
use crate::engines::ode::{self, Regime};
use crate::engines::rules::{self, kappa};
use crate::engines::seir::Course;
use crate::engines::seir::control::{Change, Condition, Regimen, Trigger};
use crate::engines::seir::state::*;
use crate::error::{Error, Result};
use crate::memory;
use crate::random::{Duration, Key};

pub struct Trajectory {
    pub sample: Sample,
    pub times: Vec<f64>,
    /// The model's columns, then R.
    pub rows: Vec<Vec<f64>>,
    /// Each intervention that acted, by index, with its time; in order.
    pub events: Vec<(f64, usize)>,
    pub kappa: Option<String>,
    pub warnings: Vec<String>,
}

/// Its row, as numbers and then as text.
const BYTES_A_STEP: usize = 500;

fn state_index(column: &str) -> usize {
    match column {
        "CIS" | "C" => ode::CIS,
        "CIR" => ode::CIR,
        "M" => DEAD,
        _ => PEOPLE_NAMES
            .iter()
            .chain(&kappa::TOKEN_NAMES)
            .take_while(|name| **name != column)
            .count(),
    }
}

pub fn run_sample(script: &Script, number: u32) -> Result<Trajectory> {
    let (meta, mut sample) = (&script.meta, script.evaluate(number)?);
    let mut warnings = std::mem::take(&mut sample.warnings);
    let start = starting_state(&sample, &mut warnings).map_err(|error| error.at(script.name()))?;
    let mut regimen = regimen_of(&sample, meta.model, number);
    if meta.model.is_stochastic() && cap_beta(&mut regimen) {
        warnings.push("beta goes above 1, but in this model it is the chance that a contact infects, so it stops at 1".to_owned());
    }
    let course = Course { size: sample.size, start, start_time: meta.t0, regimen };
    let (times, key) = (meta.times(), Key::for_run(meta.seed, number));
    let columns: Vec<usize> = meta.model.columns().iter().map(|name| state_index(name)).collect();

    let need = memory::Need("the trajectories", "use fewer `steps` or `samples`");
    memory::require_more(times.len() * BYTES_A_STEP, need)
        .map_err(|error| error.at(script.name()))?;
    let (mut rows, mut spread, mut regime) =
        (Vec::<Vec<f64>>::new(), Vec::new(), Regime::default());
    let people: f64 = start[..CONTACTS].iter().sum();
    let observe = &mut |state: &State, rates: &Rates| {
        rows.push(columns.iter().map(|&index| state[index]).collect());
        let infectious = state[IU] + state[ID];
        spread.push(if infectious > 0.0 {
            rates.beta * rates.c * state[SU] / people * state[IU] / infectious
        } else {
            0.0
        });
        regime.observe(state, rates);
    };
    let with_individuals = |shape, observe| {
        let waits = Waits::all(shape);
        let mut outbreak = Outbreak::new(&course, &waits, key);
        outbreak.run(&times, observe);
        outbreak.fired()
    };
    let fired = match meta.model {
        Model::Ode | Model::PlainOde => {
            ode::solve(&course, &times, observe).map_err(|error| error.at(script.name()))?
        }
        Model::Gillespie => with_individuals(Duration::Exponential { mean: 1.0 }, observe),
        Model::FixedTime => with_individuals(Duration::Fixed(1.0), observe),
        Model::Kappa => rules::simulate(&course, &times, key, observe),
    };

    let timed = course.regimen.timed.len();
    let mut events: Vec<(f64, usize)> =
        course.regimen.timed.iter().map(|(time, _)| *time).zip(0..).collect();
    events.extend(fired.into_iter().map(|(time, trigger)| (time, timed + trigger)));
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    let kappa = if meta.model == Model::Kappa { kappa::export(&course) } else { None };
    match meta.model {
        Model::Ode => warnings.extend(regime.warnings()),
        Model::Kappa if kappa.is_none() => warnings.extend(
            [rules::NOT_THE_ODE, "no Kappa file is written for a scenario with conditions"]
                .map(str::to_owned),
        ),
        Model::Kappa => warnings.push(rules::NOT_THE_ODE.to_owned()),
        _ => {}
    }
    let counts_people = |column: &usize| columns[*column] < CONTACTS;
    if rows
        .iter()
        .any(|row| (0..row.len()).filter(counts_people).any(|column| row[column] < -1e-6 * people))
    {
        warnings.push(
            "the equations give a negative number of people, as they can with beta or eta above 1"
                .to_owned(),
        );
    }
    let mut trajectory = Trajectory { sample, times, rows, events, kappa, warnings };
    let last_gamma =
        trajectory.history("gamma", &[f64::INFINITY]).map_or(f64::NAN, |values| values[0]);
    let r = smoothed(&spread, trajectory.times[1] - trajectory.times[0], last_gamma);
    trajectory.rows.iter_mut().zip(r).for_each(|(row, r)| row.push(r));
    Ok(trajectory)
}

impl Trajectory {
    /// A parameter's value at each of these times, which must be in order.
    pub fn history(&self, name: &str, times: &[f64]) -> Option<Vec<f64>> {
        let value_in = |values: &Values| {
            values.iter().find(|(known, _)| known == name).map(|(_, value)| *value)
        };
        let mut value = value_in(&self.sample.parameters)?;
        let mut events = self.events.iter().peekable();
        let at = |time: &f64| {
            while let Some((_, index)) = events.next_if(|(when, _)| when <= time) {
                value = value_in(&self.sample.interventions[*index].changes).unwrap_or(value);
            }
            value
        };
        Some(times.iter().map(at).collect())
    }
}

/// ptti's R: the trapezium rule for the integral of s(t - u) exp(-gamma u) over lags as long as
/// the whole run, with s before the start held at its first value.
fn smoothed(spread: &[f64], step: f64, gamma: f64) -> Vec<f64> {
    let (last, first, decay) = (spread.len() - 1, spread[0], libm::exp(-gamma * step));
    let weight = |lag: usize| libm::exp(-gamma * step * lag as f64);
    // The first value over every lag, plus a running sum of the departures from it.
    let whole_kernel = (0..=last).map(weight).sum::<f64>() - (1.0 + weight(last)) / 2.0;
    let mut departures = 0.0;
    let next = |value: &f64| {
        departures = departures * decay + (value - first);
        (step * (first * whole_kernel + departures - (value - first) / 2.0)).max(0.0)
    };
    spread.iter().map(next).collect()
}

fn starting_state(sample: &Sample, warnings: &mut Vec<String>) -> Result<State> {
    let mut start = State::default();
    sample.initial.iter().for_each(|(name, value)| start[state_index(name)] = *value);
    let others = start[SD..CONTACTS].iter().sum::<f64>() + start[DEAD];
    if others > sample.size {
        return Err(Error::input(format!(
            "{others} people start in some state, but N is {}",
            sample.size
        ))
        .remedy("raise N, or lower the others under `initial`"));
    }
    if sample.initial.iter().any(|(name, value)| name == "SU" && *value != sample.size - others) {
        warnings.push(format!(
            "initial.SU is not used: the susceptible are whoever is left of N, which is {}",
            sample.size - others
        ));
    }
    start[SU] = sample.size - others;
    Ok(start)
}

/// Whether any value was above 1.
fn cap_beta(Regimen { parameters, timed, triggers }: &mut Regimen) -> bool {
    let timed = timed.iter_mut().map(|(_, change)| change);
    let changes = timed.chain(triggers.iter_mut().map(|trigger| &mut trigger.change)).flatten();
    let later = changes.filter(|(index, _)| *index == Rates::BETA).map(|(_, value)| value);
    let too_high = later.chain([&mut parameters[Rates::BETA]]).filter(|beta| **beta > 1.0);
    too_high.map(|beta| *beta = 1.0).count() > 0
}

fn regimen_of(sample: &Sample, model: Model, number: u32) -> Regimen {
    // Rates that a model lacks stay 0; what the file sets under their names is only a helper value.
    let unused: &[&str] = match model {
        Model::Ode => &["theta0"],
        Model::PlainOde => &["theta", "ifr", "theta0"],
        Model::Gillespie | Model::Kappa => &["ifr", "theta0"],
        Model::FixedTime => &["ifr"],
    };
    let mut names: Vec<String> = Rates::NAMES
        .map(|name| {
            if unused.contains(&name) || ["waning", "lockdown"].contains(&name) {
                String::new()
            } else {
                name.to_owned()
            }
        })
        .into();
    let mut slot = |name: &str| {
        names.iter().position(|known| known == name).unwrap_or_else(|| {
            names.push(name.to_owned());
            names.len() - 1
        })
    };
    let starting: Change = [("N", sample.size), ("sample", number.into())]
        .into_iter()
        .chain(sample.parameters.iter().map(|(name, value)| (name.as_str(), *value)))
        .map(|(name, value)| (slot(name), value))
        .collect();
    let (mut timed, mut triggers) = (Vec::new(), Vec::new());
    for intervention in &sample.interventions {
        let change: Change =
            intervention.changes.iter().map(|(name, value)| (slot(name), *value)).collect();
        match &intervention.when {
            When::At(time) => timed.push((*time, change)),
            When::Crossing { expression, names, rising, after, .. } => {
                let variables: Vec<Variable> =
                    names.iter().map(|name| Variable::named(name, model, &mut slot)).collect();
                let (expression, sign) = (expression.clone(), if *rising { 1.0 } else { -1.0 });
                let holds = move |time: f64, state: &State, parameters: &[f64]| {
                    let value = |index: usize| match variables[index] {
                        Variable::Time => time,
                        Variable::State(index) => state[index],
                        Variable::Parameter(index) => parameters[index],
                    };
                    sign * expression.evaluate(&value, &mut Key::from_seed(0).stream()) > 0.0
                };
                triggers.push(Trigger {
                    condition: Condition::Custom(Box::new(holds)),
                    after: *after,
                    change,
                });
            }
        }
    }
    let mut parameters = vec![0.0; names.len()];
    starting.into_iter().for_each(|(index, value)| parameters[index] = value);
    Regimen { parameters, timed, triggers }
}

#[derive(Clone, Copy)]
enum Variable {
    Time,
    State(usize),
    Parameter(usize),
}

impl Variable {
    fn named(name: &str, model: Model, slot: &mut impl FnMut(&str) -> usize) -> Self {
        match name.strip_prefix("x[").and_then(|rest| rest.strip_suffix(']')) {
            Some(column) => Self::State(state_index(
                column.parse().map_or(column, |index: usize| model.columns()[index]),
            )),
            None if name == "t" => Self::Time,
            None => Self::Parameter(slot(name)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_running_sum_is_the_stated_trapezium_rule() {
        let spread: Vec<f64> = (0..40).map(|row| Key::from_seed(row).unit()).collect();
        for (row, found) in smoothed(&spread, 0.7, 0.05).into_iter().enumerate() {
            let term = |lag: usize| {
                (if lag == 0 || lag == 39 { 0.5 } else { 1.0 })
                    * (-0.05 * 0.7 * lag as f64).exp()
                    * spread[row.saturating_sub(lag)]
            };
            assert!((found - 0.7 * (0..40).map(term).sum::<f64>()).abs() < 1e-12);
        }
    }
}
