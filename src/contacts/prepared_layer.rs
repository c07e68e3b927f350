//! One layer, as far as all runs share it.

use std::collections::BTreeMap;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::cache::Files;
use super::generators::{self, FixedGroups};
use super::layers::matrix::MatrixTables;
use super::layers::mixing::MixingTables;
use super::layers::recording::Recording;
use super::people::census::{Census, find_column};
use super::people::roster::Roster;
use crate::error::{Error, Result};
use crate::files::table::is_missing;
use crate::random::{Key, Weighted};
use crate::scenario::{GraphShape, GroupSet, LayerKind, LayerSpec, Rates, Settings};

/// Making a matrix reciprocal is announced if it moves more than this share of its contacts.
const NOTABLE_SHIFT: f64 = 0.01;

pub struct PreparedLayer {
    pub name: String,
    /// Of the people who are in it, on a day when it is fully open.
    pub mean_daily_contacts: f64,
    pub(super) among: GroupSet,
    /// How many people are in it.
    pub(super) size: u32,
    pub(super) source: Source,
}

pub(super) enum Source {
    Mixing(MixingTables),
    Matrix(MatrixTables),
    Places(Weighted),
    Graph { shape: GraphShape, daily_chance: f64, reshuffle_daily: bool },
    Listed { groups: FixedGroups, daily_chance: f64 },
    Recording { recording: Arc<Recording>, daily_chance: f64 },
}

pub(super) struct Preparer<'a> {
    pub settings: &'a Settings,
    pub census: &'a Census,
    pub files: &'a Files,
    pub warnings: Vec<String>,
}

impl Preparer<'_> {
    /// `index` is the layer's place in the scenario.
    pub fn prepare(&mut self, index: usize, layer: &LayerSpec) -> Result<PreparedLayer> {
        let (settings, name, size) = (self.settings, &layer.name, self.census.count(layer.among));
        let locate = |error| settings.resolved.locate_key(&["contacts", name], error);
        let Some(others) = size.checked_sub(1).map(f64::from) else {
            return Err(locate(
                Error::input(format!("nobody is in the layer `{name}`"))
                    .remedy("name a group that has people in `groups`"),
            ));
        };
        let (mean_daily_contacts, source) = match &layer.kind {
            LayerKind::File { daily_chance, .. } => {
                let files_before = settings.layers[..index]
                    .iter()
                    .filter(|layer| matches!(layer.kind, LayerKind::File { .. }));
                let (recording, daily_chance) =
                    (Arc::clone(&self.files.recordings[files_before.count()]), daily_chance.get());
                (
                    recording.daily_contacts() * daily_chance,
                    Source::Recording { recording, daily_chance },
                )
            }
            &LayerKind::Random { per_day, .. } if per_day > others => {
                let message = format!(
                    "contacts.{name}.per_day = {per_day}, but there are only {others} other people"
                );
                return Err(settings.fault(
                    &["contacts", name, "per_day"],
                    message,
                    "use fewer contacts or more people",
                ));
            }
            &LayerKind::Random { per_day, .. } => (
                per_day,
                Source::Mixing(MixingTables::new(
                    Key::from_seed(settings.seed).named(name),
                    size,
                    per_day,
                )),
            ),
            LayerKind::Matrix { rates, per_day } => {
                let tables = self.prepare_matrix(name, rates, *per_day).map_err(locate)?;
                let of_group = |(group, row): (usize, &Vec<f64>)| {
                    f64::from(self.census.size_of(group)) * row.iter().sum::<f64>()
                };
                (
                    tables.rates.iter().enumerate().map(of_group).sum::<f64>() / f64::from(size),
                    Source::Matrix(tables),
                )
            }
            LayerKind::Places(popularity) => (
                others * popularity.mean_of(|place| popularity.chance_between(place, place + 1)),
                Source::Places(popularity.clone()),
            ),
            &LayerKind::Graph { ref shape, daily_chance, reshuffle_daily } => (
                generators::mean_degree(shape, size).map_err(locate)? * daily_chance.get(),
                Source::Graph {
                    shape: shape.clone(),
                    daily_chance: daily_chance.get(),
                    reshuffle_daily,
                },
            ),
            LayerKind::ListedGroups { attribute, daily_chance } => {
                let groups = self.list_groups(layer, attribute)?;
                (
                    groups.mean_degree() * daily_chance.get(),
                    Source::Listed { groups, daily_chance: daily_chance.get() },
                )
            }
        };
        Ok(PreparedLayer {
            name: name.clone(),
            mean_daily_contacts,
            among: layer.among,
            size,
            source,
        })
    }

    fn list_groups(&mut self, layer: &LayerSpec, attribute: &str) -> Result<FixedGroups> {
        let path = ["contacts", &layer.name, "attribute"];
        let column = find_column(self.settings, &self.files.columns, attribute, &path)?;
        if layer.among != GroupSet::EVERYONE && self.census.listed.is_none() {
            let message = "a layer with `attribute` can be kept only to groups that also come from the people file";
            return Err(self.settings.fault(&path, message, "set population.group_by"));
        }
        let members = Roster::new(self.census, Key::from_seed(0)).select(layer.among);
        let value_of = |number| column.group_of[members.person(number) as usize];
        let values = || column.groups.iter().map(|(value, _)| value);
        if let Some(missing) = values().find(|value| !value.is_empty() && is_missing(value)) {
            self.warnings.push(format!(
                "people whose {attribute} is `{missing}` are in none of the groups of contacts.{}",
                layer.name
            ));
        }
        let mut spellings = BTreeMap::new();
        if let Some((one, other)) = values().find_map(|value| {
            spellings
                .insert(value.to_lowercase().nfkc().collect::<String>(), value)
                .zip(Some(value))
        }) {
            self.warnings.push(format!("in the people file's {attribute}, `{one}` and `{other}` look alike but are different groups"));
        }
        let unless_blank =
            |value: u32| (!is_missing(&column.groups[value as usize].0)).then_some(value);
        Ok(FixedGroups::listed((0..members.count).map(value_of).map(unless_blank).collect()))
    }

    fn prepare_matrix(
        &mut self,
        name: &str,
        rates: &Rates,
        per_day: Option<f64>,
    ) -> Result<MatrixTables> {
        let in_file = |path| self.files.matrices.iter().find(|(known, _)| known == path);
        let rows = match rates {
            Rates::Given(rows) => rows.clone(),
            Rates::InFile(path) => {
                let names: Vec<&str> =
                    self.settings.groups.iter().map(|group| group.name.as_str()).collect();
                let (rows, unknown) =
                    in_file(path).map(|(_, file)| file.in_order_of(&names)).unwrap_or_default();
                self.warnings.extend(unknown.map(|label| format!("{path} has the label `{label}`, which is no group's name, so its rows and columns were taken in the groups' order")));
                rows
            }
        };
        let tables = MatrixTables::new(&rows, per_day, self.census)?;
        self.warnings.extend((tables.moved > NOTABLE_SHIFT).then(|| format!("the matrix of contacts.{name} was made reciprocal for these group sizes, which moved {:.0}% of its contacts", 100.0 * tables.moved)));
        Ok(tables)
    }
}

impl PreparedLayer {
    pub fn has_places(&self) -> bool {
        match &self.source {
            Source::Places(_)
            | Source::Listed { .. }
            | Source::Graph { shape: GraphShape::FixedGroups(_), .. } => true,
            Source::Recording { recording, .. } => recording.has_places(),
            _ => false,
        }
    }

    /// How many people of group `to` someone of group `from` meets in a day.
    pub(super) fn daily_contacts(&self, from: usize, to: usize, census: &Census) -> f64 {
        match &self.source {
            Source::Matrix(matrix) => matrix.rates[from][to],
            _ if !self.among.contains(from) || !self.among.contains(to) => 0.0,
            _ => self.mean_daily_contacts * f64::from(census.size_of(to)) / f64::from(self.size),
        }
    }

    /// The mean of `effect`, which is given each contact's own chance of transmission.
    pub(super) fn mean_over_contacts(&self, transmission: f64, effect: impl Fn(f64) -> f64) -> f64 {
        match &self.source {
            Source::Recording { recording, .. } => {
                recording.mean_over_meetings(transmission, effect)
            }
            _ => effect(transmission),
        }
    }
}
