//! Seeded random scenarios that mix every layer and measure of the `agents` engine.

mod community;
mod dice;
mod extras;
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
    /// The names of the extras that it has.
    pub extras: Vec<&'static str>,
}

impl RandomScenario {
    /// With a policy of each of these names. One seed in 25 gives a town that is screened in bulk.
    pub fn new(seed: u64, policy_names: &[&str]) -> Self {
        Self::with_extras(seed, policy_names, |_| true)
    }

    /// Drawn again from its seed, without one of its `extras` or any that need that one.
    #[allow(dead_code, reason = "for finding the cause of a mismatch")]
    pub fn without(&self, extra: &str) -> Self {
        let policies = self.scenario["policies"].as_object().into_iter().flat_map(|all| all.keys());
        let names = Vec::from_iter(policies.map(String::as_str));
        let seed = self.scenario["seed"].as_u64().unwrap();
        Self::with_extras(seed, &names, |name| name != extra && self.extras.contains(&name))
    }

    fn with_extras(seed: u64, policy_names: &[&str], is_allowed: impl Fn(&str) -> bool) -> Self {
        let dice = &mut Dice::new(seed);
        let mut community = Community::new(dice, seed % 25 == 24);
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
        dice.sometimes(1.0 / 6.0, &mut scenario["population"], "arrival_day", |dice| {
            dice.whole(1, community.days / 4)
        });
        dice.sometimes(1.0 / 6.0, &mut scenario["disease"], "drift", |dice| dice.number(0.1, 0.6));
        community.shrink_town(&mut scenario);
        let mut files = community.files.clone();
        let extras = extras::add(seed, &community, &mut scenario, &mut files, is_allowed);
        Self { scenario, files, extras }
    }

    /// The same people with their ids shuffled, and every file's rows in another order.
    pub fn renamed(&self) -> Self {
        let dice = &mut Dice::new(0);
        let ids = dice.shuffled((0..1000).collect());
        let rename = |cell: &str| match cell.strip_prefix('p').map(str::parse::<usize>) {
            Some(Ok(id)) => format!("p{:03}", ids[id]),
            _ => cell.to_owned(),
        };
        let mut renamed = self.clone();
        for (_, content) in &mut renamed.files {
            let row = |row: &str| row.split(',').map(rename).collect::<Vec<_>>().join(",") + "\n";
            let mut rows: Vec<String> = content.lines().map(row).collect();
            *content = rows.remove(0) + &dice.shuffled(rows).concat();
        }
        if let Some(Value::Array(ids)) = renamed.scenario.pointer_mut("/population/first_ids") {
            ids.iter_mut().for_each(|id| *id = rename(id.as_str().unwrap()).into());
        }
        renamed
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
