//! What decides a day's contacts. Its past is kept, so that tracing finds the past as it was.

use std::sync::{Arc, OnceLock};

use crate::contacts::{Caching, Drawn, Layer};
use crate::random::Key;
use crate::scenario::{Day, LayerSpec, Week};

#[derive(PartialEq)]
pub struct LayerRules {
    /// An index into the community's layers, which has each form that a change gives one.
    pub form: usize,
    pub has_fixed_partners: bool,
    pub uses_every_link: bool,
    pub transmission: f64,
    pub weekdays: Week,
    /// Whether `weekdays` leaves every contact.
    pub is_daily: bool,
    pub recall: Option<f64>,
    pub lockdown_effect: f64,
    pub while_confined: f64,
    pub steady_rate: bool,
}

#[derive(Clone)]
pub struct Conditions<'a> {
    since: Day,
    pub layers: &'a [LayerRules],
    pub lockdown: f64,
    /// What multiplies the contacts of a layer with a steady rate.
    pub crowding: f64,
    pub era: Arc<Era<'a>>,
}

/// The conditions of each stretch of days, from day 0 through today.
#[derive(Clone)]
pub struct History<'a> {
    pub present: Conditions<'a>,
    /// `None` if nobody will ask.
    earlier: Option<Vec<Conditions<'a>>>,
    next_era: Option<Arc<Era<'a>>>,
}

impl<'a> History<'a> {
    pub fn new(era: Era<'a>) -> Self {
        let present =
            Conditions { since: 0, layers: &[], lockdown: 0.0, crowding: 1.0, era: Arc::new(era) };
        Self { present, earlier: Some(Vec::new()), next_era: None }
    }

    pub fn forget_the_past(&mut self) {
        self.earlier = None;
    }

    /// From tomorrow.
    pub fn change_era(&mut self, era: Era<'a>) {
        self.next_era = Some(Arc::new(era));
    }

    #[inline]
    pub fn begin_day(&mut self, today: Day, layers: &'a [LayerRules], lockdown: f64) {
        let present = &self.present;
        if self.next_era.is_some()
            || !std::ptr::eq(present.layers, layers)
            || present.lockdown != lockdown
        {
            let era = self.next_era.take().unwrap_or_else(|| Arc::clone(&present.era));
            self.begin(Conditions {
                since: today,
                layers,
                lockdown,
                crowding: present.crowding,
                era,
            });
        }
    }

    /// After `begin_day`.
    pub fn set_crowding(&mut self, today: Day, crowding: f64) {
        if self.present.since == today {
            self.present.crowding = crowding;
        } else if self.present.crowding != crowding {
            self.begin(Conditions { since: today, crowding, ..self.present.clone() });
        }
    }

    fn begin(&mut self, conditions: Conditions<'a>) {
        let ended = std::mem::replace(&mut self.present, conditions);
        if let Some(earlier) = &mut self.earlier {
            earlier.push(ended);
        }
    }

    #[inline]
    pub fn on(&self, day: Day) -> &Conditions<'a> {
        if day.max(0) >= self.present.since {
            return &self.present;
        }
        let earlier = self.earlier.as_ref().expect("a run that tests or traces keeps its past");
        &earlier[earlier.partition_point(|one| one.since <= day.max(0)) - 1]
    }
}

/// The draws of a stretch of days with the same luck. A run that is never given fresh luck has one.
pub struct Era<'a> {
    /// For each of the community's layers.
    pub contacts: Vec<Box<dyn Layer + 'a>>,
    layers: &'a [LayerSpec],
    luck: Key,
    /// Many eras of a fit end before they need these.
    layer_keys: OnceLock<Vec<LayerKeys>>,
    detectable: OnceLock<Key>,
}

pub struct LayerKeys {
    pub lockdown: Key,
    pub leak: Key,
    pub protection: Key,
    pub rivalry: Key,
}

impl<'a> Era<'a> {
    pub fn new(layers: &'a [LayerSpec], drawn: &'a Drawn, caching: Caching, luck: Key) -> Self {
        Self {
            contacts: drawn.layers(luck, caching),
            layers,
            luck,
            layer_keys: OnceLock::new(),
            detectable: OnceLock::new(),
        }
    }

    /// For one of the scenario's layers.
    #[inline]
    pub fn keys(&self, layer: usize) -> &LayerKeys {
        let of_layer = |layer: &LayerSpec| {
            let own = |purpose| self.luck.named(purpose).named(&layer.name);
            LayerKeys {
                lockdown: own("lockdown"),
                leak: own("leak"),
                protection: own("protection"),
                rivalry: own("rival infectors"),
            }
        };
        &self.layer_keys.get_or_init(|| self.layers.iter().map(of_layer).collect())[layer]
    }

    /// For when tests can see the infections that start in it.
    #[inline]
    pub fn detectable(&self) -> Key {
        *self.detectable.get_or_init(|| self.luck.named("detectable"))
    }
}
