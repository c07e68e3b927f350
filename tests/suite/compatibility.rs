//! What was written against a release keeps working. Never edit a release's folder; add one.

use std::collections::BTreeSet;
use std::path::PathBuf;

use ringfence::{Error, Evening, Failure, Options, Scenario, TestResult};
use serde_json::Value;

use crate::support::*;

/// In `tests/data`. The first is of version 0.1.
const RELEASES: [&str; 2] = ["format-1", "version-0.2"];

fn of_release(release: &str, name: &str) -> PathBuf {
    [ROOT, "tests/data", release, name].iter().collect()
}

fn lines_of_every_release(name: &str) -> Vec<String> {
    let texts = RELEASES.map(|release| std::fs::read_to_string(of_release(release, name)).unwrap());
    texts.iter().flat_map(|text| text.lines()).map(str::to_owned).collect()
}

fn read_json(path: PathBuf) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn stored(name: &str) -> String {
    format!("{ROOT}/tests/data/format-1/{name}")
}

fn command(arguments: &[&str]) -> Finished {
    Finished::from(Study::new("").prepare_command("").args(arguments).output().unwrap())
}

/// Everything in `old` is in `new`, which may have more.
#[track_caller]
fn assert_within(old: &Value, new: &Value, path: &str) {
    match old {
        Value::Object(members) => members
            .iter()
            .for_each(|(key, old)| assert_within(old, &new[key], &format!("{path}.{key}"))),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, old)| assert_within(old, &new[index], &format!("{path}.{index}"))),
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[test]
fn stored_scenarios_run() {
    let folders = RELEASES.map(|release| of_release(release, "").read_dir().unwrap());
    let scenarios: Vec<_> = (folders.into_iter().flatten().map(|entry| entry.unwrap().path()))
        .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
        .collect();
    assert!(scenarios.len() >= 14);
    for path in scenarios {
        let results =
            command(&["run", path.to_str().unwrap(), "--runs=2", "--set=days=25", "--json"]).json();
        assert!(
            results["results"][0]["outcomes"]["infected"]["mean"].as_f64() > Some(0.0),
            "{path:?}"
        );
    }
}

#[test]
fn a_stored_folder_opens_with_every_figure_that_it_had() {
    let old = read_json(stored("results.json").into());
    assert_within(
        &old["results"],
        &command(&["reprice", &stored("results"), "--json"]).json()["results"],
        "results",
    );
}

#[test]
fn a_stored_manifest_runs_and_gives_files_with_the_same_columns() {
    let manifest = read_json(stored("results/manifest.json").into());
    let saved = Study::new(&manifest["scenario"].to_string()).save();
    for file in ["summary.csv", "runs.csv", "daily.csv", "groups.csv", "transmissions.csv"] {
        let (old, new) = (
            read_csv(stored(&format!("results/{file}")).as_ref()),
            read_csv(&saved.folder.path().join(file)),
        );
        assert!(old[0].keys().all(|column| new[0].contains_key(column)), "{file}");
        for column in ["outcome", "series"] {
            assert!(
                old.iter().all(|old| new.iter().any(|new| new.get(column) == old.get(column))),
                "{file}"
            );
        }
    }
}

/// The path of every member that holds something, with `[]` for any place in a list.
fn members(value: &Value, path: &str) -> BTreeSet<String> {
    let below = match value {
        Value::Object(all) => {
            all.iter().flat_map(|(key, one)| members(one, &format!("{path}.{key}"))).collect()
        }
        Value::Array(all) => {
            all.iter().flat_map(|one| members(one, &format!("{path}[]"))).collect()
        }
        _ => BTreeSet::new(),
    };
    below.into_iter().chain([path.to_owned()]).collect()
}

#[test]
fn each_kind_of_study_still_answers_with_every_member() {
    for release in RELEASES {
        let folder = of_release(release, "kinds");
        for line in std::fs::read_to_string(folder.join("commands.txt")).unwrap().lines() {
            let (name, arguments) = line.split_once(' ').unwrap();
            let study = Study::new("");
            let mut command = study.prepare_command(arguments);
            command.args(["--json", "--out"]).arg(study.path("out")).current_dir(&folder);
            let new = Finished::from(command.output().unwrap());
            let old = members(&read_json(folder.join(format!("{name}.json"))), "");
            assert_eq!(old.difference(&members(&new.json(), "")).next(), None, "{name}");
        }
    }
}

/// A search cannot be repriced; the Python tests open it.
#[test]
fn each_kind_of_folder_opens_with_every_figure_in_csv_and_parquet() {
    let first = "comparison uncertain uncertain-price sweep engines branching merged repriced";
    let kinds = first.split(' ').map(|kind| (RELEASES[0], kind)).chain([(RELEASES[1], "fit")]);
    for (release, kind) in kinds {
        let old = read_json(of_release(release, &format!("kinds/{kind}.json")));
        for form in ["csv", "parquet"] {
            let folder = of_release(release, &format!("kinds/{kind}-{form}"));
            let new = command(&["reprice", folder.to_str().unwrap(), "--json"]).json();
            for part in ["results", "influences", "fit"] {
                assert_within(&old[part], &new[part], &format!("{kind}-{form}: {part}"));
            }
        }
    }
}

#[test]
fn a_new_price_keeps_the_draws_that_another_version_made() {
    let (folder, study) = (stored("kinds/uncertain-price-csv"), Study::new(""));
    let mut command = study.prepare_command("reprice --set costs.test=9 --out new --json");
    Finished::from(command.arg(&folder).output().unwrap()).json();
    let old = read_csv(format!("{folder}/runs.csv").as_ref());
    let new = read_csv(&study.path("new/runs.csv"));
    assert_eq!(old.len(), new.len());
    for (old, new) in old.iter().zip(&new) {
        for input in ["disease.r0", "costs.infection"] {
            assert_eq!(old[input], new[input]);
        }
        let dearer = (9.0 - 2.0) * number(old, "tests");
        assert!((number(new, "cost") - number(old, "cost") - dearer).abs() < 1e-9);
    }
}

#[test]
fn a_stored_fit_is_carried_on_though_keys_have_been_added_since() {
    let file = |name: &str| of_release(RELEASES[1], &format!("kinds/{name}"));
    let study = Study::new(&std::fs::read_to_string(file("home.toml")).unwrap())
        .with_file("cases.csv", std::fs::read(file("cases.csv")).unwrap());
    std::fs::create_dir(study.path("fit")).unwrap();
    for entry in file("fit-csv").read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), study.path("fit").join(entry.file_name())).unwrap();
    }
    let whole = study.command("run --fit fit --json").json();
    assert_within(&read_json(file("fit.json"))["fit"]["inputs"], &whole["fit"]["inputs"], "inputs");

    // As if a release without these keys had stored it.
    let (mut fit, mut manifest) =
        (read_json(study.path("fit/fit.json")), read_json(study.path("fit/manifest.json")));
    let remove = |from: &mut Value, key| from.as_object_mut().unwrap().shift_remove(key).unwrap();
    remove(&mut fit["model"]["contacts"]["all"], "lockdown_effect");
    remove(&mut fit["model"]["fit"]["policy"], "isolation");
    remove(&mut manifest["files"], "fit.json");
    let study = study
        .with_file("fit/fit.json", fit.to_string())
        .with_file("fit/manifest.json", manifest.to_string());
    assert_eq!(study.command("run --fit fit --json").json(), whole);
    let changed = study.command("run --fit fit --set contacts.all.lockdown_effect=0.5");
    changed.assert_refused(&["lockdown_effect = 1, not 0.5"]);
}

fn every_word_of_an_evening(evening: &mut dyn Evening) -> Result<(), Failure> {
    let _: (u32, &[u32], &[u32]) = (evening.day(), evening.confirmed(), evening.reports());
    for TestResult { person, sample, positive, test, day, .. } in evening.results().to_vec() {
        let _: (Option<u32>, Option<String>, bool, Option<String>, u32) =
            (person, sample, positive, test, day);
    }
    let _: (Result<f64, Error>, Option<&str>) = (evening.parameter("x"), evening.group_of(0)?);
    let _: (Vec<u32>, Vec<u32>) = (evening.people(None)?, evening.contacts(0, 1, 1.0, None)?);
    let _: Result<Vec<Vec<u32>>, Error> = evening.classes("all");
    let _: [Result<bool, Error>; 2] = [evening.close("all", 0, 1), evening.treat(0, "x")];
    let _: [bool; 2] = [evening.test(0, None)?, evening.sample("drain", &[0, 1], None)?];
    evening.quarantine(0, 1, evening.luck("x", &[0], false))?;
    evening.lockdown(0.1, 1)?;
    Ok(evening.record("x", 1.0)?)
}

#[test]
fn a_program_that_uses_every_rust_name_still_runs() -> Result<(), Error> {
    let mut scenario = Scenario::from_file(of_release(RELEASES[0], "kinds/town.toml"))?;
    scenario.set("runs", "3")?.add_measure("trace", every_word_of_an_evening)?;
    let mut options = Options::default();
    (options.policies, options.threads) = (vec!["none".into(), "trace".into()], Some(1));
    (options.daily, options.transmissions) = (true, true);
    let results: ringfence::Results = ringfence::run(&scenario, &options)?;
    let _: (&[ringfence::PolicyResult], &[String]) = (results.policies(), results.warnings());
    let _: [String; 2] = [results.to_json(), results.to_string()];
    results.save(Study::new("").path("out"))?;

    let trace = results.policy("trace").unwrap();
    assert_eq!((trace.name(), trace.engine()), ("trace", "agents"));
    let ringfence::Summary { mean, sd, se, q05, median, q95, .. } =
        trace.summary("infected").unwrap();
    assert!(se <= sd && q05 <= median && median <= q95);
    assert!((trace.runs("infected").unwrap().iter().sum::<f64>() - 3.0 * mean).abs() < 1e-9);
    assert!((trace.daily_mean("total_infected").unwrap().last().unwrap() - mean).abs() < 1e-9);
    let difference: ringfence::Difference = trace.versus_baseline("infected").unwrap();
    let _: (f64, f64, bool) = (difference.mean, difference.se, difference.is_within_noise());
    assert!(Scenario::from_text("=").unwrap_err().is_bad_input());
    Ok(())
}

#[test]
fn every_key_default_and_flag_is_still_there() {
    let keys = crate::every_key::documented_keys();
    for path in lines_of_every_release("keys.txt") {
        assert!(keys.iter().any(|key| key.path == path), "{path}");
    }
    for line in lines_of_every_release("defaults.txt") {
        assert!(keys.iter().any(|key| format!("{} = {}", key.path, key.default) == line), "{line}");
    }
    for line in lines_of_every_release("flags.txt") {
        let words: Vec<&str> = line.split(' ').collect();
        let help = command(&[words[0], "--help"]);
        assert_eq!(help.code, 0, "{line}");
        assert_mentions(&help.stdout, &words[1..]);
    }
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_mentions(&command(&["completions", shell]).stdout, &["optimize", "subject-to"]);
    }
}
