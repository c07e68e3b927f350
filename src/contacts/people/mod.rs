//! Who is in which group.

pub mod census;
mod named;
pub mod roster;
