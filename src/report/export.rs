//! A result folder's files one at a time, in memory, for download.

use super::{csv_files, html, json};
use crate::error::{Error, Result};
use crate::study::{Finding, Kind, Results};

pub fn names(results: &Results) -> Vec<&'static str> {
    let batches = || results.policies.iter().map(|policy| &policy.batch);
    let files = [
        ("report.html", true),
        ("summary.csv", true),
        ("runs.csv", true),
        ("daily.csv", batches().any(|batch| batch.bands.is_some())),
        ("groups.csv", batches().any(|batch| !batch.by_group.is_empty())),
        ("best.toml", matches!(results.kind, Kind::Search(Finding { is_feasible: true, .. }))),
        ("manifest.json", true),
    ];
    files.into_iter().filter_map(|(name, exists)| exists.then_some(name)).collect()
}

/// `name` is one of [`names`].
pub fn file(results: &Results, name: &str) -> Result<Vec<u8>> {
    let write = match (name, &results.kind) {
        ("report.html", _) => return Ok(html::report(results).into()),
        ("manifest.json", _) => return Ok(format!("{:#}\n", json::manifest(results)).into()),
        ("best.toml", Kind::Search(finding)) => return Ok(finding.scenario.clone().into()),
        ("summary.csv", _) => csv_files::summary,
        ("runs.csv", _) => csv_files::runs,
        ("daily.csv", _) => csv_files::daily,
        ("groups.csv", _) => csv_files::groups,
        _ => return Err(Error::input(format!("there is no result file `{name}`"))),
    };
    let mut bytes = Vec::new();
    write(results, &mut bytes).map_err(|cause| Error::writing(name.as_ref(), cause))?;
    Ok(bytes)
}
