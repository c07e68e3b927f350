//! The rules in force on one day under one policy, ready to run.

use super::laboratory::TestRules;
use super::measures::{bulletin, lockdown, self_report, tracing};
use super::model::Model;
use super::orders::OrderRules;
use crate::error::Result;
use crate::scenario::{Day, LayerSpec, Policy, Spread, Week};

pub struct Programme<'a> {
    pub policy: &'a Policy,
    pub self_report: Option<self_report::Rules>,
    pub tests: TestRules,
    pub isolation: OrderRules,
    pub quarantine: OrderRules,
    pub tracing: Option<tracing::Rules>,
    pub bulletin: Option<bulletin::Rules>,
    pub lockdown: lockdown::Rules,
    pub layers: Vec<LayerRules>,
}

pub struct LayerRules {
    /// An index into the community's plans.
    pub plan: usize,
    pub transmission: f64,
    pub weekdays: Week,
    pub recall: Option<f64>,
    pub lockdown_effect: f64,
    pub while_confined: f64,
}

impl<'a> Programme<'a> {
    pub fn prepare(
        policy: &'a Policy,
        spread: Spread,
        layers: &[LayerSpec],
        model: &Model,
    ) -> Result<Self> {
        let (settings, size) = (model.settings, model.community.size);
        check_against_contacts(policy, model)?;
        let layer_rules = |(index, (layer, transmission)): (usize, (&LayerSpec, f64))| LayerRules {
            plan: model.community.form_of(settings, index, layer),
            transmission,
            weekdays: layer.weekdays,
            recall: layer.recall.map(|recall| recall.get()),
            lockdown_effect: layer.lockdown_effect.get(),
            while_confined: layer.while_confined.get(),
        };
        Ok(Self {
            policy,
            self_report: policy.self_report.map(self_report::Rules::new),
            tests: TestRules::new(&policy.tests, size, 0.0),
            isolation: OrderRules::new(&policy.isolation),
            quarantine: OrderRules::new(&policy.quarantine),
            tracing: policy.tracing.map(|spec| tracing::Rules::new(spec, size)),
            bulletin: policy.bulletin.map(bulletin::Rules::new),
            lockdown: lockdown::Rules::new(policy, settings, size)?,
            layers: layers
                .iter()
                .zip(model.transmission(spread, layers)?)
                .enumerate()
                .map(layer_rules)
                .collect(),
        })
    }

    /// What adds up to the furthest look into the past: a window, a delay, and a wait in a backlog.
    pub fn look_back(&self) -> [Day; 3] {
        let policy = self.policy;
        let parts = [
            self.tracing.as_ref().map(tracing::Rules::look_back),
            self.bulletin.as_ref().map(bulletin::Rules::look_back),
            policy.app.map(|app| [app.window_days, 0, 0]),
            policy.closure.map(|closure| [2 * closure.window_days, closure.delay_days, 0]),
        ];
        longest_of(parts.into_iter().flatten())
    }
}

pub fn longest_of(look_backs: impl Iterator<Item = [Day; 3]>) -> [Day; 3] {
    look_backs.fold([0; 3], |longest, parts| [0, 1, 2].map(|part| longest[part].max(parts[part])))
}

fn check_against_contacts(policy: &Policy, model: &Model) -> Result<()> {
    let fault = |measure, key, message: String, remedy| {
        Err(model.settings.fault(&["policies", &policy.name, measure, key], message, remedy))
    };
    let minutes = [
        ("tracing", policy.tracing.map(|tracing| tracing.min_minutes)),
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
