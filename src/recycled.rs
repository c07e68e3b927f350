//! Lists that are made and dropped many times in a run. Each thread keeps the room of the last few
//! for the next, since in a small outbreak the allocator would otherwise be a sixth of the work.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::thread::LocalKey;

/// For each type of item, on each thread.
const MOST_SPARES: usize = 64;
/// A longer list costs little to allocate for what it holds, and would add to the next run's peak.
const MOST_BYTES: usize = 8 << 10;

pub type Spares<T> = LocalKey<RefCell<Vec<Vec<T>>>>;

/// An item of a `List`. The macro `recycled!` makes a type one.
pub trait Recycled: Sized + 'static {
    fn spares() -> &'static Spares<Self>;
}

macro_rules! recycled {
    ($($item:ty),*) => {$(
        impl $crate::recycled::Recycled for $item {
            #[inline(always)]
            fn spares() -> &'static $crate::recycled::Spares<Self> {
                thread_local!(static SPARES: std::cell::RefCell<Vec<Vec<$item>>> =
                    const { std::cell::RefCell::new(Vec::new()) });
                &SPARES
            }
        }
    )*};
}
pub(crate) use recycled;

recycled!(u32, usize, f32, f64);

/// The default has no room, and costs nothing.
#[derive(Clone)]
pub struct List<T: Recycled>(Vec<T>);

impl<T: Recycled> List<T> {
    /// Empty, with the room of an earlier one if there is any.
    #[inline]
    pub fn spare() -> Self {
        Self(T::spares().with_borrow_mut(Vec::pop).unwrap_or_default())
    }

    #[inline]
    pub fn with_room(room: usize) -> Self {
        let mut list = Self::spare();
        list.reserve(room);
        list
    }

    /// Its room is then lost to later lists.
    pub fn into_vec(mut self) -> Vec<T> {
        std::mem::take(&mut self.0)
    }

    #[inline(never)]
    fn give_back(&mut self) {
        let mut room = std::mem::take(&mut self.0);
        room.clear();
        if room.capacity() * size_of::<T>() <= MOST_BYTES {
            // A thread that is ending has no spares any more.
            let _ = T::spares().try_with(|spares| {
                let mut spares = spares.borrow_mut();
                if spares.len() < MOST_SPARES {
                    spares.push(room);
                }
            });
        }
    }
}

impl<T: Recycled> Default for List<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Recycled> Drop for List<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.0.capacity() > 0 {
            self.give_back();
        }
    }
}

impl<T: Recycled> FromIterator<T> for List<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::spare();
        list.0.extend(items);
        list
    }
}

impl<T: Recycled> Deref for List<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T: Recycled> DerefMut for List<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    recycled!(u8);

    #[test]
    fn room_comes_back_empty_and_only_a_little_is_kept() {
        drop(List::from_iter([7u8; 100]));
        let again = List::<u8>::spare();
        assert!(again.is_empty() && again.capacity() >= 100);
        drop(List::from_iter([7u8; MOST_BYTES + 1]));
        assert_eq!(List::<u8>::spare().capacity(), 0);
        drop(Vec::from_iter((0..200).map(|_| List::from_iter([7u8]))));
        assert_eq!(u8::spares().with_borrow(Vec::len), MOST_SPARES);
    }
}
