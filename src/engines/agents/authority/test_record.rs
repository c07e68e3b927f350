//! What is known of one person's tests of one type.

use crate::engines::log::FoundBy;
use crate::engines::person_map::StoredDay;
use crate::scenario::Day;

#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct TestRecord {
    /// Alone, and not in a pool.
    tested_on: StoredDay,
    /// The day of that test's result if it is negative, and otherwise 0.
    cleared_on: StoredDay,
    /// The last evening on which they are tested alone, or await such a test's result.
    busy_through: StoredDay,
    /// The same, leaving out screening.
    busy_for_cause_through: StoredDay,
    /// The same for pools.
    pooled_through: StoredDay,
}

/// Sealed to measures, since its day may not have come. A positive confirms the person when it does.
#[derive(Clone, Copy)]
pub struct TestResult {
    /// `None` if it is positive.
    pub(super) negative_on: Option<Day>,
}

/// What stands in the way of a test. One of its type on the same day always does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    TestToday,
    ResultForCause,
    AnyResult,
}

impl Obstacle {
    /// A sample taken with no reason to suspect anything must not hold up one that has a reason.
    #[inline(always)]
    pub fn of(purpose: FoundBy) -> Self {
        match purpose {
            FoundBy::Screening => Self::AnyResult,
            FoundBy::SelfReport => Self::TestToday,
            FoundBy::Tracing | FoundBy::Quarantine | FoundBy::Monitoring | FoundBy::OwnMeasure => {
                Self::ResultForCause
            }
        }
    }
}

impl TestRecord {
    #[inline]
    pub fn busy_through(self) -> Day {
        self.busy_through.get()
    }

    pub fn result_of(self, today: Day) -> Option<TestResult> {
        let negative_on = Some(self.cleared_on.get()).filter(|&day| day > 0);
        (self.tested_on.get() == today).then_some(TestResult { negative_on })
    }

    #[inline]
    pub fn allows(self, obstacle: Obstacle, today: Day) -> bool {
        match obstacle {
            Obstacle::AnyResult => self.busy_through.get() < today,
            Obstacle::TestToday => self.tested_on.get() < today,
            Obstacle::ResultForCause => {
                self.tested_on.max(self.busy_for_cause_through).get() < today
            }
        }
    }

    /// A pool finds a case later than a test of their own does, so it holds up only other pools.
    pub fn awaits_pool(self, today: Day) -> bool {
        self.pooled_through.get() >= today
    }

    #[inline(always)]
    pub fn note_test(&mut self, purpose: FoundBy, day: Day, result_day: Day, is_positive: bool) {
        self.tested_on = StoredDay::new(day);
        self.cleared_on = StoredDay::new(if is_positive { 0 } else { result_day });
        self.busy_through = self.busy_through.max(StoredDay::new(day.max(result_day - 1)));
        if purpose != FoundBy::Screening {
            self.busy_for_cause_through =
                self.busy_for_cause_through.max(StoredDay::new(result_day - 1));
        }
    }

    /// The same as `note_test` for someone who is not busy, given a record of that test alone.
    #[inline(always)]
    pub fn replace_with(&mut self, alone: Self) {
        *self = Self { pooled_through: self.pooled_through, ..alone };
    }

    pub fn note_pool(&mut self, day: Day, result_day: Day) {
        self.pooled_through = self.pooled_through.max(StoredDay::new(day.max(result_day - 1)));
    }
}
