//! Most tests must be negative. This does to them just what `testing.rs` would, with far less work.

use super::Authority;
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
        let mut suspects = 0;
        if rules.false_positive_chance > 0.0 {
            suspects = keys.accuracy_on(today).which(people, rules.false_positive_chance);
        }
        let mut passed_over = 0;
        for (index, &person) in people.iter().enumerate() {
            let (episode, record) = (episodes.get(person), register.get(person));
            let is_out = (record.isolated_through.get() > today) | episode.is_dead_on(today);
            let may_show =
                episode.lasts_until(shows_since) & (episode.infected_on.get() >= infected_since);
            passed_over |= u64::from(is_out) << index;
            suspects |= u64::from(may_show) << index;
        }
        let (healthy, days) = (none_cleared.1 & !passed_over & !suspects, (today, today + delay));
        (book.note_negatives(people, healthy, days, (purpose, obstacle)), suspects & !passed_over)
    }
}
