//! `closure`: a class or place is shut after a case.

use super::action::Care;
use super::measure::{CATCH_UP, Measure, Surroundings, WINDOW, raised, reaches_nobody};
use crate::error::Result;
use crate::scenario::document::table::Table;
use crate::scenario::keys::{FLAG, TEXT, days_from, keys, or_default, whole};
use crate::scenario::known::Known;
use crate::scenario::test_types::TestChoice;
use crate::scenario::values::Day;

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Closure {
        /// The layer whose classes or places are shut; all that have any if left out.
        layer: Option<usize> = TEXT => chosen_layer,
        /// Cases confirmed within the window that it takes.
        cases: usize = whole(1.0, 1e6).or(1.0),
        window_days: Day = WINDOW,
        /// Days from the last of those cases to the closure.
        delay_days: Day = whole(0.0, 365.0).or(0.0),
        /// Days for which nobody meets there. With 0 it stays open.
        days: Day = days_from(0.0).or(14.0),
        /// Everyone who was there with those cases counts as a contact, and gets the `action`.
        quarantine: bool = FLAG.or_flag(true),
        care: Care,
        catch_up_days: Day = CATCH_UP => or_default,
    }
}

fn chosen_layer(table: &Table, key: &str, known: &Known) -> Result<Option<usize>> {
    table.read_optional(key, |field| field.find(&field.text()?, &known.layers, "contacts"))
}

impl Measure for Closure {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let mut warnings = raised([
            (
                !around.community.has_places,
                "closure cannot act, because no layer has places: add one with kind = \"fixed-groups\" or \"places\", a structure's classes or workplaces, or a visit log",
            ),
            (
                self.days == 0 && !self.quarantine,
                "closure has no effect, because its days are 0 and quarantine is false",
            ),
            (
                !self.quarantine && (self.care.finds_cases() || self.care.action.treat),
                "closure.action has no effect, because closure.quarantine is false, so nobody counts as a contact",
            ),
        ]);
        warnings.extend(raised([(
            self.catch_up_days > 0 && self.window_days == 1,
            "closure.catch_up_days has no effect, because only the cases of window_days count",
        )]));
        warnings.extend(self.care.warnings("closure", self.care.action.test, around));
        warnings.extend(reaches_nobody("closure", &[("window_days", self.window_days.into())]));
        warnings
    }

    fn needs_cases(&self) -> Option<&'static str> {
        Some("closure")
    }

    fn quarantines(&self, around: &Surroundings) -> bool {
        self.quarantine && self.care.quarantines(around)
    }

    fn test_used(&self) -> Option<TestChoice> {
        self.care.test_used().filter(|_| self.quarantine)
    }
}
