//! `[groups.NAME]`: kinds of people with risks and prices of their own.

use super::document::schema::{KeySpec, Shape};
use super::document::table::{Field, Table};
use super::keys::{
    AMOUNT, CHANCE, FromKey, PRICE, TEXT, factor, keys, named_tables, number, of, table_name,
};
use super::known::Known;
use super::values::{Amount, Chance};
use crate::error::Result;

const MOST_GROUPS: usize = 120;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Group {
        name: String => table_name,
        /// People in the group. One group may leave this out, and takes the rest.
        size: Option<Amount> = AMOUNT,
        /// With `group_by`: its values, such as `"1A, 1B"`, `"0-17"`, `"65+"` or `"*"` for the
        /// rest; the group's name if left out. With `structure`, also roles such as `"teachers"`.
        values: Option<Vec<String>> = TEXT,
        /// How easily they catch it, beside the usual: 0.5 is half as easily.
        susceptibility: f64 = number(0.0, 100.0).or(1.0) => factor,
        /// How easily they pass it on, beside the usual: 0.5 is half as easily.
        infectiousness: f64 = number(0.0, 100.0).or(1.0) => factor,
        /// Those of them who are immune at the start. A share is of the group.
        initial_immune: Option<Amount> = AMOUNT,
        /// Those of them who have had `population.vaccine`. A share is of the group.
        initial_vaccinated: Option<Amount> = AMOUNT,
        /// Share of their infections that bring symptoms; the disease's if left out.
        symptomatic: Option<Chance> = CHANCE,
        /// Share of their infections that lead to hospital; the disease's if left out.
        hospitalised: Option<Chance> = CHANCE,
        /// Share of their infections that end in death; the disease's if left out.
        fatality: Option<Chance> = CHANCE,
        /// How likely they are to do as asked, beside the usual: 50% is half as likely.
        adherence: Chance = CHANCE.or(1.0),
        /// Prices that replace those of `costs` for this group.
        costs: Vec<(&'static str, f64)> = of(Shape::Switch(OWN_PRICES)) => own_prices,
    }
}

const OWN_PRICES: &[KeySpec] = &[
    PRICE.called("infection", "One infection."),
    PRICE.called("symptomatic_day", "One infectious day with symptoms."),
    PRICE.called("asymptomatic_day", "One infectious day without symptoms."),
    PRICE.called("confined_day", "One person's day in isolation or quarantine."),
    PRICE.called("hospital_day", "One bed for one day."),
    PRICE.called("death", "One death."),
];

/// Those that are given, each with its key.
fn own_prices(table: &Table, key: &str, _: &Known) -> Result<Vec<(&'static str, f64)>> {
    let prices = table.read_switch(key, |costs| {
        let given =
            OWN_PRICES.iter().filter_map(|spec| Some((spec.name, costs.optional(spec.name)?)));
        given.map(|(key, price)| Ok((key, price.number()?))).collect()
    })?;
    Ok(prices.unwrap_or_default())
}

impl Group {
    pub(super) fn read_all(top: &Table, known: &Known) -> Result<Vec<Self>> {
        let groups = named_tables(top, "groups", known)?;
        if groups.len() > MOST_GROUPS {
            return Err(top
                .get("groups")?
                .fault(format!("there are more than {MOST_GROUPS} groups"), "join some"));
        }
        Ok(groups)
    }
}

/// Some of the groups, by their place in the scenario.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct GroupSet(u128);

impl GroupSet {
    pub const EVERYONE: Self = Self(u128::MAX);

    pub fn of(groups: impl IntoIterator<Item = usize>) -> Self {
        Self(groups.into_iter().fold(0, |set, group| set | 1 << group))
    }

    #[inline]
    pub fn contains(self, group: usize) -> bool {
        self.0 >> group & 1 == 1
    }
}

/// Everyone, if the key is left out.
impl FromKey for GroupSet {
    fn from_key(table: &Table, key: &str, known: &Known) -> Result<Self> {
        Ok(match listed_groups(table, key, known)?[..] {
            [] => Self::EVERYONE,
            ref listed => Self::of(listed.iter().copied()),
        })
    }
}

/// Groups' names, as their places in the scenario; none if the key is left out.
pub(super) fn listed_groups(table: &Table, key: &str, known: &Known) -> Result<Vec<usize>> {
    let places = |field: &Field| {
        field.names()?.iter().map(|name| field.find(name, &known.groups, "groups")).collect()
    };
    Ok(table.read_optional(key, places)?.unwrap_or_default())
}
