//! What a sample, or a pool of them, can show.

use super::Authority;
use super::rules::TestRules;
use crate::engines::agents::world::Episode;
use crate::scenario::{Day, Person};

impl Authority<'_, '_> {
    /// The person's latest infection, unless it can show no more. Also gives the day that the test counts from.
    #[inline(always)]
    fn infection_in_sample(&self, rules: &TestRules, person: Person) -> Option<(Episode, Day)> {
        let episode = self.world.epidemic.episode(person);
        let was_confirmed =
            || self.records.register.get(person).confirmed_infection == episode.number;
        if episode.number == 0 || (self.today() > episode.last_infectious.get() && was_confirmed())
        {
            return None;
        }
        let landmark = match self.world.epidemic.course(person) {
            Some(course) if course.is_aborted => return None,
            Some(course) => course.day_of(rules.counted_from),
            None => episode.infected_on.get(),
        };
        Some((episode, landmark - rules.days_before))
    }

    /// The chance of a positive, if an infection shows in the person's sample.
    #[inline(always)]
    pub(super) fn sensitivity(&self, rules: &TestRules, person: Person) -> Option<f64> {
        let ((episode, zero), today) = (self.infection_in_sample(rules, person)?, self.today());
        if let Some(limit) = rules.detection_limit {
            return (self.world.epidemic.load(person, today)? > limit).then_some(rules.sensitivity);
        }
        if let Some(by_day) = &rules.by_day {
            let factor =
                by_day.get(usize::try_from(today - zero).ok()?).filter(|&&factor| factor > 0.0);
            return factor.map(|factor| factor * rules.sensitivity);
        }
        let key = self.world.detectable_key(person, episode);
        (today - episode.last_infectious.get() <= rules.linger.draw(key.with(0))
            && today - zero >= rules.detect_after.draw(key.with(1)))
        .then_some(rules.sensitivity)
    }

    /// The same for a pool. Only viral loads dilute; otherwise the sample that shows most decides.
    pub(super) fn sensitivity_to_pool(&self, rules: &TestRules, pool: &[Person]) -> Option<f64> {
        let shows_since = self.today() - rules.lingering_days();
        if !pool.iter().any(|&person| self.world.epidemic.episode(person).lasts_until(shows_since))
        {
            return None;
        }
        let Some(limit) = rules.detection_limit else {
            return pool
                .iter()
                .filter_map(|&person| self.sensitivity(rules, person))
                .reduce(f64::max);
        };
        let infected =
            pool.iter().filter(|&&person| self.infection_in_sample(rules, person).is_some());
        let loads = infected.filter_map(|&person| self.world.epidemic.load(person, self.today()));
        let total: f64 = loads.map(libm::exp10).sum();
        (libm::log10(total / pool.len() as f64) > limit).then_some(rules.sensitivity)
    }
}
