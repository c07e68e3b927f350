//! The community as it truly is. Measures may ask it only what an authority could find out.

use rustc_hash::FxHashMap;

use super::closures::Closures;
use super::confinement::Confinements;
use super::epidemic::Epidemic;
use super::groups::GroupTally;
use super::illness::Illness;
use super::model::Model;
use super::programme::{LayerRules, Programme};
use super::schedule::Plan;
use super::vaccines::Vaccines;
use crate::contacts::{Drawn, Layer, Roster};
use crate::engines::daily::DayCounts;
use crate::engines::log::Infection;
use crate::engines::reproduction::Reproduction;
use crate::random::Key;
use crate::scenario::{Day, Person, Policy};

pub struct World<'a> {
    pub today: Day,
    pub size: u32,
    pub roster: Roster<'a>,
    pub closures: Closures,
    pub vaccines: Vaccines<'a>,
    pub(super) model: &'a Model<'a>,
    pub(super) epidemic: Epidemic<'a>,
    pub(super) confinements: Confinements,
    /// For each of the community's plans.
    pub(super) contacts: Vec<Box<dyn Layer + 'a>>,
    /// For each of the scenario's layers.
    pub(super) layer_keys: Vec<LayerKeys>,
    /// By day, through today: the layers' rules and the lockdown level.
    pub(super) history: Vec<(&'a [LayerRules], f64)>,
    pub(super) reproduction: Reproduction,
    pub(super) log: Option<Log>,
    pub(super) by_group: GroupTally<'a>,
    anyone_dies: bool,
}

pub(super) struct LayerKeys {
    pub lockdown: Key,
    pub leak: Key,
    pub protection: Key,
    pub rivalry: Key,
}

#[derive(Default)]
pub(super) struct Log {
    pub infections: Vec<Infection>,
    /// By person and infection number, an index into `infections`.
    pub rows: FxHashMap<(Person, u16), usize>,
}

impl<'a> World<'a> {
    pub(super) fn new(model: &'a Model, plan: &Plan, drawn: &'a Drawn, key: Key) -> Self {
        let (size, horizon) = (model.community.size, model.settings.days);
        let layer_keys = model.settings.layers.iter().map(|layer| {
            let [lockdown, leak, protection, rivalry] =
                ["lockdown", "leak", "protection", "rival infectors"]
                    .map(|purpose| key.named(purpose).named(&layer.name));
            LayerKeys { lockdown, leak, protection, rivalry }
        });
        let mut epidemic = Epidemic::new(model, plan.ever(Policy::can_detect), key);
        if plan.ever(|policy| policy.screening.is_some()) {
            let kinds = plan.stages.iter().map(|stage| &stage.tests).chain(&model.test_types);
            epidemic.list_recent(kinds.map(|test| test.longest_afterlife()).max().unwrap_or(0));
        }
        Self {
            today: 0,
            size,
            roster: drawn.roster,
            closures: Closures::new(horizon),
            vaccines: Vaccines::new(drawn.roster, key),
            model,
            epidemic,
            confinements: Confinements::new(size, horizon, plan.look_back()),
            contacts: drawn.layers(),
            layer_keys: layer_keys.collect(),
            history: vec![(&[], 0.0)],
            reproduction: Reproduction::default(),
            log: model.log_infections.then(Log::default),
            by_group: GroupTally::new(&model.community.files.attributes, drawn.roster, horizon),
            anyone_dies: model.illnesses.can_kill(),
        }
    }

    pub(super) fn set_rules(&mut self, programme: &'a Programme, lockdown: f64) {
        self.history.push((&programme.layers, lockdown));
    }

    #[inline]
    pub(super) fn is_dead_on(&self, person: Person, day: Day) -> bool {
        self.anyone_dies && self.epidemic.episode(person).is_dead_on(day)
    }

    pub fn is_alive(&self, person: Person) -> bool {
        !self.is_dead_on(person, self.today)
    }

    /// Confined today, or by an order obeyed earlier this evening.
    pub fn is_confined(&self, person: Person) -> bool {
        self.confinements.last_day(person) >= self.today
    }

    /// Keeps someone who obeys an order in from tomorrow through `last`, if they are not already.
    pub fn confine(&mut self, person: Person, last: Day) {
        let added =
            self.confinements.extend(person, self.today, last, self.epidemic.episode(person));
        self.by_group.note_confinement(person, added, 1);
    }

    /// What the person's group makes of the chance that an order is obeyed.
    #[inline]
    pub(super) fn adherence_of(&self, person: Person) -> f64 {
        self.model
            .settings
            .groups
            .get(self.roster.group_of(person))
            .map_or(1.0, |group| group.adherence.get())
    }

    #[inline]
    pub(super) fn next_illness(&self, person: Person) -> Illness {
        self.epidemic.next_illness(
            person,
            self.roster.group_of(person),
            self.vaccines.severity_left(person, self.today),
        )
    }

    pub(super) fn counts(&mut self) -> DayCounts {
        let (confined, confined_uninfected) = self.confinements.counts(self.today);
        DayCounts {
            confined: confined.into(),
            confined_uninfected: confined_uninfected.into(),
            lockdown: self.history[self.today as usize].1,
            vaccinated: self.vaccines.total.into(),
            closed: self.closures.count(self.today).into(),
            ..self.epidemic.counts(self.today)
        }
    }
}
