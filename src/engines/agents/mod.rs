//! The `agents` engine: individuals in daily steps. `simulation.rs` holds the day.

mod authority;
mod branches;
mod calendar;
mod luck;
mod measures;
mod programme;
mod rounding;
mod schedule;
mod simulation;
mod stepwise;
#[cfg(test)]
mod tests;
mod world;

use std::sync::Arc;

use rayon::prelude::*;

use super::engine::{Engine, Finished, Request};
use super::process::{Lags, Stage, Stepwise};
use crate::error::Result;
use crate::memory::{self, FOR_A_RUN};
use crate::random::Key;
use crate::scenario::Day;
use authority::TestRules;
use branches::Branch;
use schedule::Schedule;
use simulation::Simulation;
use stepwise::{Past, Stepped};
use world::{Memory, Model};

pub struct Agents<'a> {
    model: Model<'a>,
    /// For each policy, and then perhaps the one in force through today.
    schedules: Vec<Schedule<'a>>,
    roots: Vec<Branch>,
    /// For a fit and its futures.
    past: Option<Past>,
}

impl<'a> Agents<'a> {
    pub fn prepare(request: &Request<'a>, warnings: &mut Vec<String>) -> Result<Self> {
        let (settings, model) = (request.settings, Model::prepare(request)?);
        let test_types = TestRules::of_types(settings, request.community.size);
        let (policies, before) = request.with_past();
        let schedules =
            policies.iter().map(|policy| Schedule::prepare(policy, &model, &test_types));
        let schedules = schedules.collect::<Result<Vec<_>>>()?;
        if let Some(before) = before {
            let past = Some(Past { before, policies: request.policies.len() });
            return Ok(Self { model, schedules, roots: Vec::new(), past });
        }
        warnings.extend(settings.rounded_durations());
        warnings.extend(model.saturation());
        for policy in request.policies {
            warnings.extend(rounding::warnings(settings, policy, request.community));
        }
        Ok(Self { model, roots: Branch::roots(&schedules, settings.days), schedules, past: None })
    }

    /// Whether extra days leave the earlier ones as they are, and are either sure to be wanted or
    /// next to free if they are not, since the run has then come to rest.
    fn can_carry_on(&self) -> bool {
        let (model, schedules) = (&self.model, || self.schedules.iter());
        let rests = model.illnesses.immunity().is_none() && schedules().all(Schedule::is_passive);
        model.stop_at.is_none()
            && !schedules().any(Schedule::has_own_measure)
            && (model.settings.population.imports.is_some() || rests)
    }

    fn simulate(&self, run: u32, finished: Finished, later: Option<(Day, Finished)>) -> Result<()> {
        let (model, first) = (&self.model, &self.schedules[0]);
        let key = Key::for_run(model.settings.seed, run);
        let (drawn, (extra_days, later)) = (model.community.draw(key), later.unzip());
        let memory = Memory::for_all(self.roots.iter().map(|root| root.memory));
        let start =
            Simulation::with_extra_days(extra_days.unwrap_or(0), model, first, memory, &drawn, key);
        self.part(&self.roots, start, finished, later)
    }

    /// Has each branch live its days on a copy, and then its own forks.
    fn part<'run>(
        &'run self,
        branches: &[Branch],
        simulation: Simulation<'run>,
        finished: Finished,
        later: Option<Finished>,
    ) -> Result<()> {
        // A branch makes its copy only when it starts, and the last to start takes the original.
        let shares: Vec<_> = std::iter::repeat_n(Arc::new(simulation), branches.len()).collect();
        let live = |(branch, share): (&Branch, Arc<Simulation<'run>>)| {
            let mut simulation = Arc::try_unwrap(share).unwrap_or_else(|shared| {
                memory::claim(shared.load().bytes, FOR_A_RUN);
                Simulation::clone(&shared)
            });
            simulation.switch_to(&self.schedules[branch.policy]);
            simulation.keep_only(branch.memory);
            if branch.forks.is_empty() {
                if later.is_some() {
                    let Some(run) = simulation.pause_on_the_last_day()? else { return Ok(()) };
                    finished(branch.policy, &run);
                }
                let finished = later.unwrap_or(finished);
                simulation.conclude()?.inspect(|(run, _)| finished(branch.policy, run));
                return Ok(());
            }
            while simulation.today() < branch.last_day && !simulation.is_stopped() {
                if (self.model.should_stop)() {
                    return Ok(());
                }
                simulation.advance_day()?;
            }
            self.part(&branch.forks, simulation, finished, later)
        };
        // Of several failures, the same one is given on any number of threads.
        branches.par_iter().zip(shares).map(live).reduce(|| Ok(()), Result::and)
    }
}

impl Engine for Agents<'_> {
    fn run(&self, run: u32, finished: Finished) -> Result<()> {
        self.simulate(run, finished, None)
    }

    fn run_and_carry_on(&self, run: u32, finished: Finished, later: (Day, Finished)) -> Result<()> {
        self.simulate(run, finished, self.can_carry_on().then_some(later))
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        self.past.map(|_| self as _)
    }
}

impl Stepwise for Agents<'_> {
    fn stage(&self, key: Key) -> Box<dyn Stage + '_> {
        let (model, schedules) = (&self.model, &self.schedules);
        let past = self.past.unwrap_or_default();
        Box::new(Stepped { model, schedules, past, drawn: model.community.draw(key) })
    }

    fn is_random(&self) -> bool {
        true
    }

    fn lags(&self, observed: usize) -> Option<Lags> {
        self.model.lags(observed)
    }
}
