//! The `agents` engine: individuals in daily steps. `simulation.rs` holds the day.

mod authority;
mod calendar;
mod closures;
mod confinement;
mod epidemic;
mod evening;
mod groups;
mod illness;
mod infectiousness;
mod laboratory;
mod measures;
mod meetings;
mod model;
mod orders;
mod prior_immunity;
mod programme;
mod schedule;
mod simulation;
mod spreaders;
mod transmission;

mod vaccines;
mod world;

use rayon::prelude::*;

use super::{Engine, Request, Run};
use crate::error::Result;
use crate::random::Key;
use model::Model;
use schedule::Plan;
use simulation::Simulation;

pub struct Agents<'a> {
    model: Model<'a>,
    /// For each policy.
    plans: Vec<Plan<'a>>,
}

impl<'a> Agents<'a> {
    pub fn prepare(request: &Request<'a>, warnings: &mut Vec<String>) -> Result<Self> {
        let model = Model::prepare(request)?;
        let plans = request
            .policies
            .iter()
            .map(|policy| Plan::prepare(policy, &model))
            .collect::<Result<_>>()?;
        warnings.extend(request.settings.rounded_durations());
        warnings.extend(model.saturation());
        Ok(Self { model, plans })
    }
}

impl Engine for Agents<'_> {
    fn run(&self, run: u32, finished: &(dyn Fn(usize, &Run) + Sync)) {
        let key = Key::for_run(self.model.settings.seed, run);
        let drawn = self.model.community.draw(key);
        self.plans.par_iter().enumerate().for_each(|(index, plan)| {
            if let Some(run) = Simulation::new(&self.model, plan, &drawn, key).run() {
                finished(index, &run);
            }
        });
    }
}
