//! What people can tell the authority of their past: whom they met, and where they went.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::Authority;
use crate::contacts::Visit;
use crate::engines::agents::world::{Contact, Enquiry};
use crate::scenario::{Day, Person};

/// Whom people met is worked out for this many at once, on all cores if there are enough.
const BATCH: usize = 4096;
const LEAST_FOR_A_CORE: usize = 128;
/// The contacts of this many people fit in the cache.
const FETCHED_TOGETHER: usize = 16;

impl Authority<'_, '_> {
    /// The `wanted` people whom this person met, each once. `wanted` is also given the layer's own
    /// recall, if it has one.
    pub fn contacts_of(
        &self,
        person: Person,
        enquiry: Enquiry,
        wanted: impl Fn(Person, Option<f64>) -> bool,
    ) -> Vec<Contact> {
        self.world.contacts_of(person, enquiry, wanted)
    }

    /// Where the person went in the window, each with the index of its layer.
    pub fn visits_of(&self, person: Person, window: RangeInclusive<Day>) -> Vec<(usize, Visit)> {
        self.world.visits_of(person, window)
    }

    /// The `wanted` people who were at any of these visits, each once.
    pub fn visitors(
        &self,
        visits: impl IntoIterator<Item = (usize, Visit)>,
        wanted: impl Fn(Person) -> bool,
    ) -> Vec<Contact> {
        self.world.visitors(visits, wanted)
    }

    /// What gives each person's place in a layer, if its places always have the same members.
    pub fn class_finder(&self, layer: usize) -> Option<impl Fn(Person) -> Option<u32>> {
        self.world.class_finder(layer)
    }

    /// Counts one person as `traced`.
    pub fn count_traced(&mut self) {
        self.records.traced_today += 1;
    }

    /// Seeks each item's contacts and acts on them, in turn. It is a plain loop, but faster:
    /// tonight's orders cannot change who met whom, so many can be sought ahead.
    pub fn for_each_with_contacts<T: Sync>(
        &mut self,
        items: &[T],
        person_of: impl Fn(&T) -> Person,
        seek: impl Fn(&Self, &T) -> Vec<Contact> + Sync,
        mut act: impl FnMut(&mut Self, &T, &[Contact]),
    ) {
        for batch in items.chunks(BATCH) {
            self.fetch(batch.iter().map(&person_of));
            let met: Vec<Vec<_>> = batch
                .par_iter()
                .with_min_len(LEAST_FOR_A_CORE)
                .map(|item| seek(self, item))
                .collect();
            for (items, met) in batch.chunks(FETCHED_TOGETHER).zip(met.chunks(FETCHED_TOGETHER)) {
                self.fetch(met.iter().flatten().map(|contact| contact.person));
                items.iter().zip(met).for_each(|(item, met)| act(self, item, met));
            }
        }
    }
}
