//! The groups and graphs of one run, which all its policies share.

use std::sync::Arc;

use super::community::Community;
use super::generators::{self, Generated};
use super::layers::among::Among;
use super::layers::few_places::FewPlaces;
use super::layers::layer::{Caching, Layer};
use super::layers::matrix::Matrix;
use super::layers::mixing::Mixing;
use super::layers::network::{Network, Seats};
use super::layers::places::Places;
use super::layers::recording::Replay;
use super::layers::room::Room;
use super::people::roster::{Deal, Roster};
use super::prepared_layer::{PreparedLayer, Source};
use crate::random::Key;
use crate::scenario::{GraphShape, GroupSet};

pub struct Drawn<'a> {
    community: &'a Community,
    groups: Option<Deal>,
    graphs: Vec<Option<Arc<Generated>>>,
    /// One for all lattices, so that they coincide.
    lattice_key: Key,
}

impl Community {
    pub fn draw(&self, run: Key) -> Drawn<'_> {
        let (key, mut graphs) = (run.named("contacts"), Vec::<Option<Arc<Generated>>>::new());
        for layer in &self.layers {
            let Source::Graph { shape, .. } = &layer.source else {
                graphs.push(None);
                continue;
            };
            let is_same = |other: &PreparedLayer| {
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
        let groups = self.census.deal(run.named("groups"));
        Drawn { community: self, groups, graphs, lattice_key: run.named("lattice") }
    }
}

impl Drawn<'_> {
    pub fn roster(&self) -> Roster<'_> {
        Roster::new(&self.community.census, self.groups.as_ref())
    }

    /// One for each of the community's layers. `luck` decides the daily contacts, but not the
    /// groups and graphs.
    pub fn layers(&self, luck: Key, caching: Caching) -> Vec<Box<dyn Layer + '_>> {
        let key = luck.named("contacts");
        let layers = self.community.layers.iter().zip(&self.graphs);
        layers
            .map(|(prepared, graph)| match self.open(prepared, graph.as_deref(), key, caching) {
                inner if prepared.among == GroupSet::EVERYONE => inner,
                inner => Box::new(Among { members: self.roster().select(prepared.among), inner }),
            })
            .collect()
    }

    /// Only a lattice puts like numbers together, which matters if numbers follow ids or groups.
    fn lasting_seats(&self, shape: &GraphShape) -> Seats {
        let is_lattice = matches!(shape, GraphShape::Grid | GraphShape::SmallWorld(_));
        let numbers_tell = !self.community.files.ids.is_empty()
            || self.community.built.is_some()
            || self.community.census.groups() > 1;
        if is_lattice && numbers_tell { Seats::Dealt(self.lattice_key) } else { Seats::ByNumber }
    }

    fn open<'a>(
        &'a self,
        prepared: &'a PreparedLayer,
        graph: Option<&'a Generated>,
        key: Key,
        caching: Caching,
    ) -> Box<dyn Layer + 'a> {
        // Keyed by name, so that adding or reordering layers leaves the others' luck alone.
        let (key, size) = (key.named(&prepared.name), prepared.size);
        match (&prepared.source, graph) {
            (Source::Mixing(mixing), _) => Box::new(Mixing::new(mixing, key)),
            (Source::Matrix(matrix), _) => Box::new(Matrix::new(matrix, self.roster(), key)),
            (Source::Places(popularity), _) if popularity.choices() == 1 => {
                Box::new(Room::new(size, key))
            }
            (Source::Places(popularity), _) if FewPlaces::suits(popularity, size) => {
                Box::new(FewPlaces::new(popularity, size, key, caching))
            }
            (Source::Places(popularity), _) => {
                Box::new(Places::new(popularity, size, key, caching))
            }
            (Source::Recording { recording, daily_chance }, _) => {
                Box::new(Replay::new(recording, *daily_chance, key))
            }
            (Source::Listed { groups, daily_chance }, _) => {
                Box::new(Network::new(groups, size, *daily_chance, Seats::ByNumber, key))
            }
            (Source::Structure { built, setting, daily_chance, .. }, _) => Box::new(Network::new(
                built.cliques(*setting),
                size,
                *daily_chance,
                Seats::ByNumber,
                key,
            )),
            (&Source::Graph { ref shape, daily_chance, reshuffle_daily }, Some(graph)) => {
                let seats = if reshuffle_daily {
                    Seats::DealtDaily(key.named("reshuffle"))
                } else {
                    self.lasting_seats(shape)
                };
                match graph {
                    Generated::Stored(graph) => {
                        Box::new(Network::new(graph, size, daily_chance, seats, key))
                    }
                    Generated::Grid(graph) => {
                        Box::new(Network::new(graph, size, daily_chance, seats, key))
                    }
                    Generated::Households(graph) => {
                        Box::new(Network::new(graph, size, daily_chance, seats, key))
                    }
                    Generated::FixedGroups(graph) => {
                        Box::new(Network::new(graph, size, daily_chance, seats, key))
                    }
                }
            }
            (Source::Graph { .. }, None) => unreachable!("`draw` generates every graph"),
        }
    }
}
