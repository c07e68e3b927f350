//! What all runs and policies share: the scenario with its amounts resolved and its durations tabulated.

use super::conditions::{Era, LayerRules};
use super::confirmations::chances_of_confirmation;
use super::illness::Illnesses;
use super::start::Start;
use crate::contacts::{Caching, Community, Drawn};
use crate::engines::engine::{Request, ShouldStop};
use crate::error::Result;
use crate::random::Key;
use crate::scenario::{Day, LayerSpec, Settings, Spread, Week};

/// The cap on superspreaders is announced if it takes more than this share of a layer's transmission.
const NOTABLE_LOSS: f64 = 0.05;

pub struct Model<'a> {
    pub settings: &'a Settings,
    pub community: &'a Community,
    pub illnesses: Illnesses,
    /// The chance of transmission before any change, in layers that have none of their own.
    shared_transmission: f64,
    pub start: Start,
    /// A usual person's, over all layers.
    pub(super) daily_contacts: f64,
    /// Whether any group obeys less than the rest might.
    pub(super) adherence_differs: bool,
    /// A run ends once this many have been infected.
    pub stop_at: Option<u64>,
    /// A filter's runs are many, copied often and never finished.
    pub is_filtered: bool,
    pub log_infections: bool,
    pub is_fitted: bool,
    /// For a fit: the chance on each of some days after onset.
    pub(super) confirmations: Vec<(Day, f64)>,
    pub should_stop: ShouldStop<'a>,
}

impl<'a> Model<'a> {
    pub fn prepare(request: &Request<'a>) -> Result<Self> {
        let &Request { settings, community, log_infections, should_stop, .. } = request;
        let illnesses = Illnesses::new(settings);
        Ok(Self {
            settings,
            community,
            shared_transmission: community.shared_transmission(
                settings,
                settings.disease.spread,
                &illnesses,
            )?,
            illnesses,
            start: Start::prepare(settings, community)?,
            daily_contacts: community.layers.iter().map(|layer| layer.mean_daily_contacts).sum(),
            adherence_differs: settings.groups.iter().any(|group| group.adherence.get() != 1.0),
            stop_at: settings.stop_at_infected.map(|amount| amount.people(community.size).into()),
            is_filtered: request.policies.is_empty(),
            log_infections,
            is_fitted: request.before.is_some(),
            confirmations: request
                .before
                .map(|policy| chances_of_confirmation(settings, policy))
                .unwrap_or_default(),
            should_stop,
        })
    }

    pub(super) fn era<'run>(&'run self, drawn: &'run Drawn, luck: Key) -> Era<'run> {
        // A fit holds thousands of eras at once.
        let caching = if self.is_fitted { Caching::Little } else { Caching::Ample };
        Era::new(&self.settings.layers, drawn, caching, luck)
    }

    pub fn layer_rules(&self, spread: Spread, layers: &[LayerSpec]) -> Result<Vec<LayerRules>> {
        let rules = |(index, (layer, transmission)): (usize, (&LayerSpec, f64))| {
            let form = self.community.form_of(self.settings, index, layer);
            LayerRules {
                form,
                has_fixed_partners: self.community.layers[form].has_fixed_partners(),
                uses_every_link: self.community.layers[form].uses_every_link(),
                transmission,
                weekdays: layer.weekdays,
                is_daily: layer.weekdays == Week::EVERY_DAY,
                recall: layer.recall.map(|recall| recall.get()),
                lockdown_effect: layer.lockdown_effect.get(),
                while_confined: layer.while_confined.get(),
                steady_rate: layer.steady_rate,
            }
        };
        Ok(layers.iter().zip(self.transmission(spread, layers)?).enumerate().map(rules).collect())
    }

    /// Each layer's chance of transmission.
    fn transmission(&self, spread: Spread, layers: &[LayerSpec]) -> Result<Vec<f64>> {
        let shared = if spread == self.settings.disease.spread {
            self.shared_transmission
        } else {
            self.community.shared_transmission(self.settings, spread, &self.illnesses)?
        };
        let chances: Vec<f64> = layers.iter().map(|layer| layer.transmission_or(shared)).collect();
        let at_most = |layer: &LayerSpec| {
            layer.transmission_or(shared) * self.illnesses.susceptibility_among(layer.among)
        };
        let greatest = layers.iter().map(at_most).fold(0.0, f64::max);
        let [asymptomatic, by_day] = self.illnesses.greatest_factors();
        let cases: [(f64, &str, &[&str], &str); 3] = [
            (
                greatest,
                "the most susceptible would be infected",
                &["groups"],
                "lower their susceptibility",
            ),
            (
                greatest * by_day.min(1.0) * asymptomatic,
                "people without symptoms would transmit",
                &["disease", "asymptomatic", "infectiousness"],
                "lower their infectiousness",
            ),
            (
                greatest * by_day * asymptomatic,
                "cases at their peak would transmit",
                &["disease", "infectiousness_by_day"],
                "lower the peak, or the chance of transmission",
            ),
        ];
        match cases.iter().find(|(chance, ..)| *chance > 1.0) {
            Some((chance, who, path, remedy)) => Err(self.settings.fault(
                path,
                format!("{who} with a chance of {chance:.3}, which is over 1"),
                *remedy,
            )),
            None => Ok(chances),
        }
    }

    /// A warning for each layer in which superspreaders run out of people to infect, and each strain that does.
    pub fn saturation(&self) -> impl Iterator<Item = String> {
        let (disease, groups) = (&self.settings.disease, &self.settings.groups);
        let causes = [
            (disease.dispersion.is_some(), "disease.dispersion"),
            (disease.viral_load.is_some(), "disease.viral_load"),
            (groups.iter().any(|group| group.infectiousness > 1.0), "a group's infectiousness"),
        ];
        let cause = causes.into_iter().find_map(|(applies, cause)| applies.then_some(cause));
        let by_layer = self.settings.layers.iter().enumerate().filter_map(move |(index, layer)| {
            let cause = cause?;
            let chance = layer.transmission_or(self.shared_transmission);
            let lost = self.community.share_lost_to_cap(index, chance, &self.illnesses);
            (lost > NOTABLE_LOSS).then(|| format!(
                "in contacts.{}, the most infectious infect all whom they meet, which cuts {:.0}% of transmission: superspreading there is milder than {cause} implies",
                layer.name, 100.0 * lost))
        });
        let at_most = |layer: &LayerSpec| {
            layer.transmission_or(self.shared_transmission)
                * self.illnesses.susceptibility_among(layer.among)
        };
        let peak: f64 = self.illnesses.greatest_factors().iter().product();
        let greatest = peak * self.settings.layers.iter().map(at_most).fold(0.0, f64::max);
        let by_strain = self.settings.strains.iter().filter_map(move |strain| {
            let chance = greatest * strain.infectiousness;
            (chance > 1.0).then(|| format!(
                "strain `{}` would transmit with a chance of up to {chance:.2}, which is cut to 1, so it spreads less than its infectiousness implies",
                strain.name))
        });
        by_layer.chain(by_strain)
    }
}
