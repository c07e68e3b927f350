//! Today's infectious people, in columns for the vectorised draw.

use super::infectiousness::Infectiousness;
use super::reproduction::Generation;
use crate::contacts::Sources;
use crate::engines::agents::calendar::copy_with_room;
use crate::engines::person_map::StoredDay;
use crate::memory::{self, FOR_A_RUN};
use crate::recycled::recycled;
use crate::scenario::{Day, Person};

/// Room for this many more is made at once.
const LEAST_ROOM: usize = 16;

#[derive(Clone, Copy)]
pub struct Spreader {
    pub person: Person,
    pub infectiousness: f32,
    pub last_day: StoredDay,
    pub generation: Generation,
}

recycled!(Spreader);

#[derive(Default)]
pub struct Spreaders {
    people: Vec<Person>,
    infectiousness: Vec<f32>,
    details: Vec<(StoredDay, Generation)>,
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
            for (index, (last_day, _)) in self.details.iter().enumerate() {
                self.courses[kept] = self.courses[index];
                kept += usize::from(last_day.get() >= today);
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
            self.details.push((spreader.last_day, spreader.generation));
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
        let count = self.people.len();
        let (people, infectiousness, details) = (
            &mut self.people[..count],
            &mut self.infectiousness[..count],
            &mut self.details[..count],
        );
        let mut kept = 0;
        // Copying unconditionally avoids a branch that would often be mispredicted.
        for index in 0..count {
            let own = details[index];
            (people[kept], infectiousness[kept], details[kept]) =
                (people[index], infectiousness[index], own);
            kept += usize::from(own.0.get() >= today);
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
        self.details[source as usize].1
    }
}
