//! A fit that was made earlier, and whether a study may carry on from it.

use std::sync::Arc;

use serde_json::Value;

use super::identity::differing_key;
use crate::error::{Error, Result};
use crate::fitting::Problem;
use crate::results::fit::Fit;
use crate::results::wire::VERSION;

#[derive(Debug, Clone)]
pub enum StoredFit {
    /// The study is refused if it is of another model.
    Required(Arc<Fit>),
    /// Used only if fitting again would give the very same.
    IfSame(Arc<Fit>),
}

impl StoredFit {
    /// `model` describes the problem.
    pub(super) fn for_model(&self, model: &Value, problem: &Problem) -> Result<Option<Fit>> {
        let (Self::Required(fit) | Self::IfSame(fit)) = self;
        let past = &problem.settings;
        // `days` decides which later counts are scored.
        let scores_same = fit.series.iter().map(|series| &series.data).eq(&problem.data.series);
        let difference = differing_key("", &fit.model, model);
        if matches!(self, Self::IfSame(_))
            && (difference.is_some()
                || fit.seed != past.seed
                || fit.version != VERSION
                || !scores_same)
        {
            return Ok(None);
        }
        let Some(difference) = difference else {
            return Ok(Some(Fit { policy: past.policies[0].name.clone(), ..Fit::clone(fit) }));
        };
        let file = difference
            .split_once(" = ")
            .filter(|(key, _)| key.ends_with(".path") || *key == "population.people");
        let difference =
            file.map_or(difference.clone(), |(key, _)| format!("another file as {key}"));
        let difference = difference.replacen("fit.policy.", "in the policy in force, ", 1);
        Err(Error::input(format!(
            "the stored fit is of another model or other counts: it had {difference}"
        ))
        .remedy("change that back, or leave out the stored fit to fit again"))
    }
}
