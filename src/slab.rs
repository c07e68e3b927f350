//! A large array of zeros in huge pages, where the system has them. With ordinary pages, faults
//! and address translation are most of the cost of looking up a random person.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;
use rayon::prelude::*;

use crate::memory::{self, FOR_A_RUN};

const HUGE_PAGE: usize = 2 << 20;
/// Below this, clearing a huge page costs more than the faults that it saves.
const LEAST_MAPPED: usize = HUGE_PAGE / 4;
const LEAST_SHARED: usize = 16 * HUGE_PAGE;

pub enum Slab<T> {
    Heap(Vec<T>),
    Mapped { memory: MmapMut, start: usize, end: usize, items: PhantomData<T> },
}

impl<T: Pod> Slab<T> {
    pub fn zeroed(length: usize) -> Self {
        let bytes = length * size_of::<T>();
        memory::claim(bytes as f64, FOR_A_RUN);
        let mapped = (bytes >= LEAST_MAPPED)
            .then(|| MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE) + HUGE_PAGE).ok());
        let Some(memory) = mapped.flatten() else { return Self::Heap(vec![T::zeroed(); length]) };
        // If the advice is refused, the pages are merely ordinary.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::HugePage);
        let start = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        Self::Mapped { memory, start, end: start + bytes, items: PhantomData }
    }

    /// For one that will be written all over. The system clears a page when it is first touched,
    /// so all cores touch them now.
    pub fn paged_in(mut self) -> Self {
        if let Self::Mapped { memory, start, end, .. } = &mut self
            && *end - *start >= LEAST_SHARED
        {
            let pages = memory[*start..*end].par_chunks_mut(HUGE_PAGE);
            pages.for_each(|page| page[0] = std::hint::black_box(0));
        }
        self
    }
}

impl<T: Pod> Clone for Slab<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: Pod> Deref for Slab<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(items) => items,
            Self::Mapped { memory, start, end, .. } => bytemuck::cast_slice(&memory[*start..*end]),
        }
    }
}

impl<T: Pod> DerefMut for Slab<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(items) => items,
            Self::Mapped { memory, start, end, .. } => {
                bytemuck::cast_slice_mut(&mut memory[*start..*end])
            }
        }
    }
}
