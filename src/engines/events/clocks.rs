//! Timers whose pace can change. Each kind of waiting time has its own clock, which runs at that
//! kind's rate, and timers are set in units of their mean. A change of rate then stretches every
//! pending timer at once: exact for exponential times, and the natural rule for any other.

use super::agenda::{Agenda, Timer};
use crate::scenario::Person;

pub struct Clock {
    rate: f64,
    /// The time of the last change of rate, and the reading then.
    changed_at: f64,
    reading_then: f64,
    pub timers: Agenda,
    /// The time of the next timer; never, if the clock stands still.
    pub next_time: f64,
}

impl Default for Clock {
    fn default() -> Self {
        let timers = Agenda::default();
        Self { rate: 0.0, changed_at: 0.0, reading_then: 0.0, timers, next_time: f64::INFINITY }
    }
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
        self.look_ahead();
    }

    pub fn rate(&self) -> f64 {
        self.rate
    }

    #[inline]
    pub fn set(&mut self, now: f64, wait: f64, person: Person, stamp: u16) {
        let due = self.reading(now) + wait;
        self.timers.add(Timer { due: if due > 0.0 { due } else { 0.0 }, person, stamp });
        self.look_ahead();
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Timer> {
        let timer = self.timers.pop();
        self.look_ahead();
        timer
    }

    #[inline]
    fn look_ahead(&mut self) {
        let next = self.timers.first().filter(|_| self.rate > 0.0);
        self.next_time = next.map_or(f64::INFINITY, |next| {
            self.changed_at + (next.due - self.reading_then) / self.rate
        });
    }
}
