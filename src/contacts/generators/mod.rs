//! Graphs that are drawn anew for each run.

mod degrees;
mod erdos_renyi;
mod fixed_groups;
mod households;
mod lattice;
mod scale_free;

pub use fixed_groups::FixedGroups;
pub use households::Households;
pub use lattice::Grid;

use super::layers::graph::Adjacency;
use crate::error::{Error, Result};
use crate::memory::{self, FOR_A_RUN};
use crate::random::Key;
use crate::scenario::GraphShape;

const MOST_LINKS: f64 = 5e8;
/// While a stored graph is built.
const BYTES_A_LINK: f64 = 16.0;
const BYTES_A_PERSON: f64 = 4.0;

pub enum Generated {
    Stored(Adjacency),
    Grid(Grid),
    Households(Households),
    FixedGroups(FixedGroups),
}

pub fn generate(shape: &GraphShape, size: u32, key: Key) -> Generated {
    if !matches!(shape, GraphShape::Grid | GraphShape::Households(_) | GraphShape::FixedGroups(_)) {
        let links = mean_degree(shape, size).unwrap_or(0.0) / 2.0;
        memory::claim(f64::from(size) * (BYTES_A_PERSON + links * BYTES_A_LINK), FOR_A_RUN);
    }
    let links = match shape {
        GraphShape::Grid => return Generated::Grid(Grid::new(size)),
        GraphShape::Households(sizes) => {
            return Generated::Households(Households::new(sizes, size, key));
        }
        GraphShape::FixedGroups(most) => {
            return Generated::FixedGroups(FixedGroups::dealt(size, *most, key));
        }
        GraphShape::ErdosRenyi { mean_degree } => {
            return Generated::Stored(erdos_renyi::graph(size, *mean_degree, key));
        }
        GraphShape::SmallWorld(world) => lattice::small_world_links(size, world, key),
        GraphShape::ScaleFree { mean_degree } => scale_free::links(size, *mean_degree, key),
        GraphShape::Degrees(weights) => degrees::links(size, weights, key),
    };
    Generated::Stored(Adjacency::new(size, links.iter().copied()))
}

/// The expected number of links a person has, or why the graph cannot be made at this size.
pub fn mean_degree(shape: &GraphShape, size: u32) -> Result<f64> {
    let fits = |links: f64, people_needed: f64| {
        if people_needed <= f64::from(size) {
            return Ok(());
        }
        Err(Error::input(format!(
            "{links} links a person need at least {} people, not {size}",
            people_needed.ceil()
        ))
        .remedy("use fewer links or more people"))
    };
    let mean = match shape {
        GraphShape::Grid => return lattice::mean_local_degree(size, 1),
        GraphShape::FixedGroups(most) => {
            return Ok(FixedGroups::dealt(size, *most, Key::from_seed(0)).mean_degree());
        }
        GraphShape::Households(sizes) => return Ok(households::mean_degree(sizes, size)),
        GraphShape::ErdosRenyi { mean_degree } => {
            fits(*mean_degree, mean_degree + 1.0).map(|()| *mean_degree)?
        }
        GraphShape::ScaleFree { mean_degree } => {
            fits(*mean_degree, mean_degree.ceil() + 2.0).map(|()| *mean_degree)?
        }
        GraphShape::SmallWorld(world) => {
            let mean =
                lattice::mean_local_degree(size, world.radius)? + f64::from(2 * world.long_links);
            // Long links are drawn until they are new, which needs room.
            fits(mean, if world.long_links > 0 { 4.0 * mean } else { 0.0 }).map(|()| mean)?
        }
        GraphShape::Degrees(weights) => {
            let most = f64::from(weights.highest());
            fits(most, 2.0 * most).map(|()| weights.mean_of(f64::from))?
        }
    };
    let links = mean * f64::from(size) / 2.0;
    if links > MOST_LINKS {
        return Err(Error::input(format!(
            "the graph would have {links:.0} links, over the limit of {MOST_LINKS}"
        ))
        .remedy("use fewer people or links, or kind = \"random\", which stores none"));
    }
    Ok(mean)
}
