//! `[population.structure]`: people with ages, who live, learn and work together.

use super::document::schema::Shape;
use super::document::table::Table;
use super::keys::{CHANCE, keys, number, of, whole};
use super::known::Known;
use super::values::Chance;
use crate::error::Result;
use crate::random::Weighted;

const OLDEST: f64 = 124.0;
const LARGEST_HOUSEHOLD: u32 = 50;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Structure {
        /// The age pyramid: relative numbers of people in each band of ages, youngest first.
        ages: Weighted = of(Shape::Weights).required("[12, 11, 13, 14, 13, 13, 11, 8, 4, 1]") => weights,
        /// The years in each band, the last included.
        band_years: u32 = whole(1.0, 25.0).required("10"),
        /// Relative numbers of households of 1, 2, ... people.
        household_sizes: Weighted = of(Shape::Weights).required("[30, 35, 15, 14, 6]") => weights,
        /// The age of the youngest pupils.
        school_from: u32 = whole(0.0, OLDEST).or(5.0),
        /// The age of the oldest.
        school_to: u32 = whole(0.0, OLDEST).or(17.0),
        /// The most pupils in a class.
        class_size: u32 = whole(1.0, 1000.0).or(25.0),
        /// Teachers in each class.
        teachers: u32 = whole(0.0, 100.0).or(1.0),
        /// The age of the youngest workers.
        work_from: u32 = whole(0.0, OLDEST).or(18.0),
        /// The age of the oldest.
        work_to: u32 = whole(0.0, OLDEST).or(64.0),
        /// Share of those ages who work, leaving aside pupils and those in care homes.
        employed: Chance = CHANCE.or(0.75),
        /// The mean number of people who work together.
        workplace_size: f64 = number(1.0, 1000.0).or(8.0),
        /// Its standard deviation between workplaces.
        workplace_sd: f64 = number(0.0, 1000.0).or(8.0),
        /// Share of the old who live in care homes.
        in_care: Chance = CHANCE.or(0.0),
        /// The age from which they count as old.
        care_from: u32 = whole(18.0, OLDEST).or(75.0),
        /// The most residents in a care home.
        care_home_size: u32 = whole(1.0, 1000.0).or(40.0),
        /// Staff for each resident.
        care_staff: f64 = number(0.0, 10.0).or(0.75),
    }
    check is_of_people
}

fn weights(table: &Table, key: &str, _: &Known) -> Result<Weighted> {
    table.get(key)?.weights()
}

fn is_of_people(structure: &Structure, table: &Table) -> Result<()> {
    let years = u64::from(structure.ages.choices()) * u64::from(structure.band_years);
    if years as f64 > OLDEST + 1.0 {
        let problem = format!("makes the pyramid cover {years} years");
        return Err(table.get("band_years")?.invalid(&problem, "give the width of one band"));
    }
    if structure.household_sizes.highest() >= LARGEST_HOUSEHOLD {
        let problem = format!("has households of over {LARGEST_HOUSEHOLD}");
        return Err(table.get("household_sizes")?.invalid(&problem, "join the largest"));
    }
    for (from, to, key) in [
        (structure.school_from, structure.school_to, "school"),
        (structure.work_from, structure.work_to, "work"),
    ] {
        if from > to {
            let problem = format!("is under {key}_from = {from}");
            return Err(table.get(&format!("{key}_to"))?.invalid(&problem, "raise it"));
        }
    }
    Ok(())
}

/// Where the people of a structure meet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Setting {
    Homes,
    Classes,
    Workplaces,
    CareHomes,
}

impl Setting {
    pub const ALL: [Self; 4] = [Self::Homes, Self::Classes, Self::Workplaces, Self::CareHomes];
    pub const NAMES: &[&str] = &["homes", "classes", "workplaces", "care-homes"];

    pub fn named(name: &str) -> Self {
        Self::ALL[Self::NAMES.iter().position(|known| *known == name).unwrap_or(0)]
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}
