//! A whole study, as a front asks for it.

use super::comparison::{Options, compare_by};
use super::evaluation::Means;
use super::identity::Identity;
use super::results::Results;
use super::search::{Aim, optimize_by};
use super::shard::Shard;
use super::sweep::sweep_by;
use super::variable::{Variable, at_first_point};
use crate::error::{Error, Result};
use crate::scenario::Scenario;

pub enum Enquiry {
    Comparison,
    Sweep(Vec<Variable>),
    Search(Vec<Variable>, Aim),
}

pub struct Study {
    pub scenario: Scenario,
    pub enquiry: Enquiry,
    pub options: Options,
    pub shard: Option<Shard>,
}

impl Study {
    pub fn identity(&self) -> Result<Identity> {
        let (variables, options) = match &self.enquiry {
            Enquiry::Comparison => (&[][..], Vec::new()),
            Enquiry::Sweep(variables) => {
                (&variables[..], variables.iter().map(|variable| variable.option.clone()).collect())
            }
            Enquiry::Search(variables, aim) => {
                (&variables[..], aim.options(variables, &self.options.policies))
            }
        };
        let settings = at_first_point(&self.scenario, variables)?.settings()?;
        Ok(Identity::new(&settings, &options, &self.options.asked(&settings)?, self.shard))
    }

    pub fn conduct(&self, means: Means) -> Result<Results> {
        let Self { scenario, enquiry, options, shard } = self;
        let work = || match enquiry {
            Enquiry::Comparison => compare_by(scenario, options, means, *shard),
            Enquiry::Sweep(variables) => sweep_by(scenario, variables, options, means, *shard),
            Enquiry::Search(..) if shard.is_some() => Err(Error::input(
                "a search cannot be split into shards, since each round depends on the last",
            )
            .remedy("use --resume on one machine, or `executor=` from Python on a cluster")),
            Enquiry::Search(variables, aim) => {
                optimize_by(scenario, variables, aim, options, means)
            }
        };
        match means.checkpoint {
            Some(checkpoint) => checkpoint.keep_during(means.progress, work),
            None => work(),
        }
    }
}
