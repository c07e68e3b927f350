//! `[costs]`: the price of each outcome.

use crate::scenario::document::table::Table;
use crate::scenario::values::Amount;
use crate::error::Result;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Costs {
    pub confined_day: f64,
    pub symptomatic_day: f64,
    pub asymptomatic_day: f64,
    pub infection: f64,
    pub death: f64,
    pub hospital_day: f64,
    pub vaccination: f64,
    pub closed_day: f64,
    pub test: f64,
    pub traced: f64,
    pub lockdown_day: f64,
    pub lockdown_day_squared: f64,
    pub capacity: Amount,
    pub over_capacity: f64,
    /// Whether a group or a type of test has a price of its own.
    pub has_exceptions: bool,
}

impl Costs {
    pub(super) fn read(table: &Table, has_exceptions: bool) -> Result<Self> {
        let price = |key| table.get(key)?.number();
        Ok(Self {
            confined_day: price("confined_day")?,
            symptomatic_day: price("symptomatic_day")?,
            asymptomatic_day: price("asymptomatic_day")?,
            infection: price("infection")?,
            death: price("death")?,
            hospital_day: price("hospital_day")?,
            vaccination: price("vaccination")?,
            closed_day: price("closed_day")?,
            test: price("test")?,
            traced: price("traced")?,
            lockdown_day: price("lockdown_day")?,
            lockdown_day_squared: price("lockdown_day_squared")?,
            capacity: table.get("capacity")?.amount()?,
            over_capacity: price("over_capacity")?,
            has_exceptions,
        })
    }

    pub fn are_set(&self) -> bool {
        *self != Self { capacity: self.capacity, ..Self::default() }
    }
}
