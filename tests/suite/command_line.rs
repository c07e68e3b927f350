//! The command's output and its result folder.

use std::process::Stdio;

use crate::support::*;

fn quick() -> Study {
    Study::new(
        &Study::example("town")
            .read("scenario.toml")
            .replace("20_000", "800")
            .replace("runs = \"auto\"", "runs = 6"),
    )
}

#[test]
fn init_writes_each_example_and_it_runs_without_warnings() {
    let study = Study::new("");
    study.command("init").assert_refused(&["already exists", "--force"]);
    study.command("init twon").assert_refused(&["did you mean `town`"]);
    let listed = study.command("init --list").stdout;
    assert_eq!(
        listed.lines().count(),
        std::fs::read_dir(format!("{ROOT}/examples")).unwrap().count()
    );
    for name in listed.lines().map(|line| line.split(' ').next().unwrap()) {
        assert_eq!(study.command(&format!("init {name} --force")).code, 0);
        if study.read("scenario.toml").contains("[observed.") {
            assert_eq!(
                study.command("inspect scenario.toml --json").json()["warnings"],
                serde_json::json!([])
            );
        }
        // Fitting them all would take minutes; the validation page does that.
        let days = if name == "variant" { 250 } else { 20 };
        // One run of a small setting may well have no import in that time.
        let runs = if name == "country" { 1 } else { 8 };
        let finished = study
            .command(&format!("run --runs {runs} --set days={days} --set observed={{}} --json"));
        assert!(finished.json()["results"][0]["outcomes"]["infected"]["mean"].as_f64() > Some(0.0));
        assert!(
            finished.stderr.is_empty() || finished.json()["results"][0]["engine"] != "agents",
            "{name}"
        );
    }
}

#[test]
fn json_has_the_documented_shape_and_agrees_with_the_files() {
    let study = quick();
    let json = study.command("run --json --out out").json();
    let result = &json["results"][1];
    assert_eq!(
        (&json["format"], &result["policy"], &result["engine"], &result["runs"]),
        (&1.into(), &"isolate".into(), &"agents".into(), &6.into())
    );
    assert_eq!(result["point"], serde_json::json!({}));
    let rows = read_csv(&study.path("out/runs.csv"));
    let infected = |policy| {
        rows.iter()
            .filter(|row| row["policy"] == policy)
            .map(|row| number(row, "infected"))
            .collect::<Vec<_>>()
    };
    let differences: Vec<f64> = infected("isolate")
        .iter()
        .zip(infected("do-nothing"))
        .map(|(ours, baseline)| ours - baseline)
        .collect();
    let figures = [
        (&result["outcomes"]["infected"]["mean"], average(&infected("isolate"))),
        (&result["outcomes"]["infected"]["sd"], variance(&infected("isolate")).sqrt()),
        (&result["versus_baseline"]["infected"]["mean"], average(&differences)),
        (&result["versus_baseline"]["infected"]["se"], (variance(&differences) / 6.0).sqrt()),
    ];
    for (printed, expected) in figures {
        assert!((printed.as_f64().unwrap() - expected).abs() < 1e-9);
    }
    assert!(
        study.command("run --json --policy isolate").json()["results"][0]
            .get("versus_baseline")
            .is_none()
    );
}

#[test]
fn a_wildcard_sets_only_the_policies_that_have_the_table() {
    let study = quick();
    study.command("run --set policies.*.tracing.recall=10% --out out --json").json();
    let manifest: serde_json::Value =
        serde_json::from_str(&study.read("out/manifest.json")).unwrap();
    let policies = &manifest["scenario"]["policies"];
    assert!(
        policies["trace-and-test"]["tracing"]["recall"] == "10%"
            && policies["isolate"].get("tracing").is_none()
    );
}

#[test]
fn the_manifest_and_the_report_each_reproduce_the_run() {
    let study = quick();
    let first = study.command("run --seed 7 --set disease.transmission=0.04 --out out");
    let manifest: serde_json::Value =
        serde_json::from_str(&study.read("out/manifest.json")).unwrap();
    assert_eq!((&manifest["format"], &manifest["seed"]), (&1.into(), &7.into()));
    let report = study.read("out/report.html");
    let shown = report
        .split("<pre>")
        .nth(1)
        .unwrap()
        .split("</pre>")
        .next()
        .unwrap()
        .replace("&quot;", "\"");
    let study = study
        .with_file("resolved.json", manifest["scenario"].to_string())
        .with_file("shown.toml", shown);
    for file in ["resolved.json", "shown.toml"] {
        let again = study.command(&format!("run {file}"));
        assert_eq!((again.stdout.as_str(), again.stderr.as_str()), (first.stdout.as_str(), ""));
    }
}

#[test]
fn earlier_results_are_replaced_only_by_force_and_then_wholly() {
    let study = quick();
    assert_eq!(study.command("run --out out --transmissions").code, 0);
    let before = study.read("out/runs.csv");
    study.command("run --out out --seed 2").assert_refused(&["--force"]);
    study.command("run --out scenario.toml/below").assert_refused(&["not a folder"]);
    assert_eq!(study.read("out/runs.csv"), before);
    assert_eq!(study.command("run --out out --seed 2 --force").code, 0);
    assert_ne!(study.read("out/runs.csv"), before);
    assert_eq!(std::fs::read_dir(study.path("out")).unwrap().count(), 5);
}

#[test]
fn users_text_stays_text() {
    let study = quick();
    let scenario = study
        .read("scenario.toml")
        .replace("policies.do-nothing]", "policies.\"=1+<script>\\u001b\"]")
        .replace("Holding", "</title><script>");
    let study = study.with_file("scenario.toml", scenario);
    assert!(!study.command("run --out out").stdout.contains('\u{1b}'));
    assert!(!study.read("out/report.html").contains("<script"));
    for file in ["summary.csv", "runs.csv", "daily.csv"] {
        assert_mentions(&study.read(&format!("out/{file}")), &["\n'=1+<script>"]);
    }
}

#[test]
fn a_closed_pipe_is_a_clear_error_and_the_results_are_still_saved() {
    let study = quick();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let finished = Finished::from(
        study
            .prepare_command("run --out out")
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap(),
    );
    assert!(finished.code == 1 && study.path("out/manifest.json").exists());
    assert_mentions(&finished.stderr, &["cannot write to standard output"]);
}
