//! A result's cost, price by price. It is linear in each, so other prices need no new runs.

use super::details::UNITS;
use super::policy_result::PolicyResult;
use crate::engines::outcome::{Outcome, prices};
use crate::scenario::Settings;

#[derive(Clone)]
pub struct Price {
    /// As `--set` takes it.
    pub key: String,
    /// The key of `costs` that it is, or replaces.
    pub kind: &'static str,
    /// The group, type of test or treatment whose own it is.
    pub owner: Option<String>,
    /// The median, if it is uncertain.
    pub value: f64,
    pub outcome: Outcome,
}

/// What one price is paid on, and what that comes to, as means over runs.
#[derive(Clone, Copy, Default)]
pub struct Charge {
    pub units: f64,
    pub cost: f64,
}

pub struct PriceList<'a> {
    pub prices: Vec<Price>,
    settings: &'a Settings,
    population: u32,
}

impl<'a> PriceList<'a> {
    /// Every price of the scenario, set or not.
    pub fn new(settings: &'a Settings, population: u32) -> Self {
        let overload = ("over_capacity", Outcome::PeakActive, settings.costs.over_capacity);
        let usual = prices(&settings.costs).into_iter().chain([overload]);
        let mut prices = Vec::from_iter(usual.map(|(kind, outcome, value)| Price {
            key: format!("costs.{kind}"),
            kind,
            owner: None,
            value,
            outcome,
        }));
        for own in settings.own_prices() {
            let replaced = prices.iter().find(|usual| usual.kind == own.replaces).cloned();
            prices.extend(replaced.map(|replaced| Price {
                key: settings.key_of(own),
                owner: Some(settings.name_of(own.owner).to_owned()),
                value: own.value,
                ..replaced
            }));
        }
        Self { prices, settings, population: settings.population.size.unwrap_or(population) }
    }

    /// `None` if the runs do not say what it is paid on, as in a folder of an earlier release.
    pub fn charge(&self, price: &Price, result: &PolicyResult) -> Option<Charge> {
        let units = self.units(price, result)?;
        let mean = |total: f64| total / units.len() as f64;
        let total: f64 = units.iter().sum();
        let cost = result.draws(&price.key).map_or(total * price.value, |draws| {
            draws.iter().zip(&units).map(|(price, units)| price * units).sum()
        });
        total.is_finite().then(|| Charge { units: mean(total), cost: mean(cost) })
    }

    fn units(&self, price: &Price, result: &PolicyResult) -> Option<Vec<f64>> {
        let kept = |own: &Price| result.detail(&format!("{UNITS}{}", own.key));
        if price.owner.is_some() {
            return kept(price);
        }
        if price.outcome == Outcome::PeakActive {
            let is_fixed =
                result.draws("costs.capacity").or(result.draws("population.size")).is_none();
            let runs = result.batch.outcomes.iter();
            let excess = runs.map(|run| run.over_capacity(&self.settings.costs, self.population));
            return is_fixed.then(|| excess.collect());
        }
        let mut units = Vec::from_iter(result.values(price.outcome));
        for own in self.prices.iter().filter(|own| own.owner.is_some() && own.kind == price.kind) {
            units.iter_mut().zip(kept(own)?).for_each(|(all, own)| *all -= own);
        }
        Some(units)
    }
}
