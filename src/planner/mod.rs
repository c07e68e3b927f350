//! `ringfence plan`: the testing that holds an outbreak, from closed forms and with no simulation.

pub mod answer;
pub mod formulas;
pub mod inputs;
pub mod page;
