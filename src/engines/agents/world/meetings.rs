//! Which of a layer's contacts really happen, today or on any day that tracing can ask about.

use std::ops::RangeInclusive;

use super::World;
use super::conditions::{Conditions, Era, LayerKeys, LayerRules};
use super::lists::{keep_where, merge_repeats};
use crate::contacts::{Layer, Visit};
use crate::engines::person_map::StoredDay;
use crate::scenario::{Day, NAMEABLE_LAYERS, Person};

/// Room for this many is made at once.
const USUAL_CONTACTS: usize = 64;

/// A crowded layer is held several times a day. Each time takes the draws of a day this far on.
const SITTINGS_APART: Day = 1 << 15;

/// What was found of someone's contacts with a case.
#[derive(Clone, Copy)]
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

/// Keeps one for each person. A meeting before `since` adds nothing to a later one.
fn merge(contacts: &mut Vec<Contact>, since: Day) {
    merge_repeats(
        contacts,
        |contact| contact.person,
        |kept, other| {
            if kept.last_met() < since {
                if other.last_met > kept.last_met {
                    *kept = other;
                }
            } else if other.last_met() >= since {
                kept.layers |= other.layers;
                kept.first_met = kept.first_met.min(other.first_met);
                kept.last_met = kept.last_met.max(other.last_met);
            }
        },
    );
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

/// One layer on one day.
#[derive(Clone, Copy)]
pub(super) struct Opening<'a> {
    world: &'a World<'a>,
    pub layer: usize,
    day: Day,
    /// The day whose draws it takes.
    pub sitting: Day,
    /// How many sittings are left, with this one. Only a share of the last may be held.
    sittings_left: f64,
    pub contacts: &'a dyn Layer,
    pub rules: &'a LayerRules,
    era: &'a Era<'a>,
    /// The share of contacts that the weekday and the lockdown prevent.
    prevented: f64,
    has_closures: bool,
}

impl Opening<'_> {
    #[inline]
    pub fn keys(&self) -> &LayerKeys {
        self.era.keys(self.layer)
    }

    /// Whether every contact between living people happens.
    pub fn is_unhindered(&self) -> bool {
        self.prevented == 0.0
            && self.sittings_left >= 1.0
            && !self.has_closures
            && !self.world.confinements.are_in_use()
    }

    /// For two living people who would otherwise meet. The caller often knows of the first already.
    #[inline(always)]
    pub fn lets_meet(&self, a: Person, a_is_confined: bool, b: Person) -> bool {
        let leaks = || {
            self.rules.while_confined > 0.0
                && self
                    .keys()
                    .leak
                    .with_pair(a, b)
                    .with(self.day)
                    .happens(self.rules.while_confined)
        };
        (!(a_is_confined || self.world.confinements.covers(b, self.day)) || leaks())
            && (self.prevented == 0.0
                || !self.keys().lockdown.with_pair(a, b).with(self.day).happens(self.prevented))
            && !(self.has_closures && self.meet_only_where_shut(a, b))
            && (self.sittings_left >= 1.0 || self.are_in_last_sitting(a, b))
    }

    /// For a living person, and one of their partners in this layer.
    #[inline(always)]
    fn has_brought_together(&self, a: Person, a_is_confined: bool, b: Person) -> bool {
        self.lets_meet(a, a_is_confined, b)
            && self.contacts.is_link_used(a, b, self.day)
            && !self.world.is_dead_on(b, self.day)
    }

    #[inline(never)]
    fn are_in_last_sitting(&self, a: Person, b: Person) -> bool {
        self.keys().lockdown.with_pair(a, b).with(self.sitting).happens(self.sittings_left)
    }

    fn meet_only_where_shut(&self, a: Person, b: Person) -> bool {
        let [mut shared, others] = [a, b].map(|person| {
            let mut visits = Vec::new();
            self.contacts.visits(person, self.day, &mut visits);
            visits
        });
        shared.retain(|visit| others.contains(visit));
        !shared.is_empty()
            && shared.iter().all(|&visit| self.world.closures.is_shut(self.layer, visit))
    }
}

/// `days` come latest first, each with whether `a` was confined.
#[inline(never)]
fn first_day(days: &[(Opening, bool)], (a, b): (Person, Person), since: Day) -> Option<Day> {
    let mut days = days.iter().rev().filter(|(opening, _)| opening.day >= since);
    let first =
        days.find(|(opening, is_confined)| opening.has_brought_together(a, *is_confined, b));
    first.map(|(opening, _)| opening.day)
}

impl World<'_> {
    /// One if the layer is open, or more if it is crowded.
    #[inline(always)]
    pub(super) fn openings(&self, layer: usize, day: Day) -> impl Iterator<Item = Opening<'_>> {
        let first = Some(self.opening(layer, day)).filter(|opening| opening.prevented < 1.0);
        std::iter::successors(first, |before| {
            (before.sittings_left > 1.0).then(|| Opening {
                sitting: before.sitting + SITTINGS_APART,
                sittings_left: before.sittings_left - 1.0,
                ..*before
            })
        })
    }

    #[inline(always)]
    fn opening(&self, layer: usize, day: Day) -> Opening<'_> {
        let Conditions { layers, lockdown, crowding, era, .. } = self.history.on(day);
        let rules = &layers[layer];
        let lockdown = lockdown * rules.lockdown_effect;
        let weekday = rules.weekdays.share(day);
        Opening {
            world: self,
            layer,
            day,
            sitting: day,
            sittings_left: if rules.steady_rate { *crowding } else { 1.0 },
            contacts: &*era.contacts[rules.form],
            rules,
            era,
            prevented: 1.0 - weekday + weekday * lockdown,
            has_closures: self.closures.may_cover(day),
        }
    }

    /// The days of the window on which the person was alive, latest first, and whether confined.
    fn days_lived(&self, person: Person, window: RangeInclusive<Day>) -> Vec<(Day, bool)> {
        let days =
            window.rev().take_while(|&day| day >= 1).filter(|&day| !self.is_dead_on(person, day));
        days.map(|day| (day, self.confinements.covers(person, day))).collect()
    }

    /// The `wanted` people whom this person really met, each once.
    /// `wanted` is also given the layer's own recall, if it has one.
    pub fn contacts_of(
        &self,
        person: Person,
        Enquiry { window, exposed_since, min_minutes, wants_first_day, layer }: Enquiry,
        wanted: impl Fn(Person, Option<f64>) -> bool,
    ) -> Vec<Contact> {
        let days = self.days_lived(person, window);
        let mut openings = Vec::with_capacity(days.len() * self.model.settings.layers.len());
        for layer in layer.map_or(0..self.model.settings.layers.len(), |only| only..only + 1) {
            for &(day, is_confined) in &days {
                let may_meet =
                    |opening: &Opening| !is_confined || opening.rules.while_confined > 0.0;
                openings.extend(
                    self.openings(layer, day)
                        .filter(may_meet)
                        .map(|opening| (opening, is_confined)),
                );
            }
        }
        // Each with the days, as `openings`, on which they may have met.
        let (mut candidates, mut partners) =
            (Vec::with_capacity(USUAL_CONTACTS), Vec::with_capacity(USUAL_CONTACTS));
        let share_partners = |(one, _): &(Opening, bool), (other, _): &(Opening, bool)| {
            std::ptr::eq(one.rules, other.rules) && one.contacts.has_fixed_partners()
        };
        for alike in openings.chunk_by(share_partners) {
            let latest = &alike[0].0;
            latest.contacts.lasting_partners(person, latest.sitting, min_minutes, &mut partners);
            keep_where(&mut partners, |other| wanted(other, latest.rules.recall));
            candidates.extend(partners.drain(..).map(|other| (other, alike)));
        }
        self.confinements.fetch(candidates.iter().map(|(other, _)| *other));
        if self.anyone_dies {
            self.epidemic.fetch(candidates.iter().map(|(other, _)| *other));
        }
        let mut met = Vec::with_capacity(candidates.len());
        for (other, alike) in candidates {
            let happened =
                |day: &&(Opening, bool)| day.0.has_brought_together(person, day.1, other);
            let Some((latest, _)) = alike.iter().find(happened) else { continue };
            let mut contact = Contact::new(other, latest.day, Some(latest.layer));
            if wants_first_day && let Some(day) = first_day(alike, (person, other), exposed_since) {
                contact.first_met = StoredDay::new(day);
            }
            met.push(contact);
        }
        merge(&mut met, exposed_since);
        met
    }

    /// What gives each person's place in a layer, if its places always have the same members.
    pub fn class_finder(&self, layer: usize) -> Option<impl Fn(Person) -> Option<u32>> {
        let opening = self.opening(layer, self.today);
        let has_classes = self.model.community.layers[opening.rules.form].has_classes();
        has_classes.then_some(move |person| opening.contacts.class_of(person))
    }

    /// Where the person went in the window, each with the index of its layer.
    pub fn visits_of(&self, person: Person, window: RangeInclusive<Day>) -> Vec<(usize, Visit)> {
        let (mut all, mut visits) = (Vec::with_capacity(USUAL_CONTACTS / 4), Vec::new());
        for (day, _) in
            self.days_lived(person, window).into_iter().filter(|(_, is_confined)| !is_confined)
        {
            for layer in 0..self.model.settings.layers.len() {
                let opening = self.opening(layer, day);
                if opening.rules.weekdays.includes(day) {
                    opening.contacts.visits(person, day, &mut visits);
                    all.extend(
                        visits
                            .drain(..)
                            .filter(|&visit| !self.closures.is_shut(layer, visit))
                            .map(|visit| (layer, visit)),
                    );
                }
            }
        }
        all
    }

    /// The `wanted` people who really were at any of these visits, each once.
    pub fn visitors(
        &self,
        visits: impl IntoIterator<Item = (usize, Visit)>,
        wanted: impl Fn(Person) -> bool,
    ) -> Vec<Contact> {
        let open = |(layer, visit): (usize, Visit)| (self.opening(layer, visit.day), visit);
        let visits = Vec::from_iter(visits.into_iter().map(open));
        // A class has the same members on each day, so they are listed once.
        let share_members = |(one, first): &(Opening, Visit), (other, next): &(Opening, Visit)| {
            std::ptr::eq(one.rules, other.rules)
                && (first.place == next.place && first.day < next.day)
                && one.contacts.has_fixed_partners()
        };
        let (mut all, mut members, mut lists) = (Vec::new(), Vec::with_capacity(USUAL_CONTACTS), 0);
        for alike in visits.chunk_by(share_members) {
            let (opening, visit) = &alike[0];
            opening.contacts.visitors(*visit, &mut members);
            keep_where(&mut members, &wanted);
            all.reserve(members.len());
            lists += 1;
            for person in members.drain(..) {
                let (mut first, mut last) = (Day::MAX, 0);
                for &(_, Visit { day, .. }) in alike {
                    if !self.confinements.covers(person, day) & !self.is_dead_on(person, day) {
                        (first, last) = (first.min(day), day);
                    }
                }
                if last > 0 {
                    let contact = Contact::new(person, last, Some(opening.layer));
                    all.push(Contact { first_met: StoredDay::new(first), ..contact });
                }
            }
        }
        if lists > 1 {
            merge(&mut all, 0);
        }
        all
    }
}
