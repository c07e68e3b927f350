//! One layer, as the scenario states it.

use super::file::{FileSpec, MatrixFile};
use super::kinds::LAYERS;
use crate::error::Result;
use crate::memory;
use crate::random::Weighted;
use crate::scenario::calendar::Week;
use crate::scenario::document::schema::Shape;
use crate::scenario::document::table::{Field, Table};
use crate::scenario::document::tree::Value;
use crate::scenario::groups::GroupSet;
use crate::scenario::keys::FromKey;
use crate::scenario::known::Known;
use crate::scenario::structure::Setting;
use crate::scenario::values::Chance;

#[derive(Debug, Clone, PartialEq)]
pub struct LayerSpec {
    pub name: String,
    pub kind: LayerKind,
    pub among: GroupSet,
    pub transmission: Option<Chance>,
    pub weekdays: Week,
    pub recall: Option<Chance>,
    pub lockdown_effect: Chance,
    pub while_confined: Chance,
    pub steady_rate: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum LayerKind {
    Random {
        per_day: f64,
        regular: bool,
    },
    Places(Weighted),
    Graph {
        shape: GraphShape,
        daily_chance: Chance,
        reshuffle_daily: bool,
    },
    File {
        spec: FileSpec,
        daily_chance: Chance,
    },
    Matrix {
        rates: Rates,
        transpose: bool,
        per_day: Option<f64>,
    },
    Structure {
        setting: Setting,
        daily_chance: Chance,
    },
    /// Classes or workplaces by a column of the people file.
    ListedGroups {
        attribute: String,
        daily_chance: Chance,
    },
}

/// One member's daily contacts with each group, in a row for each group.
#[derive(Debug, Clone, PartialEq)]
pub enum Rates {
    Given(Vec<Vec<f64>>),
    InFile(MatrixFile),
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
    /// Classes or workplaces of up to this many people.
    FixedGroups(u32),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SmallWorld {
    pub radius: u32,
    pub long_links: u32,
    pub exponent: f64,
}

impl LayerSpec {
    pub fn transmission_or(&self, shared: f64) -> f64 {
        self.transmission.map_or(shared, Chance::get)
    }

    pub fn read_all(top: &Table, known: &Known) -> Result<Vec<Self>> {
        let contacts = top.get("contacts")?;
        let layers = contacts.named()?;
        if layers.is_empty() {
            return Err(contacts.fault(
                "`contacts` has no layer",
                "add one, such as [contacts.community] with kind = \"random\" and per_day = 10",
            ));
        }
        layers.iter().map(|(name, field)| Self::read(name, field, known)).collect()
    }

    fn read(name: &str, field: &Field, known: &Known) -> Result<Self> {
        let kinds: Vec<&str> = LAYERS.iter().map(|(kind, _)| *kind).collect();
        let Some(kind) = field.node.get("kind") else {
            let remedy = format!("add kind = \"random\", or another of: {}", kinds.join(", "));
            return Err(field.fault(format!("`{}.kind` is missing", field.path()), remedy));
        };
        let kind = field.child(kind, Shape::Text).choice_of(&kinds)?;
        let keys = LAYERS.iter().find(|(name, _)| *name == kind).map(|(_, keys)| *keys);
        let table = field.table_of(keys.unwrap_or_default())?;
        let kind = match kind {
            "random" => LayerKind::Random {
                per_day: table.get("per_day")?.number()?,
                regular: table.get("regular")?.flag()?,
            },
            "places" => LayerKind::Places(read_places(&table)?),
            "matrix" => LayerKind::Matrix {
                rates: match table.one_of("rates", "path")? {
                    (rates, true) => {
                        if let Some(idle) =
                            MatrixFile::KEYS.iter().find_map(|key| table.optional(key))
                        {
                            return Err(idle.invalid(
                                "is for a matrix in a file",
                                "remove it, or give `path` in place of `rates`",
                            ));
                        }
                        Rates::Given(read_rows(&rates, known.groups.len())?)
                    }
                    (_, false) => Rates::InFile(MatrixFile::read(&table)?),
                },
                transpose: table.read_optional("transpose", Field::flag)? == Some(true),
                per_day: table.read_optional("per_day", Field::number)?,
            },
            "structure" => LayerKind::Structure {
                setting: Setting::named(table.get("setting")?.choice()?),
                daily_chance: table.get("daily_chance")?.chance()?,
            },
            "file" => LayerKind::File {
                spec: FileSpec::read(&table)?,
                daily_chance: table.get("daily_chance")?.chance()?,
            },
            "fixed-groups" if !table.one_of("size", "attribute")?.1 => LayerKind::ListedGroups {
                attribute: table.get("attribute")?.text()?,
                daily_chance: table.get("daily_chance")?.chance()?,
            },
            graph => LayerKind::Graph {
                shape: read_graph(graph, &table)?,
                daily_chance: table.get("daily_chance")?.chance()?,
                reshuffle_daily: table.read_optional("reshuffle_daily", Field::flag)? == Some(true),
            },
        };
        let steady_rate = table.read_optional("steady_rate", Field::flag)? == Some(true);
        if steady_rate {
            table.at_most_one_of("groups", "steady_rate")?;
        }
        Ok(Self {
            steady_rate,
            name: name.to_owned(),
            kind,
            among: GroupSet::from_key(&table, "groups", known)?,
            transmission: table.read_optional("transmission", Field::chance)?,
            weekdays: known.dates.week(&table)?,
            recall: table.read_optional("recall", Field::chance)?,
            lockdown_effect: table.get("lockdown_effect")?.chance()?,
            while_confined: table.get("while_confined")?.chance()?,
        })
    }
}

/// A list of rows, or the rows end to end.
fn read_rows(field: &Field, groups: usize) -> Result<Vec<Vec<f64>>> {
    let items = field.items()?;
    if items.first().is_some_and(|item| matches!(item.node.value, Value::List(_))) {
        items.iter().map(Field::numbers).collect()
    } else {
        Ok(field.numbers()?.chunks(groups.max(1)).map(<[f64]>::to_vec).collect())
    }
}

fn read_places(table: &Table) -> Result<Weighted> {
    let Some(field) = table.optional("weights") else {
        let (field, need) = (table.get("count")?, memory::Need("the places", "use fewer"));
        let count = field.whole()?;
        memory::require_more(count * size_of::<f64>(), need)
            .map_err(|error| field.locate(error))?;
        return Ok(Weighted::new(std::iter::repeat_n(1.0, count)));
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
        "fixed-groups" => GraphShape::FixedGroups(table.get("size")?.whole()?),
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
