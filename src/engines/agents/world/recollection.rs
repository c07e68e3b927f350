//! Whom someone really met, and who really was at a place, on the days that can be asked about.

use std::ops::RangeInclusive;

use super::World;
use super::lists::merge_repeats;
use super::meetings::Opening;
use crate::contacts::Visit;
use crate::engines::person_map::StoredDay;
use crate::scenario::{Day, NAMEABLE_LAYERS, Person};

/// Room for this many is made at once.
const USUAL_CONTACTS: usize = 128;
const USUAL_OPENINGS: usize = 12;

/// What was found of someone's contacts with a case.
#[derive(Clone, Copy, Default)]
pub struct Contact {
    pub person: Person,
    /// Only if it was asked for; otherwise it may be later.
    first_met: StoredDay,
    last_met: StoredDay,
    /// A bit for each layer in which they met. The last also stands for later layers, and for none.
    layers: u16,
}

impl Contact {
    #[inline]
    pub fn new(person: Person, day: Day, layer: Option<usize>) -> Self {
        let bit = layer.unwrap_or(NAMEABLE_LAYERS).min(NAMEABLE_LAYERS);
        Self {
            person,
            first_met: StoredDay::new(day),
            last_met: StoredDay::new(day),
            layers: 1 << bit,
        }
    }

    #[inline]
    pub fn last_met(self) -> Day {
        self.last_met.get()
    }

    pub fn first_met(self) -> Day {
        self.first_met.get()
    }

    pub fn layers(self) -> u16 {
        self.layers
    }
}

/// Which of someone's contacts are sought.
pub struct Enquiry {
    pub window: RangeInclusive<Day>,
    /// Those last met before this day can only be the source.
    pub exposed_since: Day,
    pub min_minutes: f64,
    pub wants_first_day: bool,
    /// All of them if `None`.
    pub layer: Option<usize>,
}

/// Answers one question after another, in the same room.
pub struct Recollection<'w> {
    world: &'w World<'w>,
    /// The answers so far, end to end.
    met: Vec<Contact>,
    /// Each with whether the person asked about was confined.
    openings: Vec<(Opening<'w>, bool)>,
    candidates: Vec<Person>,
    /// For each stretch of openings with the same candidates: where it ends, and where they do.
    stretches: Vec<(usize, usize)>,
    scratch: Vec<u32>,
}

impl World<'_> {
    pub fn recollection(&self) -> Recollection<'_> {
        Recollection {
            world: self,
            met: Vec::with_capacity(USUAL_CONTACTS),
            openings: Vec::with_capacity(USUAL_OPENINGS),
            candidates: Vec::with_capacity(USUAL_CONTACTS),
            stretches: Vec::with_capacity(USUAL_OPENINGS),
            scratch: Vec::new(),
        }
    }
}

impl<'w> Recollection<'w> {
    /// All the answers, end to end.
    pub fn answers(&self) -> &[Contact] {
        &self.met
    }

    pub fn into_answers(self) -> Vec<Contact> {
        self.met
    }

    /// Those whom this person met, each once. `thin` drops the unwanted from a list, from an index
    /// on, and is also given the layer's own recall, if it has one.
    pub fn contacts_of(
        &mut self,
        person: Person,
        enquiry: Enquiry,
        thin: impl Fn(&mut Vec<Person>, usize, Option<f64>),
    ) -> &mut [Contact] {
        let world = self.world;
        self.begin();
        for layer in world.layers_or(enquiry.layer) {
            for (day, is_confined) in world.days_lived(person, enquiry.window.clone()) {
                for opening in world.openings(layer, day) {
                    if is_confined && opening.rules.while_confined == 0.0 {
                        continue;
                    }
                    self.add(opening, is_confined, true, |found| {
                        let first = found.len();
                        opening.contacts.lasting_partners(
                            person,
                            opening.sitting,
                            enquiry.min_minutes,
                            found,
                        );
                        thin(found, first, opening.rules.recall);
                    });
                }
            }
        }
        let first = self.met.len();
        self.confirm_meetings(person, enquiry.wants_first_day);
        self.merge(first, enquiry.exposed_since)
    }

    /// Those who were at any of these visits, each once. `thin` is as above.
    pub fn visitors(
        &mut self,
        visits: impl IntoIterator<Item = (usize, Visit)>,
        thin: impl Fn(&mut Vec<Person>, usize),
    ) -> &mut [Contact] {
        let (world, first, mut before) = (self.world, self.met.len(), None::<Visit>);
        self.begin();
        for (layer, visit) in visits {
            let (opening, before) = (world.opening(layer, visit.day), before.replace(visit));
            let is_again =
                before.is_some_and(|one| one.place == visit.place && one.day < visit.day);
            self.add(opening, false, is_again, |found| {
                let first = found.len();
                opening.contacts.visitors(visit, found);
                thin(found, first);
            });
        }
        let (mut starts, is_about) = ((0, 0), world.presence());
        for &ends in &self.stretches {
            let (days, people) =
                (&self.openings[starts.0..ends.0], &self.candidates[starts.1..ends.1]);
            append_found(&mut self.met, people, |person| {
                let (mut first, mut last) = (Day::MAX, 0);
                for (Opening { day, .. }, _) in days {
                    let is_there = is_about(person, *day);
                    first = first.min(std::hint::select_unpredictable(is_there, *day, first));
                    last = std::hint::select_unpredictable(is_there, *day, last);
                }
                let contact = Contact::new(person, last, Some(days[0].0.layer));
                (Contact { first_met: StoredDay::new(first), ..contact }, last > 0)
            });
            starts = ends;
        }
        if self.stretches.len() > 1 { self.merge(first, 0) } else { &mut self.met[first..] }
    }

    fn begin(&mut self) {
        self.openings.clear();
        self.candidates.clear();
        self.stretches.clear();
    }

    /// If the question `is_again` that of the last opening, and the answer cannot differ, it is not asked.
    #[inline(always)]
    fn add(
        &mut self,
        opening: Opening<'w>,
        is_confined: bool,
        is_again: bool,
        list: impl FnOnce(&mut Vec<Person>),
    ) {
        let is_alike = |(last, _): &(Opening, bool)| std::ptr::eq(last.rules, opening.rules);
        if is_again
            && opening.rules.has_fixed_partners
            && self.openings.last().is_some_and(is_alike)
        {
            self.stretches.pop();
        } else {
            list(&mut self.candidates);
        }
        self.openings.push((opening, is_confined));
        self.stretches.push((self.openings.len(), self.candidates.len()));
    }

    /// Notes each candidate's latest meeting in each stretch, or all of them.
    fn confirm_meetings(&mut self, person: Person, wants_all: bool) {
        let (world, mut starts) = (self.world, (0, 0));
        let is_about = world.presence();
        world.confinements.fetch(self.candidates.iter().copied());
        if world.anyone_dies {
            world.epidemic.fetch(self.candidates.iter().copied());
        }
        for &ends in &self.stretches {
            let people = &self.candidates[starts.1..ends.1];
            match &self.openings[starts.0..ends.0] {
                [(only, _)] if only.is_plain() && only.rules.uses_every_link => {
                    let meeting = Contact::new(0, only.day, Some(only.layer));
                    append_found(&mut self.met, people, |person| {
                        (Contact { person, ..meeting }, is_about(person, only.day))
                    });
                }
                days => {
                    for &other in people {
                        for (opening, is_confined) in days {
                            if opening.has_brought_together(person, *is_confined, other) {
                                self.met.push(Contact::new(
                                    other,
                                    opening.day,
                                    Some(opening.layer),
                                ));
                                if !wants_all {
                                    break;
                                }
                            }
                        }
                    }
                }
            }
            starts = ends;
        }
    }

    /// Keeps one for each person from `first` on. A meeting before `since` adds nothing to a later one.
    fn merge(&mut self, first: usize, since: Day) -> &mut [Contact] {
        let merge = |kept: &mut Contact, other: Contact| {
            if kept.last_met() < since {
                if other.last_met > kept.last_met {
                    *kept = other;
                }
            } else if other.last_met() >= since {
                kept.layers |= other.layers;
                kept.first_met = kept.first_met.min(other.first_met);
                kept.last_met = kept.last_met.max(other.last_met);
            }
        };
        let count =
            merge_repeats(&mut self.met[first..], &mut self.scratch, |one| one.person, merge);
        self.met.truncate(first + count);
        &mut self.met[first..]
    }
}

/// `find` gives each person's contact, and whether there was one. No branch depends on that.
#[inline(always)]
fn append_found(
    met: &mut Vec<Contact>,
    people: &[Person],
    find: impl Fn(Person) -> (Contact, bool),
) {
    let (before, mut count) = (met.len(), 0);
    met.resize(before + people.len(), Contact::default());
    let room = &mut met[before..];
    for &person in people {
        let (contact, is_found) = find(person);
        room[count] = contact;
        count += usize::from(is_found);
    }
    met.truncate(before + count);
}
