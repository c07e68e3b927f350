//! `ringfence plan`, against Fay et al.'s printed values and against simulation.

use crate::support::*;

fn plan(flags: &str) -> serde_json::Value {
    Study::new("").command(&format!("plan {flags} --json")).json()
}

#[track_caller]
fn assert_near(found: &serde_json::Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} against {expected}");
}

#[test]
fn the_presets_give_table_one() {
    // The paper prints 0.004 for SARS with tracing, but its Eq. 9 gives 0.0059.
    let printed = [
        (0.27, 0.23),
        (0.07, 0.06),
        (0.85, 0.58),
        (0.30, 0.25),
        (0.67, 0.47),
        (0.006, 0.0059),
        (0.20, 0.18),
    ];
    for (disease, (alone, traced)) in
        plan("--list")["diseases"].as_array().unwrap().iter().zip(printed)
    {
        let rounding = if alone < 0.01 { 0.0005 } else { 0.005 };
        assert_near(&disease["min_testing"], alone, rounding);
        assert_near(
            &plan(&format!("--disease {} --traced 50%", disease["disease"].as_str().unwrap()))["min_testing"],
            traced,
            rounding,
        );
    }
}

#[test]
fn each_way_of_asking_gives_the_closed_form() {
    let answer = plan(
        "--contacts 10 --transmission 0.05 --masks 40% --infectious-days 10 --traced 0.5 --sensitivity 0.8 --people 300 --testing 10%",
    );
    assert_near(&answer["min_testing"], 2.0 / 10.5 / 0.8, 1e-12);
    assert_near(&answer["tests_per_week"], 500.0, 0.0);
    assert_near(&answer["effective_r"], 3.0 * 0.96 / 1.72, 1e-12);
    assert_near(&plan("--r0 0.9 --infectious-days 5")["min_testing"], 0.0, 0.0);
    let ranged = plan("--r0 2:4 --infectious-days 7:14 --traced 0:1");
    assert_near(&ranged["min_testing"], 0.5, 1e-12);
    assert_near(&ranged["best_case_min_testing"], 1.0 / 15.0, 1e-12);
    // R0 3 over 10 days, with 10% tested, grows by 0.3 + 0.81 - 1 a day.
    assert_near(
        &plan("--growth-rate 11% --infectious-days 10 --testing 0.1")["extra_testing"],
        2.0 / 9.0 - 0.1,
        1e-12,
    );
}

#[test]
fn it_says_when_no_testing_is_enough() {
    assert!(plan("--r0 12 --infectious-days 6")["min_testing"].is_null());
    assert_mentions(
        &Study::new("").command("plan --r0 12 --infectious-days 6").stdout,
        &["No amount of testing is enough", "fall by 50%", "Assumptions"],
    );
    Study::new("").command("plan --r0 2").assert_refused(&["--infectious-days"]);
    Study::new("").command("plan --r0 2 --infectious-days 5 --traced 50").assert_refused(&["50%"]);
}

#[test]
fn the_cheapest_mix_balances_the_margins() {
    // 10 x 3 / (4c + 9) + c is least where (4c + 9)^2 = 120.
    let cheapest =
        &plan("--r0 4 --infectious-days 10 --test-price 10 --tracing-price 1")["cheapest"];
    assert_near(&cheapest["traced"], (120f64.sqrt() - 9.0) / 4.0, 1e-4);
    let distanced = &plan(
        "--r0 4 --infectious-days 10 --test-price 10 --distancing-price 1 --most-distancing 0.5",
    )["cheapest"];
    assert_near(&distanced["cost"], 0.5 + 10.0 / 9.0, 1e-9);
}

#[test]
fn immunity_lowers_the_need_unless_the_growth_already_shows_it() {
    let need = |flags: &str| {
        plan(&format!("--infectious-days 10 {flags}"))["min_testing"].as_f64().unwrap()
    };
    assert!((need("--r0 6 --immune 50%") - 2.0 / 9.0).abs() < 1e-12);
    assert_eq!(
        [need("--r0 6 --immune 90%"), need("--r0 6 --immune 50%:90%")],
        [0.0, need("--r0 3")]
    );
    assert!((need("--doubling-days 7 --immune 40%") - need("--doubling-days 7")).abs() < 1e-12);
}

#[test]
fn the_check_infects_nobody_twice_and_gives_a_verdict() {
    let (study, office) = (
        Study::new(""),
        "--r0 4.5 --infectious-days 14 --traced 0.5 --sensitivity 0.9 --people 300",
    );
    let answer = study.command(&format!("plan {office} --out scenario.toml --force --json")).json();
    assert_eq!(answer["check"]["passed"], true);
    assert_mentions(
        &study.read("scenario.html"),
        &["Test at least", "The plan passed", "Assumptions"],
    );
    let results = study.run();
    assert!(
        results
            .policies()
            .iter()
            .flat_map(|one| one.runs("infected_share").unwrap())
            .all(|share| share <= 1.0)
    );
    assert_near(
        &answer["check"]["planned"]["infected"],
        mean(&results, "planned", "infected"),
        1e-9,
    );
    assert!(mean(&results, "none", "infected_share") > 0.9);
    assert_eq!(plan("--r0 12 --infectious-days 6 --people 300")["check"]["passed"], false);
}

#[test]
fn the_planned_testing_gives_an_r_of_one_among_many() {
    for flags in [
        "--r0 3 --infectious-days 10",
        "--r0 8 --immune 50% --infectious-days 14 --traced 0.5 --sensitivity 0.8",
    ] {
        let check = &plan(&format!("{flags} --people 5000"))["check"];
        assert_near(&check["planned"]["r"], 1.0, 3.0 * figure(check, "/planned/r_se"));
        assert!(figure(check, "/results_a_day_late/r") > figure(check, "/planned/r"));
    }
}

#[test]
fn it_says_when_testing_is_the_wrong_tool_or_a_unit_is_in_doubt() {
    let headline = |flags: &str| plan(flags)["headline"].as_str().unwrap().to_owned();
    assert_mentions(
        &headline("--disease measles --immune 88%"),
        &["wrong tool for measles", "92% of people are immune"],
    );
    assert_mentions(&headline("--r0 12 --infectious-days 14"), &["wrong tool"]);
    assert_mentions(&headline("--disease measles --immune 95%"), &["No testing is needed"]);
    assert_mentions(&headline("--growth-rate 5 --infectious-days 10"), &["500% a day", "write 5%"]);
    assert_mentions(&headline("--growth-rate 0 --infectious-days 10"), &["Cases hold level"]);
    assert_mentions(&headline("--growth-rate 5% --infectious-days 10"), &["Test at least"]);
}

#[test]
fn a_plan_never_replaces_the_report_of_a_study() {
    let (study, plan) =
        (Study::new(""), "plan --r0 2 --infectious-days 9 --people 50 --out both --force");
    study.command(plan);
    assert_eq!(study.command("run both/scenario.toml --runs 2 --out both").code, 0);
    study.command(plan);
    assert_mentions(&study.read("both/report.html"), &["Detail for the analyst"]);
    assert_mentions(&study.read("both/plan.html"), &["The plan passed"]);
}

#[test]
fn no_plan_passes_where_a_pass_would_mislead() {
    let measles = &plan("--disease measles --immune 88% --people 500")["check"];
    assert!(measles["passed"].is_null());
    assert_mentions(&measles.to_string(), &["Do not rely on this plan"]);
    let few = &plan("--r0 1.2 --infectious-days 10 --people 8")["check"];
    assert!(few["passed"].is_null());
    assert_mentions(&few.to_string(), &["cannot tell"]);
}
