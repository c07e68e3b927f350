//! The `agents` engine: individuals in daily steps. `simulation.rs` holds the day.

mod authority;
mod calendar;
mod confinement;
mod epidemic;
mod groups;
mod illness;
mod laboratory;
mod measures;
mod model;
mod simulation;
mod transmission;
mod world;

use rayon::prelude::*;

use super::{Engine, Request, Run};
use crate::error::Result;
use crate::random::Key;
use model::{Model, Programme};
use simulation::Simulation;

pub struct Agents<'a> {
    model: Model<'a>,
    programmes: Vec<Programme>,
}

impl<'a> Agents<'a> {
    pub fn prepare(request: &Request<'a>, warnings: &mut Vec<String>) -> Result<Self> {
        let model = Model::prepare(request)?;
        let programmes = request
            .policies
            .iter()
            .map(|policy| Programme::prepare(policy, &model))
            .collect::<Result<_>>()?;
        warnings.extend(request.settings.rounded_durations());
        Ok(Self { model, programmes })
    }
}

impl Engine for Agents<'_> {
    fn run(&self, run: u32, finished: &(dyn Fn(usize, &Run) + Sync)) {
        let key = Key::for_run(self.model.settings.seed, run);
        let contacts = self.model.community.draw(key);
        self.programmes.par_iter().enumerate().for_each(|(index, programme)| {
            finished(index, &Simulation::new(&self.model, programme, contacts.layers(), key).run());
        });
    }
}
