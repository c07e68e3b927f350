//! A result folder's manifest, written and read.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use super::file_names::{CHECKPOINT, MANIFEST};
use crate::engines::outcome::Outcome;
use crate::error::{Error, Result};
use crate::files::text::read_bytes;
use crate::report::json::{FORMAT, add_closed_forms, add_differences, point, search};
use crate::results::{Kind, PolicyResult, Results};
use crate::runner::identity::Identity;
use crate::scenario::document::tree::Node;

const LARGEST_MANIFEST: u64 = 256 << 20;

pub struct Manifest {
    pub json: Value,
    pub identity: Identity,
    /// Each input file's path and SHA-256.
    pub inputs: Vec<(String, String)>,
}

pub fn damaged(file: &Path, what: impl std::fmt::Display) -> Error {
    Error::input(format!("the result folder is damaged: {what}"))
        .at(file.display())
        .remedy("restore it from a copy, or run the study again")
}

impl Manifest {
    pub fn bytes_in(folder: &Path) -> Result<Vec<u8>> {
        let path = folder.join(MANIFEST);
        if !path.exists() && folder.join(CHECKPOINT).exists() {
            return Err(Error::input("the folder holds a study that has not finished")
                .at(folder.display())
                .remedy("wait for it, or give its command again with --resume"));
        }
        read_bytes(&path, LARGEST_MANIFEST)
            .map_err(|error| error.remedy("name a folder that --out wrote"))
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Self::parse(folder, &Self::bytes_in(folder)?)
    }

    pub fn parse(folder: &Path, bytes: &[u8]) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let json: Value = serde_json::from_slice(bytes).map_err(|cause| damaged(&path, cause))?;
        if json["format"] != FORMAT {
            let found = &json["format"];
            let message = format!("the folder has format {found}, and this version reads {FORMAT}");
            return Err(Error::input(message).at(path.display()).remedy("use a newer Ringfence"));
        }
        let identity = Identity::deserialize(&json).map_err(|cause| damaged(&path, cause))?;
        let input = |input: &Value| {
            Some((input["path"].as_str()?.to_owned(), input["sha256"].as_str()?.to_owned()))
        };
        let inputs = json["inputs"].as_array().and_then(|all| all.iter().map(input).collect());
        let inputs = inputs.ok_or_else(|| damaged(&path, "its `inputs` are incomplete"))?;
        Ok(Self { json, identity, inputs })
    }
}

pub fn describe(results: &Results) -> Value {
    let inputs =
        results.inputs.iter().map(|(path, sha256)| json!({ "path": path, "sha256": sha256 }));
    let entry = |result: &PolicyResult| {
        let mut entry = json!({
            "policy": result.name, "engine": result.engine, "point": point(result), "runs": result.batch.outcomes.len(),
            "deterministic": result.is_deterministic, "baseline": result.is_baseline,
        });
        add_closed_forms(&mut entry, result);
        // A search does not keep the runs of its runners-up's baselines.
        if let Kind::Search(_) = results.kind {
            add_differences(&mut entry, result);
        }
        entry
    };
    let mut manifest = json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "seed": results.settings.seed,
        "population": results.population,
        "scenario": results.settings.complete().to_json(),
        "options": results.options(),
        "asked": results.asked,
        "outcomes": Outcome::ALL.iter().map(|outcome| outcome.name()).collect::<Value>(),
        "inputs": inputs.collect::<Value>(),
        "warnings": results.warnings,
        "results": results.policies.iter().map(entry).collect::<Value>(),
    });
    if !results.readings.is_empty() {
        manifest["readings"] = json!(results.readings);
    }
    if let Some(longer) = results.longer.as_ref().filter(|_| results.shard.is_none()) {
        let runs = Value::from_iter(longer.policies.iter().map(|one| one.batch.outcomes.len()));
        manifest["longer"] = json!({ "extra_days": longer.extra_days, "runs": runs });
    }
    // A varied key of one policy also changes those that are like it.
    let policies = results.settings.written.get("policies");
    let has_copies = |all: &&Node| all.entries().iter().any(|(_, one)| one.get("like").is_some());
    if let Some(policies) = policies.filter(has_copies).filter(|_| !results.options().is_empty()) {
        manifest["policies_as_written"] = policies.to_json();
    }
    if let Kind::Search(finding) = &results.kind {
        manifest["search"] = search(finding);
    }
    if let Some(shard) = results.shard {
        manifest["shard"] = json!(shard);
    }
    manifest
}
