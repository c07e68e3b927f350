//! The keys that random and routine screening share.

use crate::error::Result;
use crate::scenario::calendar::Week;
use crate::scenario::document::table::Table;
use crate::scenario::groups::GroupSet;
use crate::scenario::keys::{CHANCE, FLAG, TEXT, keys, whole};
use crate::scenario::known::Known;
use crate::scenario::test_types::{TEST, TestChoice, chosen_test};
use crate::scenario::values::Chance;

keys! {
    /// Whom a programme of screening covers, on which days, and how it tests them.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Sampling {
        /// The groups that are tested; all if left out.
        groups: GroupSet = TEXT,
        /// The days on which it is done, such as `"mon, thu"`; all if left out.
        weekdays: Week = TEXT => whole_days,
        test: TestChoice = TEST => chosen_test,
        /// Samples that share one test. All in a positive pool are tested again.
        pool_size: u32 = whole(1.0, 1000.0).or(1.0),
        /// Share of people who never take part.
        refusers: Chance = CHANCE.or(0.0),
        /// It is done in the morning, so that a result can take away that day's contacts.
        before_contacts: bool = FLAG.or_flag(false),
    }
}

fn whole_days(table: &Table, _: &str, known: &Known) -> Result<Week> {
    known.dates.whole_days(table)
}
