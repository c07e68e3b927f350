//! Studies in pieces: shards, interruptions, and folders that are read back.

mod resuming;
mod stored;

use std::collections::BTreeMap;
use std::fs;

use crate::support::*;

/// Has a people file, a contact file, and names that a spreadsheet would run.
const OFFICE: &str = "
days = 40
runs = 11
population = { people = 'people.csv', initial_infectious = 2 }
disease = { r0 = 2.5, latent_days = 2, infectious_days = 5, symptomatic = 0.6 }
contacts.desks = { kind = 'file', path = 'desks.csv' }
contacts.hall = { kind = 'random', per_day = 2 }
costs = { infection = 10, confined_day = 1 }
policies.none = {}
policies.'=trace' = { self_report = {}, tracing.recall = 0.7 }";

const TOWN: &str = "
days = 90
runs = 7
population = { size = 3000, initial_infectious = 10 }
disease = { r0 = 2.5, latent_days = 3, infectious_days = 6 }
contacts.town = { kind = 'random', per_day = 8 }
costs = { infection = 10, test = 1 }
policies.none = {}
policies.screen.screening.per_day = '10%'";

const UNCERTAIN: &str = "--set disease.r0={uncertain='uniform',min=1,max=3}";

fn office() -> Study {
    let people: String = (0..200).map(|id| format!("0{id},team {}\n", id % 3)).collect();
    let desks: String = (0..200).map(|id| format!("0{id},0{}\n", (id + 7) % 200)).collect();
    Study::new(OFFICE)
        .with_file("people.csv", format!("id,team\n{people}"))
        .with_file("desks.csv", format!("source,target\n{desks}"))
}

#[track_caller]
pub fn succeed(study: &Study, command: &str) -> Finished {
    let finished = study.command(command);
    assert_eq!(finished.code, 0, "{command}: {}", finished.stderr);
    finished
}

fn files_in(study: &Study, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let file = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())
    };
    fs::read_dir(study.path(folder)).unwrap().map(Result::unwrap).map(file).collect()
}

#[track_caller]
pub fn assert_same_files(study: &Study, folder: &str, other: &str) {
    let (ours, theirs) = (files_in(study, folder), files_in(study, other));
    assert_eq!(Vec::from_iter(ours.keys()), Vec::from_iter(theirs.keys()));
    assert!(ours.contains_key("summary.csv") && ours.contains_key("manifest.json"));
    for (name, content) in &ours {
        assert!(*content == theirs[name], "{name} differs between {folder} and {other}");
    }
}

#[test]
fn merged_shards_equal_the_whole_study_in_every_file_and_need_no_inputs() {
    let ode = "sweep --engine ode --vary disease.r0=1:3:5";
    let cases = [
        (office(), "run --transmissions".to_owned(), 3, "transmissions.csv"),
        (office(), format!("run {UNCERTAIN}"), 4, "groups.csv"),
        (office(), "run --runs 2 --policy =trace".to_owned(), 5, "daily.csv"),
        (office(), "sweep --vary runs=1,4 --vary baseline=none,=trace".to_owned(), 6, "daily.csv"),
        (Study::new(TOWN), "run --engine agents,ode,rules".to_owned(), 2, "rules-1-none.ka"),
        (Study::new(TOWN), ode.to_owned(), 3, "daily.csv"),
        (Study::example("care-home"), "run --runs 3 --transmissions".to_owned(), 2, "groups.csv"),
        (
            Study::example("care-home"),
            "sweep --runs 3 --vary days=9,20".to_owned(),
            2,
            "groups.csv",
        ),
        (Study::new(TOWN), "run".to_owned(), 1, "runs.csv"),
        (Study::example("branching"), "run --runs 30".to_owned(), 2, "runs.csv"),
    ];
    for (study, command, count, expected) in cases {
        let whole = succeed(&study, &format!("{command} --out whole --json")).json();
        let (mut folders, mut runs) = (String::new(), 0);
        for index in (1..=count).rev() {
            let shard = format!("--shard {index}/{count} --threads {index} --out s{index} --json");
            let printed = succeed(&study, &format!("{command} {shard}")).json();
            assert_eq!(printed["shard"]["index"], index);
            runs += read_csv(&study.path(&format!("s{index}/runs.csv"))).len();
            folders += &format!(" s{index}");
        }
        assert_eq!(runs, read_csv(&study.path("whole/runs.csv")).len());
        for input in ["scenario.toml", "people.csv", "desks.csv"].map(|name| study.path(name)) {
            assert!(!input.exists() || fs::remove_file(input).is_ok());
        }
        assert_eq!(succeed(&study, &format!("merge{folders} --out merged --json")).json(), whole);
        assert_same_files(&study, "merged", "whole");
        assert!(study.path("merged").join(expected).exists(), "{command}");
    }
}

#[test]
fn merging_names_each_shard_that_is_missing_repeated_or_of_another_study() {
    let mut study = office();
    for index in 1..=4 {
        succeed(&study, &format!("run --shard {index}/4 --out s{index}"));
    }
    let refused = |study: &Study, folders: &str, parts: &[&str]| {
        study.command(&format!("merge {folders} --out merged")).assert_refused(parts);
        assert!(!study.path("merged").exists());
    };
    refused(&study, "s1 s2 s4", &["shard 3/4 is missing"]);
    refused(&study, "s3 s1", &["shards 2/4, 4/4 are missing"]);
    succeed(&study, "run --shard 2/4 --out again");
    refused(&study, "s1 s2 s3 s4 again", &["shard 2/4 is repeated", "s2", "again"]);
    refused(&study, "s1 s2 s3 nowhere", &["nowhere"]);
    for (command, difference) in [
        ("run --shard 4/4 --seed 9", "seed = 9, not 1"),
        ("run --shard 4/4 --set disease.r0=2", "disease.r0 = 2, not 2.5"),
        ("run --shard 4/4 --policy none", "the policies none, not none and =trace"),
        ("run --shard 4/4 --transmissions", "the transmission log kept"),
        ("run --shard 4/5", "5 shards, not 4"),
        ("sweep --shard 4/4 --vary disease.r0=2.5,3", "--vary disease.r0=2.5,3"),
        ("run", "is not a shard"),
    ] {
        succeed(&study, &format!("{command} --out odd --force"));
        refused(&study, "s1 s2 s3 odd", &["odd", difference]);
    }
    let desks = study.read("desks.csv") + "01,03\n";
    study = study.with_file("desks.csv", desks);
    succeed(&study, "run --shard 4/4 --out odd --force");
    refused(&study, "s1 s2 s3 odd", &["odd", "other contents in desks.csv"]);

    let (manifest, data) =
        (study.read("s4/manifest.json"), files_in(&study, "s4")["shard.bin"].clone());
    study =
        study.with_file("s4/manifest.json", manifest.replace(env!("CARGO_PKG_VERSION"), "0.0.1"));
    refused(&study, "s1 s2 s3 s4", &["s4", "version 0.0.1"]);
    study = study.with_file("s4/manifest.json", manifest);
    let mut flipped = data.clone();
    flipped[data.len() / 2] ^= 1;
    for (content, problem) in [
        (data[..data.len() - 1].to_vec(), "cut short or damaged"),
        (Vec::new(), "cut short or damaged"),
        (flipped, "cut short or damaged"),
        (files_in(&study, "s3")["shard.bin"].clone(), "not the one"),
    ] {
        study = study.with_file("s4/shard.bin", content);
        refused(&study, "s1 s2 s3 s4", &["shard 4/4", problem]);
    }
    study = study.with_file("s4/shard.bin", data);
    study.command("merge s1 s2 s3 s4 --out s1 --force").assert_refused(&["folder being read"]);
    study.command("reprice s1").assert_refused(&["only shard 1/4", "ringfence merge"]);
    succeed(&study, "merge s1 s2 s3 s4 --out merged");
}

#[test]
fn a_shard_must_exist_have_a_folder_and_not_be_of_a_search() {
    let study = Study::new(TOWN);
    for shard in ["0/3", "4/3", "1/0", "2", "-1/3", "a/b", "1/99999999999"] {
        study.command(&format!("run --shard {shard} --out s")).assert_refused(&[shard, "I from 1"]);
    }
    study.command("run --shard 1/2").assert_refused(&["--out"]);
    study.command("optimize --shard 1/2 --out s").assert_refused(&["a search cannot be split"]);
    assert!(!study.path("s").exists());
}
