//! When a change is in force.

use super::{Day, day::Tally, scenario::changes::Change};

impl Change {
    /// The day since which it is in force this morning, given the same for yesterday.
    pub fn since(&self, since: Option<Day>, known_cases: usize, past: &[Tally]) -> Option<Day> {
        let today = past.len() as Day;
        if today < self.first_day {
            return None;
        }
        let Some(when) = &self.when else {
            let own_day = self.dated.unwrap_or(self.first_day);
            let is_over = self.days.is_some_and(|days| today >= own_day + days);
            return (!is_over).then_some(self.first_day);
        };
        let yesterday = past.last().unwrap();
        let count = match when.as_str() {
            "known_cases" => known_cases,
            "confirmed_yesterday" => yesterday.confirmed,
            "confirmed_last_week" => past.iter().rev().take(7).map(|day| day.confirmed).sum(),
            "in_hospital" => yesterday.in_hospital,
            "deaths" => yesterday.dead,
            _ => panic!("the twin does not support `when = {when}`"),
        } as f64;
        let is_back = |until| if self.above.is_some() { count < until } else { count > until };
        let ends = |since: Day| {
            (self.days.is_some() || self.until.is_some())
                && self.days.is_none_or(|days| today >= since + days)
                && self.until.is_none_or(is_back)
        };
        let starts = self.above.is_some_and(|level| count > level)
            || self.below.is_some_and(|level| count < level);
        since.filter(|&since| !ends(since)).or(starts.then_some(today))
    }
}
