//! A value for every person, in memory that follows the outbreak and not the population.

use std::ops::DerefMut;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use crate::memory::{self, FOR_A_RUN};
use crate::scenario::{Day, Person};
use crate::slab::Slab;

/// An array this small costs less to clear than a few look-ups in a map.
const ALWAYS_DENSE_BYTES: usize = 64 << 10;
/// The same, if it is to be copied often.
const THRIFTY_DENSE_BYTES: usize = 512;
const THRIFTY_FROM_ONE_IN: u32 = 10;
/// A map gives way to an array once it holds this fraction of everyone.
const DENSE_FROM_ONE_IN: u32 = 32;
/// An array this small is quickly cleared, and comes sooner.
const MODEST_BYTES: usize = 512 << 10;
const MODEST_FROM_ONE_IN: u32 = 256;
/// An array this large waits until the map would be about as large, unless it is a `Slab`, whose
/// look-ups are so much faster.
const HUGE_BYTES: usize = 256 << 20;
const HUGE_FROM_ONE_IN: u32 = 5;

/// A map starts with room for this many.
const FIRST_ROOM: usize = 14;

/// An array smaller than this is in the processor's nearer caches anyway.
const UNCACHED_BYTES: usize = 256 << 10;
/// The same for a map, in which looking twice costs more.
const UNCACHED_MAP_BYTES: usize = 2 << 20;
/// Among fewer people, no array is worth fetching from.
pub const FEWEST_FETCHED: u32 = (UNCACHED_BYTES / 8) as u32;
/// People to fetch at once: enough to keep memory busy, and few enough to stay in the cache.
pub const FETCHED_AT_ONCE: usize = 256;

/// A day in half the space. No horizon reaches the greatest, so saturating loses nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct StoredDay(i16);

impl StoredDay {
    #[inline]
    pub fn new(day: Day) -> Self {
        Self(day.clamp(i16::MIN.into(), i16::MAX.into()) as i16)
    }

    #[inline]
    pub fn get(self) -> Day {
        self.0.into()
    }
}

/// An array of default values.
pub trait Dense<T>: DerefMut<Target = [T]> {
    const IS_FAST: bool;

    fn filled(length: usize) -> Self;
}

impl<T: Pod> Dense<T> for Slab<T> {
    const IS_FAST: bool = true;
    fn filled(length: usize) -> Self {
        Self::zeroed(length).paged_in()
    }
}

impl<T: Clone + Default> Dense<T> for Vec<T> {
    const IS_FAST: bool = false;
    fn filled(length: usize) -> Self {
        memory::claim((length * size_of::<T>()) as f64, FOR_A_RUN);
        vec![T::default(); length]
    }
}

/// People never written to have the default value, which for a `Slab` must be all zeros.
#[derive(Clone)]
pub struct PersonMap<T, Array = Slab<T>> {
    size: u32,
    /// The map gives way once it holds this many.
    most_sparse: u32,
    sparse: FxHashMap<Person, T>,
    /// Empty while the map is sparse.
    dense: Array,
}

impl<T: Copy + Default, Array: Dense<T>> PersonMap<T, Array> {
    pub fn new(size: u32) -> Self {
        let bytes = size as usize * size_of::<T>();
        let one_in = if bytes > HUGE_BYTES && !Array::IS_FAST {
            HUGE_FROM_ONE_IN
        } else if bytes <= MODEST_BYTES {
            MODEST_FROM_ONE_IN
        } else {
            DENSE_FROM_ONE_IN
        };
        let most_sparse = if bytes > ALWAYS_DENSE_BYTES { size.div_ceil(one_in) } else { 0 };
        Self { size, most_sparse, sparse: FxHashMap::default(), dense: Array::filled(0) }
    }

    /// A map that will be copied often stays small for longer.
    pub fn sized(size: u32, is_copied: bool) -> Self {
        let usual = Self::new(size);
        if is_copied && size as usize * size_of::<T>() > THRIFTY_DENSE_BYTES {
            return Self { most_sparse: size / THRIFTY_FROM_ONE_IN, ..usual };
        }
        usual
    }

    #[inline(always)]
    pub fn get(&self, person: Person) -> T {
        self.reader().get(person)
    }

    /// For a loop, which then need not find the array again for each person.
    #[inline(always)]
    pub fn reader(&self) -> Reader<'_, T> {
        Reader { dense: &self.dense, sparse: Some(&self.sparse) }
    }

    /// Everyone's values; `None` while the map is sparse.
    #[inline(always)]
    pub fn all_mut(&mut self) -> Option<&mut [T]> {
        Some(&mut self.dense[..]).filter(|all| !all.is_empty())
    }

    #[inline(always)]
    pub fn entry(&mut self, person: Person) -> &mut T {
        if self.dense.is_empty() {
            self.sparse_entry(person)
        } else {
            &mut self.dense[person as usize]
        }
    }

    #[inline(never)]
    fn sparse_entry(&mut self, person: Person) -> &mut T {
        if self.sparse.len() < self.most_sparse as usize {
            if self.sparse.is_empty() {
                self.sparse.reserve(FIRST_ROOM);
            }
            memory::claim_growth(&self.sparse);
            return self.sparse.entry(person).or_default();
        }
        self.spread_out();
        &mut self.dense[person as usize]
    }

    /// Brings these people's values into the cache. Reads that nothing waits for overlap, so this
    /// costs a fraction of meeting them one by one.
    #[inline]
    pub fn fetch(&self, people: impl Iterator<Item = Person>) {
        let dense = &self.dense[..];
        if size_of_val(dense) > UNCACHED_BYTES {
            people.for_each(|person| {
                std::hint::black_box(dense[person as usize]);
            });
        } else if self.sparse.len() * size_of::<(Person, T)>() > UNCACHED_MAP_BYTES {
            people.for_each(|person| {
                std::hint::black_box(self.sparse.get(&person));
            });
        }
    }

    #[cold]
    fn spread_out(&mut self) {
        self.dense = Array::filled(self.size as usize);
        for (person, value) in std::mem::take(&mut self.sparse) {
            self.dense[person as usize] = value;
        }
    }
}

/// The default has the default value for everyone.
#[derive(Clone, Copy, Default)]
pub struct Reader<'a, T> {
    dense: &'a [T],
    sparse: Option<&'a FxHashMap<Person, T>>,
}

impl<T: Copy + Default> Reader<'_, T> {
    #[inline(always)]
    pub fn get(self, person: Person) -> T {
        match (self.dense.get(person as usize), self.sparse) {
            (Some(&value), _) => value,
            (None, Some(sparse)) if !sparse.is_empty() => look_up(sparse, person),
            (None, _) => T::default(),
        }
    }
}

#[inline(never)]
fn look_up<T: Copy + Default>(sparse: &FxHashMap<Person, T>, person: Person) -> T {
    sparse.get(&person).copied().unwrap_or_default()
}

/// One bit a person, so that even a country's worth stays in the processor's cache.
#[derive(Clone)]
pub struct PersonSet(PersonMap<u64>);

impl PersonSet {
    pub fn new(size: u32) -> Self {
        Self(PersonMap::new(size.div_ceil(64)))
    }

    #[inline(always)]
    pub fn contains(&self, person: Person) -> bool {
        self.reader()(person)
    }

    /// `contains`, for a loop.
    #[inline(always)]
    pub fn reader(&self) -> impl Fn(Person) -> bool {
        let words = self.0.reader();
        #[inline(always)]
        move |person| words.get(person / 64) >> (person % 64) & 1 == 1
    }

    #[inline]
    pub fn fetch(&self, people: impl Iterator<Item = Person>) {
        self.0.fetch(people.map(|person| person / 64));
    }

    /// Returns whether the person is new to the set.
    #[inline(always)]
    pub fn insert(&mut self, person: Person) -> bool {
        let word = self.0.entry(person / 64);
        let before = *word;
        *word |= 1 << (person % 64);
        *word != before
    }

    pub fn remove(&mut self, person: Person) {
        *self.0.entry(person / 64) &= !(1 << (person % 64));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_survive_the_change_from_map_to_array() {
        let mut map = PersonMap::<u32>::new(100_000);
        for person in (0..100_000).step_by(7) {
            *map.entry(person) = person + 1;
            assert_eq!(map.dense.is_empty(), person < 7 * 391);
        }
        assert!(
            (0..100_000)
                .all(|person| map.get(person) == if person % 7 == 0 { person + 1 } else { 0 })
        );
    }
}
