//! `isolation`: what confirmed cases are ordered to do.

use crate::random::Duration;
use crate::scenario::keys::{CHANCE, DURATION, FLAG, keys, or_default};
use crate::scenario::values::Chance;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Isolation {
        order: Confinement,
        /// Hold an obeying case at least to their last infectious day.
        until_recovered: bool = FLAG.or_flag(false),
    }
}

keys! {
    /// An order to stay away from everyone, in isolation or in quarantine.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Confinement {
        /// Length, starting the day after the order.
        days: Duration = DURATION.or(14.0),
        /// The chance that someone does as they are asked.
        adherence: Chance = CHANCE.or(1.0),
        /// Share of people who obey no such order; none if left out.
        refusers: Chance = CHANCE => or_default,
        /// Whether a new order may lengthen a stay that is under way.
        restart: bool = FLAG.or_flag(true),
    }
}
