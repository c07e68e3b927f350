//! Today's infectious people, in columns for the vectorised draw.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8, u32x8};

use super::infectiousness::Infectiousness;
use super::reproduction::Generation;
use crate::contacts::Sources;
use crate::engines::agents::calendar::copy_with_room;
use crate::engines::person_map::StoredDay;
use crate::memory::{self, FOR_A_RUN};
use crate::random::vector_level;
use crate::recycled::recycled;
use crate::scenario::{Day, MOST_DAYS, Person};

/// Room for this many more is made at once.
const LEAST_ROOM: usize = 16;
const LANES: usize = 8;

#[derive(Clone, Copy)]
pub struct Spreader {
    pub person: Person,
    pub infectiousness: f32,
    pub last_day: StoredDay,
    pub generation: Generation,
}

recycled!(Spreader);

/// The last infectious day in the upper half, and the generation in the lower.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
struct Details(i32);

const _: () = assert!(MOST_DAYS < i16::MAX as f64, "a day must fit in half of `Details`");

impl Details {
    #[inline(always)]
    fn of(spreader: &Spreader) -> Self {
        let generation: u16 = bytemuck::cast(spreader.generation);
        Self(Self::least_on(spreader.last_day.get()) | i32::from(generation))
    }

    /// Of those who are still infectious on this day.
    #[inline(always)]
    fn least_on(day: Day) -> i32 {
        day << u16::BITS
    }
}

#[derive(Default)]
pub struct Spreaders {
    people: Vec<Person>,
    infectiousness: Vec<f32>,
    details: Vec<Details>,
    /// Only if infectiousness varies by day: each person's own, and their first day.
    courses: Vec<(f32, StoredDay)>,
    greatest: f32,
}

impl Clone for Spreaders {
    fn clone(&self) -> Self {
        Self {
            people: copy_with_room(&self.people, LEAST_ROOM),
            infectiousness: copy_with_room(&self.infectiousness, LEAST_ROOM),
            details: copy_with_room(&self.details, LEAST_ROOM),
            courses: copy_with_room(&self.courses, LEAST_ROOM),
            greatest: self.greatest,
        }
    }
}

impl Spreaders {
    /// `factor` gives what multiplies infectiousness today, from a person and their first day.
    pub fn begin_day(
        &mut self,
        today: Day,
        starting: &[Spreader],
        law: &Infectiousness,
        factor: impl Fn(Person, Day) -> f64,
    ) {
        if self.people.is_empty() && starting.is_empty() {
            return;
        }
        let varies = !law.is_flat();
        if varies {
            let mut kept = 0;
            for (index, details) in self.details.iter().enumerate() {
                self.courses[kept] = self.courses[index];
                kept += usize::from(details.0 >= Details::least_on(today));
            }
            self.courses.truncate(kept);
        }
        self.drop_finished(today);
        let (before, mut greatest) = (self.people.len(), 0.0f32);
        if self.people.capacity() < before + starting.len() {
            let room = starting.len().max(LEAST_ROOM);
            memory::claim((before.max(room) * (size_of::<Spreader>() + 8)) as f64, FOR_A_RUN);
            self.people.reserve(room);
            self.infectiousness.reserve(room);
            self.details.reserve(room);
        }
        for spreader in starting {
            self.people.push(spreader.person);
            self.infectiousness.push(spreader.infectiousness);
            self.details.push(Details::of(spreader));
            greatest = greatest.max(spreader.infectiousness);
        }
        if !starting.is_empty() {
            self.greatest = self.greatest.max(greatest * law.peak() as f32);
        }
        if varies {
            self.courses.extend(
                starting.iter().map(|spreader| (spreader.infectiousness, StoredDay::new(today))),
            );
            let columns = self.infectiousness.iter_mut().zip(&self.people).zip(&self.courses);
            for ((infectiousness, &person), (own, first_day)) in columns {
                *infectiousness = own * factor(person, first_day.get()) as f32;
                if *infectiousness > self.greatest {
                    self.greatest = *infectiousness;
                }
            }
        }
    }

    fn drop_finished(&mut self, today: Day) {
        let (count, least) = (self.people.len(), Details::least_on(today));
        let [people, infectiousness, details]: [&mut [u32]; 3] = [
            &mut self.people[..count],
            bytemuck::cast_slice_mut(&mut self.infectiousness[..count]),
            bytemuck::cast_slice_mut(&mut self.details[..count]),
        ];
        let (mut seen, mut kept) = (0, 0);
        if count >= 2 * LANES {
            dispatch!(vector_level(), simd => while seen + LANES <= count {
                let some = u32x8::from_slice(simd, &details[seen..][..LANES]);
                let goes_on = some.bitcast::<i32x8<_>>().simd_ge(least);
                for column in [&mut *people, &mut *infectiousness, &mut *details] {
                    let some = u32x8::from_slice(simd, &column[seen..][..LANES]);
                    some.compress(goes_on).store_slice(&mut column[kept..][..LANES]);
                }
                (seen, kept) = (seen + LANES, kept + goes_on.to_bitmask().count_ones() as usize);
            });
        }
        // Copying unconditionally avoids a branch that would often be mispredicted.
        for index in seen..count {
            let own = details[index];
            (people[kept], infectiousness[kept], details[kept]) =
                (people[index], infectiousness[index], own);
            kept += usize::from(own.cast_signed() >= least);
        }
        self.people.truncate(kept);
        self.infectiousness.truncate(kept);
        self.details.truncate(kept);
    }

    pub fn sources(&self) -> Sources<'_> {
        Sources {
            people: &self.people,
            infectiousness: &self.infectiousness,
            greatest: self.greatest,
        }
    }

    #[inline]
    pub fn generation(&self, source: u32) -> Generation {
        bytemuck::cast(self.details[source as usize].0 as u16)
    }
}
