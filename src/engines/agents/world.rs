//! The community as it truly is. Measures may ask it only what an authority could find out.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::confinement::Confinements;
use super::epidemic::Epidemic;
use super::groups::GroupTally;
use super::model::{Model, Programme};
use crate::contacts::{Layer, Visit};
use crate::engines::log::Infection;
use crate::engines::reproduction::Reproduction;
use crate::random::Key;
use crate::scenario::{Day, Person};

pub struct World<'a> {
    pub today: Day,
    pub size: u32,
    pub(super) epidemic: Epidemic<'a>,
    pub(super) confinements: Confinements,
    pub(super) layers: Vec<OpenLayer<'a>>,
    /// By day, through today.
    pub(super) lockdown_levels: Vec<f64>,
    pub(super) reproduction: Reproduction,
    pub(super) log: Option<Log>,
    pub(super) by_group: GroupTally<'a>,
    anyone_dies: bool,
}

pub(super) struct OpenLayer<'a> {
    pub contacts: Box<dyn Layer + 'a>,
    pub transmission: f64,
    pub lockdown_key: Key,
    pub rivalry_key: Key,
}

#[derive(Default)]
pub(super) struct Log {
    pub infections: Vec<Infection>,
    /// By person and infection number, an index into `infections`.
    pub rows: FxHashMap<(Person, u16), usize>,
}

impl<'a> World<'a> {
    pub(super) fn new(
        model: &'a Model,
        programme: &Programme,
        layers: Vec<Box<dyn Layer + 'a>>,
        key: Key,
    ) -> Self {
        let open = |(index, contacts): (usize, _)| {
            let name = &model.community.layers[index].name;
            let [lockdown_key, rivalry_key] =
                ["lockdown", "rival infectors"].map(|purpose| key.named(purpose).named(name));
            OpenLayer {
                contacts,
                transmission: model.transmission[index],
                lockdown_key,
                rivalry_key,
            }
        };
        let size = model.community.size;
        Self {
            today: 0,
            size,
            epidemic: Epidemic::new(model, programme.can_detect(), key),
            confinements: Confinements::new(size, model.settings.days, programme.look_back()),
            layers: layers.into_iter().enumerate().map(open).collect(),
            lockdown_levels: vec![0.0],
            reproduction: Reproduction::default(),
            log: model.log_infections.then(Log::default),
            by_group: GroupTally::new(&model.community.files.attributes),
            anyone_dies: model.settings.disease.fatality.get() > 0.0,
        }
    }

    #[inline]
    fn is_dead_on(&self, person: Person, day: Day) -> bool {
        self.anyone_dies && self.epidemic.episode(person).is_dead_on(day)
    }

    pub fn is_alive(&self, person: Person) -> bool {
        !self.is_dead_on(person, self.today)
    }

    /// Confined today, or by an order obeyed earlier this evening.
    pub fn is_confined(&self, person: Person) -> bool {
        self.confinements.last_day(person) >= self.today
    }

    #[inline]
    pub(super) fn was_about(&self, person: Person, day: Day) -> bool {
        !self.confinements.covers(person, day) && !self.is_dead_on(person, day)
    }

    #[inline]
    pub(super) fn escaped_lockdown(
        &self,
        layer: &OpenLayer,
        a: Person,
        b: Person,
        day: Day,
    ) -> bool {
        let level = self.lockdown_levels[day as usize];
        level == 0.0 || !layer.lockdown_key.with_pair(a, b).with(day).happens(level)
    }

    fn days_about(&self, person: Person, window: RangeInclusive<Day>) -> Vec<Day> {
        window
            .rev()
            .take_while(|&day| day >= 1)
            .filter(|&day| self.was_about(person, day))
            .collect()
    }

    /// The `wanted` people whom this person really met in the window, each with a day on which
    /// they met. Someone may appear more than once, but always with their latest day.
    pub fn contacts_of(
        &self,
        person: Person,
        window: RangeInclusive<Day>,
        min_minutes: f64,
        wanted: impl Fn(Person) -> bool,
    ) -> Vec<(Day, Person)> {
        let days = self.days_about(person, window);
        let (mut met, mut partners) = (Vec::new(), Vec::new());
        for layer in &self.layers {
            let happened = |other, day| {
                self.was_about(other, day)
                    && layer.contacts.is_link_used(person, other, day)
                    && self.escaped_lockdown(layer, person, other, day)
            };
            let days_alike =
                if layer.contacts.has_fixed_partners() { days.len().max(1) } else { 1 };
            for days in days.chunks(days_alike) {
                layer.contacts.lasting_partners(person, days[0], min_minutes, &mut partners);
                let last_met =
                    |other| days.iter().find(|&&day| happened(other, day)).map(|&day| (day, other));
                met.extend(partners.drain(..).filter(|&other| wanted(other)).filter_map(last_met));
            }
        }
        met
    }

    /// Where the person went in the window, each with the index of its layer.
    pub fn visits_of(&self, person: Person, window: RangeInclusive<Day>) -> Vec<(usize, Visit)> {
        let (mut all, mut visits) = (Vec::new(), Vec::new());
        for day in self.days_about(person, window) {
            for (index, layer) in self.layers.iter().enumerate() {
                layer.contacts.visits(person, day, &mut visits);
                all.extend(visits.drain(..).map(|visit| (index, visit)));
            }
        }
        all
    }

    /// Who really was there.
    pub fn visitors(&self, layer: usize, visit: Visit) -> impl Iterator<Item = Person> {
        let mut visitors = Vec::new();
        self.layers[layer].contacts.visitors(visit, &mut visitors);
        visitors.into_iter().filter(move |&person| self.was_about(person, visit.day))
    }
}
