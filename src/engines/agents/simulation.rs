//! One run of one policy. `live_one_day` is the day of `docs/model.md`, rule by rule.

use super::authority::Authority;
use super::measures::Measure;
use super::measures::bulletin::Bulletin;
use super::measures::lockdown::Lockdown;
use super::measures::screening::Screening;
use super::measures::self_report::SelfReport;
use super::measures::tracing::Tracing;
use super::model::{Model, Programme};
use super::transmission::{self, Transmission};
use super::world::World;
use crate::contacts::Layer;
use crate::engines::Run;
use crate::engines::daily::{DayCounts, outcomes_of};
use crate::engines::outcome::Outcome;
use crate::random::Key;

pub struct Simulation<'a> {
    model: &'a Model<'a>,
    world: World<'a>,
    authority: Authority<'a>,
    lockdown: Lockdown<'a>,
    /// In the order in which they act, and draw on the day's tests.
    evening_measures: Vec<Box<dyn Measure + 'a>>,
    transmission: Transmission,
    import_key: Key,
    imported: u64,
}

impl<'a> Simulation<'a> {
    pub fn new(
        model: &'a Model,
        programme: &'a Programme,
        layers: Vec<Box<dyn Layer + 'a>>,
        key: Key,
    ) -> Self {
        let horizon = model.settings.days;
        let mut world = World::new(model, programme, layers, key);
        transmission::infect_first_cases(&mut world, &model.first, key);
        let evening_measures = [
            programme
                .self_report
                .as_ref()
                .map(|rules| SelfReport::new(rules, horizon, key).boxed()),
            programme.screened_per_day.map(|per_day| Screening::new(per_day, key).boxed()),
            programme.tracing.as_ref().map(|rules| Tracing::new(rules, horizon, key).boxed()),
            programme.bulletin.as_ref().map(|rules| Bulletin::new(rules, horizon, key).boxed()),
        ];
        Self {
            model,
            authority: Authority::new(programme, world.size, horizon, key),
            world,
            lockdown: Lockdown::new(&programme.lockdown),
            evening_measures: evening_measures.into_iter().flatten().collect(),
            transmission: Transmission::default(),
            import_key: key.named("imports"),
            imported: 0,
        }
    }

    pub fn run(mut self) -> Run {
        let mut days = Vec::with_capacity(self.model.settings.days as usize + 1);
        days.push(self.counts());
        while self.world.today < self.model.settings.days {
            self.live_one_day();
            days.push(self.counts());
        }
        self.finish(days)
    }

    fn live_one_day(&mut self) {
        let (world, authority) = (&mut self.world, &mut self.authority);
        let imports = self.model.settings.population.imports;
        world.today += 1;
        world.epidemic.begin_day(world.today);

        // 1. Morning: the lockdown level is set, and imports arrive.
        let is_over = imports.is_none() && world.epidemic.active_on(world.today) == 0;
        world
            .lockdown_levels
            .push(self.lockdown.level(authority.known_cases(world.today), is_over));
        if let Some(imports) = imports {
            self.imported += u64::from(transmission::import(world, imports, self.import_key));
        }

        // 2. Contacts.
        self.transmission.spread(world, self.model.settings.days);

        // 3 and 4. Evening: detection, then tracing. 5. Their orders confine people from tomorrow.
        authority.receive_results(world);
        for measure in &mut self.evening_measures {
            measure.act(authority, world);
        }
    }

    fn counts(&mut self) -> DayCounts {
        let today = self.world.today;
        let (confined, confined_uninfected) = self.world.confinements.counts(today);
        let counts = DayCounts {
            confined: confined.into(),
            confined_uninfected: confined_uninfected.into(),
            lockdown: self.world.lockdown_levels[today as usize],
            ..self.world.epidemic.counts(today)
        };
        self.authority.add_counts(today, counts)
    }

    fn finish(self, days: Vec<DayCounts>) -> Run {
        let mut outcomes = outcomes_of(&days, self.world.size.into());
        outcomes[Outcome::R] = self.world.reproduction.estimate();
        outcomes[Outcome::Symptomatic] = self.world.epidemic.total_symptomatic as f64;
        outcomes[Outcome::Deaths] = self.world.epidemic.total_deaths.into();
        outcomes[Outcome::Imported] = self.imported as f64;
        outcomes[Outcome::Transmissions] = self.transmission.total as f64;
        outcomes[Outcome::FalsePositives] = self.authority.false_positives as f64;
        outcomes[Outcome::Cost] = outcomes.priced(&self.model.settings.costs, self.world.size);
        Run {
            outcomes,
            days,
            by_group: self.world.by_group.infected,
            infections: self.world.log.map(|log| log.infections).unwrap_or_default(),
        }
    }
}
