//! Outcomes and daily series by strain.

use super::course::Sickness;
use crate::engines::agents::calendar::{DailyTally, Headcount};
use crate::engines::outcome::BY_STRAIN;
use crate::engines::run::{OF_STRAIN, Series};
use crate::scenario::Day;

#[derive(Clone)]
pub struct StrainTally {
    horizon: Day,
    /// For each of `BY_STRAIN`.
    events: [DailyTally; BY_STRAIN.len()],
    active: Headcount,
}

impl StrainTally {
    pub fn new(horizon: Day) -> Self {
        Self { horizon, events: Default::default(), active: Headcount::new(horizon) }
    }

    pub fn note_infection(&mut self, today: Day) {
        self.events[0].add(today);
    }

    /// `sign` is -1 to take it back.
    pub fn note_illness(
        &mut self,
        today: Day,
        Sickness { illness, infected_on, .. }: &Sickness,
        sign: i8,
    ) {
        let days = [illness.onset, illness.stay.map(|(admitted, _)| admitted), illness.death()];
        for (events, day) in self.events[1..].iter_mut().zip(days) {
            match day.map(|day| infected_on + day).filter(|&day| day <= self.horizon) {
                Some(day) if sign > 0 => events.add(day),
                Some(day) => events.remove(day),
                None => {}
            }
        }
        let last = infected_on + illness.last_infectious;
        if sign > 0 {
            self.active.add(today + 1, last)
        } else {
            self.active.remove(today + 1, last)
        }
    }

    /// For a run that ends today.
    pub fn totals(&self, today: Day) -> impl Iterator<Item = f64> {
        self.events.iter().map(move |events| events.through(today).into())
    }

    pub fn into_series(mut self, name: &str, today: Day) -> [Series; 2] {
        let days = 0..=self.horizon;
        let new = days.clone().map(|day| self.events[0].on(day).into()).collect();
        let active = days.map(|day| self.active.on(day.min(today)).into()).collect();
        [("new_infections", new), ("active", active)]
            .map(|(series, values)| (format!("{}{name}.{series}", OF_STRAIN), values))
    }
}
