//! `ringfence plan`: the testing that holds an outbreak, from closed forms, checked by simulation.

pub mod answer;
pub mod check;
pub mod formulas;
pub mod inputs;
pub mod page;
