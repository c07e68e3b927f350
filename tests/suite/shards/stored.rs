//! Result folders in Parquet, and from releases with other outcomes.

use super::{UNCERTAIN, files_in, office, succeed};

#[test]
fn a_parquet_folder_holds_the_same_runs_as_a_csv_one() {
    let sweep = "sweep --vary disease.r0=2.0,2.5 --vary runs=3,4 --vary title=-1,@home";
    for command in [&format!("run --transmissions {UNCERTAIN}"), sweep] {
        let study = office();
        succeed(&study, &format!("{command} --out csv"));
        succeed(&study, &format!("{command} --out parquet --parquet"));
        let files = files_in(&study, "parquet");
        assert!(files["daily.parquet"].starts_with(b"PAR1") && !files.contains_key("runs.csv"));
        succeed(&study, "reprice parquet --out back");
        assert_eq!(study.read("back/runs.csv"), study.read("csv/runs.csv"));

        let runs = &files["runs.parquet"];
        let study = study.with_file("parquet/runs.parquet", &runs[..runs.len() - 9]);
        study.command("reprice parquet").assert_refused(&["damaged", "runs.parquet"]);
        succeed(&study, &format!("{command} --out parquet --force"));
        assert!(files_in(&study, "parquet") == files_in(&study, "csv"));
    }
}

#[test]
fn a_folder_from_before_an_outcome_existed_opens_without_it() {
    let mut study = office();
    let now = succeed(&study, "run --out old --json").json();
    let runs = study.read("old/runs.csv");
    let column = runs.split(',').position(|heading| heading == "traced").unwrap();
    let without = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        cells.remove(column);
        cells.join(",") + "\n"
    };
    study = study.with_file("old/runs.csv", runs.lines().map(without).collect::<String>());
    study.command("reprice old").assert_refused(&["damaged", "no column traced"]);

    let mut manifest: serde_json::Value =
        serde_json::from_str(&study.read("old/manifest.json")).unwrap();
    manifest["outcomes"].as_array_mut().unwrap().retain(|outcome| outcome != "traced");
    study = study.with_file("old/manifest.json", manifest.to_string());
    let opened = study.command("reprice old --json").json();
    let outcome = |document: &serde_json::Value, name: &str| {
        document["results"][1]["outcomes"][name]["mean"].as_f64()
    };
    assert!(outcome(&now, "traced").is_some() && outcome(&opened, "traced").is_none());
    assert_eq!(outcome(&opened, "cost"), outcome(&now, "cost"));
    succeed(&study, "reprice old --out repriced");
    study.command("reprice old --set costs.traced=5").assert_refused(&["was not stored"]);
}
