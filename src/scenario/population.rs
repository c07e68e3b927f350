//! `[population]`: who is there, and how the disease arrives.

use crate::scenario::groups::{Group, GroupSet};
use crate::scenario::document::table::{Field, Table};
use crate::scenario::values::{Amount, Day};
use crate::error::Result;

#[derive(Debug, Clone, PartialEq)]
pub struct Population {
    pub size: Option<u32>,
    /// The path of the people file.
    pub people: Option<String>,
    pub group_by: Option<String>,
    pub initial_infectious: Amount,
    pub initial_exposed: Amount,
    pub initial_immune: Amount,
    pub staggered: bool,
    pub imports: Option<Imports>,
    pub importers: GroupSet,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Imports {
    EveryDays(Day),
    PerDay(f64),
}

impl Population {
    pub(super) fn read(table: &Table, groups: &[Group]) -> Result<Self> {
        let imports = table.read_switch("imports", |imports| {
            match imports.one_of("every_days", "per_day")? {
                (every_days, true) => every_days.whole().map(Imports::EveryDays),
                (per_day, false) => per_day.number().map(Imports::PerDay),
            }
        })?;
        Ok(Self {
            size: table.read_optional("size", Field::whole)?,
            people: table.read_optional("people", Field::text)?,
            group_by: table.read_optional("group_by", Field::text)?,
            importers: table
                .read_switch("imports", |imports| GroupSet::read(imports, "groups", groups))?
                .unwrap_or(GroupSet::EVERYONE),
            initial_infectious: table.get("initial_infectious")?.amount()?,
            initial_exposed: table.get("initial_exposed")?.amount()?,
            initial_immune: table.get("initial_immune")?.amount()?,
            staggered: table.get("staggered")?.flag()?,
            imports: imports.filter(|&imports| imports != Imports::PerDay(0.0)),
        })
    }
}
