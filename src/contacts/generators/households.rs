//! Households as cliques. Only the number of each size is drawn: they stand in blocks by size
//! along a random order of everyone, so nothing is stored per person.

use std::ops::Range;

use crate::contacts::layers::graph::Graph;
use crate::random::{Key, Lineup, Permutation, Weighted, stretch_of};

pub struct Households {
    order: Lineup,
    /// `starts[k]` is the first position in a household of k + 1.
    starts: Vec<u32>,
}

/// A person, unlike a household, is more likely to be in a large one.
pub fn mean_degree(sizes: &Weighted, population: u32) -> f64 {
    let members = |choice: u32| f64::from((choice + 1).min(population));
    sizes.mean_of(|choice| members(choice) * (members(choice) - 1.0)) / sizes.mean_of(members)
}

impl Households {
    /// Draws households until everyone has one; the last may be cut short.
    pub fn new(sizes: &Weighted, population: u32, key: Key) -> Self {
        let largest = sizes.highest() + 1;
        let mut members = vec![0u32; largest as usize];
        let mut stream = key.named("sizes").stream();
        let mut homeless = population;
        while homeless > 0 {
            // This many more households are sure to fit, so they can be drawn at once.
            let batch = (homeless / largest).max(1);
            for (size, count) in
                (1..).zip(sizes.tally(stream.draw(), batch)).filter(|&(_, count)| count > 0)
            {
                let size = homeless.min(size);
                members[size as usize - 1] += size * count;
                homeless -= size * count;
            }
        }
        let starts = members
            .iter()
            .scan(0, |next, count| Some(std::mem::replace(next, *next + count)))
            .collect();
        Self { order: Lineup::new(Permutation::new(key.named("order"), population)), starts }
    }

    #[inline(always)]
    fn home(&self, position: u32) -> Range<u32> {
        let size = stretch_of(&self.starts, position) as u32 + 1;
        let first = position - (position - self.starts[size as usize - 1]) % size;
        first..first + size
    }

    /// From one position to another.
    #[inline(always)]
    fn housemate(&self, own: u32, index: u32) -> u32 {
        let position = self.home(own).start + index;
        position + u32::from(position >= own)
    }
}

impl Graph for Households {
    fn degree(&self, node: u32) -> u32 {
        self.home(self.order.position_of(node)).len() as u32 - 1
    }

    fn neighbour(&self, node: u32, index: u32) -> u32 {
        self.order.at(self.housemate(self.order.position_of(node), index))
    }

    fn degrees(&self, nodes: &mut [u32]) {
        self.order.locate(nodes);
        nodes.iter_mut().for_each(|own| *own = stretch_of(&self.starts, *own) as u32);
    }

    fn follow(&self, nodes: &mut [u32], indexes: &[u32]) {
        self.order.locate(nodes);
        nodes.iter_mut().zip(indexes).for_each(|(own, &index)| *own = self.housemate(*own, index));
        self.order.replace(nodes);
    }

    fn neighbours(&self, node: u32, found: &mut Vec<u32>) {
        let own = self.order.position_of(node);
        self.order.append_others(self.home(own), own, found);
    }

    fn degree_bound(&self, _node: u32) -> u32 {
        self.starts.len() as u32 - 1
    }
}
