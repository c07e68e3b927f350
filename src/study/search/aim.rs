//! What a search is after.

use crate::error::Result;
use crate::study::search::criterion::{Constraint, Statistic};
use crate::study::varied_key::Variable;

pub struct Aim {
    pub goal: Statistic,
    pub constraints: Vec<Constraint>,
}

impl Aim {
    /// From the texts after `--minimize` and `--subject-to`.
    pub fn parse(minimize: &str, subject_to: &[String]) -> Result<Self> {
        let constraint = |text: &String| {
            Constraint::parse(text).map_err(|error| error.at(format!("--subject-to {text}")))
        };
        Ok(Self {
            goal: Statistic::parse(minimize)
                .map_err(|error| error.at(format!("--minimize {minimize}")))?,
            constraints: subject_to.iter().map(constraint).collect::<Result<_>>()?,
        })
    }

    /// The options that ask for this search.
    pub fn options(&self, variables: &[Variable], policies: &[String]) -> Vec<String> {
        let limit = |constraint: &Constraint| format!("--subject-to {}", constraint.text);
        variables
            .iter()
            .map(|variable| variable.option.clone())
            .chain([format!("--minimize {}", self.goal.text)])
            .chain(policies.iter().map(|name| format!("--policy {name}")))
            .chain(self.constraints.iter().map(limit))
            .collect()
    }
}
