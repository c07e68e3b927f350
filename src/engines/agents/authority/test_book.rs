//! Everyone's tests of one type, and how many people they keep from screening.

use rustc_hash::FxHashSet;

use super::test_record::TestRecord;
use super::unrecorded::Unrecorded;
use crate::engines::agents::calendar::Headcount;
use crate::engines::person_map::PersonMap;
use crate::scenario::{Day, Person};

#[derive(Clone)]
pub(super) struct TestBook<'a> {
    pub written: PersonMap<TestRecord>,
    pub unrecorded: Unrecorded<'a>,
    /// Kept only for routines that go on while results are awaited.
    pub pooled_today: FxHashSet<Person>,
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
            sampled_today: 0,
        }
    }

    pub fn begin_day(&mut self) {
        self.sampled_today = 0;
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
        self.sampled_today += u32::from(before < today && subject.isolated_through <= today);
        self.awaiting.add(before.max(today) + 1, record.busy_through());
    }

    /// Before any screening in bulk today.
    pub fn mean_busy(&mut self, today: Day) -> f64 {
        f64::from(self.sampled_today + self.awaiting.on(today))
            + self.unrecorded.mean_awaiting(today)
    }
}
