//! `[contacts.NAME]`: who meets whom.

use super::file_spec::FileSpec;
use super::keys::LAYERS;
use super::schema::{Shape, layer_keys};
use super::table::{Field, Table};
use super::values::Chance;
use crate::error::Result;
use crate::random::Weighted;

#[derive(Debug, Clone, PartialEq)]
pub struct LayerSpec {
    pub name: String,
    pub kind: LayerKind,
    pub transmission: Option<Chance>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum LayerKind {
    Random { per_day: f64, regular: bool },
    Places(Weighted),
    Graph { shape: GraphShape, daily_chance: Chance, reshuffle_daily: bool },
    File { spec: FileSpec, daily_chance: Chance },
}

#[derive(Debug, Clone, PartialEq)]
pub enum GraphShape {
    ErdosRenyi {
        mean_degree: f64,
    },
    Grid,
    SmallWorld(SmallWorld),
    ScaleFree {
        mean_degree: f64,
    },
    /// Choice k is a degree of k.
    Degrees(Weighted),
    /// Choice k is a household of k + 1.
    Households(Weighted),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SmallWorld {
    pub radius: u32,
    pub long_links: u32,
    pub exponent: f64,
}

impl LayerSpec {
    pub(super) fn read(name: &str, field: &Field) -> Result<Self> {
        let kinds: Vec<&str> = LAYERS.iter().map(|(kind, _)| *kind).collect();
        let Some(kind) = field.node.get("kind") else {
            let remedy = format!("add kind = \"random\", or another of: {}", kinds.join(", "));
            return Err(field.fault(format!("`{}.kind` is missing", field.path), remedy));
        };
        let kind = field.child("kind", kind, Shape::Text).choice_of(&kinds)?;
        let table = field.table_of(layer_keys(field.node).unwrap_or_default())?;
        let kind = match kind {
            "random" => LayerKind::Random {
                per_day: table.get("per_day")?.number()?,
                regular: table.get("regular")?.flag()?,
            },
            "places" => LayerKind::Places(read_places(&table)?),
            "file" => LayerKind::File {
                spec: FileSpec::read(&table)?,
                daily_chance: table.get("daily_chance")?.chance()?,
            },
            graph => LayerKind::Graph {
                shape: read_graph(graph, &table)?,
                daily_chance: table.get("daily_chance")?.chance()?,
                reshuffle_daily: table.get("reshuffle_daily")?.flag()?,
            },
        };
        Ok(Self {
            name: name.to_owned(),
            kind,
            transmission: table.read_optional("transmission", Field::chance)?,
        })
    }
}

fn read_places(table: &Table) -> Result<Weighted> {
    let Some(field) = table.optional("weights") else {
        return Ok(Weighted::new(std::iter::repeat_n(1.0, table.get("count")?.whole()?)));
    };
    let weights = field.weights()?;
    match table.read_optional("count", Field::whole::<u32>)? {
        Some(count) if count != weights.choices() => Err(field.invalid(
            &format!("does not have {count} weights"),
            "give one for each place, or leave out `count`",
        )),
        _ => Ok(weights),
    }
}

fn read_graph(kind: &str, table: &Table) -> Result<GraphShape> {
    Ok(match kind {
        "erdos-renyi" => {
            GraphShape::ErdosRenyi { mean_degree: table.get("mean_degree")?.number()? }
        }
        "grid" => GraphShape::Grid,
        "small-world" => GraphShape::SmallWorld(SmallWorld {
            radius: table.get("radius")?.whole()?,
            long_links: table.get("long_links")?.whole()?,
            exponent: table.get("exponent")?.number()?,
        }),
        "scale-free" => GraphShape::ScaleFree { mean_degree: table.get("mean_degree")?.number()? },
        "degrees" => GraphShape::Degrees(table.get("weights")?.weights()?),
        _ => GraphShape::Households(match table.one_of("sizes", "country")? {
            (sizes, true) => sizes.weights()?,
            (country, false) => household_sizes(country.choice()?),
        }),
    })
}

/// Enaganti et al., Fig. 4, gives percentages for sizes 1, 2-3, 4-5 and 6+. Each band is split
/// evenly, with 6+ as 6 or 7.
fn household_sizes(country: &str) -> Weighted {
    let [alone, small, medium, large] = match country {
        "netherlands" => [35.0, 46.0, 18.0, 1.0],
        "usa" => [27.0, 49.0, 20.0, 5.0],
        "india" => [4.0, 24.0, 42.0, 31.0],
        _ => [0.0, 6.0, 17.0, 77.0],
    };
    Weighted::new([2.0 * alone, small, small, medium, medium, large, large])
}
