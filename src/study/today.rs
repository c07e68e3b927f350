//! Starts a study from the user's own outbreak, if the scenario has counts.

use super::options::Options;
use super::varied_key::{Variable, at_first_point};
use crate::error::{Error, Result};
use crate::fitting::Data;
use crate::runner::StoredFit;
use crate::runner::evaluator::Evaluator;
use crate::runner::job::Job;
use crate::scenario::{Scenario, Settings};

pub fn refuse_without_counts(settings: &Settings) -> Result<()> {
    if !settings.observed.is_empty() {
        return Ok(());
    }
    Err(Error::input("the scenario has no counts to fit").at(&settings.resolved.name).remedy(
        "add a table such as [observed.cases], with counts = [1, 0, 2] and series = \"new_onsets\"",
    ))
}

/// `settings` are those of the study's first point.
pub(super) fn start(
    evaluator: &Evaluator,
    scenario: &Scenario,
    settings: &Settings,
    variables: &[Variable],
    options: &Options,
) -> Result<()> {
    if settings.observed.is_empty() && !matches!(options.fit, Some(StoredFit::Required(_))) {
        return Ok(());
    }
    refuse_without_counts(settings)?;
    let written = scenario.settings()?;
    let today = if variables.is_empty() { 0 } else { Data::read(&written)?.today };
    if let Some(variable) =
        variables.iter().find(|variable| written.decides_the_past(&variable.key, today))
    {
        return Err(Error::input(format!("`{}` is part of the model that is fitted, so it cannot be varied", variable.key))
            .at(&variable.option)
            .remedy("make it uncertain; or, to change it from tomorrow, vary a change under [policies.NAME.changes], or a strain that is yet to come"));
    }
    let first = Job {
        scenario: at_first_point(scenario, variables)?,
        policies: options.policies.clone(),
        runs: None,
        daily: false,
        transmissions: options.transmissions,
        point: Vec::new(),
        sequel: None,
    };
    evaluator.start_from_today(scenario, options.fit.as_ref(), first)
}
