//! Who is in which group.

pub mod census;
pub mod roster;
