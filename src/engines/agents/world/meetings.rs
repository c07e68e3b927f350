//! Which of a layer's contacts really happen, today or on any day that tracing can ask about.

use std::ops::{Range, RangeInclusive};

use super::World;
use super::conditions::{Conditions, Era, LayerKeys, LayerRules};
use crate::contacts::{Layer, Visit};
use crate::recycled::List;
use crate::scenario::{Day, Person};

/// A crowded layer is held several times a day. Each time takes the draws of a day this far on.
const SITTINGS_APART: Day = 1 << 15;

/// One layer on one day.
#[derive(Clone, Copy)]
pub(super) struct Opening<'a> {
    world: &'a World<'a>,
    pub layer: usize,
    pub day: Day,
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
        self.is_in_full() && !self.world.confinements.are_in_use()
    }

    /// Whether a contact happens just if neither is confined.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.is_in_full() && self.rules.while_confined == 0.0
    }

    #[inline(always)]
    fn is_in_full(&self) -> bool {
        self.prevented == 0.0 && self.sittings_left >= 1.0 && !self.has_closures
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
    pub fn has_brought_together(&self, a: Person, a_is_confined: bool, b: Person) -> bool {
        self.lets_meet(a, a_is_confined, b)
            && (self.rules.uses_every_link || self.contacts.is_link_used(a, b, self.day))
            && !self.world.is_dead_on(b, self.day)
    }

    #[inline(never)]
    fn are_in_last_sitting(&self, a: Person, b: Person) -> bool {
        self.keys().lockdown.with_pair(a, b).with(self.sitting).happens(self.sittings_left)
    }

    fn meet_only_where_shut(&self, a: Person, b: Person) -> bool {
        let [mut shared, others] = [a, b].map(|person| {
            let mut visits = List::spare();
            self.contacts.visits(person, self.day, &mut visits);
            visits
        });
        shared.retain(|visit| others.contains(visit));
        !shared.is_empty()
            && shared.iter().all(|&visit| self.world.closures.is_shut(self.layer, visit))
    }
}

impl World<'_> {
    /// One if the layer is open, or more if it is crowded.
    #[inline(always)]
    pub(super) fn each_opening<'w>(
        &'w self,
        layer: usize,
        day: Day,
        mut hold: impl FnMut(&Opening<'w>),
    ) {
        let mut opening = self.opening(layer, day);
        while opening.prevented < 1.0 && opening.sittings_left > 0.0 {
            hold(&opening);
            opening.sitting += SITTINGS_APART;
            opening.sittings_left -= 1.0;
        }
    }

    #[inline(always)]
    pub(super) fn opening(&self, layer: usize, day: Day) -> Opening<'_> {
        let Conditions { layers, lockdown, crowding, era, .. } = self.history.on(day);
        let rules = &layers[layer];
        let lockdown = lockdown * rules.lockdown_effect;
        let prevented = if rules.is_daily {
            lockdown
        } else {
            let weekday = rules.weekdays.share(day);
            1.0 - weekday + weekday * lockdown
        };
        Opening {
            world: self,
            layer,
            day,
            sitting: day,
            sittings_left: if rules.steady_rate { *crowding } else { 1.0 },
            contacts: &*era.contacts[rules.form],
            rules,
            era,
            prevented,
            has_closures: self.closures.may_cover(day),
        }
    }

    /// The days of the window on which the person was alive, latest first, and whether confined.
    #[inline(always)]
    pub(super) fn days_lived(
        &self,
        person: Person,
        window: RangeInclusive<Day>,
    ) -> impl Iterator<Item = (Day, bool)> {
        let death = self.epidemic.episode(person).death().unwrap_or(Day::MAX);
        let days = 1.max(*window.start())..death.min(*window.end()) + 1;
        days.rev().map(move |day| (day, self.confinements.covers(person, day)))
    }

    /// What gives each person's place in a layer, if its places always have the same members.
    pub fn class_finder(&self, layer: usize) -> Option<impl Fn(Person) -> Option<u32>> {
        let opening = self.opening(layer, self.today);
        let has_classes = self.model.community.layers[opening.rules.form].has_classes();
        has_classes.then_some(move |person| opening.contacts.class_of(person))
    }

    /// Where the person went in the window, each with the index of its layer. `only` picks one layer.
    pub fn visits_of(
        &self,
        person: Person,
        window: RangeInclusive<Day>,
        only: Option<usize>,
    ) -> List<(usize, Visit)> {
        let (mut all, mut visits) = (List::spare(), List::spare());
        for (day, _) in self.days_lived(person, window).filter(|(_, is_confined)| !is_confined) {
            let Conditions { layers, era, .. } = self.history.on(day);
            for layer in self.layers_or(only).filter(|&layer| layers[layer].weekdays.includes(day))
            {
                era.contacts[layers[layer].form].visits(person, day, &mut visits);
                let is_open = |&visit: &Visit| !self.closures.is_shut(layer, visit);
                all.extend(visits.drain(..).filter(is_open).map(|visit| (layer, visit)));
            }
        }
        all
    }

    /// About the most that a usual person can be asked to name.
    pub fn contacts_in_look_back(&self) -> f64 {
        (self.model.daily_contacts * f64::from(self.confinements.look_back)).min(self.size.into())
    }

    pub(super) fn layers_or(&self, only: Option<usize>) -> Range<usize> {
        only.map_or(0..self.model.settings.layers.len(), |only| only..only + 1)
    }
}
