//! From a scenario's layers to the layers of one run.

use std::sync::Arc;

use super::cache::{FileCache, Files};
use super::generators::{self, Generated};
use super::layer::Layer;
use super::mixing::{Mixing, MixingPlan};
use super::network::Network;
use super::places::Places;
use super::recording::{Recording, Replay};
use crate::error::Result;
use crate::random::{Key, Weighted};
use crate::scenario::{GraphShape, LayerKind, LayerSpec, Settings};

/// The people and their layers, as far as all runs share them.
pub struct Community {
    pub size: u32,
    pub files: Arc<Files>,
    pub layers: Vec<LayerPlan>,
}

pub struct LayerPlan {
    pub name: String,
    pub mean_daily_contacts: f64,
    source: Source,
}

enum Source {
    Mixing(MixingPlan),
    Places(Weighted),
    Graph { shape: GraphShape, daily_chance: f64, reshuffle_daily: bool },
    Recording { recording: Arc<Recording>, daily_chance: f64 },
}

/// One run's generated graphs, which all its policies share.
pub struct Drawn<'a> {
    community: &'a Community,
    key: Key,
    graphs: Vec<Option<Generated>>,
}

impl Community {
    pub fn prepare(settings: &Settings, cache: &FileCache) -> Result<Self> {
        let files = cache.load(settings)?;
        let size = population_size(settings, files.ids.len() as u32)?;
        let mut recordings = files.recordings.iter().cloned();
        let plan = |layer: &LayerSpec| {
            let recording =
                if matches!(layer.kind, LayerKind::File { .. }) { recordings.next() } else { None };
            plan_layer(settings, layer, size, recording)
        };
        let layers = settings.layers.iter().map(plan).collect::<Result<_>>()?;
        Ok(Self { size, files, layers })
    }

    /// Each layer's chance of transmission, for cases infectious this long.
    pub fn transmission(&self, settings: &Settings, infectious_days: f64) -> Result<Vec<f64>> {
        let daily_infections = |layer: usize, chance: f64| match &self.layers[layer].source {
            Source::Recording { recording, daily_chance } => {
                daily_chance * recording.daily_infections(chance)
            }
            _ => chance * self.layers[layer].mean_daily_contacts,
        };
        settings.transmission_by_layer(daily_infections, infectious_days)
    }

    /// The name of a file layer that does not say how long people met.
    pub fn untimed_file(&self) -> Option<&str> {
        let is_untimed = |layer: &&LayerPlan| matches!(&layer.source, Source::Recording { recording, .. } if !recording.has_minutes);
        self.layers.iter().find(is_untimed).map(|layer| layer.name.as_str())
    }

    /// Each layer's mean.
    pub fn daily_contacts(&self) -> Vec<f64> {
        self.layers.iter().map(|layer| layer.mean_daily_contacts).collect()
    }

    pub fn has_places(&self) -> bool {
        self.layers.iter().any(|layer| matches!(layer.source, Source::Places(_)))
            || self.files.recordings.iter().any(|recording| recording.has_places())
    }

    pub fn draw(&self, run: Key) -> Drawn<'_> {
        let key = run.named("contacts");
        let generate = |layer: &LayerPlan| match &layer.source {
            Source::Graph { shape, .. } => {
                Some(generators::generate(shape, self.size, key.named(&layer.name).named("graph")))
            }
            _ => None,
        };
        Drawn { community: self, key, graphs: self.layers.iter().map(generate).collect() }
    }
}

impl Drawn<'_> {
    pub fn layers(&self) -> Vec<Box<dyn Layer + '_>> {
        self.community
            .layers
            .iter()
            .zip(&self.graphs)
            .map(|(plan, graph)| self.open(plan, graph.as_ref()))
            .collect()
    }

    fn open<'a>(&self, plan: &'a LayerPlan, graph: Option<&'a Generated>) -> Box<dyn Layer + 'a> {
        // Keyed by name, so that adding or reordering layers leaves the others' luck alone.
        let (key, size) = (self.key.named(&plan.name), self.community.size);
        match (&plan.source, graph) {
            (Source::Mixing(mixing), _) => Box::new(Mixing::new(mixing, key)),
            (Source::Places(popularity), _) => Box::new(Places::new(popularity, size, key)),
            (Source::Recording { recording, daily_chance }, _) => {
                Box::new(Replay::new(recording, *daily_chance, key))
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
            },
            (Source::Graph { .. }, None) => unreachable!("`draw` generates every graph"),
        }
    }
}

fn population_size(settings: &Settings, in_files: u32) -> Result<u32> {
    let fault = |message: String, remedy: &str| {
        Err(settings.fault(&["population", "size"], message, remedy))
    };
    match (settings.population.size, in_files) {
        (None, 0) => fault(
            "`population.size` is missing".to_owned(),
            "add it under [population], such as size = 10000",
        ),
        (Some(size), 0) => Ok(size),
        (Some(size), _) if size != in_files => fault(
            format!("population.size = {size}, but the files hold {in_files} people"),
            "leave out `size`; to add people without contacts, list everyone in population.people",
        ),
        _ => Ok(in_files),
    }
}

fn plan_layer(
    settings: &Settings,
    layer: &LayerSpec,
    size: u32,
    recording: Option<Arc<Recording>>,
) -> Result<LayerPlan> {
    let others = f64::from(size - 1);
    let (mean_daily_contacts, source) = match (&layer.kind, recording) {
        (LayerKind::File { daily_chance, .. }, Some(recording)) => (
            recording.daily_infections(1.0) * daily_chance.get(),
            Source::Recording { recording, daily_chance: daily_chance.get() },
        ),
        (&LayerKind::Random { per_day, .. }, _) if per_day > others => {
            let message = format!(
                "contacts.{}.per_day = {per_day}, but there are only {others} other people",
                layer.name
            );
            return Err(settings.fault(
                &["contacts", &layer.name, "per_day"],
                message,
                "use fewer contacts or more people",
            ));
        }
        (&LayerKind::Random { per_day, .. }, _) => (
            per_day,
            Source::Mixing(MixingPlan::new(
                Key::from_seed(settings.seed).named(&layer.name),
                size,
                per_day,
            )),
        ),
        (LayerKind::Places(popularity), _) => (
            others * popularity.mean_of(|place| popularity.chance_between(place, place + 1)),
            Source::Places(popularity.clone()),
        ),
        (&LayerKind::Graph { ref shape, daily_chance, reshuffle_daily }, _) => {
            let degree = generators::mean_degree(shape, size)
                .map_err(|error| settings.resolved.locate_key(&["contacts", &layer.name], error))?;
            (
                degree * daily_chance.get(),
                Source::Graph {
                    shape: shape.clone(),
                    daily_chance: daily_chance.get(),
                    reshuffle_daily,
                },
            )
        }
        (LayerKind::File { .. }, None) => unreachable!("`prepare` reads every file"),
    };
    Ok(LayerPlan { name: layer.name.clone(), mean_daily_contacts, source })
}
