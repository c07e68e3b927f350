//! Keeps the series that someone counted, for a fit to compare with their counts.

use super::World;
use super::course::Sickness;
use super::illness::{Fate, Illness};
use super::model::Model;
use crate::engines::daily::{DayCounts, reader_of};
use crate::engines::process::Lags;
use crate::random::Key;
use crate::scenario::{Day, Person, Quantity};

/// Enough illnesses to show the rough shape of a lag.
const SAMPLED_ILLNESSES: u32 = 500;
const LONGEST_LAG: Day = 90;

/// The first and last day on which an illness adds 1 to a series. It became known on `today`.
#[inline(always)]
fn days_counted(
    quantity: Quantity,
    illness: &Illness,
    today: Day,
    infected_on: Day,
) -> Option<(Day, Day)> {
    let (latent_through, last) =
        (infected_on + illness.latent_days, infected_on + illness.last_infectious);
    let onset = illness.onset.map(|days| infected_on + days);
    let stay = illness.stay.map(|(first, last)| (infected_on + first, infected_on + last));
    let death = illness.death().map(|day| infected_on + day);
    match quantity {
        Quantity::NewInfections => Some((today, today)),
        Quantity::TotalInfected => Some((today, Day::MAX)),
        Quantity::Latent => Some((today + 1, latent_through)),
        Quantity::Infectious => Some((latent_through + 1, last)),
        Quantity::Active => Some((today + 1, last)),
        Quantity::NewOnsets => onset.map(|day| (day, day)),
        Quantity::Symptomatic => onset.map(|day| (day, last)),
        Quantity::NewAdmissions => stay.map(|(day, _)| (day, day)),
        Quantity::InHospital => stay,
        Quantity::NewDeaths => death.map(|day| (day, day)),
        Quantity::Dead => death.map(|day| (day, Day::MAX)),
        _ => None,
    }
}

impl World<'_> {
    pub(super) fn enter_illness(&mut self, person: Person, sickness: &Sickness, sign: f64) {
        let Sickness { ref illness, infected_on, .. } = *sickness;
        let group = self.roster.group_of(person);
        for (index, spec) in self.model.settings.observed.iter().enumerate() {
            if spec.groups.contains(group) {
                let add = |days, amount| self.ledger.add(index, days, sign * amount);
                self.model.count_illness(spec.series, illness, (self.today, infected_on), add);
            }
        }
    }

    /// What the illnesses have not entered already, or only as a guess.
    pub fn enter_day(
        &mut self,
        counts: &DayCounts,
        confirmed: impl Iterator<Item = Person> + Clone,
    ) {
        for (index, spec) in self.model.settings.observed.iter().enumerate() {
            let is_counted = |&person: &Person| spec.groups.contains(self.roster.group_of(person));
            let value = match spec.series {
                Quantity::Confirmed => confirmed.clone().filter(is_counted).count() as f64,
                series if series.follows_from_illness() => continue,
                series => reader_of(series)(counts),
            };
            self.ledger.set(index, self.today, value);
        }
    }
}

impl Model<'_> {
    /// Shows `add` the days on which an illness adds to a series, and how much.
    #[inline(always)]
    fn count_illness(
        &self,
        quantity: Quantity,
        illness: &Illness,
        (today, infected_on): (Day, Day),
        mut add: impl FnMut((Day, Day), f64),
    ) {
        if let (Quantity::Confirmed, Some(onset)) = (quantity, illness.onset) {
            for &(days, chance) in &self.confirmations {
                let day = today.max(infected_on + onset + days);
                add((day, day), chance);
            }
        } else if let Some(days) = days_counted(quantity, illness, today, infected_on) {
            add(days, 1.0);
        }
    }

    pub fn lags(&self, observed: usize) -> Option<Lags> {
        let (spec, groups) = (&self.settings.observed[observed], self.community.census.groups());
        let mut by_day = vec![0.0; LONGEST_LAG as usize + 1];
        for number in 0..SAMPLED_ILLNESSES {
            let illness = self
                .illnesses
                .draw(Fate::untreated(Key::from_seed(0).with(number)), number as usize % groups);
            self.count_illness(spec.series, &illness, (0, 0), |(first, last), amount| {
                (first..=last.min(LONGEST_LAG)).for_each(|day| by_day[day as usize] += amount);
            });
        }
        let is_guessed = spec.series == Quantity::Confirmed;
        let chances = self.confirmations.iter().map(|(_, chance)| *chance);
        let scatter = if is_guessed { 1.0 - chances.fold(0.0, f64::max) } else { 0.0 };
        by_day.iter().any(|&count| count > 0.0).then_some(Lags { by_day, scatter })
    }
}
