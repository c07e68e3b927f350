//! `[groups.NAME]`: kinds of people with risks and prices of their own.

use crate::scenario::keys::GROUP_COSTS;
use crate::scenario::document::table::{Field, Table};
use crate::scenario::values::{Amount, Chance};
use crate::error::Result;

const MOST_GROUPS: usize = 120;

#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    pub name: String,
    pub size: Option<Amount>,
    /// Values or ranges of the people file's column.
    pub values: Option<Vec<String>>,
    pub susceptibility: f64,
    pub symptomatic: Option<Chance>,
    pub hospitalised: Option<Chance>,
    pub fatality: Option<Chance>,
    pub adherence: Chance,
    /// Each with its key in `costs`.
    pub prices: Vec<(&'static str, f64)>,
}

/// Some of the groups, by their place in the scenario.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GroupSet(u128);

impl GroupSet {
    pub const EVERYONE: Self = Self(u128::MAX);

    #[inline]
    pub fn contains(self, group: usize) -> bool {
        self.0 >> group & 1 == 1
    }

    /// Everyone, if the key is left out.
    pub(super) fn read(table: &Table, key: &str, groups: &[Group]) -> Result<Self> {
        let listed = table.read_optional(key, |field| read_list(field, groups))?;
        Ok(listed.map_or(Self::EVERYONE, |listed| {
            Self(listed.iter().fold(0, |set, group| set | 1 << group))
        }))
    }
}

/// Groups' names, as their places in the scenario.
pub(super) fn read_list(field: &Field, groups: &[Group]) -> Result<Vec<usize>> {
    let known: Vec<&str> = groups.iter().map(|group| group.name.as_str()).collect();
    field.names()?.iter().map(|name| field.find(name, &known, "groups")).collect()
}

pub(super) fn read_all(top: &Table) -> Result<Vec<Group>> {
    let groups = top.read_named("groups", read_group)?;
    if groups.len() > MOST_GROUPS {
        return Err(top
            .get("groups")?
            .fault(format!("there are more than {MOST_GROUPS} groups"), "join some"));
    }
    Ok(groups)
}

fn read_group(name: &str, table: &Table) -> Result<Group> {
    let prices = table.read_switch("costs", |costs| {
        let given =
            GROUP_COSTS.iter().filter_map(|spec| Some((spec.name, costs.optional(spec.name)?)));
        given.map(|(key, price)| Ok((key, price.number()?))).collect()
    })?;
    Ok(Group {
        name: name.to_owned(),
        size: table.read_optional("size", Field::amount)?,
        values: table.read_optional("values", Field::names)?,
        susceptibility: table.get("susceptibility")?.factor()?,
        symptomatic: table.read_optional("symptomatic", Field::chance)?,
        hospitalised: table.read_optional("hospitalised", Field::chance)?,
        fatality: table.read_optional("fatality", Field::chance)?,
        adherence: table.get("adherence")?.chance()?,
        prices: prices.unwrap_or_default(),
    })
}
