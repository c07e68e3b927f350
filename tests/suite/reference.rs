//! The papers' scenarios against the values of independent simulators in `data/expected.csv`.

use std::path::Path;

use crate::support::*;

/// Within four combined standard errors plus 0.5%.
fn check(study: Study, expected: &Path, scenario: &str, runs: u32) {
    let results = study.set(&format!("runs={runs}")).run();
    let rows: Vec<Row> =
        read_csv(expected).into_iter().filter(|row| row["scenario"] == scenario).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (ours, theirs) =
            (summary(&results, &row["policy"], &row["outcome"]), number(&row, "mean"));
        let error = (ours.se.powi(2) + number(&row, "sd").powi(2) / number(&row, "runs")).sqrt();
        assert!(
            (ours.mean - theirs).abs() <= 4.0 * error + 0.005 * theirs,
            "{} ± {} against {row:?}",
            ours.mean,
            ours.se
        );
    }
}

const SCENARIOS: [(&str, u32); 5] = [
    ("track-and-test", 30),
    ("track-and-test-town", 100),
    ("quarantine-degree", 1000),
    ("quarantine-degree-grid", 2000),
    ("bulletin-board", 2000),
];

#[test]
fn the_examples_match_every_reference_value() {
    let expected = Path::new(ROOT).join("tests/data/expected.csv");
    assert!(
        read_csv(&expected)
            .iter()
            .all(|row| SCENARIOS.iter().any(|(name, _)| row["scenario"] == *name))
    );
    for (scenario, runs) in SCENARIOS {
        check(Study::example(scenario), &expected, scenario, runs);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_shared_scenarios_match_every_reference_value_on_another_seed() {
    let folder = Path::new(ROOT).join("../shared/reference");
    for (scenario, runs) in SCENARIOS {
        let text = std::fs::read_to_string(folder.join(format!("{scenario}.toml"))).unwrap();
        check(Study::new(&text).set("seed=2"), &folder.join("expected.csv"), scenario, runs);
    }
}
