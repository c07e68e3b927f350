//! What people can tell the authority of their past: whom they met, and where they went.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::Authority;
use crate::contacts::Visit;
use crate::engines::agents::world::{Contact, Recollection};
use crate::scenario::{Day, Person};

/// Whom people met is worked out for this many at once, on all cores if there are enough.
const BATCH: usize = 4096;
/// Fewer, if they would have more contacts than this in all.
const MOST_CONTACTS: f64 = 2e6;
const FOR_A_CORE: usize = 128;
/// The contacts of this many people fit in the cache.
const FETCHED_TOGETHER: usize = 16;

impl Authority<'_, '_> {
    /// For asking whom someone met, and who was at a place.
    pub fn recollection(&self) -> Recollection<'_> {
        self.world.recollection()
    }

    /// Where the person went in the window, each with the index of its layer. `only` picks one layer.
    pub fn visits_of(
        &self,
        person: Person,
        window: RangeInclusive<Day>,
        only: Option<usize>,
    ) -> Vec<(usize, Visit)> {
        self.world.visits_of(person, window, only)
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
    /// tonight's orders cannot change who met whom, so many can be sought ahead. It is told
    /// whose contacts an item asks for, and whether they will be tested.
    pub fn for_each_with_contacts<T: Sync>(
        &mut self,
        items: &[T],
        (person_of, tests): (impl Fn(&T) -> Person + Sync, bool),
        seek: impl Fn(&Self, &mut Recollection, &T) + Sync,
        mut act: impl FnMut(&mut Self, &T, &[Contact]),
    ) {
        let at_once = (MOST_CONTACTS / self.world.contacts_in_look_back()) as usize;
        for batch in items.chunks(at_once.clamp(1, BATCH)) {
            let seek_all = |items: &[T]| {
                self.world.fetch(items.iter().map(&person_of));
                let mut recollection = self.recollection();
                let end_of = |item| {
                    seek(self, &mut recollection, item);
                    recollection.answers().len()
                };
                (items.iter().map(end_of).collect(), recollection.into_answers())
            };
            let parts: Vec<(Vec<usize>, _)> = if batch.len() <= FOR_A_CORE {
                vec![seek_all(batch)]
            } else {
                batch.par_chunks(FOR_A_CORE).map(seek_all).collect()
            };
            for (items, (ends, met)) in batch.chunks(FOR_A_CORE).zip(parts) {
                let mut start = 0;
                for (items, ends) in
                    items.chunks(FETCHED_TOGETHER).zip(ends.chunks(FETCHED_TOGETHER))
                {
                    self.fetch(
                        met[start..ends[ends.len() - 1]].iter().map(|contact| contact.person),
                        tests,
                    );
                    for (item, &end) in items.iter().zip(ends) {
                        act(self, item, &met[std::mem::replace(&mut start, end)..end]);
                    }
                }
            }
        }
    }
}
