//! Classes and workplaces: cliques that are also places.

use std::ops::Range;

use crate::contacts::layers::graph::Graph;
use crate::random::{Key, Lineup, Permutation};

/// The members of each stand together in one line.
pub enum FixedGroups {
    /// This many of nearly equal size, along a random order.
    Dealt {
        order: Lineup,
        people: u32,
        count: u32,
    },
    Listed {
        nodes: Vec<u32>,
        positions: Vec<u32>,
        group_of: Vec<Option<u32>>,
        starts: Vec<u32>,
    },
}

impl FixedGroups {
    /// As few as will do, with none larger than `size`.
    pub fn dealt(people: u32, size: u32, key: Key) -> Self {
        Self::Dealt {
            order: Lineup::new(Permutation::new(key, people)),
            people,
            count: people.div_ceil(size),
        }
    }

    /// `group_of` gives each node's, if it has one.
    pub fn listed(group_of: Vec<Option<u32>>) -> Self {
        let mut nodes: Vec<u32> = (0..group_of.len() as u32).collect();
        nodes.sort_by_key(|&node| group_of[node as usize]);
        let mut positions = vec![0; nodes.len()];
        (0..).zip(&nodes).for_each(|(position, &node)| positions[node as usize] = position);
        let count = group_of.iter().flatten().max().map_or(0, |last| last + 1);
        let starts = (0..=count)
            .map(|group| {
                nodes.partition_point(|&node| group_of[node as usize] < Some(group)) as u32
            })
            .collect();
        Self::Listed { nodes, positions, group_of, starts }
    }

    pub fn mean_degree(&self) -> f64 {
        let links = |size: u32| f64::from(size) * (f64::from(size) - 1.0);
        match self {
            &Self::Dealt { people, count, .. } => {
                let (size, larger) = (people / count, people % count);
                (f64::from(larger) * links(size + 1) + f64::from(count - larger) * links(size))
                    / f64::from(people)
            }
            Self::Listed { nodes, starts, .. } => {
                starts.windows(2).map(|pair| links(pair[1] - pair[0])).sum::<f64>()
                    / nodes.len() as f64
            }
        }
    }

    #[inline(always)]
    fn positions(&self, group: u32) -> Range<u32> {
        let start = |group: u32| match self {
            &Self::Dealt { people, count, .. } => (u64::from(group) * u64::from(people))
                .div_ceil(count.into())
                .min(people.into()) as u32,
            Self::Listed { starts, .. } => starts[(group as usize).min(starts.len() - 1)],
        };
        start(group)..start(group + 1)
    }

    /// The node's group and position.
    #[inline(always)]
    fn locate(&self, node: u32) -> Option<(u32, u32)> {
        match self {
            Self::Dealt { order, people, count } => {
                let position = order.position_of(node);
                Some((
                    (u64::from(position) * u64::from(*count) / u64::from(*people)) as u32,
                    position,
                ))
            }
            Self::Listed { positions, group_of, .. } => {
                group_of[node as usize].zip(Some(positions[node as usize]))
            }
        }
    }

    #[inline(always)]
    fn at(&self, position: u32) -> u32 {
        match self {
            Self::Dealt { order, .. } => order.at(position),
            Self::Listed { nodes, .. } => nodes[position as usize],
        }
    }
}

impl Graph for FixedGroups {
    #[inline]
    fn degree(&self, node: u32) -> u32 {
        self.locate(node).map_or(0, |(group, _)| self.positions(group).len() as u32 - 1)
    }

    fn neighbour(&self, node: u32, index: u32) -> u32 {
        let (group, own) = self.locate(node).unwrap_or_default();
        let position = self.positions(group).start + index;
        self.at(position + u32::from(position >= own))
    }

    fn neighbours(&self, node: u32, found: &mut Vec<u32>) {
        if let Some((group, own)) = self.locate(node) {
            let positions = self.positions(group);
            match self {
                Self::Dealt { order, .. } => order.append_others(positions, own, found),
                Self::Listed { .. } => {
                    found.extend(positions.filter(|&one| one != own).map(|one| self.at(one)))
                }
            }
        }
    }

    #[inline]
    fn degree_bound(&self, node: u32) -> u32 {
        match *self {
            Self::Dealt { people, count, .. } => people / count,
            Self::Listed { .. } => self.degree(node),
        }
    }

    fn place_of(&self, node: u32) -> Option<u32> {
        self.locate(node).map(|(group, _)| group)
    }

    fn members(&self, place: u32, found: &mut Vec<u32>) {
        let positions = self.positions(place);
        match self {
            Self::Dealt { order, .. } => order.append(positions, found),
            Self::Listed { .. } => found.extend(positions.map(|position| self.at(position))),
        }
    }
}
