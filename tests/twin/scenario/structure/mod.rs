//! Builds the people of `population.structure`: their ages, their roles and where they meet.

mod homes;
mod roles;

use super::{dice::Dice, keys::Keys};
use std::collections::BTreeMap;

/// The people of each home, class or the like.
pub type Crowds = Vec<Vec<usize>>;

pub struct Structure {
    ages: Vec<usize>,
    /// As a group's `values` name them.
    roles: Vec<&'static str>,
    /// As a layer's `setting` names them.
    pub settings: BTreeMap<&'static str, Crowds>,
}

impl Structure {
    pub fn build(keys: &mut Keys, size: usize, dice: &mut Dice) -> Structure {
        let mut built = Structure {
            ages: ages(keys, size),
            roles: vec!["at-home"; size],
            settings: BTreeMap::new(),
        };
        built.give_roles(keys, dice);
        let housed: Vec<usize> =
            (0..size).filter(|&p| built.roles[p] != "care-residents").collect();
        let sizes = keys.numbers("household_sizes").expect("`household_sizes`");
        built.settings.insert("homes", homes::build(&sizes, &housed, &built.ages, dice));
        built
    }

    /// The name of each person's group, given each group's name and `values`.
    pub fn groups<'a>(&self, groups: &'a [(String, Vec<String>)]) -> Vec<&'a str> {
        let with_value = |fits: &dyn Fn(&str) -> bool| {
            groups.iter().find(|(_, values)| values.iter().any(|value| fits(value)))
        };
        let group = |(&age, &role): (&usize, &&str)| {
            with_value(&|value| value == role)
                .or(with_value(&|value| includes_age(value, age)))
                .or(with_value(&|value| value == "*"))
                .expect("a group for everyone")
        };
        self.ages.iter().zip(&self.roles).map(|person| group(person).0.as_str()).collect()
    }
}

/// Rounding the running total keeps every age within one of its due.
fn ages(keys: &mut Keys, size: usize) -> Vec<usize> {
    let (bands, years) = (keys.numbers("ages").expect("`ages`"), keys.required("band_years"));
    let total: f64 = bands.iter().sum();
    let (mut ages, mut due) = (Vec::new(), 0.0);
    for (age, band) in bands.iter().flat_map(|band| vec![band; years as usize]).enumerate() {
        due += band / total / years * size as f64;
        ages.resize(due.round() as usize, age);
    }
    ages
}

/// For a value such as `7`, `0-17` or `65+`.
fn includes_age(value: &str, age: usize) -> bool {
    let range = value.replace('+', "-999");
    let (from, to) = range.split_once('-').unwrap_or((&range, &range));
    matches!((from.parse(), to.parse()), (Ok(from), Ok(to)) if (from..=to).contains(&age))
}
