//! The square lattice, and Kleinberg's small world on top of it.

use rustc_hash::FxHashSet;

use crate::contacts::layers::graph::Graph;
use crate::error::{Error, Result};
use crate::random::{Key, Weighted};
use crate::scenario::SmallWorld;

/// A crowded corner may have no new long link left to find.
const MOST_TRIES: usize = 10_000;

/// Four neighbours, no wrap.
pub struct Grid {
    side: u32,
}

impl Grid {
    pub fn new(size: u32) -> Self {
        Self { side: size.isqrt() }
    }

    fn step(&self, node: u32, (across, down): (i32, i32)) -> Option<u32> {
        let column =
            (node % self.side).checked_add_signed(across).filter(|&column| column < self.side)?;
        let row = (node / self.side).checked_add_signed(down).filter(|&row| row < self.side)?;
        Some(row * self.side + column)
    }

    fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> {
        [(1, 0), (0, 1), (-1, 0), (0, -1)]
            .into_iter()
            .filter_map(move |offset| self.step(node, offset))
    }
}

impl Graph for Grid {
    fn degree(&self, node: u32) -> u32 {
        self.neighbours(node).count() as u32
    }

    fn neighbour(&self, node: u32, index: u32) -> u32 {
        self.neighbours(node).nth(index as usize).unwrap_or(node)
    }

    fn degree_bound(&self, _node: u32) -> u32 {
        4
    }
}

/// The `index`-th of the 4 x `distance` offsets that many steps away. The first half has one of each opposite pair.
fn offset_at(distance: u32, index: u32) -> (i32, i32) {
    let (along, rest) = ((index % distance) as i32, (distance - index % distance) as i32);
    [(rest, along), (-along, rest), (-rest, -along), (along, -rest)][(index / distance) as usize]
}

fn local_offsets(radius: u32) -> impl Iterator<Item = (i32, i32)> {
    (1..=radius).flat_map(|distance| (0..2 * distance).map(move |index| offset_at(distance, index)))
}

pub fn mean_local_degree(size: u32, radius: u32) -> Result<f64> {
    let side = size.isqrt();
    if side * side != size {
        let remedy =
            format!("set population.size to {} or {}", side * side, (side + 1) * (side + 1));
        return Err(
            Error::input(format!("{size} people do not fill a square lattice")).remedy(remedy)
        );
    }
    let fitting = |steps: i32| f64::from(side.saturating_sub(steps.unsigned_abs()));
    Ok(local_offsets(radius)
        .map(|(across, down)| 2.0 * fitting(across) * fitting(down))
        .sum::<f64>()
        / f64::from(size))
}

pub fn small_world_links(size: u32, world: &SmallWorld, key: Key) -> Vec<(u32, u32)> {
    let grid = Grid::new(size);
    let mut links = Vec::new();
    for offset in local_offsets(world.radius) {
        links.extend((0..size).filter_map(|node| Some((node, grid.step(node, offset)?))));
    }
    if world.long_links == 0 {
        return links;
    }
    // There are 4d offsets at distance d. Those that leave the lattice are drawn again.
    let nearest = world.radius + 1;
    let distances = Weighted::new(
        (nearest..=(2 * grid.side).max(nearest)).map(|d| libm::pow(d.into(), 1.0 - world.exponent)),
    );
    let mut stream = key.stream();
    let mut long = FxHashSet::default();
    for node in (0..size).flat_map(|node| std::iter::repeat_n(node, world.long_links as usize)) {
        let found = (0..MOST_TRIES).find_map(|_| {
            let distance = nearest + distances.draw(stream.draw());
            let other = grid.step(node, offset_at(distance, stream.draw().below(4 * distance)))?;
            long.insert((node.min(other), node.max(other))).then_some((node, other))
        });
        links.extend(found);
    }
    links
}
