//! Reads a result folder's runs back.

use std::path::Path;

use serde_json::Value;

use super::csv_files::{cell_of, text};
use super::json::FORMAT;
use crate::engines::outcome::{Outcome, Outcomes};
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::study::{Kind, PolicyResult, Results};
use crate::text::read_bytes;

const LARGEST_MANIFEST: u64 = 256 << 20;

/// The results, without daily series, and the scenario that they came from.
pub fn load(folder: &Path) -> Result<(Results, Scenario)> {
    let path = folder.join("manifest.json");
    let damaged = |path: &Path, what: &str| {
        Error::input(format!("the result folder is damaged: {what}"))
            .at(path.display())
            .remedy("run the study again")
    };
    let bytes = read_bytes(&path, LARGEST_MANIFEST)
        .map_err(|error| error.remedy("name a folder that --out wrote"))?;
    let manifest: Value =
        serde_json::from_slice(&bytes).map_err(|cause| damaged(&path, &cause.to_string()))?;
    if manifest["format"] != FORMAT {
        return Err(Error::input(format!(
            "the folder has format {}, and this version reads {FORMAT}",
            manifest["format"]
        ))
        .at(path.display())
        .remedy("use a newer Ringfence"));
    }
    if manifest.get("search").is_some() {
        return Err(Error::input(
            "a search keeps only its finalists, and other prices may favour others",
        )
        .at(folder.display())
        .remedy("run `ringfence optimize` with the new prices"));
    }
    let list = |name: &str| manifest[name].as_array().map_or(&[][..], Vec::as_slice);
    let texts = |name| {
        list(name)
            .iter()
            .filter_map(|item| Some(item.as_str()?.to_owned()))
            .collect::<Vec<String>>()
    };
    let scenario = Scenario::from_text(&manifest["scenario"].to_string())?;

    // The manifest says what each block of rows is, so that no name has to be guessed from a cell.
    let runs_path = folder.join("runs.csv");
    let mut reader = csv::Reader::from_path(&runs_path)
        .map_err(|cause| damaged(&runs_path, &cause.to_string()))?;
    let header = reader.headers().map_err(|cause| damaged(&runs_path, &cause.to_string()))?.clone();
    let column = |outcome: &Outcome| {
        header
            .iter()
            .position(|name| name == outcome.name())
            .ok_or_else(|| damaged(&runs_path, &format!("it has no column {}", outcome.name())))
    };
    let columns = Outcome::ALL.iter().map(column).collect::<Result<Vec<usize>>>()?;
    let (mut rows, mut policies) = (reader.records(), Vec::new());
    for entry in list("results") {
        let described = || {
            let point = entry["point"].as_object()?.clone().into_iter().collect();
            Some((
                PolicyResult::stored(
                    entry["policy"].as_str()?,
                    entry["engine"].as_str()?,
                    point,
                    entry["deterministic"].as_bool()?,
                )?,
                entry["runs"].as_u64().filter(|&runs| runs > 0)?,
            ))
        };
        let (mut result, runs) =
            described().ok_or_else(|| damaged(&path, "an entry of `results` is incomplete"))?;
        let expected: Vec<String> = [text(&result.name), result.engine.to_owned()]
            .into_iter()
            .chain(result.point.iter().map(|(_, value)| cell_of(value)))
            .collect();
        for _ in 0..runs {
            let row = rows
                .next()
                .and_then(|row| row.ok())
                .ok_or_else(|| damaged(&runs_path, "rows are missing or cut short"))?;
            let unreadable = || {
                damaged(
                    &runs_path,
                    &format!(
                        "line {} is not as it was written",
                        row.position().map_or(0, csv::Position::line)
                    ),
                )
            };
            if !row.iter().take(expected.len()).eq(&expected) {
                return Err(unreadable());
            }
            let mut outcomes = Outcomes::zero();
            for (&outcome, &column) in Outcome::ALL.iter().zip(&columns) {
                outcomes[outcome] = if row[column].is_empty() {
                    f64::NAN
                } else {
                    row[column].parse().map_err(|_| unreadable())?
                };
            }
            result.batch.outcomes.push(outcomes);
        }
        policies.push(result);
    }
    let is_even = policies.chunk_by(PolicyResult::shares_draws_with).all(|group| {
        group.iter().all(|one| one.batch.outcomes.len() == group[0].batch.outcomes.len())
    });
    let population = manifest["population"].as_u64().and_then(|size| size.try_into().ok());
    let Some(population) =
        population.filter(|_| is_even && !policies.is_empty() && rows.next().is_none())
    else {
        return Err(damaged(&path, "it does not match runs.csv"));
    };
    let input = |input: &Value| {
        Some((input["path"].as_str()?.to_owned(), input["sha256"].as_str()?.to_owned()))
    };
    let kind =
        if policies[0].point.is_empty() { Kind::Comparison } else { Kind::Sweep(texts("options")) };
    let inputs = list("inputs").iter().filter_map(input).collect();
    Ok((
        Results {
            settings: scenario.settings()?,
            population,

            inputs,
            policies,
            warnings: texts("warnings"),
            kind,
        },
        scenario,
    ))
}
