//! `ringfence ptti`: the language, the flags and the files.

use crate::support::*;

pub fn with_yaml(text: &str) -> Study {
    Study::new("").with_file("s.yaml", text)
}

/// Runs `s.yaml` with the prefix `p`.
#[track_caller]
pub fn ptti(study: &Study, flags: &str) -> Finished {
    let finished = study.command(&format!("ptti -y s.yaml -o p {flags}"));
    assert_eq!(finished.code, 0, "{}", finished.stderr);
    finished
}

pub fn table(study: &Study, name: &str) -> Vec<Vec<f64>> {
    study
        .read(name)
        .lines()
        .map(|line| line.split('\t').map(|cell| cell.parse().unwrap()).collect())
        .collect()
}

fn column(study: &Study, name: &str, index: usize) -> Vec<f64> {
    table(study, name).iter().map(|row| row[index]).collect()
}

#[test]
fn each_model_has_its_columns_and_rows() {
    let study = with_yaml("meta: {tmax: 10, steps: 5}");
    for (model, rows, columns) in [
        ("SEIRCTODEMem", 6, 13),
        ("SEIRODE", 6, 6),
        ("SEIRCTABM", 5, 11),
        ("SEIRCTABMDet", 5, 11),
        ("SEIRCTKappa", 6, 14),
    ] {
        ptti(&study, &format!("-m {model} -N 500 -IU 7"));
        let table = table(&study, "p-0.tsv");
        assert_eq!(
            (table.len(), table[0].len(), table[0][1], table[rows - 1][0]),
            (rows, columns, 493.0, 10.0),
            "{model}"
        );
    }
    assert!(
        study.read("p-0.tsv").starts_with("0.000000000000000000e+00\t4.930000000000000000e+02\t")
            && study.path("p-0.ka").exists()
    );
    ptti(&study, "-d --steps 20 --plot");
    assert!(study.read("p-0.tsv").lines().nth(1).unwrap().starts_with("2020-01-01 12:00:00\t"));
    assert!(std::fs::read(study.path("p-infections.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn day_zero_same_day_and_fractional_interventions_all_act() {
    let study = with_yaml(
        "meta: {tmax: 4, steps: 4, model: SEIRODE}\ninitial: {N: 1e6, IU: 1_000}\nparameters: {c: 0, gamma: 9}\ninterventions:\n\
        - {time: 2.5, parameters: {gamma: 5}}\n- {time: 0, parameters: {gamma: 0.1}}\n- {time: 2.5, parameters: {gamma: gamma / 10}}",
    );
    ptti(&study, "-sp gamma");
    assert!((column(&study, "p-0.tsv", 3)[4] / (1000.0 * (-1.0f64).exp()) - 1.0).abs() < 1e-7);
    assert_eq!(column(&study, "p-0-gamma.tsv", 1), [0.1, 0.1, 0.1, 0.5, 0.5]);
}

#[test]
fn a_threshold_is_located_exactly_and_fires_once_for_each_crossing() {
    for condition in
        ["x[IU] - 500, direction: -1", "x[IU] < 500", "'x[2] - N / 2', direction: -1.0"]
    {
        let condition = if condition.starts_with('\'') {
            condition.to_owned()
        } else {
            format!("'{}", condition.replacen("500", "500'", 1))
        };
        let study = with_yaml(&format!(
            "meta: {{model: SEIRODE}}\ninitial: {{IU: 1000}}\nparameters: {{gamma: 0.1}}\ninterventions:\n- {{condition: {condition}, parameters: {{gamma: 0}}}}"
        ));
        ptti(&study, "");
        let events = study.read("p-0-events.yaml");
        let times: Vec<f64> =
            events.lines().filter_map(|line| line.strip_prefix("- time: ")?.parse().ok()).collect();
        assert!(times.len() == 1 && (times[0] - 10.0 * 2f64.ln()).abs() < 1e-6, "{events}");
        assert!((column(&study, "p-0.tsv", 3)[365] - 500.0).abs() < 1e-9);
    }
}

#[test]
fn individuals_keep_their_state_across_a_change_and_seeds_repeat() {
    let base = "meta: {tmax: 60, steps: 61}\ninitial: {N: 3000, IU: 60}\n";
    for model in ["SEIRCTABM", "SEIRCTABMDet", "SEIRCTKappa"] {
        let (plain, changed) = (
            with_yaml(base),
            with_yaml(&format!("{base}interventions: [{{time: 20, parameters: {{beta: 0}}}}]")),
        );
        ptti(&plain, &format!("-m {model} --samples 3"));
        ptti(&changed, &format!("-m {model} --samples 3 --parallel"));
        let susceptible = |study, file| {
            table(study, file).iter().map(|row| row[1] + row[2]).collect::<Vec<f64>>()
        };
        let (before, after) = (susceptible(&plain, "p-2.tsv"), susceptible(&changed, "p-2.tsv"));
        assert!(
            before[..20] == after[..20] && after[21] == after[60] && before[60] < after[60],
            "{model}"
        );
        assert_ne!(before, susceptible(&plain, "p-1.tsv"));
    }
}

#[test]
fn samples_take_their_own_values_and_the_evaluated_file_runs_again() {
    let study = with_yaml("base: &base {c0: [10, 20], beta: 'uniform(0.02, 0.04)'}\nparameters:\n  <<: *base\n  c: c0 + sample\n  thetta: 1")
        .with_file("more.yaml", "interventions: [{time: [5, 9], parameters: {c: c0 / 2}}]");
    assert_mentions(
        &ptti(&study, "--samples 2 -st -i more.yaml -sp c beta -v eta=0.1 c0=3").stderr,
        &["did you mean `theta`", "derives from `c0`"],
    );
    assert_eq!(
        (&column(&study, "p-0-c.tsv", 1)[4..6], &column(&study, "p-1-c.tsv", 1)[8..10]),
        (&[10.0, 5.0][..], &[21.0, 10.0][..])
    );
    assert_ne!(column(&study, "p-0-beta.tsv", 1), column(&study, "p-1-beta.tsv", 1));
    let [first, second, mean, sd] =
        ["0", "1", "avg", "std"].map(|name| column(&study, &format!("p-{name}.tsv"), 1)[8]);
    assert!(
        (mean - first.midpoint(second)).abs() < 1e-9
            && (sd - (first - second).abs() / 2.0).abs() < 1e-9
    );
    assert_eq!(study.command("ptti -y p-1.yaml -o again").code, 0);
    assert_eq!(study.read("again-0.tsv"), study.read("p-1.tsv"));
    study.command("ptti -y p-0.yaml -o p").assert_refused(&["replace the input"]);
}

#[test]
fn bad_or_unsupported_input_is_refused_before_anything_is_written() {
    let bomb: String = (1..30)
        .map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1))
        .collect();
    let cases: &[(&str, &str, &[&str])] = &[
        ("parameters:\n  c: __import__('os').system('x')", "", &["s.yaml:2", "not a function"]),
        ("parameters:\n  c: c0 * 2", "", &["s.yaml:2", "`c0` is not set"]),
        ("parameters:\n  c: 1 / 0", "", &["s.yaml:2", "does not come to a number"]),
        ("parameters:\n  c: [1, 2]", "--samples 3", &["no item for sample 2"]),
        ("parameters:\n  ifr: 3", "", &["s.yaml:2", "from 0 to 1"]),
        ("meta:\n  model: !!python/name:ptti.x ''", "", &["s.yaml:2", "Python objects"]),
        ("interventions:\n- time: 2020/03/01\n  parameters: {}", "", &["s.yaml:2", "is a date"]),
        ("initial: {N: 5}", "", &["N is 5"]),
        (&format!("a0: &a0 [1]\n{bomb}"), "", &["aliases"]),
        (&"[".repeat(5000), "", &["s.yaml"]),
        (&"- ".repeat(5000), "", &["nested"]),
        ("", "-m SEIRCTNet", &["erdos-renyi"]),
        ("", "-e", &["[costs]"]),
        ("", "--fit", &["no equivalent"]),
        ("", "--steps 99999999999", &["--steps"]),
    ];
    for (text, flags, expected) in cases {
        let study = with_yaml(text);
        study.command(&format!("ptti -y s.yaml -o p {flags}")).assert_refused(expected);
        assert!(!study.path("p-0.tsv").exists());
    }
}

#[test]
fn beta_may_pass_one_and_numbers_are_those_of_yaml_1_1() {
    let susceptible = |model: &str, parameters: &str| {
        let study = with_yaml(&format!(
            "meta: {{tmax: 9, steps: 9, model: {model}}}\nparameters: {{{parameters}}}"
        ));
        (ptti(&study, "").stderr, column(&study, "p-0.tsv", 1))
    };
    assert_eq!(
        susceptible("SEIRODE", "beta: 1.5, c: 1").1,
        susceptible("SEIRODE", "beta: 0.75, c: 2").1
    );
    let (warning, capped) = susceptible("SEIRCTKappa", "beta: 1.5, c: 1");
    assert_mentions(&warning, &["stops at 1"]);
    assert_eq!(capped, susceptible("SEIRCTKappa", "beta: 1, c: 1").1);
    for (written, meant) in
        [("010", 8.0), ("0x1F", 31.0), ("0b11", 3.0), ("1:30", 90.0), ("1:0.5", 60.5)]
    {
        let [one, other] = [written.to_owned(), f64::to_string(&meant)]
            .map(|c| susceptible("SEIRODE", &format!("c: {c}")).1);
        assert_eq!(one, other, "{written}");
    }
}
