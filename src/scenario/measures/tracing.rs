//! `tracing`: confirmed cases name their contacts.

use super::action::Care;
use super::measure::{
    CATCH_UP, COOPERATION, Measure, Surroundings, WINDOW, raised, reaches_nobody,
};
use crate::random::Duration;
use crate::scenario::keys::{
    AMOUNT, CHANCE, DURATION, FLAG, days_from, keys, number, or_default, whole,
};
use crate::scenario::test_types::TestChoice;
use crate::scenario::values::{Amount, Chance, Day};

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Tracing {
        /// 1 reaches a case's contacts, and 2 their contacts too; 1.5 takes half of those.
        depth: f64 = number(0.0, 100.0).or(1.0),
        window_days: Day = WINDOW,
        /// Days that it takes to reach someone's contacts.
        delay_days: Duration = DURATION.or(0.0),
        cooperation: Chance = COOPERATION,
        /// Chance that a contact is remembered.
        recall: Chance = CHANCE.or(1.0),
        /// Chance that a remembered contact is found.
        reach: Chance = CHANCE.or(1.0),
        /// A recorded contact is traced only if it lasted this long in one day.
        min_minutes: f64 = number(0.0, 1440.0).or(0.0),
        care: Care,
        /// Contacts who are found by a test or by watching are traced in turn.
        recursive: bool = FLAG.or_flag(true),
        /// Someone already confined neither starts a trace nor passes one on.
        skip_confined: bool = FLAG.or_flag(false),
        /// A longer window, in which those met before `window_days` are tested to find the source.
        backward_days: Day = days_from(0.0).or(0.0),
        /// Interviews a day; no limit if left out.
        capacity: Option<Amount> = AMOUNT,
        /// An interview that is overdue by more than this is dropped.
        backlog_days: Day = whole(0.0, 365.0).or(7.0),
        catch_up_days: Day = CATCH_UP => or_default,
    }
}

impl Tracing {
    /// For any one contact of a confirmed case.
    pub fn chance_to_reach(&self) -> f64 {
        self.cooperation.get() * self.recall.get() * self.reach.get()
    }

    fn looks_for_sources(&self) -> bool {
        self.backward_days > self.window_days
    }
}

impl Measure for Tracing {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let tests = self.test_used().is_some();
        let mut warnings = raised([
            (
                self.backward_days > 0 && !self.looks_for_sources(),
                "tracing.backward_days has no effect, because it is no longer than window_days",
            ),
            (
                self.min_minutes > 0.0 && !around.community.has_contact_files,
                "tracing.min_minutes has no effect, because only contact files say how long people met",
            ),
            (
                self.care.only_tests() && self.depth > 1.0,
                "tracing.depth above 1 has no effect with action = \"test\"; `recursive` decides how far testing goes",
            ),
            (
                !self.recursive && !tests && !self.care.finds_cases(),
                "tracing.recursive has no effect without action = \"test\" or \"monitor\"; `depth` decides how far quarantine goes",
            ),
        ]);
        warnings.extend(self.care.warnings("tracing", tests, around));
        let recalls = around.layers.iter().map(|layer| layer.recall.unwrap_or(self.recall).get());
        let factors = [
            ("depth", self.depth),
            ("window_days", self.window_days.max(self.backward_days).into()),
            ("capacity", self.capacity.map_or(1.0, |capacity| around.people(capacity).into())),
            ("cooperation", self.cooperation.get()),
            ("recall", recalls.sum()),
            ("reach", self.reach.get()),
        ];
        warnings.extend(reaches_nobody("tracing", &factors));
        warnings
    }

    fn needs_cases(&self) -> Option<&'static str> {
        Some("tracing")
    }

    fn test_used(&self) -> Option<TestChoice> {
        (self.care.action.test || self.looks_for_sources()).then_some(self.care.test)
    }

    fn quarantines(&self, around: &Surroundings) -> bool {
        self.care.quarantines(around)
    }
}
