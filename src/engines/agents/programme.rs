//! The rules in force on one day under one policy, ready to run.

use std::sync::Arc;

use super::authority::{self, TestRules};
use super::measures;
use super::world::{LayerRules, Memory, Model};
use crate::error::Result;
use crate::scenario::{LayerSpec, Policy, Spread};

pub struct Programme<'a> {
    pub measures: measures::Rules<'a>,
    pub authority: authority::Rules,
    pub layers: Vec<LayerRules>,
}

impl<'a> Programme<'a> {
    pub fn prepare(
        policy: &'a Policy,
        spread: Spread,
        layers: &[LayerSpec],
        model: &Model<'a>,
        test_types: &Arc<[TestRules]>,
    ) -> Result<Self> {
        let size = model.community.size;
        check_against_contacts(policy, model)?;
        Ok(Self {
            measures: measures::Rules::prepare(policy, model.settings, size)?,
            authority: authority::Rules::new(policy, model.settings, test_types, size),
            layers: model.layer_rules(spread, layers)?,
        })
    }

    pub fn memory(&self) -> Memory {
        let policy = self.measures.policy;
        let treats = policy.has_own_measure() || policy.cares().any(|care| care.action.treat);
        let watches = policy.cares().any(|care| care.action.monitor);
        let tests = policy.tests_used();
        Memory {
            tests: !tests.is_empty() || policy.has_own_measure(),
            reaches_others: policy.reaches_others(),
            watches,
            is_watched: policy.can_detect(),
            treats,
            responds: policy.response.is_some(),
            catch_up_days: policy.catch_up_days(),
            reads_courses: treats
                || watches
                || tests.iter().any(|&test| self.authority.test(test).reads_courses()),
            look_back: self.measures.look_back(),
            lingering_days: policy
                .screening
                .as_ref()
                .map(|spec| self.authority.test(spec.sampling.test).lingering_days()),
        }
    }
}

fn check_against_contacts(policy: &Policy, model: &Model) -> Result<()> {
    let fault = |measure, key, message: String, remedy| {
        Err(model.settings.fault(&["policies", &policy.name, measure, key], message, remedy))
    };
    let minutes = [
        ("tracing", policy.tracing.as_ref().map(|tracing| tracing.min_minutes)),
        ("app", policy.app.map(|app| app.min_minutes)),
    ];
    for (measure, minutes) in minutes {
        if let Some(layer) = model.community.untimed_file().filter(|_| minutes > Some(0.0)) {
            let message = format!(
                "{measure}.min_minutes is set, but the file of contacts.{layer} does not say how long people met"
            );
            return fault(
                measure,
                "min_minutes",
                message,
                "set that layer's duration_unit, such as \"20 seconds\" for each row",
            );
        }
    }
    match policy
        .closure
        .and_then(|closure| closure.layer)
        .map(|layer| &model.community.layers[layer])
    {
        Some(layer) if !layer.has_places() => fault(
            "closure",
            "layer",
            format!("contacts.{} has no classes or places to shut", layer.name),
            "name a layer of kind \"fixed-groups\" or \"places\", or a visit log",
        ),
        _ => Ok(()),
    }
}
