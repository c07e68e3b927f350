//! The kinds of layer. Each is a pure, symmetric function of person and day.

pub mod among;
mod attempts;
mod day_cache;
pub mod few_places;
pub mod graph;
pub mod layer;
pub mod matrix;
pub mod mixing;
pub mod network;
pub mod places;
pub mod recording;
pub mod room;
mod slots;
