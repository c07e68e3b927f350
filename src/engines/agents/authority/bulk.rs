//! Random screening by the thousand, with work only for those whose result may be positive.

use rand_distr::{Distribution, Exp1};

use super::Authority;
use super::unrecorded::Round;
use crate::engines::log::FoundBy;
use crate::engines::person_map::FETCHED_AT_ONCE;
use crate::random::{Key, Permutation};
use crate::scenario::{GroupSet, Sampling, TestChoice};

/// From this many tests a day, counting those passed over by their mean errs by well under 1%.
const BULK_FROM: u32 = 2000;

impl Authority<'_, '_> {
    /// Screens the first `wanted` people of a keyed order who may be tested, while the tests last.
    pub fn screen_at_random(&mut self, key: Key, wanted: u32, sampling: &Sampling) {
        let (rules, possible) =
            (self.rules.test(sampling.test), wanted.min(self.tests_left(sampling.test)));
        let is_bulk = possible >= BULK_FROM
            && !self.rules.keeps_news
            && sampling.pool_size == 1
            && !self.is_morning
            && sampling.refusers.get() + self.rules.test_refusers == 0.0
            && sampling.groups == GroupSet::EVERYONE
            // Finding out who still awaits a result would otherwise branch without end.
            && u64::from(possible) * (rules.delay.longest() as u64 + 1) <= u64::from(self.world.size / 2)
            && self.world.epidemic.infected_since(self.today() - rules.lingering_days()).nth(possible as usize - 1).is_none();
        if is_bulk {
            self.screen_in_bulk(key, possible, sampling.test);
        } else {
            let people = self.roster().select(sampling.groups);
            let (order, mut positions) = (Permutation::new(key, people.count), 0..people.count);
            let list_next = |next: &mut Vec<u32>, wanted: usize| {
                next.extend(positions.by_ref().take(wanted.min(FETCHED_AT_ONCE)));
                order.replace(next);
                people.replace(next);
                !next.is_empty()
            };
            self.screen(list_next, wanted, sampling, false);
        }
    }

    fn screen_in_bulk(&mut self, key: Key, count: u32, test: TestChoice) {
        let (rules, today, size) =
            (self.rules.test(test), self.today(), f64::from(self.world.size));
        let out_of_reach =
            self.records.known_cases.after(today) + self.world.epidemic.dead_on(today);
        let busy = self.records.open_book(test).mean_busy(today);
        let eligible = (size - busy - f64::from(out_of_reach)).max(1.0);
        let count = count.min(eligible as u32);
        let order = Permutation::new(key, self.world.size);
        let cut = (f64::from(count) * size / eligible).round() as u32;

        // Each position, and whether a sample with nothing in it is positive there.
        let infected = self.world.epidemic.infected_since(today - rules.lingering_days());
        let infected =
            infected.map(|person| order.position_of(person)).filter(|&position| position < cut);
        let mut suspects: Vec<(u32, bool)> = infected.map(|position| (position, false)).collect();
        let (mut stream, hazard) =
            (key.named("false positives").stream(), -libm::log1p(-rules.false_positive_chance));
        let mut position = -1.0;
        while hazard > 0.0 && position < f64::from(cut) {
            let gap: f64 = Exp1.sample(&mut stream);
            position += 1.0 + (gap / hazard).floor();
            suspects.extend((position < f64::from(cut)).then_some((position as u32, true)));
        }
        suspects.sort_unstable_by_key(|&(position, is_false)| (position, !is_false));
        let mut written = 0;
        for (position, is_false) in suspects {
            let person = order.at(position);
            if self.may_test(person, test, FoundBy::Screening) {
                self.analyse(person, test, self.sample_keys(person), FoundBy::Screening, || {
                    is_false
                });
                written += 1;
            }
        }
        self.records.laboratory.spend(self.rules, test, count);
        let delay_key = self.records.laboratory.keys.sample_after(0).delay;
        self.records.open_book(test).unrecorded.add(Round {
            day: today,
            order,
            cut,
            count: count.saturating_sub(written),
            delay: &rules.delay,
            delay_key,
        });
    }
}
