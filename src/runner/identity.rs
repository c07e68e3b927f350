//! What makes two studies the same, so that their runs may be joined.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::excerpt;
use crate::results::wire::VERSION;
use crate::results::{Asked, Shard};
use crate::scenario::Settings;

/// Its fields are named as in the manifest, from which it can be read.
#[derive(Clone, Serialize, Deserialize)]
pub struct Identity {
    pub version: String,
    scenario: Value,
    options: Vec<String>,
    #[serde(default)]
    pub asked: Asked,
    pub shard: Option<Shard>,
}

/// Each input file's path and SHA-256.
pub type Inputs = [(String, String)];

impl Identity {
    pub fn new(
        settings: &Settings,
        options: &[String],
        asked: &Asked,
        shard: Option<Shard>,
    ) -> Self {
        Self {
            version: VERSION.to_owned(),
            scenario: settings.complete().to_json(),
            options: options.to_vec(),
            asked: asked.clone(),
            shard,
        }
    }

    /// The first way in which this differs from `other`, as "seed = 2, not 1".
    pub fn difference(&self, other: &Self) -> Option<String> {
        let facts = |identity: &Self| {
            let kept = |is_kept: bool| if is_kept { "kept" } else { "left out" }.to_owned();
            let or_none = |text: String| if text.is_empty() { "none".to_owned() } else { text };
            [
                ("the options", or_none(identity.options.join(" "))),
                ("the policies", identity.asked.policies.join(" and ")),
                ("the daily series", kept(identity.asked.daily)),
                ("the transmission log", kept(identity.asked.transmissions)),
                ("the stored fit", or_none(identity.asked.fit.clone().unwrap_or_default())),
                ("the shard", or_none(identity.shard.iter().map(Shard::to_string).collect())),
            ]
        };
        if self.version != other.version {
            return Some(format!("version {}, not {}", self.version, other.version));
        }
        // Options come before the scenario, which has the first value of each varied key.
        let mut differences = facts(self).into_iter().zip(facts(other)).map(|(ours, theirs)| {
            (ours != theirs)
                .then(|| format!("{} {}, not {}", ours.0, excerpt(&ours.1), excerpt(&theirs.1)))
        });
        let options = differences.next().flatten();
        options
            .or_else(|| differing_key("", &self.scenario, &other.scenario))
            .or_else(|| differences.flatten().next())
    }
}

/// The first key at which two scenarios differ, as "seed = 2, not 1".
pub fn differing_key(path: &str, ours: &Value, theirs: &Value) -> Option<String> {
    let (Some(our_table), Some(their_table)) = (ours.as_object(), theirs.as_object()) else {
        let shown = |value: &Value| match value {
            Value::Null => "nothing".to_owned(),
            _ => excerpt(&value.to_string()),
        };
        return (ours != theirs)
            .then(|| format!("{path} = {}, not {}", shown(ours), shown(theirs)));
    };
    let below = |key: &String| {
        differing_key(format!("{path}.{key}").trim_start_matches('.'), &ours[key], &theirs[key])
    };
    // Order decides the baseline among policies, and which of two changes wins.
    let holds_tables = our_table.values().all(Value::is_object) && path != "fit.policy";
    let is_ordered = holds_tables || path.ends_with(".set");
    let is_reordered = is_ordered && !our_table.keys().eq(their_table.keys());
    let changed = our_table.keys().chain(their_table.keys()).find_map(below);
    changed.or_else(|| is_reordered.then(|| format!("its {path} in another order")))
}

/// The first file that both have read, with other contents.
pub fn differing_input(ours: &Inputs, theirs: &Inputs) -> Option<String> {
    let has_changed = |(path, hash): &&(String, String)| {
        theirs.iter().any(|(same_path, their_hash)| same_path == path && their_hash != hash)
    };
    ours.iter().find(has_changed).map(|(path, _)| format!("other contents in {path}"))
}
