//! Reads a result folder back. What one release wrote opens in every later one: columns go by
//! name, and an outcome that was not stored has no value.

mod entries;
mod groups;
mod rows;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::contents::Form;
use super::file_names::{FIT_FILE, MANIFEST, result_files};
use super::manifest::{Manifest, damaged};
use super::marks;
use super::parquet_files::as_csv;
use crate::error::{Error, Result};
use crate::files::text::read_bytes;
use crate::memory;
use crate::results::fit::Fit;
use crate::results::settling::allow_for_looks;
use crate::results::{Kind, Longer, PolicyResult, Results, pair_with_baseline};
use crate::scenario::Scenario;

const LARGEST_FILE: u64 = 64 << 30;

/// A result folder's files, in memory.
pub struct Stored {
    /// For messages.
    pub folder: PathBuf,
    pub files: BTreeMap<String, Vec<u8>>,
}

/// For new prices: the results, without daily series, and the scenario that they came from.
pub fn load(folder: &Path) -> Result<(Results, Scenario)> {
    let (results, scenario) = Stored::with_runs(folder)?.results()?;
    refuse_shard(&results, folder)?;
    if let Kind::Search(_) = results.kind {
        return Err(Error::input(
            "a search keeps only its finalists, and other prices may favour others",
        )
        .at(folder.display())
        .remedy("run `ringfence optimize` with the new prices"));
    }
    Ok((results, scenario))
}

/// The fit that a result folder holds.
pub fn load_fit(folder: &Path) -> Result<Arc<Fit>> {
    let stored = Stored::open(folder, |name| name == FIT_FILE)?;
    stored.fit(&Manifest::parse(folder, &stored.files[MANIFEST])?.json)?.ok_or_else(|| {
        Error::input("the folder holds no fit")
            .at(folder.display())
            .remedy("name one that `ringfence fit --out` wrote")
    })
}

pub fn refuse_shard(results: &Results, folder: &Path) -> Result<()> {
    let Some(shard) = results.shard else { return Ok(()) };
    Err(Error::input(format!("the folder holds only shard {shard} of its study"))
        .at(folder.display())
        .remedy("first join the shards with `ringfence merge`"))
}

impl Stored {
    pub fn whole(folder: &Path) -> Result<Self> {
        Self::open(folder, |_| true)
    }

    /// Enough for `results`.
    pub fn with_runs(folder: &Path) -> Result<Self> {
        Self::open(folder, |name| {
            name.starts_with("runs.")
                || name.starts_with("longer_runs.")
                || ["best.toml", "groups.csv", FIT_FILE].contains(&name)
        })
    }

    fn open(folder: &Path, is_wanted: fn(&str) -> bool) -> Result<Self> {
        let mut files = BTreeMap::from([(MANIFEST.to_owned(), Manifest::bytes_in(folder)?)]);
        for name in result_files(folder).filter(|name| name != MANIFEST && is_wanted(name)) {
            let content = read_bytes(&folder.join(&name), LARGEST_FILE)?;
            files.insert(name, content);
        }
        Ok(Self { folder: folder.to_owned(), files })
    }

    pub fn form(&self) -> Form {
        Form::parquet_if(self.files.contains_key(&Form::Parquet.file("runs")))
    }

    /// A table as CSV, in whichever form it was stored.
    pub fn table(&self, table: &str) -> Result<Option<Cow<'_, [u8]>>> {
        if let Some(csv) = self.files.get(&Form::Csv.file(table)) {
            return Ok(Some(csv.into()));
        }
        let name = Form::Parquet.file(table);
        let converted = self.files.get(&name).map(|parquet| as_csv(parquet.clone()));
        let converted =
            converted.transpose().map_err(|cause| damaged(&self.folder.join(&name), cause));
        Ok(converted?.map(Cow::Owned))
    }

    fn fit(&self, manifest: &serde_json::Value) -> Result<Option<Arc<Fit>>> {
        let path = self.folder.join(FIT_FILE);
        match self.files.get(FIT_FILE) {
            None if manifest["scenario"]["observed"]
                .as_object()
                .is_some_and(|tables| !tables.is_empty()) =>
            {
                Err(damaged(&path, "it is missing"))
            }
            None => Ok(None),
            Some(bytes) => match marks::damage(FIT_FILE, bytes, manifest)
                .map_or_else(|| Fit::from_bytes(bytes), |problem| Err(problem.to_string()))
            {
                Ok(fit) => Ok(Some(Arc::new(fit))),
                Err(problem) => Err(damaged(&path, problem)),
            },
        }
    }

    fn runs(
        &self,
        table: &str,
        manifest: &serde_json::Value,
        entries: Vec<(PolicyResult, usize)>,
    ) -> Result<Vec<PolicyResult>> {
        let path = self.folder.join(self.form().file(table));
        let csv = self.table(table)?.ok_or_else(|| damaged(&path, "it is missing"))?;
        memory::guarded(|| {
            rows::read(&csv, manifest, entries).map_err(|problem| damaged(&path, problem))
        })
    }

    /// The runs, without daily series, and the scenario that they came from.
    pub fn results(&self) -> Result<(Results, Scenario)> {
        let path = self.folder.join(MANIFEST);
        let bytes = self.files.get(MANIFEST).ok_or_else(|| damaged(&path, "it is missing"))?;
        let Manifest { json, identity, inputs } = Manifest::parse(&self.folder, bytes)?;
        for (name, content) in &self.files {
            if let Some(problem) = marks::damage(name, content, &json) {
                return Err(damaged(&self.folder.join(name), problem));
            }
        }
        let mut written = json["scenario"].clone();
        if let Some((policies, top)) = json.get("policies_as_written").zip(written.as_object_mut())
        {
            top.insert("policies".to_owned(), policies.clone());
        }
        let text = written.to_string();
        let scenario = Scenario::parse(path.display().to_string(), PathBuf::new(), &text)?;
        let settings = scenario.settings()?;
        let incomplete = |what| damaged(&path, format!("its `{what}` cannot be read"));

        let baseline = &settings.policies[settings.baseline].name;
        let entries = entries::results(&json, baseline, identity.shard.is_some());
        let entries = entries.ok_or_else(|| incomplete("results"))?;
        let longer = json.get("longer").map(|stored| {
            let (extra_days, entries) =
                entries::longer(stored, &entries).ok_or_else(|| incomplete("longer"))?;
            Ok::<_, Error>(Longer {
                extra_days,
                policies: self.runs("longer_runs", &json, entries)?,
            })
        });
        let mut policies = self.runs("runs", &json, entries)?;
        if let Some(csv) = self.files.get("groups.csv") {
            groups::read(csv, &mut policies)
                .map_err(|problem| damaged(&self.folder.join("groups.csv"), problem))?;
        }
        let kind = match json.get("search") {
            Some(_) => {
                let best = self.files.get("best.toml").map(|best| String::from_utf8_lossy(best));
                let finding = entries::finding(&json, best.unwrap_or_default().into_owned());
                Kind::Search(finding.ok_or_else(|| incomplete("search"))?)
            }
            None if policies[0].point.is_empty() => Kind::Comparison,
            None => Kind::Sweep(entries::texts(&json["options"])),
        };
        if !matches!(kind, Kind::Search(_)) {
            if settings.runs_are_automatic {
                allow_for_looks(&mut policies);
            }
            policies.chunk_by_mut(|a, b| a.shares_draws_with(b)).for_each(pair_with_baseline);
        }
        let population = json["population"].as_u64().and_then(|size| size.try_into().ok());
        let results = Results {
            settings,
            asked: identity.asked,
            shard: identity.shard,
            population: population.ok_or_else(|| incomplete("population"))?,
            inputs,
            policies,
            longer: longer.transpose()?,
            warnings: entries::texts(&json["warnings"]),
            readings: entries::texts(&json["readings"]),
            kind,
            fit: self.fit(&json)?,
        };
        Ok((results, scenario))
    }
}
