//! Cases who were confirmed while a measure was off, for it to take up when it comes on.

use crate::engines::agents::authority::Case;
use crate::recycled::List;
use crate::scenario::Day;

#[derive(Clone, Default)]
pub struct Waiting {
    /// Each with the day of its confirmation.
    cases: Vec<(Day, Case)>,
    /// No measure of the run catches up over more days.
    longest: Day,
}

impl Waiting {
    pub fn new(longest: Day) -> Self {
        Self { cases: Vec::new(), longest }
    }

    pub fn is_kept(&self) -> bool {
        self.longest > 0
    }

    pub fn is_empty(&self) -> bool {
        self.cases.is_empty()
    }

    /// Those that a later evening could still take up.
    pub fn after(&self, today: Day) -> impl Iterator<Item = Case> {
        self.cases.iter().filter(move |(day, _)| day + self.longest > today).map(|(_, case)| *case)
    }

    /// Tonight's `cases` wait if the measure is off. If it is on, with these `catch_up_days`, it
    /// gets those who have waited no longer, and then tonight's.
    pub fn pass(
        &mut self,
        cases: &[Case],
        catch_up_days: Option<Day>,
        today: Day,
    ) -> List<(Day, Case)> {
        let tonight = cases.iter().map(|&case| (today, case));
        let Some(days) = catch_up_days else {
            if self.is_kept() && !cases.is_empty() {
                self.cases.retain(|(day, _)| day + self.longest > today);
                self.cases.extend(tonight);
            }
            return List::default();
        };
        let mut passed =
            List::from_iter(self.cases.drain(..).filter(|(day, _)| day + days >= today));
        passed.extend(tonight);
        passed
    }
}
