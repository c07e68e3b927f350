//! `bulletin`: confirmed cases post the places they visited.

use super::measure::{COOPERATION, Measure, Surroundings, WINDOW, raised, reaches_nobody};
use crate::random::Duration;
use crate::scenario::keys::{CHANCE, DURATION, keys};
use crate::scenario::values::{Chance, Day};

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Bulletin {
        window_days: Day = WINDOW,
        /// Days from confirmation to posting.
        delay_days: Duration = DURATION.or(0.0),
        cooperation: Chance = COOPERATION,
        /// Chance that a visit is remembered.
        recall: Chance = CHANCE.or(1.0),
        /// Share of people who read the board.
        subscribed: Chance = CHANCE.or(1.0),
        /// Chance that a reader obeys; that of `quarantine` if left out.
        adherence: Option<Chance> = CHANCE,
    }
}

impl Measure for Bulletin {
    fn warnings(&self, around: &Surroundings) -> Vec<String> {
        let mut warnings = raised([(
            !around.community.has_places,
            "bulletin cannot act, because no layer has places: add one with kind = \"places\", or a visit log",
        )]);
        let factors = [
            ("window_days", self.window_days.into()),
            ("cooperation", self.cooperation.get()),
            ("recall", self.recall.get()),
            ("subscribed", self.subscribed.get()),
        ];
        warnings.extend(reaches_nobody("bulletin", &factors));
        warnings
    }

    fn needs_cases(&self) -> Option<&'static str> {
        Some("bulletin")
    }

    fn quarantines(&self, _: &Surroundings) -> bool {
        true
    }
}
