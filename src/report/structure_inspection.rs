//! `ringfence inspect`, for a built population: who is in it, and their contacts by age.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::chart::{Axis, Chart, shade};
use super::html;
use super::markup::{Medium, section, titled_table};
use super::numbers::{plain, rough};
use super::table::Table;
use super::terminal::render;
use crate::contacts::{Built, Community, FileCache, Role};
use crate::error::{Result, printable};
use crate::scenario::{LayerKind, Setting, Settings};

const BAND_YEARS: usize = 5;
/// The last band is open, and starts at 75, as in the matrices of Prem et al. (2017).
const MOST_BANDS: usize = 16;
const SHADES: [&str; 5] = ["  ", "░░", "▒▒", "▓▓", "██"];
const HOW_TO_READ: &str = "Each row is one person's contacts with each age, on a day when the layer is open. Darker is more, on a square-root scale.";

pub struct StructureInspection {
    bands: Vec<String>,
    by_age: Vec<u32>,
    alone_by_age: Vec<u32>,
    by_role: Vec<u32>,
    /// For each `Setting`: each size of place, and how many have it.
    sizes: [BTreeMap<u32, u32>; 4],
    /// Each layer of kind `structure`, and its daily contacts by age.
    layers: Vec<(String, Vec<Vec<f64>>)>,
    pub warnings: Vec<String>,
}

impl StructureInspection {
    /// `None` if the scenario has no structure.
    pub fn of(settings: &Settings) -> Result<Option<Self>> {
        if settings.population.structure.is_none() {
            return Ok(None);
        }
        let community = Community::prepare(settings, &FileCache::default())?;
        let warnings = community.files.warnings.clone();
        Ok(community.built.map(|built| Self::of_built(&built, settings, warnings)))
    }

    fn of_built(built: &Built, settings: &Settings, warnings: Vec<String>) -> Self {
        let count = built.ranks.ages.div_ceil(BAND_YEARS).min(MOST_BANDS);
        let band_of = |rank| (built.ranks.role_and_age(rank).1 / BAND_YEARS).min(count - 1);
        let name = |band: usize| match band * BAND_YEARS {
            from if band + 1 == count => format!("{from}+"),
            from => format!("{from}-{}", from + BAND_YEARS - 1),
        };
        let layers = settings.layers.iter().filter_map(|layer| {
            let LayerKind::Structure { setting, daily_chance } = layer.kind else { return None };
            let mut rows = built.matrix(setting, count, band_of);
            rows.iter_mut().flatten().for_each(|rate| *rate *= daily_chance.get());
            Some((layer.name.clone(), rows))
        });
        Self {
            bands: (0..count).map(name).collect(),
            by_age: built.people_by(count, band_of),
            alone_by_age: built.alone_by(count, band_of),
            by_role: built
                .people_by(Role::ALL.len(), |rank| built.ranks.role_and_age(rank).0 as usize),
            sizes: Setting::ALL.map(|setting| built.sizes(setting)),
            layers: layers.collect(),
            warnings,
        }
    }

    pub fn as_json(&self) -> Value {
        let roles = Role::ALL.iter().zip(&self.by_role).map(|(role, count)| (role.name(), *count));
        let sizes =
            Setting::NAMES.iter().zip(&self.sizes).map(|(name, sizes)| (*name, json!(sizes)));
        json!({
            "people": self.by_age.iter().sum::<u32>(), "bands": self.bands, "by_age": self.by_age,
            "alone_by_age": self.alone_by_age,
            "by_role": roles.collect::<Value>(), "sizes": sizes.collect::<Value>(),
            "contacts": self.layers.iter().map(|(name, rows)| (name.clone(), json!(rows))).collect::<Value>(),
        })
    }

    fn tables(&self) -> [Table; 3] {
        let table = |caption: &str, header: Vec<String>, rows| Table {
            caption: caption.to_owned(),
            header,
            rows,
        };
        let words = |all: &[&str]| Vec::from_iter(all.iter().map(|&word| word.to_owned()));
        let roles = Role::ALL
            .iter()
            .zip(&self.by_role)
            .map(|(role, &count)| vec![role.name().to_owned(), plain(count.into())]);
        let places = Setting::NAMES.iter().zip(&self.sizes).filter_map(|(name, sizes)| {
            let count = f64::from(sizes.values().sum::<u32>());
            let people: f64 = sizes.iter().map(|(size, count)| f64::from(size * count)).sum();
            let (least, most) = (sizes.keys().next()?, sizes.keys().next_back()?);
            Some(vec![
                (*name).to_owned(),
                plain(count),
                plain(people / count),
                format!("{least} to {most}"),
            ])
        });
        let ages = (0..self.bands.len()).map(|band| {
            let contacts = self
                .layers
                .iter()
                .map(|(_, rows)| format!("{:.1}", rows[band].iter().sum::<f64>() + 0.0));
            [
                self.bands[band].clone(),
                plain(self.by_age[band].into()),
                plain(self.alone_by_age[band].into()),
            ]
            .into_iter()
            .chain(contacts)
            .collect()
        });
        let layers = self.layers.iter().map(|(name, _)| name.clone());
        [
            table("People, by role", words(&["role", "people"]), roles.collect()),
            table("Places", words(&["setting", "number", "mean size", "sizes"]), places.collect()),
            table(
                "People, and their contacts a day, by age",
                words(&["age", "people", "living alone"]).into_iter().chain(layers).collect(),
                ages.collect(),
            ),
        ]
    }

    pub fn in_words(&self) -> String {
        let picture = |(name, rows): &(String, Vec<Vec<f64>>)| {
            let most = most_in(rows);
            let cell = |&rate: &f64| SHADES[(darkness(rate, most) * 4.0).round() as usize];
            let lines = self.bands.iter().zip(rows).rev().map(|(band, row)| {
                format!("{band:>6} |{}|\n", String::from_iter(row.iter().map(cell)))
            });
            let ticks =
                (0..self.bands.len()).step_by(2).map(|band| format!("{:<4}", band * BAND_YEARS));
            format!(
                "Contacts by age in {}; the darkest is {} a day\n{}        {}",
                printable(name),
                rough(most, 2),
                String::from_iter(lines),
                String::from_iter(ticks).trim_end()
            )
        };
        let parts = self
            .tables()
            .map(|table| render(&table))
            .into_iter()
            .chain(self.layers.iter().map(picture));
        Vec::from_iter(parts.chain(self.layers.first().map(|_| HOW_TO_READ.to_owned())))
            .join("\n\n")
    }

    pub fn as_page(&self, title: &str) -> String {
        let chart = |(name, rows): &(String, Vec<Vec<f64>>)| {
            let (most, axis) =
                (most_in(rows), |title| Axis::categories(title, self.bands.iter().cloned()));
            let mut chart =
                Chart::new(axis("age of the contact"), axis("age of the person"), 420.0, 420.0);
            for ((y, row), own) in (0..).map(f64::from).zip(rows).zip(&self.bands) {
                for ((x, &rate), other) in (0..).map(f64::from).zip(row).zip(&self.bands) {
                    let tip = format!("{own} meets {} aged {other}", rough(rate, 2));
                    chart.rectangle(
                        (x - 0.5, y - 0.5),
                        (x + 0.5, y + 0.5),
                        &shade(darkness(rate, most)),
                        &tip,
                    );
                }
            }
            (
                format!("{name}: the darkest is {} a day", rough(most, 2)),
                chart.finish(&format!("Contacts by age in {name}")),
            )
        };
        let charts = section(
            "Contacts by age",
            HOW_TO_READ,
            &Medium::File.panels("", self.layers.iter().map(chart)),
        );
        html::page(title, &(charts + &String::from_iter(self.tables().iter().map(titled_table))))
    }
}

fn most_in(rows: &[Vec<f64>]) -> f64 {
    rows.iter().flatten().copied().fold(0.0, f64::max)
}

fn darkness(rate: f64, most: f64) -> f64 {
    if most > 0.0 { (rate / most).sqrt() } else { 0.0 }
}
