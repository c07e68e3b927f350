//! Every draw is keyed: results repeat exactly, and policies meet the same luck.

use crate::support::*;

const SMALL: &str = "
days = 80
runs = 400
population = { size = 100_000, initial_infectious = 5 }
disease = { r0 = 1.3, latent_days = 3, infectious_days = { dist = 'gamma', mean = 6, sd = 2 }, symptomatic = 0.6 }
contacts.town = { kind = 'random', per_day = 8 }";

#[test]
fn output_is_identical_on_any_number_of_threads_and_without_vectors() {
    let study = Study::example("town");
    let layers = "--set contacts.shops={kind='places',count=900} --set contacts.work={kind='scale-free',mean_degree=4}";
    let output = |folder: &str, threads: u32, vectors: &str| {
        let arguments = format!(
            "run --runs 9 --set population.size=3000 {layers} --transmissions --threads {threads} --out {folder}"
        );
        let finished = Finished::from(
            study.prepare_command(&arguments).env("RINGFENCE_VECTORS", vectors).output().unwrap(),
        );
        let files = [
            "summary.csv",
            "runs.csv",
            "daily.csv",
            "transmissions.csv",
            "report.html",
            "manifest.json",
        ];
        (finished.stdout, files.map(|file| study.read(&format!("{folder}/{file}"))))
    };
    let one = output("one", 1, "on");
    assert!(one == output("seven", 7, "on") && one == output("portable", 8, "off"));
    assert_mentions(
        &Finished::from(
            study.prepare_command("--version").env("RINGFENCE_VECTORS", "off").output().unwrap(),
        )
        .stdout,
        &["portable"],
    );
}

#[test]
fn a_run_does_not_depend_on_the_other_runs_or_policies() {
    let study = Study::example("quarantine-degree");
    let infected = |arguments: &str, index: usize| {
        study.command(&format!("run --json {arguments}")).json()["results"][index]["outcomes"]
            .clone()
    };
    assert_eq!(infected("--runs 3", 2), infected("--runs 3 --policy degree-2", 0));
    assert_ne!(infected("--runs 3", 2), infected("--runs 3 --seed 2", 2));
    let sizes = |count: u32| {
        runs(
            &Study::example("quarantine-degree").set(&format!("runs={count}")).run(),
            "degree-2",
            "infected",
        )
    };
    assert_eq!(sizes(3), sizes(8)[..3]);
}

#[test]
fn measures_that_cannot_act_change_nothing_and_say_why() {
    let policies = "policies={ none = {}, blind.tracing = {}, isolate.self_report = {}, forget = { self_report = {}, tracing.recall = 0 }, board = { self_report = {}, bulletin = {} } }";
    let results = Study::new(SMALL).set(policies).run();
    let infected = |policy| runs(&results, policy, "infected");
    assert!(
        infected("blind") == infected("none")
            && infected("forget") == infected("isolate")
            && infected("board") == infected("isolate")
    );
    assert_ne!(infected("none"), infected("isolate"));
    assert_eq!(results.warnings().len(), 3);
    assert_mentions(
        &results.warnings().join("\n"),
        &[
            "`blind`: tracing cannot act",
            "add self_report or screening",
            "tracing.recall is 0",
            "no layer has places",
        ],
    );
}

#[test]
fn policies_agree_exactly_until_they_differ() {
    // The first symptoms come on day 1 at the earliest, so nobody is confirmed before day 30.
    let saved = Study::new(SMALL).set("runs=20; disease.r0=2; policies={ none = {}, late = { self_report.delay_days = 29, tracing.window_days = 40 } }").save();
    let [none, late] = ["none", "late"].map(|policy| saved.daily(policy, "total_infected"));
    assert!(none[..=30] == late[..=30] && none[80] > late[80]);
}

#[test]
fn pairing_needs_five_times_fewer_runs_for_a_small_change() {
    let results = Study::new(SMALL).set("policies={ a = { self_report = {}, tracing.recall = 0.5 }, b = { self_report = {}, tracing.recall = 0.55 } }").run();
    let independent = summary(&results, "a", "infected").se.powi(2)
        + summary(&results, "b", "infected").se.powi(2);
    let paired = results.policy("b").unwrap().versus_baseline("infected").unwrap().se.powi(2);
    println!("pairing needs {:.1} times fewer runs", independent / paired);
    assert!(paired > 0.0 && independent / paired >= 5.0, "{}", independent / paired);
}

#[test]
fn a_difference_within_noise_is_called_that() {
    // Half come forward, or all do and half test positive: the same law, on different draws.
    let policies = "policies={ half.self_report.share = 0.5, near = { self_report.needs_test = true, tests.sensitivity = 0.5 }, zero = {} }";
    let results =
        Study::new(SMALL).set("runs=40; population.initial_infectious=30").set(policies).run();
    let within = |policy| {
        results.policy(policy).unwrap().versus_baseline("infected").unwrap().is_within_noise()
    };
    assert!(within("near") && !within("zero"));
    assert_mentions(&results.to_string(), &["(within noise)", "cannot be told from"]);
}
