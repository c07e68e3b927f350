//! How many people a case would infect among these contacts: what ties R0 to a chance of transmission.

use super::community::Community;
use crate::error::Result;
use crate::scenario::{Settings, Spread};

/// No multiplier takes a chance that is this many times smaller near 1.
const FAR_BELOW_CAP: f64 = 1e-12;

/// What R0 depends on, besides contacts.
pub trait Contagiousness {
    /// The infections from meeting one new person of group `to` on each infectious day, if the
    /// contact's own chance is `chance`.
    fn infections(&self, has_symptoms: bool, to: usize, chance: f64) -> f64;

    /// What multiplies the chance that the group's cases infect a contact.
    fn infectiousness(&self, _group: usize) -> f64 {
        1.0
    }

    /// The share of the group's cases that have symptoms.
    fn symptomatic(&self, _group: usize) -> f64 {
        1.0
    }
}

/// Everyone is equally infectious for this many days.
impl Contagiousness for f64 {
    fn infections(&self, _has_symptoms: bool, _to: usize, chance: f64) -> f64 {
        self * chance
    }
}

impl Community {
    /// Each layer's chance of transmission, for cases infectious this long.
    pub fn transmission(&self, settings: &Settings, infectious_days: f64) -> Result<Vec<f64>> {
        let shared =
            self.shared_transmission(settings, settings.disease.spread, &infectious_days)?;
        Ok(settings.layers.iter().map(|layer| layer.transmission_or(shared)).collect())
    }

    /// An `r0` always refers to the contacts before any change, or cutting them would do nothing.
    pub fn shared_transmission(
        &self,
        settings: &Settings,
        spread: Spread,
        cases: &dyn Contagiousness,
    ) -> Result<f64> {
        let groups = self.census.groups();
        settings.shared_transmission(spread, |chances| {
            let mut matrix = vec![vec![0.0; groups]; groups];
            for (index, (layer, &chance)) in settings.layers.iter().zip(chances).enumerate() {
                for (from, to, infected) in self.offspring(index, chance, cases, 1.0) {
                    matrix[from][to] += infected * layer.weekdays.mean();
                }
            }
            leading_eigenvalue(&matrix)
        })
    }

    /// The share of a layer's transmission that is lost because no chance can be over 1.
    pub fn share_lost_to_cap(&self, layer: usize, chance: f64, cases: &dyn Contagiousness) -> f64 {
        let [capped, uncapped] = [1.0, FAR_BELOW_CAP].map(|scale| {
            let offspring = self.offspring(layer, chance, cases, scale);
            offspring
                .map(|(from, _, infected)| f64::from(self.census.size_of(from)) * infected / scale)
                .sum::<f64>()
        });
        if uncapped > 0.0 { 1.0 - capped / uncapped } else { 0.0 }
    }

    /// For each two groups, how many of the second a case of the first would infect in one layer.
    /// `scale` multiplies each contact's chance.
    fn offspring(
        &self,
        layer: usize,
        chance: f64,
        cases: &dyn Contagiousness,
        scale: f64,
    ) -> impl Iterator<Item = (usize, usize, f64)> {
        let (layer, groups) = (&self.layers[layer], self.census.groups());
        (0..groups).flat_map(move |to| {
            let by_kind = move |factor: f64| {
                [true, false].map(|has_symptoms| {
                    layer.mean_over_contacts(chance, |own| {
                        cases.infections(has_symptoms, to, own * scale * factor)
                    })
                })
            };
            let usual = by_kind(1.0);
            (0..groups).map(move |from| {
                let [with_symptoms, without] = match cases.infectiousness(from) {
                    1.0 => usual,
                    factor => by_kind(factor),
                };
                let each = without + cases.symptomatic(from) * (with_symptoms - without);
                (from, to, each * layer.daily_contacts(from, to, &self.census))
            })
        })
    }
}

/// By power iteration. Half of each step stays put, so that groups which only infect each other
/// do not make it swing for ever.
fn leading_eigenvalue(matrix: &[Vec<f64>]) -> f64 {
    if let [only] = matrix {
        return only[0];
    }
    let (mut shares, mut growth) = (vec![1.0 / matrix.len() as f64; matrix.len()], 0.0);
    for _ in 0..10_000 {
        let next: Vec<f64> = (0..matrix.len())
            .map(|to| matrix.iter().zip(&shares).map(|(row, share)| row[to] * share).sum())
            .collect();
        growth = next.iter().sum();
        let mut moved = 0.0;
        for (share, next) in shares.iter_mut().zip(next).filter(|_| growth > 0.0) {
            moved += (next / growth - *share).abs();
            *share = share.midpoint(next / growth);
        }
        if moved < 1e-12 {
            break;
        }
    }
    growth
}
