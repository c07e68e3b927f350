//! Everyone's tests of one type, and how many people they keep from screening.

use rustc_hash::FxHashSet;

use super::test_record::{Obstacle, TestRecord};
use super::unrecorded::Unrecorded;
use crate::engines::agents::calendar::Headcount;
use crate::engines::log::FoundBy;
use crate::engines::person_map::PersonMap;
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

/// What is plain at once of someone who is due a test.
pub(super) enum Glance {
    PassOver,
    /// Never of someone who is isolated.
    Negative,
    LookCloser,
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

    /// Writes down the tests that must be negative, and returns their number. `suspects` has a bit for
    /// each person who needs a closer look, and comes back with more.
    #[inline(never)]
    pub fn note_negatives(
        &mut self,
        (people, mut suspects): (&[Person], u64),
        (today, result_day): (Day, Day),
        (purpose, obstacle): (FoundBy, Obstacle),
        glance: impl Fn(Person) -> Glance,
    ) -> (u32, u64) {
        let (records, mut negative) =
            (self.written.all_mut().unwrap_or_default(), TestRecord::default());
        negative.note_test(purpose, today, result_day, false);
        let (mut tested, mut bit) = (0, 1u64);
        for &person in people {
            match glance(person) {
                Glance::PassOver => {}
                Glance::LookCloser => suspects |= bit,
                Glance::Negative if suspects & bit != 0 => {}
                Glance::Negative => {
                    let record = &mut records[person as usize];
                    if record.busy_through() < today {
                        record.replace_with(negative);
                        tested += 1;
                    } else if record.allows(obstacle, today) {
                        suspects |= bit;
                    }
                }
            }
            bit <<= 1;
        }
        if tested > 0 && result_day - 1 > today {
            self.awaiting.add_many(today + 1, result_day - 1, tested);
        }
        self.is_used_today |= tested > 0;
        self.sampled_today += tested;
        (tested, suspects)
    }

    /// Before any screening in bulk today.
    pub fn mean_busy(&mut self, today: Day) -> f64 {
        f64::from(self.sampled_today + self.awaiting.on(today))
            + self.unrecorded.mean_awaiting(today)
    }
}
