//! `--vary KEY=...`: a key, and the values that it may take.

use crate::error::{Error, Result};
use crate::results::Point;
use crate::scenario::Scenario;

pub const MOST_POINTS: usize = 100_000;

#[derive(Debug, Clone)]
pub struct Variable {
    pub key: String,
    pub domain: Domain,
    /// As typed, for messages.
    pub option: String,
}

#[derive(Debug, Clone)]
pub enum Domain {
    /// As they would be written after `--set KEY=`.
    Listed(Vec<String>),
    Range(Range),
}

#[derive(Debug, Clone, Copy)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    pub in_percent: bool,
}

impl Range {
    pub fn written(&self, value: f64) -> String {
        // Twelve figures hide the noise of binary fractions: 0.3, not 0.30000000000000004.
        let value: f64 = format!("{value:.11e}").parse().unwrap_or(value);
        format!("{}{}", value + 0.0, if self.in_percent { "%" } else { "" })
    }

    fn parse(low: &str, high: &str) -> Option<Self> {
        let number = |text: &str| {
            text.trim()
                .trim_end_matches('%')
                .replace('_', "")
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite())
        };
        let has_percent = |text: &str| text.trim().ends_with('%');
        let (in_percent, ends) =
            (has_percent(low) || has_percent(high), [(low, number(low)?), (high, number(high)?)]);
        // 0 is the same in either unit.
        ends.iter()
            .all(|&(text, value)| has_percent(text) == in_percent || value == 0.0)
            .then_some(Self { low: ends[0].1, high: ends[1].1, in_percent })
    }
}

/// Splits at the commas that are outside brackets and quotes.
fn split_list(text: &str) -> Vec<String> {
    let (mut depth, mut quote) = (0i32, None);
    let is_separator = |c: char| {
        match (c, quote) {
            ('"' | '\'', None) => quote = Some(c),
            (_, Some(open)) if c == open => quote = None,
            ('[' | '{', None) => depth += 1,
            (']' | '}', None) => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && quote.is_none()
    };
    text.split(is_separator).map(|item| item.trim().to_owned()).collect()
}

impl Variable {
    pub fn parse(assignment: &str) -> Result<Self> {
        let option = format!("--vary {assignment}");
        let fault = |problem: &str| {
            Error::input(problem)
                .at(&option)
                .remedy("write KEY=1,2,5 or KEY=FROM:TO:COUNT; `optimize` also takes KEY=LOW:HIGH")
        };
        let (key, values) =
            assignment.split_once('=').ok_or_else(|| fault("no values are given"))?;
        let is_range = values.contains(':')
            && values.trim_start().starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
        let range = |low, high| {
            Range::parse(low, high)
                .filter(|range| range.low != range.high)
                .ok_or_else(|| fault("a range needs two different numbers in the same unit"))
        };
        let domain = match values.split(':').collect::<Vec<_>>()[..] {
            _ if !is_range => Domain::Listed(split_list(values)),
            [low, high] => Domain::Range(range(low, high)?),
            [from, to, count] => {
                let count =
                    count.trim().parse().ok().filter(|count| (2..=MOST_POINTS).contains(count));
                let (range, count) = (
                    range(from, to)?,
                    count.ok_or_else(|| {
                        fault(&format!("COUNT must be a whole number from 2 to {MOST_POINTS}"))
                    })?,
                );
                let share = |index: usize| index as f64 / (count - 1) as f64;
                Domain::Listed(
                    (0..count)
                        .map(|index| {
                            range.written(
                                range.low * (1.0 - share(index)) + range.high * share(index),
                            )
                        })
                        .collect(),
                )
            }
            _ => return Err(fault("the range has too many colons")),
        };
        if let Domain::Listed(values) = &domain {
            let distinct: std::collections::BTreeSet<String> =
                values.iter().map(|value| Scenario::json_of(value).to_string()).collect();
            if values.iter().any(String::is_empty) || distinct.len() < values.len() {
                return Err(fault("a value is empty or given twice"));
            }
        }
        Ok(Self { key: key.trim().to_owned(), domain, option })
    }

    /// Every listed value, or a range's two ends.
    pub fn extremes(&self) -> Vec<String> {
        match &self.domain {
            Domain::Listed(values) => values.clone(),
            Domain::Range(range) => vec![range.written(range.low), range.written(range.high)],
        }
    }

    /// How many `extremes` there are.
    pub fn count(&self) -> usize {
        if let Domain::Listed(values) = &self.domain { values.len() } else { 2 }
    }

    pub fn first(&self) -> String {
        self.extremes().swap_remove(0)
    }

    pub fn parse_all(assignments: &[String]) -> Result<Vec<Self>> {
        let variables = assignments
            .iter()
            .map(|assignment| Self::parse(assignment))
            .collect::<Result<Vec<_>>>()?;
        for (index, variable) in variables.iter().enumerate() {
            if let Some(earlier) = variables[..index]
                .iter()
                .find(|earlier| Scenario::replaces(&variable.key, &earlier.key))
            {
                return Err(Error::input(format!(
                    "`{}` would undo `{}`",
                    variable.key, earlier.key
                ))
                .at(&variable.option)
                .remedy("vary only one of them"));
            }
        }
        Ok(variables)
    }
}

/// The scenario with each variable at the value beside it.
pub fn at_point<'a>(
    scenario: &Scenario,
    values: impl IntoIterator<Item = (&'a Variable, &'a str)>,
) -> Result<(Scenario, Point)> {
    let (mut scenario, mut point) = (scenario.clone(), Vec::new());
    for (variable, value) in values {
        scenario.set_from(&variable.option, &variable.key, value)?;
        point.push((variable.key.clone(), Scenario::json_of(value)));
    }
    Ok((scenario, point))
}

/// The file may leave a varied key out, so this stands for the scenario of a sweep or a search.
pub fn at_first_point(scenario: &Scenario, variables: &[Variable]) -> Result<Scenario> {
    let values: Vec<String> = variables.iter().map(Variable::first).collect();
    Ok(at_point(scenario, variables.iter().zip(values.iter().map(String::as_str)))?.0)
}

/// The `index`-th combination of choices, with the last changing fastest.
pub fn combination(counts: &[usize], mut index: usize) -> Vec<usize> {
    let mut choices = vec![0; counts.len()];
    for (choice, count) in choices.iter_mut().zip(counts).rev() {
        (*choice, index) = (index % count, index / count);
    }
    choices
}
