//! Timers in the order in which they fall due. A heap of millions would miss the processor's cache
//! at every step, so distant timers wait unsorted, in batches.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::memory;
use crate::scenario::Person;

/// Batches are used once there are this many timers.
const MANY: usize = 1024;
/// For each mean wait.
const BATCHES: f64 = 128.0;

#[derive(Debug, Clone, Copy)]
pub struct Timer {
    /// A reading of its clock.
    pub due: f64,
    pub person: Person,
    /// The timer is void if the person's stamp for this kind has moved on.
    pub stamp: u16,
}

/// The earliest is the greatest; ties go to the lowest person.
impl Ord for Timer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank().cmp(&self.rank())
    }
}

impl PartialOrd for Timer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Timer {
    fn eq(&self, other: &Self) -> bool {
        self.rank() == other.rank()
    }
}

impl Eq for Timer {}

impl Timer {
    /// No reading is negative, so their bits are in their order.
    #[inline]
    fn rank(&self) -> u128 {
        u128::from(self.due.to_bits()) << 64
            | u128::from(u64::from(self.person) << 16 | u64::from(self.stamp))
    }

    fn batch(&self) -> u64 {
        (self.due * BATCHES) as u64
    }
}

#[derive(Default)]
pub struct Agenda {
    /// The batch that is open, with the earliest last. It is empty only if no batch waits.
    sorted: Vec<Timer>,
    /// Those that are in no batch.
    loose: BinaryHeap<Timer>,
    open: u64,
    batches: FxHashMap<u64, Vec<Timer>>,
    waiting: BinaryHeap<Reverse<u64>>,
}

impl Agenda {
    #[inline]
    pub fn add(&mut self, timer: Timer) {
        if self.sorted.is_empty() && self.loose.len() >= MANY {
            self.start_batches();
        }
        if self.sorted.is_empty() || timer.batch() <= self.open {
            self.loose.push(timer);
        } else {
            self.file(timer);
        }
    }

    #[cold]
    fn start_batches(&mut self) {
        std::mem::take(&mut self.loose).into_iter().for_each(|timer| self.file(timer));
        self.open_next();
    }

    #[inline]
    fn file(&mut self, timer: Timer) {
        let batch = self.batches.entry(timer.batch()).or_insert_with(|| {
            self.waiting.push(Reverse(timer.batch()));
            Vec::new()
        });
        memory::push(batch, timer);
    }

    fn open_next(&mut self) {
        if let Some(Reverse(next)) = self.waiting.pop() {
            (self.open, self.sorted) = (next, self.batches.remove(&next).unwrap_or_default());
            self.sorted.sort_unstable();
        }
    }

    #[inline]
    pub fn first(&self) -> Option<&Timer> {
        self.sorted.last().max(self.loose.peek())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Timer> {
        if self.loose.peek() > self.sorted.last() {
            return self.loose.pop();
        }
        let first = self.sorted.pop();
        if self.sorted.is_empty() {
            self.open_next();
        }
        first
    }

    /// From time to time, some people whose timers are nearly due.
    #[inline]
    pub fn coming(&self) -> impl Iterator<Item = Person> {
        const AT_ONCE: usize = 32;
        let count = if self.sorted.len().is_multiple_of(AT_ONCE) { AT_ONCE } else { 0 };
        self.sorted.iter().rev().take(count).map(|timer| timer.person)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    #[test]
    fn timers_come_in_the_order_of_a_plain_heap() {
        let (mut agenda, mut heap, mut now) = (Agenda::default(), BinaryHeap::new(), 0.0);
        let mut most_batches = 0;
        for step in 0..60_000u32 {
            let key = Key::from_seed(1).with(step);
            if key.happens(if step / 10_000 % 2 == 0 { 0.8 } else { 0.2 }) {
                let wait = [0.0, 1.0, 3.0 * key.with(0).unit(), f64::INFINITY]
                    [key.with(1).below(13) as usize / 4];
                let timer = Timer { due: now + wait, person: key.with(2).below(50), stamp: 0 };
                agenda.add(timer);
                heap.push(timer);
                most_batches = most_batches.max(agenda.batches.len());
            } else if heap.peek().is_some_and(|timer: &Timer| timer.due.is_finite()) {
                now = agenda.first().unwrap().due;
                assert_eq!(agenda.pop(), heap.pop());
            }
        }
        assert!(most_batches > 100, "{most_batches}");
        assert!(std::iter::from_fn(|| agenda.pop()).eq(std::iter::from_fn(|| heap.pop())));
    }
}
