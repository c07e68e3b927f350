//! Bad scenarios get the file, the line, the value and a remedy.

use crate::support::*;

const VALID: &str = r#"days = 20
runs = 2
[population]
size = 500
initial_infectious = 5
[disease]
r0 = 2
latent_days = 2
infectious_days = 4
symptomatic = 0.5
[contacts.town]
kind = "random"
per_day = 4
[policies.trace]
self_report = {}
tracing.recall = 0.8
"#;

#[test]
fn each_fault_is_located_and_has_a_remedy() {
    let cases: &[(&str, &str, &[&str])] = &[
        (
            "tracing.recall",
            "tracing.recal",
            &[":16", "policies.trace.tracing.recal", "did you mean `recall`"],
        ),
        ("[disease]", "[desease]", &[":6", "did you mean `disease`"]),
        ("per_day = 4", "per_day = 4\nseed = 3", &[":14", "the top of the file"]),
        ("per_day = 4", "mean_degree = 4", &[":13", "per_day"]),
        ("infectious = 5", "infectious = 0.23", &[":5", "0.23", "\"23%\""]),
        ("infectious = 5", "infectious = 501", &[":5", "only 500"]),
        ("symptomatic = 0.5", "symptomatic = 50", &[":10", "= 50", "\"50%\""]),
        ("symptomatic = 0.5", "symptomatic = nan", &[":10", "not a chance"]),
        ("symptomatic = 0.5", "symptomatic = 50%", &[":10", "quotes"]),
        ("latent_days = 2", "latent_days = -2", &[":8", "-2", "from 0"]),
        (
            "latent_days = 2",
            "latent_days = { dist = \"gama\", mean = 2 }",
            &[":8", "did you mean `gamma`"],
        ),
        (
            "latent_days = 2",
            "latent_days = { dist = \"gamma\", mean = 2 }",
            &[":8", "latent_days.sd` is missing"],
        ),
        (
            "latent_days = 2",
            "latent_days = { dist = \"uniform\", min = 5, max = 2 }",
            &[":8", "from 5"],
        ),
        ("latent_days = 2", "", &[":6", "disease.latent_days` is missing"]),
        ("r0 = 2", "r0 = 20", &[":7", "cannot be reached", "16.000"]),
        ("r0 = 2", "r0 = 2\ntransmission = 0.1", &["both given"]),
        ("days = 20", "days = 20.5", &[":1", "whole number"]),
        ("days = 20", "days = 1000000", &[":1", "20000"]),
        ("runs = 2", "baseline = \"trce\"", &[":2", "did you mean `trace`"]),
        ("\"random\"", "\"randon\"", &[":12", "did you mean `random`"]),
        ("\"random\"\nper_day = 4", "\"grid\"", &[":11", "484 or 529"]),
        ("\"random\"\nper_day = 4", "\"file\"\npath = \"absent.csv\"", &[":13", "absent.csv"]),
        ("[contacts.town]", "[contacts]", &[":12", "[contacts.my-name]"]),
        ("size = 500", "", &["population.size` is missing"]),
        ("self_report = {}", "self_report = true", &[":15", "{}"]),
        (
            "self_report = {}",
            "lockdown = { high = 0.5, on = 2 }",
            &[":15", "lockdown.off` is missing"],
        ),
        (
            "self_report = {}",
            "lockdown = { high = 0.5, on = 2, off = 9 }",
            &[":15", "no greater than `on`"],
        ),
    ];
    for (good, bad, expected) in cases {
        let finished = Study::new(&VALID.replacen(good, bad, 1)).command("run");
        finished.assert_refused(expected);
        assert_mentions(&finished.stderr, &["scenario.toml", "fix: "]);
    }
}

#[test]
fn a_bad_option_is_named_as_the_place() {
    let study = Study::new(VALID);
    study
        .command("run --set disease.r0=-1")
        .assert_refused(&["--set disease.r0=-1", "out of range"]);
    study.command("run --set disease.r0").assert_refused(&["KEY=VALUE"]);
    study
        .command("run --set policies.trce.tracing.depth=2")
        .assert_refused(&["did you mean `trace`"]);
    study.command("run --set policies.*.lockdown.level=0.2").assert_refused(&["matches nothing"]);
    study.command("run --runs 0").assert_refused(&["--runs 0"]);
    study.command("run --policy trce").assert_refused(&["did you mean `trace`"]);
    study.command("run --engine agent").assert_refused(&["did you mean `agents`"]);
    study.command("run --threads 0").assert_refused(&["--threads"]);
    study.command("run absent.toml").assert_refused(&["absent.toml"]);
}

#[test]
fn json_scenarios_have_line_numbers_too() {
    Study::new("{\n\"days\": 5,\n\"runz\": 3\n}")
        .command("run")
        .assert_refused(&[":3", "did you mean `runs`"]);
    Study::new("{\n\"days\": 5,\n\"days\": 6\n}").command("run").assert_refused(&[":3", "twice"]);
    Study::new("{\n\"days\": 5,\n}").command("run").assert_refused(&[":3", "JSON"]);
}

#[test]
fn deep_huge_and_binary_files_are_refused() {
    Study::new(&format!("a = {}", "[".repeat(100_000)))
        .command("run")
        .assert_refused(&["scenario.toml:1"]);
    Study::new(&format!("{} = 1", vec!["a"; 100_000].join(".")))
        .command("run")
        .assert_refused(&["scenario.toml"]);
    Study::new(&format!("{{\"a\": {}{}}}", "[".repeat(100_000), "]".repeat(100_000)))
        .command("run")
        .assert_refused(&["nested"]);
    Study::new(&"#".repeat(5 << 20)).command("run").assert_refused(&["4 MiB"]);
    Study::new("")
        .with_file("scenario.toml", [0, 0, 0, 0, 159, 146])
        .command("run")
        .assert_refused(&["not text"]);
}

#[test]
fn a_scenario_saved_by_any_editor_gives_the_same_result() {
    let text = format!("title = \"Café\"\n{VALID}");
    let clean = Study::new(&text).command("run").stdout;
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let latin = text.chars().map(|c| c as u8).collect();
    let saved = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(&text),
        utf16(&format!("\u{feff}{text}")),
        latin,
    ];
    assert_mentions(&clean, &["Café"]);
    for bytes in saved {
        assert_eq!(Study::new("").with_file("scenario.toml", bytes).command("run").stdout, clean);
    }
}
