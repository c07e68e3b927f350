//! `lockdown`: everyone has fewer contacts.

use super::measure::{Measure, Surroundings, raised};
use crate::scenario::keys::{AMOUNT, CHANCE, keys};
use crate::scenario::values::{Amount, Chance};

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Lockdown {
        /// The share of everyone's contacts that no longer happen.
        level: Chance = CHANCE.or(0.0),
        on_off: Option<OnOff>,
    }
}

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct OnOff {
        /// On-Off: the level while switched on.
        high: Chance = CHANCE,
        /// On-Off: switch on when known cases exceed this.
        on: Amount = AMOUNT,
        /// On-Off: switch off when known cases fall below this.
        off: Amount = AMOUNT,
    }
}

impl Measure for Lockdown {
    fn warnings(&self, _: &Surroundings) -> Vec<String> {
        raised([(
            self.level.get() == 0.0 && self.on_off.is_none(),
            "lockdown has no effect, because its level is 0",
        )])
    }

    fn needs_cases(&self) -> Option<&'static str> {
        self.on_off.map(|_| "the On-Off lockdown")
    }
}
