//! Most tests must be negative. This does to them just what `testing.rs` would, with far less work.

use super::Authority;
use super::test_book::Glance;
use super::test_record::Obstacle;
use crate::engines::log::FoundBy;
use crate::scenario::{Person, TestChoice};

/// Coins are tossed ahead for this many, in vain for those after one who needs a closer look.
const AT_ONCE: usize = 96;

impl Authority<'_, '_> {
    /// Deals with the first of these people, and stops by any who needs a closer look. Returns how
    /// many it dealt with, and how many of those it tested. There must be a test left for each.
    #[inline(always)]
    pub(super) fn clear_the_healthy(
        &mut self,
        people: &[Person],
        test: TestChoice,
        purpose: FoundBy,
        obstacle: Obstacle,
    ) -> (usize, u32) {
        let (rules, today, epidemic) = (self.rules.test(test), self.today(), &self.world.epidemic);
        let is_plain = !self.rules.keeps_news && self.rules.test_refusers == 0.0;
        let Some(delay) = rules.delay.fixed().filter(|_| is_plain) else { return (0, 0) };
        let coins = self.records.laboratory.keys.sample_after(0).accuracy_on(today);
        let Some((register, book)) = self.records.only_book_of_today(test) else { return (0, 0) };
        if !book.is_whole() {
            return (0, 0);
        }
        let (register, episodes) = (register.reader(), epidemic.episodes());
        let shows_since = today - rules.lingering_days();
        let mut people = &people[..people.len().min(AT_ONCE)];
        if rules.false_positive_chance > 0.0 {
            people =
                &people[..coins.find(people, rules.false_positive_chance).unwrap_or(people.len())];
        }
        book.note_negatives(
            people,
            (today, today + delay),
            purpose,
            #[inline(always)]
            |person, record| {
                let (episode, isolated_through) =
                    (episodes.get(person), register.get(person).isolated_through);
                if (isolated_through.get() > today)
                    | episode.is_dead_on(today)
                    | !record.allows(obstacle, today)
                {
                    return Glance::PassOver;
                }
                if episode.lasts_until(shows_since) { Glance::LookCloser } else { Glance::Negative }
            },
        )
    }
}
