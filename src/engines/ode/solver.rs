//! Adaptive Taylor steps (Jorba and Zou 2005), stopping exactly at timed changes and thresholds.

use super::equations::{ORDER, Series};
use crate::engines::seir::control::Control;
use crate::engines::seir::state::{EU, IU, State};
use crate::engines::seir::{Course, Observer};
use crate::error::{Error, Result};
use crate::random::vectorised;

/// The last terms of a step are kept below this share of each state.
const TOLERANCE: f64 = 1e-8;
const MOST_STEPS: usize = 2_000_000;
/// A threshold that is crossed and crossed back between two looks is missed.
const LONGEST_UNWATCHED: f64 = 1.0;

/// Returns the triggers that fired.
pub fn solve(course: &Course, times: &[f64], observe: Observer) -> Result<Vec<(f64, usize)>> {
    let mut control = Control::start(&course.regimen, course.start_time, &course.start);
    let mut finished = false;
    vectorised(
        #[inline(always)]
        || {
            finished = integrate(
                course.size,
                (course.start_time, course.start),
                times,
                &mut control,
                observe,
            )
        },
    );
    if !finished {
        return Err(Error::input(format!("the equations cannot be solved in {MOST_STEPS} steps"))
            .remedy("look for a rate that is far too high or a period far too short, and set opposite thresholds apart"));
    }
    Ok(control.fired)
}

/// The state one day on; all NaN if it cannot be found.
pub fn next_day(size: f64, now: f64, state: &State, control: &mut Control) -> State {
    let mut next = [f64::NAN; _];
    vectorised(
        #[inline(always)]
        || {
            integrate(size, (now, *state), &[now + 1.0], control, &mut |state, _| next = *state);
        },
    );
    next
}

#[inline(always)]
fn integrate(
    size: f64,
    (mut now, mut state): (f64, State),
    mut times: &[f64],
    control: &mut Control,
    observe: Observer,
) -> bool {
    let mut series = Series([state; ORDER + 1]);
    for _ in 0..MOST_STEPS {
        while let [time, later @ ..] = times
            && *time <= now
        {
            observe(&state, &control.rates);
            times = later;
        }
        let Some(&last) = times.last() else { return true };
        series.expand(&state, &control.rates, size);
        let step = step_size(&series);
        if step.is_nan() {
            return false;
        }
        let (began, rates) = (now, control.rates);
        let end = (now + step).min(control.next_timed()).min(last);
        // Walks through the step on its polynomial, until it ends or the rates change.
        loop {
            let from = now;
            let next_look = if control.is_watching() { now + LONGEST_UNWATCHED } else { end };
            now = end.min(times[0]).min(next_look);
            state = series.after(now - began);
            if control.has_crossed(now, &state) {
                now = first_true(from, now, |time| {
                    control.has_crossed(time, &series.after(time - began))
                });
                state = series.after(now - began);
            }
            if control.update(now, &state) || now >= end {
                break;
            }
            if now >= times[0] {
                observe(&state, &rates);
                times = &times[1..];
            }
        }
    }
    false
}

/// NaN if the series has overflowed.
#[inline(always)]
fn step_size(Series(terms): &Series) -> f64 {
    // Measured against the free cases too, since a tiny outbreak can grow back into a large one.
    let floor = terms[0][EU].abs() + terms[0][IU].abs() + 1e-250;
    let relative = |term: &State| {
        let mut shares = State::default();
        for index in 0..shares.len() {
            shares[index] = term[index].abs() / (terms[0][index].abs() + floor);
        }
        shares.into_iter().fold(0.0, |most, share| if share > most { share } else { most })
    };
    if terms[ORDER].iter().any(|term| !term.is_finite()) {
        return f64::NAN;
    }
    // The order is 16, so its root is four square roots.
    let step = (TOLERANCE / relative(&terms[ORDER])).sqrt().sqrt().sqrt().sqrt();
    // One term may happen to pass through zero, so the one before it is held to account too.
    let before = relative(&terms[ORDER - 1]);
    let allowed = 10.0 * TOLERANCE;
    if before * step.powi(ORDER as i32 - 1) > allowed {
        libm::pow(allowed / before, 1.0 / (ORDER - 1) as f64)
    } else {
        step
    }
}

/// The earliest time in `(low, high]` at which `holds`, to the last bit.
fn first_true(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle }
    }
    high
}
