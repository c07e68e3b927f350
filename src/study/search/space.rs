//! The choices that a search may make: a policy, and a value for each varied key.

use rand_distr::{Distribution, StandardNormal};

use crate::error::{Error, Result};
use crate::random::Stream;
use crate::results::Point;
use crate::scenario::Scenario;
use crate::study::varied_key::{Domain, Variable, at_point, combination};

/// A space with no more choices than this is tried whole.
const SMALL_SPACE: usize = 200;
const CHANCE_OF_ANOTHER_CHOICE: f64 = 0.2;

/// One coordinate in [0, 1] for each variable, and a last one for the policy.
pub type Position = Vec<f64>;

/// The values of the keys that bear on a policy. Two positions with the same choice are the same.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    pub policy: String,
    values: Vec<Option<String>>,
}

pub struct Space<'a> {
    scenario: &'a Scenario,
    variables: &'a [Variable],
    policies: Vec<String>,
    /// By coordinate: the number of values, unless it is continuous.
    counts: Vec<Option<usize>>,
    /// By variable, then policy.
    bears_on: Vec<Vec<bool>>,
}

impl<'a> Space<'a> {
    pub fn new(
        scenario: &'a Scenario,
        variables: &'a [Variable],
        policies: Vec<String>,
        whole_days: bool,
    ) -> Result<Self> {
        let (mut counts, mut bears_on) = (Vec::new(), Vec::new());
        let firsts: Vec<String> = variables.iter().map(Variable::first).collect();
        for variable in variables {
            let values = variable.extremes();
            if ["runs", "seed", "baseline", "engine"].contains(&variable.key.as_str()) {
                return Err(Error::input(format!("`{}` is not a choice of policy", variable.key))
                    .at(&variable.option)
                    .remedy("vary another key"));
            }
            let at = |value: &str| {
                at_point(
                    scenario,
                    variables.iter().zip(&firsts).map(|(other, first)| {
                        (other, if other.key == variable.key { value } else { first })
                    }),
                )
            };
            let ends =
                values.iter().map(|value| Ok(at(value)?.0)).collect::<Result<Vec<Scenario>>>()?;
            ends.iter().try_for_each(|end| end.settings().map(drop))?;
            bears_on.push(
                policies
                    .iter()
                    .map(|policy| {
                        ends.len() == 1 || ends.iter().any(|end| !end.is_same_for(&ends[0], policy))
                    })
                    .collect::<Vec<bool>>(),
            );
            counts.push(match &variable.domain {
                Domain::Listed(values) => Some(values.len()),
                Domain::Range(range) => {
                    let has_whole_ends =
                        !range.in_percent && range.low.fract() == 0.0 && range.high.fract() == 0.0;
                    (has_whole_ends && ends[0].takes_whole_numbers(&variable.key, whole_days))
                        .then(|| (range.high - range.low).abs() as usize + 1)
                }
            });
        }
        if let Some(idle) = bears_on.iter().position(|policies| !policies.contains(&true)) {
            return Err(Error::input(format!(
                "`{}` changes none of the policies that are run",
                variables[idle].key
            ))
            .at(&variables[idle].option)
            .remedy("check --policy"));
        }
        counts.push(Some(policies.len()));
        Ok(Self { scenario, variables, policies, counts, bears_on })
    }

    pub fn dimensions(&self) -> usize {
        self.counts.iter().filter(|&&count| count != Some(1)).count()
    }

    pub fn bears(&self, key: &str, policy: &str) -> bool {
        let policies =
            self.variables.iter().zip(&self.bears_on).filter(|(variable, _)| variable.key == key);
        policies
            .flat_map(|(_, bears)| self.policies.iter().zip(bears))
            .any(|(name, &bears)| bears && name == policy)
    }

    pub fn choice_at(&self, position: &Position) -> Choice {
        let index = |coordinate: usize| {
            self.counts[coordinate]
                .map(|count| ((position[coordinate] * count as f64) as usize).min(count - 1))
        };
        let policy = index(self.variables.len()).unwrap_or(0);
        let value = |(coordinate, variable): (usize, &Variable)| match (
            &variable.domain,
            index(coordinate),
        ) {
            _ if !self.bears_on[coordinate][policy] => None,
            (Domain::Listed(values), index) => Some(values[index.unwrap_or(0)].clone()),
            (Domain::Range(range), Some(index)) => {
                Some(range.written(range.low.min(range.high) + index as f64))
            }
            (Domain::Range(range), None) => {
                // Finer than a ten-thousandth of the range is noise, and hard to read.
                let (low, high) = (range.low.min(range.high), range.low.max(range.high));
                let step = libm::exp10(libm::log10(high - low).floor() - 4.0);
                Some(
                    range.written(
                        (((low + position[coordinate] * (high - low)) / step).round() * step)
                            .clamp(low, high),
                    ),
                )
            }
        };
        Choice {
            policy: self.policies[policy].clone(),
            values: self.variables.iter().enumerate().map(value).collect(),
        }
    }

    /// Another policy, at the point that `realise` gives for this choice.
    pub fn with_policy(&self, choice: &Choice, policy: &str) -> Choice {
        let value = |(variable, value): (&Variable, &Option<String>)| {
            let bears = self.bears(&variable.key, policy);
            bears.then(|| value.clone().unwrap_or_else(|| variable.first()))
        };
        let values = self.variables.iter().zip(&choice.values).map(value).collect();
        Choice { policy: policy.to_owned(), values }
    }

    /// The scenario for a choice. Keys that do not bear on its policy take their first value, in
    /// case the file has none, and are left out of the point.
    pub fn realise(&self, choice: &Choice) -> Result<(Scenario, Point)> {
        let values: Vec<String> = self
            .variables
            .iter()
            .zip(&choice.values)
            .map(|(variable, value)| value.clone().unwrap_or_else(|| variable.first()))
            .collect();
        let (scenario, point) =
            at_point(self.scenario, self.variables.iter().zip(values.iter().map(String::as_str)))?;
        Ok((
            scenario,
            point
                .into_iter()
                .zip(&choice.values)
                .filter(|(_, value)| value.is_some())
                .map(|(entry, _)| entry)
                .collect(),
        ))
    }

    /// Every choice if there are few; otherwise a Latin hypercube.
    pub fn survey(&self, stream: &mut Stream) -> Vec<Position> {
        let counts: Option<Vec<usize>> = self.counts.iter().copied().collect();
        let size = counts.as_ref().and_then(|counts| {
            counts.iter().try_fold(1usize, |product, &count| product.checked_mul(count))
        });
        if let (Some(counts), Some(size @ ..=SMALL_SPACE)) = (&counts, size) {
            let centre = |(choice, count): (usize, &usize)| (choice as f64 + 0.5) / *count as f64;
            return (0..size)
                .map(|index| {
                    combination(counts, index).into_iter().zip(counts).map(centre).collect()
                })
                .collect();
        }
        let size = 16 * self.dimensions() + 8 * self.policies.len();
        let mut positions = vec![Vec::new(); size];
        for _ in &self.counts {
            let mut strata: Vec<usize> = (0..size).collect();
            stream.shuffle(&mut strata);
            positions.iter_mut().zip(strata).for_each(|(position, stratum)| {
                position.push((stratum as f64 + stream.draw().unit()) / size as f64)
            });
        }
        positions
    }

    /// A step from `parent`, partly along the line from `other` to it, which follows a valley or a
    /// constraint's edge better than a blind step.
    pub fn neighbour(
        &self,
        parent: &Position,
        other: &Position,
        reach: f64,
        stream: &mut Stream,
    ) -> Position {
        let mut normal = || -> f64 { StandardNormal.sample(stream) };
        let (reach, along) = (reach * libm::exp(0.7 * normal()), 0.6 * normal());
        let steps: Vec<f64> = parent.iter().map(|_| normal()).collect();
        let mut moved = |coordinate: usize| {
            let is_ordered = self
                .variables
                .get(coordinate)
                .is_some_and(|variable| matches!(variable.domain, Domain::Range(_)));
            let (here, draw) = (parent[coordinate], stream.draw());
            if !is_ordered {
                return if draw.happens(CHANCE_OF_ANOTHER_CHOICE) {
                    draw.with(0).unit()
                } else {
                    here
                };
            }
            let reach =
                self.counts[coordinate].map_or(reach, |count| reach.max(0.4 / count as f64));
            (here + along * (here - other[coordinate]) + reach * steps[coordinate]).clamp(0.0, 1.0)
        };
        (0..parent.len()).map(&mut moved).collect()
    }
}
