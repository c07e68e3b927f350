//! Sweeps, uncertain inputs and re-pricing.

use crate::support::*;

const TOWN: &str = "
days = 60
runs = 8
population = { size = 1500, initial_infectious = 10 }
disease = { r0 = 2, latent_days = 2, infectious_days = 5, symptomatic = 0.6 }
contacts.town = { kind = 'random', per_day = 6 }
costs = { infection = 10, confined_day = 1 }
policies = { none = {}, '=trace' = { self_report = {}, tracing = {}, lockdown.level = 0.2 } }";
const GRID: &str = "sweep --vary disease.r0=0.5:3.5:4 --vary policies.*.tracing.recall=20%,0.9";

#[test]
fn a_cell_of_a_sweep_equals_that_run_alone_on_any_threads() {
    let study = Study::new(TOWN);
    let swept = study.command(&format!("{GRID} --json --out one --threads 1")).json();
    assert_eq!(swept["results"].as_array().unwrap().len(), 16);
    let (cell, alone) = (
        &swept["results"][9],
        study.command("run --set disease.r0=2.5 --set policies.*.tracing.recall=20% --json").json(),
    );
    assert_eq!(
        cell["point"],
        serde_json::json!({ "disease.r0": 2.5, "policies.*.tracing.recall": "20%" })
    );
    assert!(
        cell["outcomes"] == alone["results"][1]["outcomes"]
            && cell["versus_baseline"] == alone["results"][1]["versus_baseline"]
    );
    study.command(&format!("{GRID} --json --out many --threads 7")).json();
    for file in ["summary.csv", "runs.csv", "daily.csv", "report.html"] {
        assert!(
            study.read(&format!("one/{file}")) == study.read(&format!("many/{file}")),
            "{file}"
        );
    }
    assert_mentions(
        &study.read("one/report.html"),
        &["Which policy leads where", "Heat maps", "stroke=\"#d55e00\"", "Cost map"],
    );
}

#[test]
fn a_bad_sweep_is_refused_before_it_runs() {
    let study = Study::new(TOWN);
    let cases = [
        ("disease.r0=1:2", "FROM:TO:COUNT"),
        ("disease.r0=1,1", "twice"),
        ("disease.r00=1,2", "did you mean `r0`"),
        ("disease.r0=1,500 --runs 1000000", "cannot be reached"),
        ("disease.r0=1,2 --vary disease.transmission=0.1,0.2", "would undo"),
        ("disease.r0=1:2:1000 --vary days=1:1000:1000", "100000 points"),
        ("disease.symptomatic=0.1:50%:3", "same unit"),
    ];
    for (vary, message) in cases {
        study.command(&format!("sweep --vary {vary}")).assert_refused(&[message]);
    }
}

#[test]
fn repricing_equals_simulating_at_the_new_prices() {
    let prices = "--set costs.infection={uncertain='uniform',min=1,max=9} --set costs.lockdown_day_squared=3 --set costs.capacity=2% --set costs.over_capacity=50";
    for command in ["run", GRID] {
        let study = Study::new(TOWN);
        study.command(&format!("{command} --out stored --json")).json();
        let repriced =
            study.command(&format!("reprice stored {prices} --out repriced --json")).json();
        assert_eq!(
            repriced,
            study.command(&format!("{command} {prices} --out fresh --json")).json()
        );
        assert_eq!(study.read("repriced/runs.csv"), study.read("fresh/runs.csv"));
        study.command("reprice stored --set disease.r0=1").assert_refused(&["only prices"]);
        let runs = study.read("stored/runs.csv");
        study
            .with_file("stored/runs.csv", &runs[..runs.len() / 2])
            .command("reprice stored")
            .assert_refused(&["damaged"]);
    }
}

#[test]
fn convex_and_threshold_costs_follow_their_formulas() {
    let results = Study::new(TOWN).set("population.imports.every_days=9; costs={ lockdown_day_squared = 2, capacity = 30, over_capacity = 7 }").run();
    for (cost, peak) in
        runs(&results, "=trace", "cost").into_iter().zip(runs(&results, "=trace", "peak_active"))
    {
        assert!((cost - 2.0 * 0.04 * 1500.0 * 60.0 - 7.0 * (peak - 30.0).max(0.0)).abs() < 1e-6);
    }
}

/// One case and no spread, so that each cost is a known multiple of the drawn prices.
const PRICED: &str = "
days = 1
runs = 6000
population = { size = 10, initial_infectious = 1 }
disease = { transmission = 0, latent_days = 0, infectious_days = 3 }
contacts.town = { kind = 'random', per_day = 1 }
policies = { tests.screening.per_day = 1, locks.lockdown.level = 0.1 }";

#[test]
fn uncertain_inputs_have_their_stated_laws() {
    let laws = [
        ("'uniform', min = 2, max = 8", 5.0, 3.0),
        ("'triangular', min = 0, mode = 3, max = 12", 5.0, 6.5),
        ("'normal', mean = 9, sd = 2", 9.0, 4.0),
        ("'normal', mean = 0, sd = 1", 0.797885, 0.363380),
        ("'lognormal', mean = 5, sd = 2", 5.0, 4.0),
        ("'gamma', mean = 5, sd = 3", 5.0, 9.0),
        ("'beta', mean = 0.3, sd = 0.1", 0.3, 0.01),
    ];
    for (law, expected_mean, expected_variance) in laws {
        let costs = runs(
            &Study::new(PRICED)
                .set(&format!("runs=3000; costs.test={{ uncertain = {law} }}"))
                .run(),
            "tests",
            "cost",
        );
        assert_mean_near(&costs, expected_mean, 0.0);
        assert_mean_near(
            &costs.iter().map(|cost| (cost - expected_mean).powi(2)).collect::<Vec<_>>(),
            expected_variance,
            0.0,
        );
    }
    let counts = runs(
        &Study::new(PRICED)
            .set("population.initial_infectious={ uncertain = 'uniform', min = 1, max = 3 }")
            .run(),
        "tests",
        "infected",
    );
    assert_mean_near(
        &counts.iter().map(|&count| f64::from(count == 1.0)).collect::<Vec<_>>(),
        1.0 / 3.0,
        0.0,
    );
    for (setting, message) in [
        ("days={ uncertain = 'uniform', min = 1, max = 3 }", "cannot be uncertain"),
        ("disease.fatality={ uncertain = 'uniform', min = 0, max = 3 }", "not a chance"),
    ] {
        assert_mentions(
            &Study::new(PRICED).set(setting).try_run().unwrap_err().to_string(),
            &[message],
        );
    }
}

#[test]
fn policies_share_each_draw_on_any_engine() {
    let screening = "{ screening.per_day = { uncertain = 'uniform', min = '1%', max = '30%' } }";
    for engine in ["agents", "ode"] {
        let results = Study::new(TOWN)
            .set(&format!("engine={engine}; policies={{ a = {screening}, b = {screening} }}"))
            .run();
        let tests = runs(&results, "a", "tests");
        assert!(
            tests == runs(&results, "b", "tests")
                && tests.len() == 8
                && variance(&tests).sqrt() > 0.2 * average(&tests)
        );
    }
}

#[test]
fn chance_of_being_best_regret_and_influence_match_their_closed_forms() {
    // Testing costs U(0, 4) and the lockdown 1; the price of an infection cancels out.
    let prices = "costs={ test = { uncertain = 'uniform', min = 0, max = 4 }, lockdown_day = 1, infection = { uncertain = 'uniform', min = 0, max = 99 } }";
    let json: serde_json::Value =
        serde_json::from_str(&Study::new(PRICED).set(prices).run().to_json()).unwrap();
    let (results, influences) = (&json["results"], &json["influences"]);
    // Each tolerance is about four standard errors.
    let figures = [
        (&results[0]["chance_best"], 0.25, 0.023),
        (&results[0]["expected_regret"]["mean"], 1.125, 0.052),
        (&results[1]["expected_regret"]["mean"], 0.125, 0.014),
        (&influences[0]["value_of_knowing"], 0.125, 0.014),
        (&influences[1]["value_of_knowing"], 0.0, 1e-9),
    ];
    for (found, expected, tolerance) in figures {
        assert!(
            (found.as_f64().unwrap() - expected).abs() < tolerance,
            "{found} against {expected}"
        );
    }
    assert!(
        influences[0]["input"] == "costs.test"
            && influences[0]["best_when_low"] == "tests"
            && influences[0]["best_when_high"] == "locks"
    );
}
