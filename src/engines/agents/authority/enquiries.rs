//! What people can tell the authority of their past: whom they met, and where they went.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::summons::{Replies, Summons};
use super::{Authority, Dealings};
use crate::contacts::Visit;
use crate::engines::agents::world::{Contact, Recollection};
use crate::recycled::List;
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
    ) -> List<(usize, Visit)> {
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
    /// whose contacts an item asks for, and what will be done to them.
    pub fn for_each_with_contacts<T: Sync>(
        &mut self,
        items: &[T],
        (person_of, dealings): (impl Fn(&T) -> Person + Sync, Dealings),
        seek: impl Fn(&Self, &mut Recollection, &T) + Sync,
        mut act: impl FnMut(&mut Self, &T, &[Contact]),
    ) {
        for batch in items.chunks(self.sought_at_once()) {
            let parts = on_all_cores(batch, |items| self.seek_all(items, &person_of, &seek));
            for (items, (ends, met)) in batch.chunks(FOR_A_CORE).zip(parts) {
                each_answer(
                    self,
                    (items, &ends, &met),
                    |authority, some| authority.fetch(some.iter().map(|one| one.person), dealings),
                    |authority, item, met| act(authority, item, met),
                );
            }
        }
    }

    /// The same, where all that is done is `quarantine_all`.
    pub fn quarantine_contacts_of_each<T: Sync>(
        &mut self,
        items: &[T],
        person_of: impl Fn(&T) -> Person + Sync,
        seek: impl Fn(&Self, &mut Recollection, &T) + Sync,
        summons_of: impl Fn(&T) -> Summons + Sync,
    ) {
        for batch in items.chunks(self.sought_at_once()) {
            let reply = |items: &[T]| {
                let ((ends, met), mut replies) =
                    (self.seek_all(items, &person_of, &seek), Replies::new());
                each_answer(
                    &mut replies,
                    (items, &ends, &met),
                    |_, some| self.records.register.fetch(some.iter().map(|one| one.person)),
                    |replies, item, met| self.summon(met, summons_of(item), replies),
                );
                self.look_up(&mut replies);
                replies
            };
            let replies = on_all_cores(batch, reply);
            self.confine_all(&replies);
        }
    }

    fn sought_at_once(&self) -> usize {
        ((MOST_CONTACTS / self.world.contacts_in_look_back()) as usize).clamp(1, BATCH)
    }

    /// Where each item's contacts end, and all of them.
    fn seek_all<T>(
        &self,
        items: &[T],
        person_of: impl Fn(&T) -> Person,
        seek: impl Fn(&Self, &mut Recollection, &T),
    ) -> (List<usize>, List<Contact>) {
        self.world.fetch(items.iter().map(&person_of));
        let mut recollection = self.recollection();
        let end_of = |item| {
            seek(self, &mut recollection, item);
            recollection.answers().len()
        };
        (items.iter().map(end_of).collect(), recollection.into_answers())
    }
}

/// What comes of each `FOR_A_CORE` of the items.
fn on_all_cores<T: Sync, R: Send>(items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    if items.len() <= FOR_A_CORE {
        return vec![work(items)];
    }
    items.par_chunks(FOR_A_CORE).map(&work).collect()
}

/// Shows `act` each item's contacts, and before that shows `fetch` those of several.
#[inline(always)]
fn each_answer<S, T>(
    state: &mut S,
    (items, ends, met): (&[T], &[usize], &[Contact]),
    fetch: impl Fn(&S, &[Contact]),
    mut act: impl FnMut(&mut S, &T, &[Contact]),
) {
    let mut start = 0;
    for (items, ends) in items.chunks(FETCHED_TOGETHER).zip(ends.chunks(FETCHED_TOGETHER)) {
        fetch(state, &met[start..ends[ends.len() - 1]]);
        for (item, &end) in items.iter().zip(ends) {
            act(state, item, &met[std::mem::replace(&mut start, end)..end]);
        }
    }
}
