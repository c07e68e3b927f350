//! What the engines in continuous time share: Sturniolo et al.'s states and rates, and changes of
//! the rates during a run.

pub mod control;
pub mod state;
pub mod translation;

use crate::engines::seir::control::Regimen;
use crate::engines::seir::state::{Rates, State};

/// One run's inputs, whether from a scenario or from a ptti file.
pub struct Course {
    pub size: f64,
    pub start: State,
    pub start_time: f64,
    pub regimen: Regimen,
}

/// Gets the state at each of the times asked for, in order.
pub type Observer<'a> = &'a mut dyn FnMut(&State, &Rates);
