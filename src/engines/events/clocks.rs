//! Timers whose pace can change. Each kind of waiting time has its own clock, which runs at that
//! kind's rate, and timers are set in units of their mean. A change of rate then stretches every
//! pending timer at once: exact for exponential times, and the natural rule for any other.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::scenario::Person;

#[derive(Debug, Clone, Copy)]
pub struct Timer {
    pub person: Person,
    /// The timer is void if the person's stamp for this kind has moved on.
    pub stamp: u32,
    /// For a test: the reading of the clock of harmless contacts when the person turned infectious.
    pub since: f64,
}

struct Pending {
    due: f64,
    timer: Timer,
}

/// The earliest is the greatest; ties go to the lowest person.
impl Ord for Pending {
    fn cmp(&self, other: &Self) -> Ordering {
        other.due.total_cmp(&self.due).then(other.timer.person.cmp(&self.timer.person))
    }
}

impl PartialOrd for Pending {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pending {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pending {}

#[derive(Default)]
pub struct Clock {
    rate: f64,
    /// The time of the last change of rate, and the reading then.
    changed_at: f64,
    reading_then: f64,
    pending: BinaryHeap<Pending>,
}

impl Clock {
    pub fn reading(&self, now: f64) -> f64 {
        self.reading_then + (now - self.changed_at) * self.rate
    }

    /// An infinite rate goes with waits of 0, so any running clock serves for it.
    pub fn set_rate(&mut self, now: f64, rate: f64) {
        self.reading_then = self.reading(now);
        self.changed_at = now;
        self.rate = if rate.is_finite() { rate } else { 1.0 };
    }

    pub fn rate(&self) -> f64 {
        self.rate
    }

    pub fn set(&mut self, now: f64, wait: f64, timer: Timer) {
        self.pending.push(Pending { due: self.reading(now) + wait, timer });
    }

    /// The time of the next timer; never, if the clock stands still.
    pub fn next_time(&self) -> f64 {
        let next = self.pending.peek().filter(|_| self.rate > 0.0);
        next.map_or(f64::INFINITY, |next| {
            self.changed_at + (next.due - self.reading_then) / self.rate
        })
    }

    pub fn pop(&mut self) -> Option<Timer> {
        self.pending.pop().map(|pending| pending.timer)
    }
}
