//! `app`: phones warn a case's contacts at once.

use super::measure::{COOPERATION, Measure, Surroundings, WINDOW, raised, reaches_nobody};
use crate::scenario::keys::{CHANCE, keys, number};
use crate::scenario::values::{Chance, Day};

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct App {
        /// Share of people who have the app.
        uptake: Chance = CHANCE.required("\"60%\""),
        window_days: Day = WINDOW,
        cooperation: Chance = COOPERATION,
        /// Chance that two phones register a contact.
        recall: Chance = CHANCE.or(1.0),
        /// A recorded contact counts only if it lasted this long in one day.
        min_minutes: f64 = number(0.0, 1440.0).or(0.0),
        /// Chance that a warning is obeyed; that of `quarantine` if left out.
        adherence: Option<Chance> = CHANCE,
    }
}

impl Measure for App {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let mut warnings = raised([(
            self.min_minutes > 0.0 && !around.community.has_contact_files,
            "app.min_minutes has no effect, because only contact files say how long people met",
        )]);
        let factors = [
            ("uptake", self.uptake.get()),
            ("window_days", self.window_days.into()),
            ("cooperation", self.cooperation.get()),
            ("recall", self.recall.get()),
        ];
        warnings.extend(reaches_nobody("app", &factors));
        warnings
    }

    fn needs_cases(&self) -> Option<&'static str> {
        Some("app")
    }

    fn quarantines(&self, _: &Surroundings) -> bool {
        true
    }
}
