//! A whole study, as a front asks for it.

use super::comparison::compare_by;
use super::options::Options;
use super::search::{Aim, optimize_by};
use super::sweep::sweep_by;
use super::today::refuse_without_counts;
use super::varied_key::{Variable, at_first_point};
use crate::error::{Error, Result};
use crate::fitting::with_start_date;
use crate::results::{Results, Shard};
use crate::runner::Execution;
use crate::runner::identity::Identity;
use crate::scenario::Scenario;

pub enum StudyKind {
    Comparison,
    /// A comparison that must have counts.
    Fit,
    Sweep(Vec<Variable>),
    Search(Vec<Variable>, Aim),
}

pub struct Study {
    pub scenario: Scenario,
    pub kind: StudyKind,
    pub options: Options,
    pub shard: Option<Shard>,
}

impl Study {
    pub fn identity(&self) -> Result<Identity> {
        let (variables, options) = match &self.kind {
            StudyKind::Comparison | StudyKind::Fit => (&[][..], Vec::new()),
            StudyKind::Sweep(variables) => {
                (&variables[..], variables.iter().map(|variable| variable.option.clone()).collect())
            }
            StudyKind::Search(variables, aim) => {
                (&variables[..], aim.options(variables, &self.options.policies))
            }
        };
        let settings = at_first_point(&with_start_date(&self.scenario)?, variables)?.settings()?;
        Ok(Identity::new(&settings, &options, &self.options.asked(&settings)?, self.shard))
    }

    pub fn conduct(&self, execution: Execution) -> Result<Results> {
        let Self { scenario, kind, options, shard } = self;
        let work = || match kind {
            StudyKind::Comparison => compare_by(scenario, options, execution, *shard),
            StudyKind::Fit => {
                refuse_without_counts(&scenario.settings()?)?;
                compare_by(scenario, options, execution, *shard)
            }
            StudyKind::Sweep(variables) => {
                sweep_by(scenario, variables, options, execution, *shard)
            }
            StudyKind::Search(..) if shard.is_some() => Err(Error::input(
                "a search cannot be split into shards, since each round depends on the last",
            )
            .remedy("use --resume on one machine, or `executor=` from Python on a cluster")),
            StudyKind::Search(variables, aim) => {
                optimize_by(scenario, variables, aim, options, execution)
            }
        };
        match execution.checkpoint {
            Some(checkpoint) => checkpoint.keep_during(execution.progress, work),
            None => work(),
        }
    }
}
