//! One layer, as far as all runs share it.

use std::collections::BTreeMap;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::cache::Files;
use super::generators::{self, FixedGroups};
use super::layers::matrix::MatrixTables;
use super::layers::mixing::MixingTables;
use super::layers::recording::Recording;
use super::people::census::{Census, ages_of, find_column};
use super::people::roster::Roster;
use super::regrouping::Regrouping;
use super::structure::Built;
use crate::error::{Error, Result};
use crate::files::cells::means_none;
use crate::random::{Key, Weighted};
use crate::scenario::{GraphShape, GroupSet, LayerKind, LayerSpec, Rates, Setting, Settings};

/// Making a matrix reciprocal is announced if it moves more than this share of its contacts.
const NOTABLE_SHIFT: f64 = 0.01;
/// A matrix looks transposed if transposing it leaves less than this share of that to move.
const BETTER_TRANSPOSED: f64 = 0.5;
/// A class is suspect if it has this many times the people of the next, and at least so many.
const OUTSIZED: (u32, u32) = (4, 20);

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
    Graph {
        shape: GraphShape,
        daily_chance: f64,
        reshuffle_daily: bool,
    },
    Listed {
        groups: FixedGroups,
        daily_chance: f64,
    },
    Recording {
        recording: Arc<Recording>,
        daily_chance: f64,
    },
    /// With each group's daily contacts with each, if groups go by age.
    Structure {
        built: Arc<Built>,
        setting: Setting,
        daily_chance: f64,
        rates: Option<Vec<Vec<f64>>>,
    },
}

pub(super) struct Preparer<'a> {
    pub settings: &'a Settings,
    pub census: &'a Census,
    pub files: &'a Files,
    pub built: Option<&'a Arc<Built>>,
    pub warnings: Vec<String>,
    pub readings: Vec<String>,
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
            LayerKind::Matrix { rates, transpose, per_day } => {
                let tables =
                    self.prepare_matrix(name, rates, *transpose, *per_day).map_err(locate)?;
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
            &LayerKind::Structure { setting, daily_chance } => {
                let built = Arc::clone(self.built.expect("the scenario has been checked"));
                let (links, daily_chance) = (built.links(setting), daily_chance.get());
                if links == 0.0 {
                    self.warnings.push(format!("nobody meets in contacts.{name}, because population.structure puts no two people in {}", setting.name()));
                }
                let mut rates = self
                    .census
                    .group_of_rank()
                    .map(|group_of| built.matrix(setting, self.census.groups(), group_of));
                rates.iter_mut().flatten().flatten().for_each(|rate| *rate *= daily_chance);
                (
                    links / f64::from(size) * daily_chance,
                    Source::Structure { built, setting, daily_chance, rates },
                )
            }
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
        let members = Roster::new(self.census, None).select(layer.among);
        let value_of = |number| column.group_of[members.person(number) as usize];
        let values = || column.groups.iter().map(|(value, _)| value);
        let nones: Vec<String> = values()
            .filter(|value| !value.is_empty() && means_none(value))
            .take(5)
            .map(|value| format!("`{value}`"))
            .collect();
        if !nones.is_empty() {
            self.warnings.push(format!(
                "people whose {attribute} is {} are in none of the groups of contacts.{}",
                nones.join(" or "),
                layer.name
            ));
        }
        let mut spellings = BTreeMap::new();
        if let Some((one, other)) = values().find_map(|value| {
            spellings
                .insert(
                    value.trim_end_matches('.').to_lowercase().nfkc().collect::<String>(),
                    value,
                )
                .zip(Some(value))
        }) {
            self.warnings.push(format!("in the people file's {attribute}, `{one}` and `{other}` look alike but are different groups"));
        }
        let are_none: Vec<bool> = values().map(|value| means_none(value)).collect();
        let classes: Vec<Option<u32>> = (0..members.count)
            .map(value_of)
            .map(|value| (!are_none[value as usize]).then_some(value))
            .collect();
        let mut sizes: Vec<(u32, &String)> = values().map(|value| (0, value)).collect();
        classes.iter().flatten().for_each(|&class| sizes[class as usize].0 += 1);
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let ((largest, value), next) = (sizes[0], sizes.get(1).map_or(0, |(size, _)| *size));
        let holds_most = largest * 2 > members.count && largest > 2 * next;
        if largest >= OUTSIZED.1 && (holds_most || (next > 0 && largest / OUTSIZED.0 >= next)) {
            self.warnings.push(format!("{largest} of the {} people have the {attribute} `{value}`, so in contacts.{} they all meet each other. If it stands for none, leave those cells blank", members.count, layer.name));
        }
        if largest < 2 {
            self.warnings.push(format!("nobody meets in contacts.{}, because no two people have the same {attribute}. Fill the column in for everyone, with values and not formulas", layer.name));
        }
        Ok(FixedGroups::listed(classes))
    }

    fn prepare_matrix(
        &mut self,
        name: &str,
        rates: &Rates,
        transpose: bool,
        per_day: Option<f64>,
    ) -> Result<MatrixTables> {
        let (rows, regrouping) = match rates {
            Rates::Given(rows) => (rows, None),
            Rates::InFile(spec) => {
                let read = self.files.matrices.iter().find(|(known, _)| known == spec);
                let (_, file) = read.ok_or_else(|| {
                    Error::input("a change cannot alter how a matrix's file is read")
                        .remedy("set that key in the layer itself")
                })?;
                let group_by = self.settings.population.group_by.as_ref();
                let built = self.built.map(|built| ages_of(built));
                let ages = group_by.and_then(|name| {
                    built
                        .as_ref()
                        .or_else(|| find_column(self.settings, &self.files.columns, name, &[]).ok())
                });
                let regrouping = Regrouping::of(file, spec, &self.settings.groups, ages)?;
                self.readings.push(file.in_one_line(&spec.path, &regrouping.how));
                self.warnings.extend(
                    regrouping.warning.iter().map(|warning| format!("{} {warning}", spec.path)),
                );
                if spec.populations.is_some() && !regrouping.is_merged {
                    self.warnings.push(format!(
                        "contacts.{name}.populations has no effect, because no age bands are merged"
                    ));
                }
                (&file.rows, Some(regrouping))
            }
        };
        let is_square = rows.iter().all(|row| row.len() == rows.len());
        let tables_of = |transpose: bool| {
            let column = |column: usize| rows.iter().map(|row| row[column]).collect();
            let rows = if transpose && is_square {
                (0..rows.len()).map(column).collect()
            } else {
                rows.clone()
            };
            let merged = regrouping.as_ref().map(|regrouping| regrouping.apply(&rows));
            MatrixTables::new(&merged.unwrap_or(rows), per_day, self.census)
        };
        let tables = tables_of(transpose)?;
        if tables.moved > NOTABLE_SHIFT {
            let moved = 100.0 * tables.moved;
            self.warnings.push(match tables_of(!transpose) {
                Ok(other) if other.moved < BETTER_TRANSPOSED * tables.moved => format!("the matrix of contacts.{name} looks transposed: making it reciprocal moves {moved:.0}% of its contacts, but only {:.0}% with rows and columns swapped. A row should hold one member's contacts. To swap them, set contacts.{name}.transpose = {}", 100.0 * other.moved, !transpose),
                _ => format!("the matrix of contacts.{name} was made reciprocal for these group sizes, which moved {moved:.0}% of its contacts"),
            });
        }
        Ok(tables)
    }
}

impl PreparedLayer {
    pub fn has_places(&self) -> bool {
        match &self.source {
            Source::Places(_) => true,
            Source::Recording { recording, .. } => recording.has_places(),
            _ => self.has_classes(),
        }
    }

    /// Whether it has places whose members are always the same.
    pub fn has_classes(&self) -> bool {
        match &self.source {
            Source::Listed { .. } | Source::Graph { shape: GraphShape::FixedGroups(_), .. } => true,
            Source::Structure { built, setting, .. } => built.cliques(*setting).are_places,
            _ => false,
        }
    }

    /// Whether `Layer::partners` is the same every day, so that tracing need only ask once.
    pub fn has_fixed_partners(&self) -> bool {
        match &self.source {
            Source::Mixing(_) | Source::Matrix(_) => false,
            Source::Places(popularity) => popularity.choices() == 1,
            Source::Graph { reshuffle_daily, .. } => !reshuffle_daily,
            Source::Recording { recording, .. } => recording.is_alike_every_day(),
            Source::Listed { .. } | Source::Structure { .. } => true,
        }
    }

    /// Whether `Layer::is_link_used` is always true.
    pub fn uses_every_link(&self) -> bool {
        match self.source {
            Source::Mixing(_) | Source::Matrix(_) | Source::Places(_) => true,
            Source::Graph { daily_chance, .. }
            | Source::Recording { daily_chance, .. }
            | Source::Listed { daily_chance, .. }
            | Source::Structure { daily_chance, .. } => daily_chance == 1.0,
        }
    }

    /// How many people of group `to` someone of group `from` meets in a day.
    pub(super) fn daily_contacts(&self, from: usize, to: usize, census: &Census) -> f64 {
        match &self.source {
            Source::Matrix(matrix) => matrix.rates[from][to],
            Source::Structure { rates: Some(rates), .. } => rates[from][to],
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
