//! Most tests must be negative. This does to them just what `testing.rs` would, with far less work.

use super::Authority;
use super::test_book::Glance;
use super::test_record::Obstacle;
use crate::engines::log::FoundBy;
use crate::scenario::{Day, Person, TestChoice};

/// People are glanced at this many at a time, so that each has a bit of one word.
pub(super) const AT_ONCE: usize = u64::BITS as usize;

impl Authority<'_, '_> {
    /// Deals with those of these people who cannot be tested or must be negative. Returns how many it
    /// tested, and a bit for each of the others. There must be a test left for everyone.
    #[inline(always)]
    pub(super) fn clear_the_healthy(
        &mut self,
        people: &[Person],
        test: TestChoice,
        purpose: FoundBy,
        obstacle: Obstacle,
    ) -> (u32, u64) {
        let (rules, today, epidemic) = (self.rules.test(test), self.today(), &self.world.epidemic);
        let none_cleared = (0, u64::MAX >> (AT_ONCE - people.len()));
        let is_plain = !self.rules.keeps_news && self.rules.test_refusers == 0.0;
        let Some(delay) = rules.delay.fixed().filter(|_| is_plain) else { return none_cleared };
        let keys = self.records.laboratory.keys.sample_after(0);
        let Some((register, book)) = self.records.only_book_of_today(test) else {
            return none_cleared;
        };
        if !book.is_whole() {
            return none_cleared;
        }
        let (register, episodes) = (register.reader(), epidemic.episodes());
        let shows_since = today - rules.lingering_days();
        let infected_since = rules.showing_days().map_or(Day::MIN, |days| today - days);
        let mut false_positives = 0;
        if rules.false_positive_chance > 0.0 {
            false_positives = keys.accuracy_on(today).which(people, rules.false_positive_chance);
        }
        book.note_negatives(
            (people, false_positives),
            (today, today + delay),
            (purpose, obstacle),
            #[inline(always)]
            move |person| {
                let episode = episodes.get(person);
                if register.get(person).isolated_through.get() > today || episode.is_dead_on(today)
                {
                    Glance::PassOver
                } else if episode.lasts_until(shows_since)
                    & (episode.infected_on.get() >= infected_since)
                {
                    Glance::LookCloser
                } else {
                    Glance::Negative
                }
            },
        )
    }
}
