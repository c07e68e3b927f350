//! Mass screening that is never written down person by person: a day's tests go to everyone
//! before a cut in that day's order, so whether someone was tested is worked out when it matters.

use super::test_record::TestRecord;
use crate::engines::log::FoundBy;
use crate::random::{DayTable, Key, Permutation};
use crate::scenario::{Day, Person};

#[derive(Clone)]
pub struct Round<'a> {
    pub day: Day,
    pub order: Permutation,
    pub cut: u32,
    /// The people whose tests were not written down. All were negative.
    pub count: u32,
    pub delay: &'a DayTable,
    pub delay_key: Key,
}

impl Round<'_> {
    fn result_day(&self, person: Person) -> Day {
        self.day + self.delay.draw(self.delay_key.with(person).with(self.day))
    }
}

#[derive(Clone, Default)]
pub(super) struct Unrecorded<'a> {
    rounds: Vec<Round<'a>>,
    longest_delay: Day,
}

impl<'a> Unrecorded<'a> {
    pub fn add(&mut self, round: Round<'a>) {
        self.longest_delay = self.longest_delay.max(round.delay.longest());
        self.rounds.push(round);
    }

    pub fn is_empty(&self) -> bool {
        self.rounds.is_empty()
    }

    /// Adds the test that the person had today, or still awaits. A record is filled in before it is
    /// changed, so any round up to its last busy day is in it already or passed the person over.
    #[inline(always)]
    pub fn fill_in(
        &self,
        person: Person,
        isolated_through: Day,
        today: Day,
        record: &mut TestRecord,
    ) {
        if !self.rounds.is_empty() {
            *record = self.filled_in(person, isolated_through, today, *record);
        }
    }

    fn filled_in(
        &self,
        person: Person,
        isolated_through: Day,
        today: Day,
        mut record: TestRecord,
    ) -> TestRecord {
        let since = record.busy_through().max(isolated_through - 1);
        if let Some(round) = self.outstanding(person, since, today, today) {
            record.note_test(FoundBy::Screening, round.day, round.result_day(person), false);
        }
        record
    }

    /// A round of the days after `since` and through `latest` that keeps the person busy on `day`.
    fn outstanding(&self, person: Person, since: Day, latest: Day, day: Day) -> Option<&Round<'a>> {
        let rounds = self.rounds.iter().rev().skip_while(|round| round.day > latest);
        rounds
            .take_while(|round| round.day > since && round.day + self.longest_delay.max(1) > day)
            .find(|round| {
                (round.day == day || round.result_day(person) > day)
                    && round.order.position_of(person) < round.cut
                    && self.outstanding(person, since, round.day - 1, round.day).is_none()
            })
    }

    pub fn mean_awaiting(&self, today: Day) -> f64 {
        let recent = self.rounds.iter().rev().take(self.longest_delay as usize);
        recent
            .map(|round| {
                f64::from(round.count) * (1.0 - round.delay.chance_of_at_most(today - round.day))
            })
            .sum()
    }
}
