//! `tests`: the policy's own test, how many there are, and who has first call on them.

use crate::error::Result;
use crate::scenario::document::table::Table;
use crate::scenario::keys::{AMOUNT, CHANCE, TEXT, keys, or_default};
use crate::scenario::known::Known;
use crate::scenario::test_types::TestQuality;
use crate::scenario::values::{Amount, Chance};

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Tests {
        quality: TestQuality,
        /// Tests a day, of all types and for all purposes; no limit if left out.
        capacity: Option<Amount> = AMOUNT,
        /// Share of people who refuse every test; none if left out.
        refusers: Chance = CHANCE => or_default,
        /// Who has first call on them: any of `"self_report, quarantine, screening, tracing"`, with
        /// the rest following in that order.
        priority: [Purpose; 4] = TEXT => priority,
    }
}

/// What tests are used for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    SelfReport,
    Quarantine,
    Screening,
    Tracing,
}

impl Purpose {
    const USUAL_ORDER: [Self; 4] =
        [Self::SelfReport, Self::Quarantine, Self::Screening, Self::Tracing];
    const NAMES: [&str; 4] = ["self_report", "quarantine", "screening", "tracing"];
}

fn priority(table: &Table, key: &str, _: &Known) -> Result<[Purpose; 4]> {
    let listed = table.read_optional(key, |field| {
        field
            .names()?
            .iter()
            .map(|name| field.find(name, &Purpose::NAMES, "the uses of tests"))
            .collect()
    })?;
    let (listed, mut order): (Vec<usize>, _) = (listed.unwrap_or_default(), Purpose::USUAL_ORDER);
    order.sort_by_key(|&purpose| {
        listed.iter().position(|&use_| use_ == purpose as usize).unwrap_or(usize::MAX)
    });
    Ok(order)
}
