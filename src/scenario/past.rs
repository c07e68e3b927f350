//! The part of a scenario that decides what happened through today, and so what a fit is a fit of.

use serde_json::{Value as Json, json};

use super::document::overrides::split_path;
use super::document::tree::{Node, Origin, Value, quote_key};
use super::grammar::SCENARIO;
use super::settings::Settings;
use super::source::Scenario;
use super::strains::Strain;
use super::values::Day;
use crate::error::Result;

/// What the policy in force is called where it must stand apart from its own later self.
const PAST_POLICY: &str = "until today";

/// Keys at the top that change nothing through today.
const OF_THE_FUTURE: [&str; 7] =
    ["title", "runs", "baseline", "costs", "report", "stop_at_infected", "large_outbreak"];
/// Those that a fit needs, and that may still differ between a stored fit and its futures.
const REPLACEABLE: [&str; 3] = ["days", "seed", "policies"];

fn untitled(policy: &Json) -> Json {
    let mut policy = policy.clone();
    if let Some(table) = policy.as_object_mut() {
        table.shift_remove("title");
    }
    policy
}

fn model_of(complete: &Node) -> Json {
    let mut model = complete.to_json();
    let policy = model["policies"].as_object().and_then(|all| all.values().next()).map(untitled);
    let until = model["fit"]["until"].clone();
    if let Some(top) = model.as_object_mut() {
        let is_empty = |value: &Json| value.as_object().is_some_and(|table| table.is_empty());
        let decides = |key: &str| !OF_THE_FUTURE.contains(&key) && !REPLACEABLE.contains(&key);
        top.retain(|key, value| decides(key) && !is_empty(value));
        top.insert("fit".to_owned(), json!({ "until": until, "policy": policy }));
    }
    model
}

impl Settings {
    /// The keys and tables that change nothing through today.
    fn of_the_future(&self, today: Day) -> Vec<Vec<&str>> {
        let policies = self.resolved.root.get("policies");
        let in_force = policies.and_then(|all| all.get(&self.policies[self.fit_policy].name));
        let may_use_any = self.policies[self.fit_policy].has_own_measure();
        let is_named =
            |key, name| may_use_any || in_force.is_some_and(|policy| policy.mentions(key, name));
        let of_groups = self.groups.iter().map(|group| vec!["groups", &group.name, "costs"]);
        let of_tests = self.test_types.iter().map(|test| {
            let is_used = is_named("test", &test.name);
            ["test_types", &test.name].into_iter().chain(is_used.then_some("cost")).collect()
        });
        let of_treatments = self.treatments.iter().enumerate().map(|(index, treatment)| {
            let is_used =
                self.population.vaccine == Some(index) || is_named("treatment", &treatment.name);
            ["treatments", &treatment.name].into_iter().chain(is_used.then_some("cost")).collect()
        });
        let at_top = OF_THE_FUTURE.iter().map(|&key| vec![key]);
        at_top
            .chain(of_groups)
            .chain(of_tests)
            .chain(of_treatments)
            .chain(self.of_strains_to_come(today))
            .collect()
    }

    fn of_strains_to_come(&self, today: Day) -> Vec<Vec<&str>> {
        let is_to_come = |strain: &&Strain| {
            let day = self.written.get("strains").and_then(|all| all.get(&strain.name)?.get("day"));
            match day.filter(|day| day.get("uncertain").is_some()) {
                Some(law) => law.to_json()["min"].as_f64() >= Some(f64::from(today + 1)),
                None => strain.arrival.0 > today,
            }
        };
        let to_come = self.strains.iter().filter(is_to_come);
        let mut paths = Vec::from_iter(to_come.map(|strain| vec!["strains", &strain.name]));
        if paths.len() == self.strains.len() {
            let is_for_life = self.disease.immunity_days.is_none()
                && self.disease.immunity_half_life_days.is_none();
            paths.push(vec!["disease", "escape"]);
            paths.extend(is_for_life.then(|| vec!["disease", "reinfection_severity"]));
        }
        paths
    }

    /// Whether changing this key would change the fitted model. Policies are left aside.
    pub fn decides_the_past(&self, key: &str, today: Day) -> bool {
        let (path, future) = (split_path(key).unwrap_or_default(), self.of_the_future(today));
        let path: Vec<&str> = path.iter().map(String::as_str).collect();
        let decides = |path: &[&str]| !future.iter().any(|start| path.starts_with(start));
        match path[..] {
            [] => false,
            [top, ..] if REPLACEABLE.contains(&top) => false,
            [top, "*", ref rest @ ..] => {
                let tables = self.written.get(top).map_or(&[][..], Node::entries);
                tables.iter().any(|(name, _)| decides(&[&[top, name], rest].concat()))
            }
            _ => decides(&path),
        }
    }
}

impl Scenario {
    /// With only what decides the past: no prices, and no policy but the one in force.
    pub(crate) fn past(&self, settings: &Settings, today: Day) -> Self {
        let mut past = self.clone();
        past.document.root = self.keeping(&[&settings.policies[settings.fit_policy].name]);
        for path in settings.of_the_future(today) {
            past.document.root.remove(&Vec::from_iter(path.into_iter().map(str::to_owned)));
        }
        past
    }

    /// Of a `past`: the same for any two that have the same fit. Files go by their hashes.
    pub(crate) fn fitted_model(&self, hashes: &[(String, String)]) -> Result<Json> {
        let mut root = self.settings()?.complete();
        SCENARIO.visit_paths(&mut root, &mut |path| {
            if let Some((_, hash)) = hashes.iter().find(|(known, _)| known == path) {
                path.clone_from(hash);
            }
        });
        Ok(model_of(&root))
    }

    /// A `fitted_model`, with the defaults of any keys that were added after it was stored.
    pub(crate) fn update_model(stored: &Json) -> Option<Json> {
        let mut written = stored.clone();
        let fit = written.as_object_mut()?.shift_remove("fit")?;
        written["policies"] = json!({ PAST_POLICY: fit["policy"] });
        let mut root = Self::from_text(&written.to_string()).ok()?.document.root;
        SCENARIO.fill_defaults(&mut root);
        let mut model = model_of(&root);
        model["fit"]["until"] = fit["until"].clone();
        Some(model)
    }

    /// The same scenario, with `policy` in force through today. `name` is what it was called. If
    /// that name now means something else, it joins the policies as `PAST_POLICY`.
    pub(crate) fn after(&self, name: &str, policy: &Json) -> Result<Self> {
        let mut scenario = self.clone();
        let written = self.settings()?.complete().to_json();
        let name = if untitled(&written["policies"][name]) == *policy {
            name
        } else {
            if self.document.root.get("policies").is_none_or(|all| all.entries().is_empty()) {
                scenario.set_json("policies", &written["policies"])?;
            }
            scenario.set_json(&format!("policies.{}", quote_key(PAST_POLICY)), policy)?;
            PAST_POLICY
        };
        let name = Node { value: Value::Text(name.to_owned()), origin: Origin::Default };
        SCENARIO.set(&mut scenario.document.root, "fit.policy", &name)?;
        Ok(scenario)
    }
}
