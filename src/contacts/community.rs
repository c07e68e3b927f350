//! The people and their layers, as far as all runs share them.

use std::sync::Arc;

use super::cache::{FileCache, Files};
use super::file::people::Attribute;
use super::people::census::{self, Census};
use super::prepared_layer::{PreparedLayer, Preparer, Source};
use super::structure::Built;
use crate::error::Result;
use crate::scenario::{GroupSet, LayerKind, LayerSpec, MOST_PEOPLE, Settings};

pub struct Community {
    pub size: u32,
    pub census: Census,
    pub files: Arc<Files>,
    pub built: Option<Arc<Built>>,
    /// The scenario's layers, and then the other forms that changes give them.
    pub layers: Vec<PreparedLayer>,
    /// For each of those other forms: the layer's place in the scenario, and what it becomes.
    variants: Vec<(usize, LayerKind, GroupSet)>,
}

impl Community {
    pub fn prepare(settings: &Settings, cache: &FileCache) -> Result<Self> {
        let mut files = cache.load(settings)?;
        let size = population_size(settings, files.ids.len() as u32)?;
        let mut warnings = Vec::new();
        let built = cache.build(settings, size)?;
        let census = Census::take(settings, size, (&files.columns, built.as_ref()), &mut warnings)?;
        let mut preparer = Preparer {
            settings,
            census: &census,
            files: &files,
            built: built.as_ref(),
            warnings,
            readings: Vec::new(),
        };
        let mut layers = settings
            .layers
            .iter()
            .enumerate()
            .map(|(index, layer)| preparer.prepare(index, layer))
            .collect::<Result<Vec<_>>>()?;
        let mut variants = Vec::new();
        let stages = settings.timelines.iter().flatten().flat_map(|timeline| &timeline.stages);
        for (index, layer) in stages
            .filter_map(|stage| stage.layers.as_ref())
            .flat_map(|layers| layers.iter().enumerate())
        {
            if find_form(settings, &variants, index, layer).is_none() {
                layers.push(preparer.prepare(index, layer)?);
                variants.push((index, layer.kind.clone(), layer.among));
            }
        }
        let Preparer { warnings, readings, .. } = preparer;
        if !settings.groups.is_empty() || !warnings.is_empty() || !readings.is_empty() {
            let files = Arc::make_mut(&mut files);
            files.warnings.extend(warnings);
            files.readings.extend(readings);
            let groups: Vec<_> = settings
                .groups
                .iter()
                .enumerate()
                .map(|(index, group)| (group.name.clone(), census.size_of(index)))
                .collect();
            // Only the names are shared: each run has its own roster.
            files.attributes.splice(
                0..0,
                (!groups.is_empty()).then(|| Attribute {
                    name: "groups".to_owned(),
                    groups,
                    group_of: [].into(),
                }),
            );
        }
        Ok(Self { size, census, files, built, layers, variants })
    }

    /// Where in `layers` to find the scenario's layer at `index`, as some change leaves it.
    pub fn form_of(&self, settings: &Settings, index: usize, layer: &LayerSpec) -> usize {
        find_form(settings, &self.variants, index, layer).unwrap_or(index)
    }

    /// The name of a file layer that does not say how long people met.
    pub fn untimed_file(&self) -> Option<&str> {
        let is_untimed = |layer: &&PreparedLayer| matches!(&layer.source, Source::Recording { recording, .. } if !recording.has_minutes);
        self.layers.iter().find(is_untimed).map(|layer| layer.name.as_str())
    }

    /// Each layer's mean.
    pub fn daily_contacts(&self) -> Vec<f64> {
        self.layers.iter().map(|layer| layer.mean_daily_contacts).collect()
    }

    pub fn has_places(&self) -> bool {
        self.layers.iter().any(PreparedLayer::has_places)
    }
}

fn find_form(
    settings: &Settings,
    variants: &[(usize, LayerKind, GroupSet)],
    index: usize,
    layer: &LayerSpec,
) -> Option<usize> {
    let is_same = |kind: &LayerKind, among: GroupSet| *kind == layer.kind && among == layer.among;
    if is_same(&settings.layers[index].kind, settings.layers[index].among) {
        return Some(index);
    }
    let variant =
        variants.iter().position(|(of, kind, among)| *of == index && is_same(kind, *among))?;
    Some(settings.layers.len() + variant)
}

fn population_size(settings: &Settings, in_files: u32) -> Result<u32> {
    let fault = |message: String, remedy: &str| {
        Err(settings.fault(&["population", "size"], message, remedy))
    };
    match (settings.population.size, in_files) {
        (None, 0) => match census::counted_size(&settings.groups) {
            Some(size) if size as f64 <= MOST_PEOPLE => Ok(size as u32),
            Some(size) => fault(
                format!("the groups hold {size} people, over the limit of {MOST_PEOPLE}"),
                "use fewer",
            ),
            None => fault(
                "`population.size` is missing".to_owned(),
                "add it under [population], such as size = 10000",
            ),
        },
        (Some(size), 0) => Ok(size),
        (Some(size), _) if size != in_files => fault(
            format!("population.size = {size}, but the files hold {in_files} people"),
            "leave out `size`; to add people without contacts, list everyone in population.people",
        ),
        _ => Ok(in_files),
    }
}
