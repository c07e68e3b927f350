//! What a layer has worked out for some days. Days are pure functions, so forgetting costs only time.

use std::sync::{Arc, Mutex, PoisonError};

use super::layer::Caching;
use crate::scenario::Day;

/// About this many numbers are kept in all.
const MOST_REMEMBERED: u32 = 1 << 21;
const LEAST_DAYS_REMEMBERED: u32 = 32;

type Kept<T> = Vec<Option<(Day, Arc<T>)>>;

pub struct DayCache<T> {
    /// Odd, so that the sittings of one day do not displace each other.
    room: u32,
    days: Option<Mutex<Kept<T>>>,
}

impl<T> DayCache<T> {
    pub fn new(caching: Caching, numbers_a_day: u32) -> Self {
        Self {
            room: LEAST_DAYS_REMEMBERED.max(MOST_REMEMBERED / numbers_a_day) | 1,
            days: (caching == Caching::Ample).then(Mutex::default),
        }
    }

    pub fn is_kept(&self) -> bool {
        self.days.is_some()
    }

    #[inline]
    pub fn get_or(&self, day: Day, make: impl FnOnce() -> T) -> Arc<T> {
        let Some(days) = &self.days else { return Arc::new(make()) };
        let (mut days, index) = (
            days.lock().unwrap_or_else(PoisonError::into_inner),
            (day as u32 % self.room) as usize,
        );
        if days.len() <= index {
            days.resize(index + 1, None);
        }
        match &days[index] {
            Some((kept, known)) if *kept == day => Arc::clone(known),
            _ => Arc::clone(&days[index].insert((day, Arc::new(make()))).1),
        }
    }
}
