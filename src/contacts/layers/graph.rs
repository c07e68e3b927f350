//! Undirected graphs: the questions they answer, and the plain way to store one.

use std::ops::Range;

use crate::slab::Slab;

/// A graph without loops or repeated links. It may be computed on demand.
pub trait Graph: Send + Sync {
    fn degree(&self, node: u32) -> u32;

    /// The `index`-th neighbour, for an index below the degree.
    fn neighbour(&self, node: u32, index: u32) -> u32;

    /// At least the degree, for graphs that know a bound more cheaply than the value.
    fn degree_bound(&self, node: u32) -> u32 {
        self.degree(node)
    }

    /// Replaces each node by its degree.
    fn degrees(&self, nodes: &mut [u32]) {
        nodes.iter_mut().for_each(|node| *node = self.degree(*node));
    }

    /// Replaces each node by its neighbour of the matching index.
    fn follow(&self, nodes: &mut [u32], indexes: &[u32]) {
        nodes
            .iter_mut()
            .zip(indexes)
            .for_each(|(node, &index)| *node = self.neighbour(*node, index));
    }

    fn neighbours(&self, node: u32, found: &mut Vec<u32>) {
        found.extend((0..self.degree(node)).map(|index| self.neighbour(node, index)));
    }

    /// The class or workplace that the node belongs to, in a graph made of them.
    fn place_of(&self, _node: u32) -> Option<u32> {
        None
    }

    fn members(&self, _place: u32, _found: &mut Vec<u32>) {}
}

/// Every node's neighbours, end to end.
pub struct Adjacency {
    starts: Vec<u32>,
    neighbours: Slab<u32>,
}

impl Adjacency {
    pub fn new(size: u32, links: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0u32; size as usize + 1];
        for (a, b) in links.clone() {
            starts[a as usize] += 1;
            starts[b as usize] += 1;
        }
        let mut total = 0;
        for end in &mut starts {
            total += *end;
            *end = total;
        }
        // Filling each list from its end leaves the ends as the starts.
        let mut neighbours = Slab::zeroed(total as usize);
        let lists = &mut neighbours[..];
        for (a, b) in links {
            for (node, other) in [(a, b), (b, a)] {
                starts[node as usize] -= 1;
                lists[starts[node as usize] as usize] = other;
            }
        }
        Self { starts, neighbours }
    }

    #[inline]
    fn span(&self, node: u32) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }
}

impl Graph for Adjacency {
    #[inline]
    fn degree(&self, node: u32) -> u32 {
        self.span(node).len() as u32
    }

    #[inline]
    fn neighbour(&self, node: u32, index: u32) -> u32 {
        self.neighbours[self.span(node).start + index as usize]
    }

    /// In two short loops, so that many reads from memory are under way at once.
    fn follow(&self, nodes: &mut [u32], indexes: &[u32]) {
        nodes
            .iter_mut()
            .zip(indexes)
            .for_each(|(node, index)| *node = self.starts[*node as usize] + index);
        let neighbours = &self.neighbours[..];
        nodes.iter_mut().for_each(|entry| *entry = neighbours[*entry as usize]);
    }

    fn neighbours(&self, node: u32, found: &mut Vec<u32>) {
        found.extend_from_slice(&self.neighbours[self.span(node)]);
    }
}
