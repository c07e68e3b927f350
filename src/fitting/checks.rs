//! Whether the model can produce the counts, and if not, where it fails and the likely reason.

use super::filter::Filtered;
use super::problem::Problem;
use super::series_reader::day_in_words;
use crate::engines::process::Present;
use crate::error::Error;
use crate::results::counts::Count;
use crate::results::fit::level_of;
use crate::results::statistics::{quantile, sorted};
use crate::scenario::{Day, Noise, Quantity};

/// A right model is called poor about this seldom, at most.
const FALSE_ALARMS: f64 = 0.01;
/// No model is exact, so errors that only persist must also reach this factor.
const WORTH_A_WARNING: f64 = 2.0;
/// The numbers of counts in the stretches that are looked at, besides all of them.
const STRETCHES: [usize; 4] = [1, 3, 7, 14];
/// The normal scores of a prior's outermost thousandth and fortieth, at either end.
const BEYOND_PRIOR: f64 = 3.09;
const NEAR_PRIOR_EDGE: f64 = 1.96;

/// For one draw: by series and count, the count's mean and its normal score.
pub type Residuals = Vec<Vec<(f64, f64)>>;

#[derive(Clone, Copy)]
struct Stretch {
    series: usize,
    start: usize,
    length: usize,
}

impl Stretch {
    fn of<T>(self, by_series: &[Vec<T>]) -> &[T] {
        &by_series[self.series][self.start..][..self.length]
    }

    fn score(self, residuals: &Residuals) -> f64 {
        self.of(residuals).iter().map(|(_, score)| score).sum::<f64>() / (self.length as f64).sqrt()
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    quantile(&sorted(values), 0.5)
}

/// How far neighbouring counts err the same way, as a normal score. Fitted noise can grow until no
/// count is surprising, but it cannot hide this.
fn persistence(residuals: &[(f64, f64)]) -> f64 {
    let (count, squares) =
        (residuals.len() as f64, residuals.iter().map(|(_, score)| score * score).sum::<f64>());
    let products: f64 = residuals.windows(2).map(|pair| pair[0].1 * pair[1].1).sum();
    if products > 0.0 {
        products / squares / ((count - 1.0) / (count * (count + 2.0))).sqrt()
    } else {
        0.0
    }
}

/// Names the worst stretch of counts, if most draws err in a way that noise cannot explain.
pub fn misfit(problem: &Problem, draws: &[&Residuals], today: Present) -> Option<String> {
    let mut stretches = Vec::new();
    for (series, counts) in draws[0].iter().map(Vec::len).enumerate() {
        for length in STRETCHES
            .into_iter()
            .filter(|&length| length < counts)
            .chain([counts])
            .filter(|&length| length > 0)
        {
            stretches.extend((0..=counts - length).map(|start| Stretch { series, start, length }));
        }
    }
    let furthest = |residuals: &&Residuals| {
        stretches.iter().map(|stretch| stretch.score(residuals).abs()).fold(0.0, f64::max)
    };
    let by_stretch = 2.0 * level_of(-median(draws.iter().map(furthest))) * stretches.len() as f64;
    let is_within_noise = by_stretch >= FALSE_ALARMS / 2.0;
    if is_within_noise {
        let fitted = &problem.scattered;
        let chance = |index: usize| {
            level_of(-median(draws.iter().map(|residuals| persistence(&residuals[index]))))
        };
        let persistent = fitted
            .iter()
            .copied()
            .find(|&index| chance(index) * (fitted.len() as f64) < FALSE_ALARMS / 2.0)?;
        stretches.retain(|stretch| stretch.series == persistent);
    }
    let typical = |stretch: Stretch| {
        draws.iter().map(|residuals| stretch.score(residuals)).sum::<f64>().abs()
    };
    let (_, worst) = stretches
        .iter()
        .map(|&stretch| (typical(stretch), stretch))
        .max_by(|one, other| one.0.total_cmp(&other.0))?;
    let series = &problem.data.series[worst.series];
    let counts = &series.counts[worst.start..][..worst.length];
    let seen: f64 = counts.iter().map(|count| count.value).sum();
    let expected = median(
        draws.iter().map(|residuals| worst.of(residuals).iter().map(|(mean, _)| mean).sum()),
    );
    if is_within_noise && seen.max(expected) < WORTH_A_WARNING * seen.min(expected) {
        return None;
    }
    let by_count = &draws[0][worst.series];
    let peak = (0..by_count.len())
        .max_by(|&one, &other| by_count[one].0.total_cmp(&by_count[other].0))
        .unwrap_or(0);
    let cause =
        likely_cause(problem, worst.series, counts, seen > expected, worst.start > peak, today);
    Some(format!(
        "{}, observed.{} has {seen}, where the model gives about {expected:.0}. {cause}",
        days_of(problem, counts),
        series.name
    ))
}

fn days_of(problem: &Problem, counts: &[Count]) -> String {
    let [first, last]: [Day; 2] = [counts[0].first, counts[counts.len() - 1].last];
    let words = |day| day_in_words(day, problem.settings.start_date);
    if first == last {
        format!("on {}", words(last))
    } else {
        format!("from {} to {}", words(first.max(1)), words(last))
    }
}

fn likely_cause(
    problem: &Problem,
    index: usize,
    counts: &[Count],
    are_more: bool,
    is_past_peak: bool,
    state: Present,
) -> &'static str {
    let (spec, all) = (&problem.settings.observed[index], &problem.data.series[index].counts);
    let (is_first, is_last) =
        (counts[0].last <= all[all.len() / 5].last, counts.last() == all.last());
    let others = all.iter().filter(|count| (1..=7).contains(&count.last.abs_diff(counts[0].last)));
    let is_spike = counts.len() == 1
        && counts[0].value > 10.0
        && others
            .map(|count| count.value)
            .reduce(f64::max)
            .is_some_and(|most| counts[0].value > 3.0 * most);
    let is_exhausted = state.susceptible < 0.25 * state.infected;
    let size = f64::from(problem.community.size);
    let immunity = problem.settings.disease.immunity_days.as_ref();
    let is_long = |days: f64| days > 10.0 * f64::from(problem.data.today);
    let is_once_each = immunity.is_none_or(|days| is_long(days.mean()))
        && !(problem.settings.has_partial_immunity() && problem.settings.can_reinfect())
        && matches!(spec.series, Quantity::NewInfections | Quantity::NewOnsets);
    let total: f64 = all.iter().map(|count| count.value).sum();
    match are_more {
        true if counts.iter().any(|count| count.value > size) => {
            "That is more than the whole population: check population.size, and what was counted"
        }
        _ if is_once_each && total > size => {
            "There are more cases in all than people: immunity may wane (disease.immunity_days), or the population may be larger"
        }
        _ if problem.data.series.len() > 1 && !is_spike => {
            "It may disagree with the other counts: check what each series counts, and its `reported` share. Some people may also have been immune, or had no symptoms"
        }
        true if is_spike => "If a backlog was reported at once, leave that day blank",
        true if is_exhausted && (is_past_peak || !is_first) => {
            "The model has few people left to infect: immunity may wane (disease.immunity_days), or the population may be larger"
        }
        true if is_past_peak => {
            "The model's outbreak is fading by then: immunity may wane (disease.immunity_days), new cases may come from outside (population.imports), or transmission may have risen (disease.drift)"
        }
        true if is_first => {
            "Infection may have come earlier, or in more people: start the run before the counts (start_date or first_day), and make population.arrival_day or the first cases uncertain"
        }
        true if spec.noise != Noise::NegativeBinomial => {
            "Counts may scatter more than this `noise` allows, or the disease may spread faster than its prior does"
        }
        true => {
            "The disease may spread faster than its prior allows, or transmission may have changed (disease.drift)"
        }
        false if is_last && counts.len() <= 3 && spec.series.counts_events() => {
            "If the last counts will still rise, set incomplete_days"
        }
        false if is_first => {
            "Infection may have come later (population.arrival_day), or fewer may be counted (`reported`)"
        }
        false => {
            "Something may have slowed the outbreak ([changes] or disease.drift), fewer may be counted (`reported`), or some may have been immune (population.initial_immune)"
        }
    }
}

/// For inputs that the counts push to an end of their prior: those so far out that the fit is
/// poor, and the others. `scores` are each input's posterior median.
pub fn at_prior_edges(problem: &Problem, scores: &[f64]) -> [Vec<String>; 2] {
    let mut found = [Vec::new(), Vec::new()];
    for (input, ((name, _), &score)) in problem.names().into_iter().zip(scores).enumerate() {
        let remark = match (input < problem.template.uncertain.len(), score > 0.0) {
            (true, true) if name == "disease.r0" => format!(
                "cases are coming faster than was thought likely: the counts push {name} to the upper end of its prior. Check the counts and how many are protected. If they are right, raise its range"
            ),
            (true, is_high) => format!(
                "the counts push {name} to the {} end of its prior. Widen the prior, or look for what else the model lacks",
                if is_high { "upper" } else { "lower" }
            ),
            (false, false) => format!(
                "the counts scatter very widely about the model ({name} is {:.2}). Look for backlogs, or for what the model lacks",
                problem.value(input, score)
            ),
            (false, true) => continue,
        };
        if score.abs() > NEAR_PRIOR_EDGE {
            found[usize::from(score.abs() <= BEYOND_PRIOR)].push(remark);
        }
    }
    found
}

/// For filters of which no particle survived.
pub fn impossible(problem: &Problem, filters: &[Filtered]) -> Error {
    let furthest = filters.iter().filter_map(|filter| filter.collapse).max_by_key(|(day, _)| *day);
    let on_day = |(day, state): (Day, Present)| {
        let due = problem.data.series.iter().enumerate().filter_map(|(index, series)| {
            Some((index, series.counts.iter().find(|count| count.last == day)?))
        });
        Some((due.max_by(|one, other| one.1.value.total_cmp(&other.1.value))?, state))
    };
    let Some(((index, count), state)) = furthest.and_then(on_day) else {
        let why = filters.iter().find_map(|filter| Some(filter.refused.as_ref()?.1.as_str()));
        return Error::input(format!(
            "no setting of the inputs could be simulated: {}",
            why.unwrap_or("the equations could not be solved")
        ))
        .remedy("narrow the priors");
    };
    let (name, counts) = (&problem.data.series[index].name, std::slice::from_ref(count));
    let cause = likely_cause(
        problem,
        index,
        counts,
        count.value > 0.0,
        state.active < 0.5 && state.infected > 5.0,
        state,
    );
    problem.settings.fault(
        &["observed", name],
        format!("the model cannot produce the data: no run gave the count of {} in observed.{name} {}, after the counts before it", count.value, days_of(problem, counts)),
        format!("{cause}. The default `noise` and `background` also forgive a stray count"),
    )
}
