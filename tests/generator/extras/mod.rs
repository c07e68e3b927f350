//! Keys that are laid over a finished scenario, each only where it is valid and can act.

mod campaigns;
mod catching_up;
mod contacts;
mod draft;
mod illness;
mod people;
mod responses;
mod strains;
mod testing;
mod treatments;

use serde_json::Value;

use super::community::{self, Community};
use super::{dice, policies};
use dice::Dice;
use draft::Draft;

/// Its name, its chance of being tried, and how it is added.
type Extra = (&'static str, f64, fn(&mut Draft));

/// Each may build on those before it. A new one goes last, to leave the others' draws alone.
const EXTRAS: [&[Extra]; 10] = [
    illness::EXTRAS,
    people::EXTRAS,
    contacts::EXTRAS,
    treatments::EXTRAS,
    testing::EXTRAS,
    responses::EXTRAS,
    testing::POOL_EXTRAS,
    catching_up::EXTRAS,
    campaigns::EXTRAS,
    strains::EXTRAS,
];

/// Gives the names of those added, out of those `is_allowed`. A third of seeds get none.
pub fn add(
    seed: u64,
    community: &Community,
    scenario: &mut Value,
    files: &mut [(&'static str, String)],
    is_allowed: impl Fn(&str) -> bool,
) -> Vec<&'static str> {
    // Not the stream that the rest of the scenario came from.
    let mut dice = Dice::new(!seed);
    if dice.happens(1.0 / 3.0) {
        return Vec::new();
    }
    let mut added = Vec::new();
    for (name, chance, extra) in EXTRAS.concat() {
        let mut dice = dice.split();
        if dice.happens(chance) && is_allowed(name) {
            let before = scenario.clone();
            extra(&mut Draft { dice, community, scenario, files });
            added.extend((*scenario != before).then_some(name));
        }
    }
    added
}
