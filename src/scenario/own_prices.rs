//! The prices that groups, types of test and treatments have of their own.

use super::document::tree::quote_key;
use super::settings::Settings;

/// Each with its place in the scenario.
#[derive(Debug, Clone, Copy)]
pub enum Owner {
    Group(usize),
    TestType(usize),
    Treatment(usize),
}

#[derive(Debug, Clone, Copy)]
pub struct OwnPrice {
    pub owner: Owner,
    /// A key of `costs`.
    pub replaces: &'static str,
    pub value: f64,
}

impl Settings {
    pub fn own_prices(&self) -> impl Iterator<Item = OwnPrice> {
        let of_groups = self.groups.iter().enumerate().flat_map(|(index, group)| {
            let owner = Owner::Group(index);
            group.costs.iter().map(move |&(replaces, value)| OwnPrice { owner, replaces, value })
        });
        let of_tests = self.test_types.iter().enumerate().filter_map(|(index, test)| {
            Some(OwnPrice { owner: Owner::TestType(index), replaces: "test", value: test.cost? })
        });
        let of_doses = self.treatments.iter().enumerate().filter_map(|(index, one)| {
            Some(OwnPrice { owner: Owner::Treatment(index), replaces: "dose", value: one.cost? })
        });
        of_groups.chain(of_tests).chain(of_doses)
    }

    pub fn name_of(&self, owner: Owner) -> &str {
        match owner {
            Owner::Group(index) => &self.groups[index].name,
            Owner::TestType(index) => &self.test_types[index].name,
            Owner::Treatment(index) => &self.treatments[index].name,
        }
    }

    pub fn key_of(&self, price: OwnPrice) -> String {
        let name = quote_key(self.name_of(price.owner));
        match price.owner {
            Owner::Group(_) => format!("groups.{name}.costs.{}", price.replaces),
            Owner::TestType(_) => format!("test_types.{name}.cost"),
            Owner::Treatment(_) => format!("treatments.{name}.cost"),
        }
    }
}
