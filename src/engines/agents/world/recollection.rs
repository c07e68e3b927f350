//! Whom someone really met, and who really was at a place, on the days that can be asked about.

use std::hint::select_unpredictable;
use std::ops::{Range, RangeInclusive};

use super::World;
use super::conditions::LayerRules;
use super::lists::merge_repeats;
use super::meetings::Opening;
use crate::contacts::Visit;
use crate::engines::person_map::StoredDay;
use crate::memory::{self, FOR_A_RUN};
use crate::random::Shortlist;
use crate::recycled::{List, recycled};
use crate::scenario::{Day, NAMEABLE_LAYERS, Person};

/// Room for this many is made at once.
const USUAL_OPENINGS: usize = 10;
/// While they are listed, found and merged.
const BYTES_A_CANDIDATE: f64 = 40.0;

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

    #[inline(always)]
    fn met_on(self, first: Day, last: Day) -> Self {
        Self { first_met: StoredDay::new(first), last_met: StoredDay::new(last), ..self }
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
    met: List<Contact>,
    /// Each with whether the person asked about was confined.
    openings: Vec<(Opening<'w>, bool)>,
    /// Each noted with the index of a stretch.
    candidates: Shortlist,
    stretches: List<Stretch>,
    scratch: List<u32>,
}

/// Some days of one layer that have the same candidates.
struct Stretch {
    /// On the first of them.
    meeting: Contact,
    /// Empty if there is one day, on which to be about is to meet.
    openings: Range<usize>,
}

recycled!(Contact, Stretch);

impl World<'_> {
    pub fn recollection(&self) -> Recollection<'_> {
        Recollection {
            world: self,
            met: List::spare(),
            openings: Vec::with_capacity(USUAL_OPENINGS),
            candidates: Shortlist::new(),
            stretches: List::spare(),
            scratch: List::spare(),
        }
    }
}

impl<'w> Recollection<'w> {
    /// All the answers, end to end.
    pub fn answers(&self) -> &[Contact] {
        &self.met
    }

    pub fn into_answers(self) -> List<Contact> {
        self.met
    }

    /// Those whom this person met, each once. `thin` drops the unwanted, and is also given the
    /// layer's own recall, if it has one.
    pub fn contacts_of(
        &mut self,
        person: Person,
        enquiry: Enquiry,
        thin: impl Fn(&mut Shortlist, Option<f64>),
    ) -> &mut [Contact] {
        let (world, mut in_force) = (self.world, None::<&LayerRules>);
        self.begin();
        let settle = |candidates: &mut Shortlist, rules: &LayerRules| {
            thin(candidates, rules.recall);
            candidates.settle();
        };
        for layer in world.layers_or(enquiry.layer) {
            for (day, is_confined) in world.days_lived(person, enquiry.window.clone()) {
                world.each_opening(
                    layer,
                    day,
                    #[inline(always)]
                    |opening| {
                        let rules = opening.rules;
                        if is_confined && rules.while_confined == 0.0 {
                            return;
                        }
                        let before = in_force.replace(rules);
                        let is_alike = before.is_some_and(|before| std::ptr::eq(before, rules));
                        if let Some(before) = before.filter(|_| !is_alike) {
                            settle(&mut self.candidates, before);
                        }
                        if !(is_alike && rules.has_fixed_partners) {
                            let Opening { contacts, sitting, .. } = *opening;
                            self.begin_stretch(day, layer, |found| {
                                contacts.lasting_partners(
                                    person,
                                    sitting,
                                    enquiry.min_minutes,
                                    found,
                                )
                            });
                        }
                        if rules.has_fixed_partners
                            || !(opening.is_plain() && rules.uses_every_link)
                        {
                            self.add_to_stretch(*opening, is_confined);
                        }
                    },
                );
            }
        }
        in_force.inspect(|rules| settle(&mut self.candidates, rules));
        let is_about = world.presence();
        self.answer(
            enquiry.exposed_since,
            #[inline(always)]
            |contact, days| {
                if days.is_empty() {
                    return (contact, is_about(contact.person, contact.last_met()));
                }
                let met = |(opening, is_confined): &&(Opening, bool)| {
                    opening.has_brought_together(person, *is_confined, contact.person)
                };
                // They come latest first.
                let Some((latest, _)) = days.iter().find(met) else { return (contact, false) };
                let exposed =
                    days.iter().rev().filter(|(opening, _)| opening.day >= enquiry.exposed_since);
                let first = enquiry.wants_first_day.then(|| exposed.clone().find(met)).flatten();
                (
                    contact
                        .met_on(first.map_or(latest.day, |(opening, _)| opening.day), latest.day),
                    true,
                )
            },
        )
    }

    /// Those who were at any of these visits, each once. `thin` drops the unwanted.
    pub fn visitors(
        &mut self,
        visits: impl IntoIterator<Item = (usize, Visit)>,
        thin: impl FnOnce(&mut Shortlist),
    ) -> &mut [Contact] {
        let (world, mut before) = (self.world, None::<(&LayerRules, Visit)>);
        self.begin();
        for (layer, visit) in visits {
            let opening = world.opening(layer, visit.day);
            // A class has the same members on each day, so they are listed once.
            let is_again = before.replace((opening.rules, visit)).is_some_and(|(rules, last)| {
                std::ptr::eq(rules, opening.rules)
                    && last.place == visit.place
                    && last.day < visit.day
            });
            if !(is_again && opening.rules.has_fixed_partners) {
                self.begin_stretch(visit.day, layer, |found| {
                    opening.contacts.visitors(visit, found)
                });
            }
            if opening.rules.has_fixed_partners {
                self.add_to_stretch(opening, false);
            }
        }
        thin(&mut self.candidates);
        let is_about = world.presence();
        self.answer(
            0,
            #[inline(always)]
            |contact, days| {
                if days.is_empty() {
                    return (contact, is_about(contact.person, contact.last_met()));
                }
                let (mut first, mut last) = (Day::MAX, 0);
                for &(Opening { day, .. }, _) in days {
                    (first, last) = select_unpredictable(
                        is_about(contact.person, day),
                        (first.min(day), day),
                        (first, last),
                    );
                }
                (contact.met_on(first, last), last > 0)
            },
        )
    }

    fn begin(&mut self) {
        self.openings.clear();
        self.candidates.clear();
        self.stretches.clear();
    }

    #[inline(always)]
    fn begin_stretch(&mut self, day: Day, layer: usize, list: impl FnOnce(&mut Vec<Person>)) {
        let listed = self.candidates.ids().len() as f64 + self.world.model.daily_contacts;
        memory::claim(listed * BYTES_A_CANDIDATE, FOR_A_RUN);
        self.candidates.add(self.stretches.len() as u32, list);
        let openings = self.openings.len()..self.openings.len();
        self.stretches.push(Stretch { meeting: Contact::new(0, day, Some(layer)), openings });
    }

    #[inline(always)]
    fn add_to_stretch(&mut self, opening: Opening<'w>, is_confined: bool) {
        self.openings.push((opening, is_confined));
        self.stretches.last_mut().into_iter().for_each(|stretch| stretch.openings.end += 1);
    }

    /// `find` is given each candidate's meeting and its stretch's openings. It says when they met, and whether at all.
    #[inline(always)]
    fn answer(
        &mut self,
        since: Day,
        find: impl Fn(Contact, &[(Opening, bool)]) -> (Contact, bool),
    ) -> &mut [Contact] {
        let (world, people, first) = (self.world, self.candidates.ids(), self.met.len());
        world.confinements.fetch(people.iter().copied());
        if world.anyone_dies {
            world.epidemic.fetch(people.iter().copied());
        }
        self.met.resize(first + people.len(), Contact::default());
        let (room, mut count) = (&mut self.met[first..], 0);
        for (&person, &stretch) in people.iter().zip(self.candidates.notes()) {
            let Stretch { meeting, openings } = &self.stretches[stretch as usize];
            let days = if openings.is_empty() { &[] } else { &self.openings[openings.clone()] };
            let (contact, is_found) = find(Contact { person, ..*meeting }, days);
            room[count] = contact;
            count += usize::from(is_found);
        }
        self.met.truncate(first + count);
        self.merge(first, since)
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
