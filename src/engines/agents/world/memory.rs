//! What a run must remember for its policy's sake. A policy that asks nothing costs nothing.

use crate::scenario::Day;

/// The parts that add up to a measure's furthest look into the past.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct LookBack {
    pub window: Day,
    pub delay: Day,
    pub backlog: Day,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Memory {
    /// Whether anyone asks about people's infections and symptoms.
    pub is_watched: bool,
    /// Whether anyone looks further into an infection than its first and last day.
    pub reads_courses: bool,
    pub tests: bool,
    /// Whether anything is done to anyone but the cases themselves.
    pub reaches_others: bool,
    pub watches: bool,
    pub treats: bool,
    /// A response counts the cases from before it was on.
    pub responds: bool,
    /// The days for which cases wait for a measure that is off.
    pub catch_up_days: Day,
    pub look_back: LookBack,
    /// For screening in bulk: the days after recovery on which an infection may still show.
    pub lingering_days: Option<Day>,
}

impl LookBack {
    /// Part by part, since one rule's delay can be followed by another's window.
    pub fn or_longer(self, other: Self) -> Self {
        Self {
            window: self.window.max(other.window),
            delay: self.delay.max(other.delay),
            backlog: self.backlog.max(other.backlog),
        }
    }

    pub fn days(self) -> Day {
        self.window + self.delay + self.backlog
    }
}

impl Memory {
    /// Enough for all of these.
    pub fn for_all(memories: impl IntoIterator<Item = Self>) -> Self {
        memories.into_iter().fold(Self::default(), |all, one| Self {
            is_watched: all.is_watched || one.is_watched,
            reads_courses: all.reads_courses || one.reads_courses,
            tests: all.tests || one.tests,
            reaches_others: all.reaches_others || one.reaches_others,
            watches: all.watches || one.watches,
            treats: all.treats || one.treats,
            responds: all.responds || one.responds,
            catch_up_days: all.catch_up_days.max(one.catch_up_days),
            look_back: all.look_back.or_longer(one.look_back),
            lingering_days: all.lingering_days.max(one.lingering_days),
        })
    }

    pub fn covers(self, other: Self) -> bool {
        Self::for_all([self, other]) == self
    }
}
