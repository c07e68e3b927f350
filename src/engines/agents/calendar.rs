//! Things known in advance, filed by day so that no day has to search for them.

use crate::memory;
use crate::recycled::{List, Recycled};
use crate::scenario::Day;

/// Up to this many events are kept in one list, which is cheaper to fill and to copy.
const FEW: usize = 48;
/// Days are added this many at a time.
const DAYS_AHEAD: Day = 48;

/// A copy that is about to grow would otherwise have to move at once.
pub fn copy_with_room<T: Clone>(items: &[T], room: usize) -> Vec<T> {
    let mut copy = Vec::with_capacity(if items.is_empty() { 0 } else { items.len() + room });
    copy.extend_from_slice(items);
    copy
}

/// How far a run goes, and so how far ahead anything need be filed.
#[derive(Clone, Copy)]
pub struct Horizon {
    pub last_day: Day,
    /// Whether the run is copied again and again, as in a filter.
    pub is_copied: bool,
}

/// Events by day, first in, first out. Those past the horizon are dropped.
pub struct Calendar<T: Recycled> {
    horizon: Horizon,
    /// The last day for which anything has been added.
    latest: Day,
    /// In a run that is copied, until there are more.
    few: Vec<(Day, T)>,
    /// Otherwise, at least as far as there are events.
    days: Vec<List<T>>,
}

impl<T: Recycled + Clone> Clone for Calendar<T> {
    #[inline]
    fn clone(&self) -> Self {
        let days = if self.days.is_empty() { Vec::new() } else { self.days.clone() };
        Self { few: copy_with_room(&self.few, FEW / 4), days, ..*self }
    }
}

impl<T: Recycled> Calendar<T> {
    pub fn new(horizon: Horizon) -> Self {
        Self { horizon, latest: 0, few: Vec::new(), days: Vec::new() }
    }

    #[inline(always)]
    pub fn add(&mut self, day: Day, event: T) {
        match self.days.get_mut(day as usize) {
            Some(events) if events.len() < events.capacity() => events.push(event),
            _ => self.make_room_for(day, event),
        }
    }

    #[inline(never)]
    fn make_room_for(&mut self, day: Day, event: T) {
        if !(0..=self.horizon.last_day).contains(&day) {
            return;
        }
        // Each day's first event comes this way.
        self.latest = self.latest.max(day);
        if self.horizon.is_copied && self.days.is_empty() {
            if self.few.len() < FEW {
                if self.few.len() == self.few.capacity() {
                    self.few.reserve(FEW / 4);
                }
                return self.few.push((day, event));
            }
            self.file_by_day();
        }
        self.file(day, event);
    }

    #[cold]
    fn file_by_day(&mut self) {
        std::mem::take(&mut self.few).into_iter().for_each(|(day, event)| self.file(day, event));
    }

    #[inline(always)]
    fn file(&mut self, day: Day, event: T) {
        if self.days.len() <= day as usize {
            let ahead = if self.horizon.is_copied { 0 } else { DAYS_AHEAD };
            let last = self.horizon.last_day.min(day + ahead);
            self.days.resize_with(last as usize + 1, List::default);
        }
        let events = &mut self.days[day as usize];
        if events.capacity() == 0 {
            *events = List::spare();
        }
        memory::push(events, event);
    }

    pub fn after(&self, day: Day) -> impl Iterator<Item = &T> {
        let few = self.few.iter().filter(move |(on, _)| *on > day).map(|(_, event)| event);
        let days = self.days.iter().take(self.latest as usize + 1).skip(day as usize + 1);
        few.chain(days.flat_map(|events| events.iter()))
    }

    #[inline]
    pub fn is_empty_on(&self, day: Day) -> bool {
        self.days.get(day as usize).is_none_or(|events| events.is_empty())
            && self.few.iter().all(|(on, _)| *on != day)
    }

    /// Only valid if no later day has been taken.
    pub fn is_empty_after(&self, day: Day) -> bool {
        self.latest <= day
    }

    #[inline(always)]
    pub fn take(&mut self, day: Day) -> List<T> {
        match self.days.get_mut(day as usize) {
            Some(events) => std::mem::take(events),
            None if self.few.is_empty() => List::default(),
            None => self.take_from_few(day),
        }
    }

    #[inline(never)]
    fn take_from_few(&mut self, day: Day) -> List<T> {
        match self.few.iter().filter(|(on, _)| *on == day).count() {
            0 => List::default(),
            all if all == self.few.len() => self.few.drain(..).map(|(_, event)| event).collect(),
            _ => self.few.extract_if(.., |(on, _)| *on == day).map(|(_, event)| event).collect(),
        }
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

    /// The same for this many, and with no branch on whether the days are empty.
    #[inline(always)]
    pub fn add_many(&mut self, first: Day, last: Day, count: u32) {
        self.change(first, last.max(first - 1), count.cast_signed());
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

    /// One with the same horizon, in which nobody is counted.
    pub fn blank(&self) -> Self {
        Self { changes: Vec::new(), count: 0, ..*self }
    }

    pub fn is_blank(&self) -> bool {
        self.changes.is_empty()
    }

    /// Adds all who are counted in one that began `blank`, on a day that this has not passed.
    pub fn absorb(&mut self, other: &Self) {
        if self.is_blank() {
            self.make_room();
        }
        self.changes.iter_mut().zip(&other.changes).for_each(|(ours, theirs)| *ours += theirs);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    #[test]
    fn either_way_of_filing_matches_one_long_list() {
        for (is_copied, most_a_day) in [(false, 3), (true, 3), (true, 20)] {
            let mut calendar = Calendar::<u32>::new(Horizon { last_day: 300, is_copied });
            let mut all = Vec::new();
            for today in 1..=300 {
                let key = Key::from_seed(1).with(today);
                for event in (0..key.below(most_a_day)).filter(|_| today % 100 < 70) {
                    let day = today + key.with(event).below(15) as Day;
                    calendar.add(day, event);
                    all.extend((day <= 300).then_some((day, event)));
                }
                calendar = calendar.clone();
                let due = all.extract_if(.., |(day, _)| *day == today).map(|(_, event)| event);
                assert_eq!(*calendar.take(today), Vec::from_iter(due));
                assert_eq!(calendar.after(today).count(), all.len());
                assert_eq!(calendar.is_empty_after(today), all.is_empty());
            }
        }
    }
}
