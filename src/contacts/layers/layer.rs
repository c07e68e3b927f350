//! What the engine asks of every kind of layer.

use crate::recycled::recycled;
use crate::scenario::{Day, Person};

/// Today's infectious people.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub people: &'a [Person],
    /// For each of `people`, a multiplier of the layer's chance of transmission.
    pub infectiousness: &'a [f32],
    /// None of those is above this.
    pub greatest: f32,
}

impl Sources<'_> {
    /// One source's chance of infecting a contact.
    #[inline(always)]
    pub fn chance(&self, source: u32, transmission: f64) -> f64 {
        (transmission * f64::from(self.infectiousness[source as usize])).min(1.0)
    }
}

/// A contact that infects, provided that it happens and the target is susceptible.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Attempt {
    /// An index into the sources.
    pub source: u32,
    pub target: Person,
}

/// One place on one day.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Visit {
    pub place: u32,
    pub day: Day,
}

recycled!(Visit, (usize, Visit));

/// How much a layer may keep of what it has worked out. It changes only speed and memory.
#[derive(Clone, Copy, PartialEq)]
pub enum Caching {
    Ample,
    Little,
}

/// Contacts as they would be with nobody confined and no lockdown.
pub trait Layer: Send + Sync {
    /// Appends each contact of each source with chance `transmission` x infectiousness. The work
    /// should follow the number appended, not the number of contacts. Repeats are harmless.
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>);

    /// What `attempts` multiplies by infectiousness, for two who meet on the day.
    fn chance_between(&self, _a: Person, _b: Person, _day: Day, transmission: f64) -> f64 {
        transmission
    }

    /// Appends everyone the person may meet on the day; `is_link_used` has the last word.
    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>);

    /// Those of `partners` met for at least this many minutes. A layer without times has only such.
    fn lasting_partners(&self, person: Person, day: Day, _minutes: f64, found: &mut Vec<Person>) {
        self.partners(person, day, found);
    }

    fn is_link_used(&self, _a: Person, _b: Person, _day: Day) -> bool {
        true
    }

    /// The person's place, in a layer of fixed ones, whether or not it is open.
    fn class_of(&self, _person: Person) -> Option<u32> {
        None
    }

    /// Appends the places where the person goes on the day.
    fn visits(&self, _person: Person, _day: Day, _found: &mut Vec<Visit>) {}

    /// Appends everyone who goes to that place on that day.
    fn visitors(&self, _visit: Visit, _found: &mut Vec<Person>) {}
}
