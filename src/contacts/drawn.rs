//! The groups and graphs of one run, which all its policies share.

use std::sync::Arc;

use super::among::Among;
use super::community::Community;
use super::generators::{self, Generated};
use super::layer::Layer;
use super::matrix::Matrix;
use super::mixing::Mixing;
use super::network::Network;
use super::places::Places;
use super::plan::{LayerPlan, Source};
use super::recording::Replay;
use super::roster::Roster;
use crate::random::Key;
use crate::scenario::GroupSet;

pub struct Drawn<'a> {
    community: &'a Community,
    key: Key,
    pub roster: Roster<'a>,
    graphs: Vec<Option<Arc<Generated>>>,
}

impl Community {
    pub fn draw(&self, run: Key) -> Drawn<'_> {
        let (key, mut graphs) = (run.named("contacts"), Vec::<Option<Arc<Generated>>>::new());
        for layer in &self.layers {
            let Source::Graph { shape, .. } = &layer.source else {
                graphs.push(None);
                continue;
            };
            let is_same = |other: &LayerPlan| {
                other.name == layer.name
                    && other.size == layer.size
                    && matches!(&other.source, Source::Graph { shape: same, .. } if same == shape)
            };
            let drawn = self
                .layers
                .iter()
                .zip(&graphs)
                .find(|(other, _)| is_same(other))
                .and_then(|(_, graph)| graph.clone());
            graphs.push(drawn.or_else(|| {
                Some(Arc::new(generators::generate(
                    shape,
                    layer.size,
                    key.named(&layer.name).named("graph"),
                )))
            }));
        }
        Drawn {
            community: self,
            key,
            roster: Roster::new(&self.census, run.named("groups")),
            graphs,
        }
    }
}

impl Drawn<'_> {
    /// One for each of the community's plans.
    pub fn layers(&self) -> Vec<Box<dyn Layer + '_>> {
        let plans = self.community.layers.iter().zip(&self.graphs);
        plans
            .map(|(plan, graph)| match self.open(plan, graph.as_deref()) {
                inner if plan.among == GroupSet::EVERYONE => inner,
                inner => Box::new(Among { members: self.roster.select(plan.among), inner }),
            })
            .collect()
    }

    fn open<'a>(
        &'a self,
        plan: &'a LayerPlan,
        graph: Option<&'a Generated>,
    ) -> Box<dyn Layer + 'a> {
        // Keyed by name, so that adding or reordering layers leaves the others' luck alone.
        let (key, size) = (self.key.named(&plan.name), plan.size);
        match (&plan.source, graph) {
            (Source::Mixing(mixing), _) => Box::new(Mixing::new(mixing, key)),
            (Source::Matrix(matrix), _) => Box::new(Matrix::new(matrix, self.roster, key)),
            (Source::Places(popularity), _) => Box::new(Places::new(popularity, size, key)),
            (Source::Recording { recording, daily_chance }, _) => {
                Box::new(Replay::new(recording, *daily_chance, key))
            }
            (Source::Listed { groups, daily_chance }, _) => {
                Box::new(Network::new(groups, size, *daily_chance, false, key))
            }
            (&Source::Graph { daily_chance, reshuffle_daily, .. }, Some(graph)) => match graph {
                Generated::Stored(graph) => {
                    Box::new(Network::new(graph, size, daily_chance, reshuffle_daily, key))
                }
                Generated::Grid(graph) => {
                    Box::new(Network::new(graph, size, daily_chance, reshuffle_daily, key))
                }
                Generated::Households(graph) => {
                    Box::new(Network::new(graph, size, daily_chance, reshuffle_daily, key))
                }
                Generated::FixedGroups(graph) => {
                    Box::new(Network::new(graph, size, daily_chance, reshuffle_daily, key))
                }
            },
            (Source::Graph { .. }, None) => unreachable!("`draw` generates every graph"),
        }
    }
}
