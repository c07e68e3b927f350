//! Things known in advance, filed by day so that no day has to search for them.

use crate::memory;
use crate::scenario::Day;

/// Up to this many events are kept in one list, which is cheaper to fill and to copy.
const FEW: usize = 48;

/// A copy that is about to grow would otherwise have to move at once.
pub fn copy_with_room<T: Clone>(items: &[T], room: usize) -> Vec<T> {
    let mut copy = Vec::with_capacity(if items.is_empty() { 0 } else { items.len() + room });
    copy.extend_from_slice(items);
    copy
}

/// Events by day, first in, first out. Those past the horizon are dropped.
pub struct Calendar<T> {
    horizon: Day,
    /// Until there are more.
    few: Vec<(Day, T)>,
    /// From then on, as far as there are events.
    days: Vec<Vec<T>>,
}

impl<T: Clone> Clone for Calendar<T> {
    #[inline]
    fn clone(&self) -> Self {
        let days = if self.days.is_empty() { Vec::new() } else { self.days.clone() };
        Self { horizon: self.horizon, few: copy_with_room(&self.few, FEW / 4), days }
    }
}

impl<T> Calendar<T> {
    pub fn new(horizon: Day) -> Self {
        Self { horizon, few: Vec::new(), days: Vec::new() }
    }

    #[inline(always)]
    pub fn add(&mut self, day: Day, event: T) {
        match self.days.get_mut(day as usize) {
            Some(events) => memory::push(events, event),
            None => self.add_unfiled(day, event),
        }
    }

    #[inline(never)]
    fn add_unfiled(&mut self, day: Day, event: T) {
        if (0..=self.horizon).contains(&day) {
            if self.few.len() == self.few.capacity() {
                self.few.reserve(FEW / 4);
            }
            self.few.push((day, event));
            if self.few.len() > FEW || !self.days.is_empty() {
                self.file_by_day();
            }
        }
    }

    #[cold]
    fn file_by_day(&mut self) {
        for (day, event) in self.few.drain(..) {
            self.days.resize_with(self.days.len().max(day as usize + 1), Vec::new);
            self.days[day as usize].push(event);
        }
    }

    pub fn after(&self, day: Day) -> impl Iterator<Item = &T> {
        let few = self.few.iter().filter(move |(on, _)| *on > day).map(|(_, event)| event);
        few.chain(self.days.iter().skip(day as usize + 1).flatten())
    }

    #[inline]
    pub fn is_empty_on(&self, day: Day) -> bool {
        self.days.get(day as usize).is_none_or(Vec::is_empty)
            && self.few.iter().all(|(on, _)| *on != day)
    }

    pub fn is_empty_after(&self, day: Day) -> bool {
        self.after(day).next().is_none()
    }

    #[inline(always)]
    pub fn take(&mut self, day: Day) -> Vec<T> {
        match self.days.get_mut(day as usize) {
            Some(events) => std::mem::take(events),
            None if self.few.is_empty() => Vec::new(),
            None => self.take_from_few(day),
        }
    }

    #[inline(never)]
    fn take_from_few(&mut self, day: Day) -> Vec<T> {
        let count = self.few.iter().filter(|(on, _)| *on == day).count();
        if count == self.few.len() {
            return self.few.drain(..).map(|(_, event)| event).collect();
        }
        let mut events = Vec::with_capacity(count);
        if count > 0 {
            events.extend(self.few.extract_if(.., |(on, _)| *on == day).map(|(_, event)| event));
        }
        events
    }
}

/// How many people are in some state, kept as the change from each day to the next.
#[derive(Clone)]
pub struct Headcount {
    /// Empty until someone is counted, so that copies are cheap. The last entry absorbs everything
    /// past the horizon.
    changes: Vec<i32>,
    beyond: usize,
    counted_through: usize,
    count: i32,
}

impl Headcount {
    pub fn new(horizon: Day) -> Self {
        Self { changes: Vec::new(), beyond: horizon as usize + 1, counted_through: 0, count: 0 }
    }

    /// Counts someone on `first..=last`, which must lie after the last day read. It may be empty.
    #[inline]
    pub fn add(&mut self, first: Day, last: Day) {
        if first <= last {
            self.change(first, last, 1);
        }
    }

    pub fn remove(&mut self, first: Day, last: Day) {
        if first <= last {
            self.change(first, last, -1);
        }
    }

    #[inline(always)]
    fn change(&mut self, first: Day, last: Day, by: i32) {
        assert!(first as usize > self.counted_through);
        if self.changes.is_empty() {
            self.make_room();
        }
        let beyond = self.changes.len() - 1;
        self.changes[(first as usize).min(beyond)] += by;
        self.changes[(last as usize + 1).min(beyond)] -= by;
    }

    #[cold]
    fn make_room(&mut self) {
        self.changes = vec![0; self.beyond + 1];
    }

    /// As things stand; more may yet be added.
    #[inline]
    pub fn after(&mut self, today: Day) -> u32 {
        self.on(today).strict_add_signed(self.changes.get(today as usize + 1).copied().unwrap_or(0))
    }

    /// Whether the count is the same on every day from tomorrow through the horizon.
    pub fn is_steady_after(&self, today: Day) -> bool {
        self.changes.iter().take(self.beyond).skip(today as usize + 2).all(|&change| change == 0)
    }

    /// Days must be read in order.
    #[inline]
    pub fn on(&mut self, day: Day) -> u32 {
        while self.counted_through < day as usize {
            self.counted_through += 1;
            self.count += self.changes.get(self.counted_through).unwrap_or(&0);
        }
        self.count as u32
    }
}

/// How many things happen on each day. It takes no room until one does.
#[derive(Clone, Default)]
pub struct DailyTally(Vec<u32>);

impl DailyTally {
    #[inline]
    pub fn add(&mut self, day: Day) {
        if self.0.len() <= day as usize {
            self.0.resize(day as usize + 1, 0);
        }
        self.0[day as usize] += 1;
    }

    pub fn remove(&mut self, day: Day) {
        self.0[day as usize] -= 1;
    }

    /// The days on which anything happens, and how much.
    pub fn iter(&self) -> impl Iterator<Item = (Day, u32)> {
        (0..).zip(self.0.iter().copied()).filter(|(_, count)| *count > 0)
    }

    pub fn through(&self, day: Day) -> u32 {
        self.0.iter().take(day as usize + 1).sum()
    }

    #[inline]
    pub fn on(&self, day: Day) -> u32 {
        self.0.get(day as usize).copied().unwrap_or(0)
    }

    pub fn after(&self, day: Day) -> u32 {
        self.0.iter().skip(day as usize + 1).sum()
    }
}
