//! What decides a day's contacts. It is kept for every day, so that tracing finds the past as it was.

use crate::contacts::{Drawn, Layer};
use crate::random::Key;
use crate::scenario::{LayerSpec, Week};

#[derive(PartialEq)]
pub struct LayerRules {
    /// An index into the community's layers, which has each form that a change gives one.
    pub form: usize,
    pub transmission: f64,
    pub weekdays: Week,
    pub recall: Option<f64>,
    pub lockdown_effect: f64,
    pub while_confined: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Conditions<'a> {
    pub layers: &'a [LayerRules],
    pub lockdown: f64,
    /// An index into the run's eras.
    pub era: usize,
}

/// The draws of a stretch of days with the same luck. A run that is never given fresh luck has one.
pub struct Era<'a> {
    /// For each of the community's layers.
    pub contacts: Vec<Box<dyn Layer + 'a>>,
    /// For each of the scenario's.
    pub layer_keys: Vec<LayerKeys>,
    /// For when tests can see the infections that start in it.
    pub detectable: Key,
}

pub struct LayerKeys {
    pub lockdown: Key,
    pub leak: Key,
    pub protection: Key,
    pub rivalry: Key,
}

impl<'a> Era<'a> {
    pub fn new(layers: &[LayerSpec], drawn: &'a Drawn, luck: Key) -> Self {
        let layer_keys = layers.iter().map(|layer| {
            let [lockdown, leak, protection, rivalry] =
                ["lockdown", "leak", "protection", "rival infectors"]
                    .map(|purpose| luck.named(purpose).named(&layer.name));
            LayerKeys { lockdown, leak, protection, rivalry }
        });
        Self {
            contacts: drawn.layers(luck),
            layer_keys: layer_keys.collect(),
            detectable: luck.named("detectable"),
        }
    }
}
