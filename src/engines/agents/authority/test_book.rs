//! Everyone's tests of one type, and how many people they keep from screening.

use rustc_hash::FxHashSet;

use super::test_record::{Obstacle, TestRecord};
use super::unrecorded::Unrecorded;
use crate::engines::agents::calendar::Headcount;
use crate::engines::log::FoundBy;
use crate::engines::person_map::PersonMap;
use crate::random::set_bits;
use crate::scenario::{Day, Person};

#[derive(Clone)]
pub(super) struct TestBook<'a> {
    pub written: PersonMap<TestRecord>,
    pub unrecorded: Unrecorded<'a>,
    /// Kept only for routines that go on while results are awaited.
    pub pooled_today: FxHashSet<Person>,
    /// Whether a test of one person has been written in it today.
    pub is_used_today: bool,
    /// By day, those whom a written test of an earlier day keeps busy.
    awaiting: Headcount,
    /// The others whom one keeps busy today, unless it has confirmed them.
    sampled_today: u32,
}

/// Someone to look up, with the end of their latest isolation period.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub person: Person,
    pub isolated_through: Day,
}

impl TestBook<'_> {
    pub fn new(population: u32, horizon: Day) -> Self {
        Self {
            written: PersonMap::new(population),
            unrecorded: Unrecorded::default(),
            pooled_today: FxHashSet::default(),
            awaiting: Headcount::new(horizon),
            is_used_today: false,
            sampled_today: 0,
        }
    }

    pub fn begin_day(&mut self) {
        (self.is_used_today, self.sampled_today) = (false, 0);
        self.pooled_today.clear();
    }

    #[inline(always)]
    pub fn get(&self, subject: Subject, today: Day) -> TestRecord {
        let mut record = self.written.get(subject.person);
        self.unrecorded.fill_in(subject.person, subject.isolated_through, today, &mut record);
        record
    }

    #[inline(always)]
    pub fn update(&mut self, subject: Subject, today: Day, change: impl FnOnce(&mut TestRecord)) {
        let record = self.written.entry(subject.person);
        self.unrecorded.fill_in(subject.person, subject.isolated_through, today, record);
        let before = record.busy_through();
        change(record);
        self.is_used_today = true;
        self.sampled_today += u32::from(before < today && subject.isolated_through <= today);
        self.awaiting.add(before.max(today) + 1, record.busy_through());
    }

    /// Whether `note_negatives` can be used: everyone has a line, and every test is in it.
    #[inline(always)]
    pub fn is_whole(&mut self) -> bool {
        self.written.all_mut().is_some() && self.unrecorded.is_empty()
    }

    /// Tests those of the `chosen` people whom no earlier test stands in the way of, and returns
    /// their number. All must be negative, and none isolated.
    #[inline(always)]
    pub fn note_negatives(
        &mut self,
        people: &[Person],
        chosen: u64,
        (today, result_day): (Day, Day),
        (purpose, obstacle): (FoundBy, Obstacle),
    ) -> u32 {
        let records = self.written.all_mut().unwrap_or_default();
        let (mut tested, mut were_free) = (0, 0);
        for index in set_bits(chosen) {
            let record = &mut records[people[index] as usize];
            if record.allows(obstacle, today) {
                let before = record.busy_through();
                record.note_test(purpose, today, result_day, false);
                if before < today {
                    were_free += 1;
                } else {
                    self.awaiting.add(before + 1, result_day - 1);
                }
                tested += 1;
            }
        }
        if were_free > 0 && result_day - 1 > today {
            self.awaiting.add_many(today + 1, result_day - 1, were_free);
        }
        self.is_used_today |= tested > 0;
        self.sampled_today += were_free;
        tested
    }

    /// Before any screening in bulk today.
    pub fn mean_busy(&mut self, today: Day) -> f64 {
        f64::from(self.sampled_today + self.awaiting.on(today))
            + self.unrecorded.mean_awaiting(today)
    }
}
