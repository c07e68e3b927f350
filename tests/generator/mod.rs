//! Seeded random scenarios that mix every layer and measure of the `agents` engine.

mod community;
mod dice;
mod policies;

use std::path::Path;

use serde_json::{Value, json};

use community::Community;
use dice::Dice;

#[derive(Clone)]
pub struct RandomScenario {
    pub scenario: Value,
    /// Each with its name.
    pub files: Vec<(&'static str, String)>,
}

impl RandomScenario {
    /// With a policy of each of these names. One seed in 25 gives a town that is screened in bulk.
    pub fn new(seed: u64, policy_names: &[&str]) -> Self {
        let dice = &mut Dice::new(seed);
        let community = Community::new(dice, seed % 25 == 24);
        let mut scenario = community.describe(dice);
        scenario["seed"] = seed.into();
        for name in policy_names {
            scenario["policies"][name] = policies::policy(dice, &community);
        }
        dice.sometimes(
            0.25,
            &mut scenario,
            "changes",
            |dice| json!({ "all": policies::change(dice, &community, None) }),
        );
        Self { scenario, files: community.files }
    }

    pub fn text(&self) -> String {
        toml::to_string(&self.scenario).unwrap()
    }

    /// Writes `scenario.toml` and its files.
    pub fn write(&self, folder: &Path) {
        std::fs::write(folder.join("scenario.toml"), self.text()).unwrap();
        for (name, content) in &self.files {
            std::fs::write(folder.join(name), content).unwrap();
        }
    }
}
