//! What was written against format 1 keeps working. Never edit `tests/data/format-1`; add a folder.

use serde_json::Value;

use crate::support::*;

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
    let files = std::fs::read_dir(stored("")).unwrap().map(|entry| entry.unwrap().path());
    let scenarios: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
        .collect();
    assert!(scenarios.len() >= 5);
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
    let old: Value =
        serde_json::from_slice(&std::fs::read(stored("results.json")).unwrap()).unwrap();
    assert_within(
        &old["results"],
        &command(&["reprice", &stored("results"), "--json"]).json()["results"],
        "results",
    );
}

#[test]
fn a_stored_manifest_runs_and_gives_files_with_the_same_columns() {
    let manifest: Value =
        serde_json::from_slice(&std::fs::read(stored("results/manifest.json")).unwrap()).unwrap();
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

#[test]
fn every_key_and_flag_is_still_there() {
    let keys: Vec<String> =
        crate::every_key::documented_keys().into_iter().map(|key| key.path).collect();
    for key in std::fs::read_to_string(stored("keys.txt")).unwrap().lines() {
        assert!(keys.iter().any(|known| known == key), "{key}");
    }
    for line in std::fs::read_to_string(stored("flags.txt")).unwrap().lines() {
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
