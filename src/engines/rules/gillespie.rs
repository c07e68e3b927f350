//! Gillespie's direct method over the counts.

use rand_distr::{Distribution, Exp1};

use super::reactions::{Rule, rules};
use crate::engines::seir::control::Control;
use crate::engines::seir::state::{Rates, State};
use crate::engines::seir::{Course, Observer};
use crate::random::Key;

/// A rule's rate times the number of ways to pick its agents, as three factors of (count - offset).
struct Propensity {
    constant: f64,
    factors: [(usize, f64); 3],
}

/// One place past the state, which always holds 1, for rules with fewer than three agents.
const ONE: usize = 16;

impl Propensity {
    fn of(rule: &Rule, rates: &Rates, size: f64) -> Self {
        let mut factors = [(ONE, 0.0); 3];
        for (place, state) in rule.agents.iter().filter_map(|(before, _)| *before).enumerate() {
            // Nobody meets themselves.
            factors[place] =
                (state, factors.iter().filter(|(other, _)| *other == state).count() as f64);
        }
        Self { constant: rule.rate.value(rates, size), factors }
    }

    #[inline]
    fn at(&self, counts: &[f64; ONE + 1]) -> f64 {
        self.factors
            .iter()
            .fold(self.constant, |product, &(state, offset)| product * (counts[state] - offset))
    }
}

/// Returns the triggers that fired.
pub fn simulate<'a>(
    course: &Course,
    times: impl IntoIterator<Item = &'a f64>,
    key: Key,
    observe: Observer,
) -> Vec<(f64, usize)> {
    let mut control = Control::start(&course.regimen, course.start_time, &course.start);
    let rules = rules(control.rates.alpha.is_finite());
    let compile = |rates: &Rates| {
        rules.iter().map(|rule| Propensity::of(rule, rates, course.size)).collect::<Vec<_>>()
    };
    let mut propensities = compile(&control.rates);
    let mut cumulative = vec![0.0; rules.len()];
    let mut stream = key.named("rules").stream();
    let (mut now, mut counts) = (course.start_time, [1.0; ONE + 1]);
    counts[..ONE].copy_from_slice(&course.start);
    let state_of =
        |counts: &[f64; ONE + 1]| -> State { std::array::from_fn(|index| counts[index]) };
    for &time in times {
        while now < time {
            let mut total = 0.0;
            for (sum, propensity) in cumulative.iter_mut().zip(&propensities) {
                total += propensity.at(&counts);
                *sum = total;
            }
            // Waiting times have no memory, so one that overshoots a stop can be dropped.
            let (wait, stop): (f64, f64) =
                (Exp1.sample(&mut stream), time.min(control.next_timed()));
            now = (now + wait / total).min(stop);
            if now < stop {
                let target = stream.draw().unit() * total;
                let rule = &rules
                    [cumulative.iter().filter(|&&sum| sum <= target).count().min(rules.len() - 1)];
                for (before, after) in &rule.agents {
                    before.inspect(|&state| counts[state] -= 1.0);
                    after.inspect(|&state| counts[state] += 1.0);
                }
                rule.total.inspect(|&total| counts[total] += 1.0);
            }
            if control.update(now, &state_of(&counts)) {
                propensities = compile(&control.rates);
            }
        }
        observe(&state_of(&counts), &control.rates);
    }
    control.fired
}
