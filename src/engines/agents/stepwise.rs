//! A simulation as a fit sees it.

use super::schedule::Schedule;
use super::simulation::Simulation;
use super::world::{Memory, Model};
use crate::contacts::Drawn;
use crate::engines::process::{Ledger, Load, Present, Process, Stage};
use crate::engines::run::Run;
use crate::error::Result;
use crate::random::Key;

#[derive(Clone, Copy, Default)]
pub struct Past {
    /// Which schedule is in force through today.
    pub before: usize,
    /// How many of them, from the first, take over after that.
    pub policies: usize,
}

pub struct Stepped<'a> {
    pub model: &'a Model<'a>,
    pub schedules: &'a [Schedule<'a>],
    pub past: Past,
    pub drawn: Drawn<'a>,
}

#[derive(Clone)]
struct Particle<'a> {
    stage: &'a Stepped<'a>,
    simulation: Simulation<'a>,
}

impl Stage for Stepped<'_> {
    fn start(&self, key: Key) -> Box<dyn Process<'_> + '_> {
        let memory = Memory::for_all(self.schedules.iter().map(Schedule::memory));
        let schedule = &self.schedules[self.past.before];
        let simulation = Simulation::new(self.model, schedule, memory, &self.drawn, key);
        Box::new(Particle { stage: self, simulation })
    }
}

impl<'a> Process<'a> for Particle<'a> {
    fn advance_day(&mut self) -> Result<()> {
        self.simulation.advance_day()
    }

    fn change_luck(&mut self, key: Key) {
        self.simulation.change_luck(key);
    }

    fn copy(&self) -> Box<dyn Process<'a> + 'a> {
        Box::new(self.clone())
    }

    fn ledger(&self) -> &Ledger {
        self.simulation.ledger()
    }

    fn present(&mut self) -> Present {
        self.simulation.present()
    }

    fn load(&self) -> Load {
        self.simulation.load()
    }

    fn carry_on(self: Box<Self>, finished: &mut dyn FnMut(usize, Run, &Ledger)) -> Result<()> {
        let Stepped { schedules, past, .. } = self.stage;
        for (policy, mut simulation) in
            std::iter::repeat_n(self.simulation, past.policies).enumerate()
        {
            simulation.switch_to(&schedules[policy]);
            let Some((run, ledger)) = simulation.conclude()? else { break };
            finished(policy, run, &ledger);
        }
        Ok(())
    }
}
