//! Reads a duration: a number of days, or a distribution of them.

use std::sync::Arc;

use super::schema::Shape::{self, Number, Numbers, Text};
use super::schema::{KeySpec, key};
use super::table::Field;
use super::tree::Value;
use crate::error::Result;
use crate::random::{Duration, Weighted};

pub const LONGEST: f64 = 100_000.0;
/// Below this share of the mean, a spread is lost in rounding and its shape overflows.
const LEAST_SPREAD: f64 = 1e-3;

const DIST: KeySpec = key("dist", Text, "The distribution.");
const MEAN: KeySpec = key("mean", Number(1e-6, LONGEST), "The mean, in days.").required("5");
const SD: KeySpec =
    key("sd", Number(0.0, LONGEST), "The standard deviation, in days.").required("2");
const MU: KeySpec = key("mu", Number(-12.0, 12.0), "The mean of the logarithm.").required("1.6");
const SIGMA: KeySpec =
    key("sigma", Number(0.0, 10.0), "The standard deviation of the logarithm.").required("0.5");
const MIN: KeySpec = key("min", Number(0.0, LONGEST), "The least, in days.").required("2");
const MAX: KeySpec = key("max", Number(0.0, LONGEST), "The most, in days.").required("6");
const CHANCES: KeySpec = key("chances", Numbers(0.0, 1e15), "The chances of 0, 1, 2, ... days.")
    .required("[0, 0.2, 0.5, 0.3]");

pub const DISTRIBUTIONS: &[&str] =
    &["exponential", "geometric", "gamma", "normal", "weibull", "lognormal", "uniform", "table"];

impl Field<'_> {
    pub fn duration(&self) -> Result<Duration> {
        let remedy = "write a number of days, or a distribution such as { dist = \"gamma\", mean = 5, sd = 2 }";
        match (&self.node.value, self.node.get("dist")) {
            (Value::Whole(_) | Value::Number(_), _) => {
                self.number_between(0.0, LONGEST).map(Duration::Fixed)
            }
            (_, Some(name)) => {
                self.distribution(self.child(name, Shape::Text).choice_of(DISTRIBUTIONS)?)
            }
            (Value::Table(_), None) => {
                self.table_of(&[DIST, MEAN, SD, MU, SIGMA, MIN, MAX, CHANCES])?;
                Err(self.invalid("names no `dist`", remedy))
            }
            _ => Err(self.invalid("is not a duration", remedy)),
        }
    }

    fn distribution(&self, name: &str) -> Result<Duration> {
        match name {
            "exponential" => Ok(Duration::Exponential {
                mean: self.table_of(&[DIST, MEAN])?.get("mean")?.number()?,
            }),
            "geometric" => Ok(Duration::Geometric {
                mean: self.table_of(&[DIST, MEAN])?.get("mean")?.number_between(1.0, LONGEST)?,
            }),
            "uniform" => {
                let table = self.table_of(&[DIST, MIN, MAX])?;
                let min = table.get("min")?.number()?;
                let max = table.get("max")?.number_between(min, LONGEST)?;
                Ok(if min == max { Duration::Fixed(min) } else { Duration::Uniform { min, max } })
            }
            "lognormal" if self.node.get("mu").or(self.node.get("sigma")).is_some() => {
                let table = self.table_of(&[DIST, MU, SIGMA])?;
                let (mu, sigma) = (table.get("mu")?.number()?, table.get("sigma")?.number()?);
                Ok(if sigma == 0.0 {
                    Duration::Fixed(libm::exp(mu))
                } else {
                    Duration::Lognormal { mu, sigma }
                })
            }
            "table" => self.by_chances(),
            _ => self.by_mean_and_sd(name),
        }
    }

    fn by_chances(&self) -> Result<Duration> {
        let field = self.table_of(&[DIST, CHANCES])?.get("chances")?;
        let chances = field.numbers()?;
        let mut possible = (0..).zip(&chances).filter(|(_, chance)| **chance > 0.0);
        match (possible.next(), possible.next()) {
            (None, _) => Err(field.invalid("has no chance above 0", "give at least one")),
            (Some((days, _)), None) => Ok(Duration::Fixed(days.into())),
            _ => Ok(Duration::Table(Arc::new(Weighted::new(chances)))),
        }
    }

    fn by_mean_and_sd(&self, name: &str) -> Result<Duration> {
        let table = self.table_of(&[DIST, MEAN, SD])?;
        let (mean, sd) = (table.get("mean")?.number()?, table.get("sd")?.number()?);
        Ok(match name {
            _ if sd < mean * LEAST_SPREAD => Duration::Fixed(mean),
            "gamma" => Duration::gamma(mean, sd),
            "weibull" => Duration::weibull(mean, sd),
            "lognormal" => Duration::lognormal(mean, sd),
            _ => Duration::Normal { mean, sd },
        })
    }
}
