//! One run of one policy. `live_one_day` is the day of `docs/model.md`, rule by rule.

use super::authority::Authority;
use super::evening::Evening;
use super::measures::lockdown::Lockdown;
use super::measures::vaccination;
use super::model::Model;
use super::schedule::{Plan, Schedule};
use super::transmission::{self, Transmission};
use super::world::World;
use crate::contacts::Drawn;
use crate::engines::Run;
use crate::engines::daily::{DayCounts, outcomes_of};
use crate::engines::outcome::Outcome;
use crate::random::Key;

pub struct Simulation<'a> {
    model: &'a Model<'a>,
    world: World<'a>,
    authority: Authority<'a>,
    schedule: Schedule<'a>,
    lockdown: Lockdown,
    evening: Evening,
    transmission: Transmission,
    import_key: Key,
    imported: u64,
    /// From day 0.
    days: Vec<DayCounts>,
}

impl<'a> Simulation<'a> {
    pub fn new(model: &'a Model, plan: &'a Plan, drawn: &'a Drawn, key: Key) -> Self {
        let horizon = model.settings.days;
        let mut world = World::new(model, plan, drawn, key);
        transmission::infect_first_cases(&mut world, &model.first, key);
        Self {
            model,
            authority: Authority::new(model, &plan.stages[0], key),
            world,
            schedule: Schedule::new(plan),
            lockdown: Lockdown::default(),
            evening: Evening::new(horizon, key),
            transmission: Transmission::default(),
            import_key: key.named("imports"),
            imported: 0,
            days: Vec::with_capacity(horizon as usize + 1),
        }
    }

    /// `None` if it was told to stop.
    pub fn run(mut self) -> Option<Run> {
        self.count_day();
        while self.world.today < self.model.settings.days {
            if (self.model.should_stop)() {
                return None;
            }
            self.live_one_day();
            self.count_day();
        }
        Some(self.finish())
    }

    fn live_one_day(&mut self) {
        let (world, authority) = (&mut self.world, &mut self.authority);
        let population = &self.model.settings.population;
        world.today += 1;
        world.epidemic.begin_day(world.today);

        // 1. Morning: the day's rules and lockdown level are set, vaccines are given, imports arrive.
        let known_cases = authority.known_cases(world.today);
        let programme = self.schedule.programme(&self.days, known_cases);
        let is_over = population.imports.is_none() && world.epidemic.active_on(world.today) == 0;
        authority.programme = programme;
        world.set_rules(programme, self.lockdown.level(&programme.lockdown, known_cases, is_over));
        vaccination::act(programme, world);
        self.imported += u64::from(transmission::import(world, population, self.import_key));

        // 2. Contacts.
        self.transmission.spread(world);

        // 3 and 4. Evening: detection, then tracing. 5. Their orders confine people from tomorrow.
        self.evening.act(authority, world);
    }

    fn count_day(&mut self) {
        let counts =
            DayCounts { backlog: self.evening.tracing.backlog() as f64, ..self.world.counts() };
        self.days.push(self.authority.add_counts(self.world.today, counts));
    }

    fn finish(self) -> Run {
        let (world, settings) = (self.world, self.model.settings);
        let mut outcomes = outcomes_of(&self.days, world.size.into());
        outcomes[Outcome::R] = world.reproduction.estimate();
        outcomes[Outcome::Symptomatic] = world.epidemic.total_symptomatic as f64;
        outcomes[Outcome::Hospitalised] = world.epidemic.total_admitted as f64;
        outcomes[Outcome::Deaths] = world.epidemic.total_deaths.into();
        outcomes[Outcome::Imported] = self.imported as f64;
        outcomes[Outcome::Transmissions] = self.transmission.total as f64;
        outcomes[Outcome::FalsePositives] = self.authority.false_positives as f64;
        outcomes[Outcome::InterviewsMissed] = self.evening.tracing.missed as f64;
        outcomes[Outcome::PriceAdjustment] =
            self.authority.laboratory.surcharges + world.by_group.surcharges(settings);
        outcomes[Outcome::Cost] = outcomes.priced(&settings.costs, world.size);
        Run {
            outcomes,
            days: self.days,
            by_group: world.by_group.into_counts(),
            infections: world.log.map(|log| log.infections).unwrap_or_default(),
        }
    }
}
