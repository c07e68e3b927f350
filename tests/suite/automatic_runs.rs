//! `runs = "auto"`: when it stops, and that its intervals hold all the same.

use crate::support::*;

/// Nobody is infected. Each of 20 people has one test, and a false positive costs 100, so
/// `cheap` costs 200 on average. `exact` always costs 20 times its test's price.
const TESTS: &str = "
days = 2
runs = 'auto'
population.size = 20
disease = { r0 = 1, latent_days = 1, infectious_days = 1 }
contacts.all = { kind = 'random', per_day = 2 }
test_types = { cheap = { specificity = 0.9, cost = 0 }, exact.cost = 10 }
costs = { confined_day = 100, infection = 1 }
policies.cheap.routine_tests.all = { test = 'cheap', weekdays = 'mon' }
policies.exact.routine_tests.all = { test = 'exact', weekdays = 'mon' }";

const OUTBREAK: &str = "
days = 60
runs = 'auto'
population = { size = 400, initial_infectious = 1 }
groups = { young = {}, old.size = 100 }
disease = { r0 = { uncertain = 'uniform', min = 1, max = 2 }, latent_days = 2, infectious_days = 5, symptomatic = 0.6 }
contacts.all = { kind = 'random', per_day = 6 }
costs = { infection = 100, confined_day = 9 }
policies.isolate.self_report = {}
policies.trace = { like = 'isolate', tracing = { window_days = 2, recall = 0.3 } }";

fn stopping(study: &Study, arguments: &str) -> (u64, String) {
    let json = study.command(&format!("{arguments} --json")).json();
    let standing = json["finding"]["automatic_runs"].as_str().unwrap_or_default().to_owned();
    (json["results"][0]["runs"].as_u64().unwrap(), standing)
}

#[test]
fn it_stops_once_the_leader_is_clear_or_known_to_be_tied() {
    let study = Study::new(TESTS);
    let at_price = |price| stopping(&study, &format!("run --set test_types.exact.cost={price}"));
    assert_eq!(at_price(30), (50, "settled".to_owned()));
    // Equal costs, on top of a large one that both share.
    let shared = "run --set test_types.cheap.cost=100 --set test_types.exact.cost=110";
    assert_eq!(stopping(&study, shared), (50, "tied".to_owned()));
    // The SD is 134, so to show a difference under 5% of 200 takes 1,200 runs or more.
    let (runs, standing) = at_price(10);
    assert!(runs >= 1350 && standing != "settled", "{runs} {standing}");
    assert_eq!(stopping(&study, "run --policy cheap"), (1350, "measured".to_owned()));
    assert_eq!(stopping(&study, "run --runs 7"), (7, String::new()));
}

#[test]
fn a_clear_leader_is_run_on_until_its_own_cost_is_roughly_known() {
    // `cheap` costs 20 on average, with an SD of 44.5, so a margin of a third takes 300 runs.
    let study = Study::new(&TESTS.replace("= 0.9,", "= 0.99,").replace("cost = 10", "cost = 300"));
    let (runs, standing) = stopping(&study, "run");
    assert!((150..=1350).contains(&runs) && standing == "settled", "{runs} {standing}");
    let says_rough = |runs| study.command(&format!("run --runs {runs}")).stdout.contains("roughly");
    assert!(says_rough(200) && !says_rough(4000));
}

#[test]
fn it_says_so_if_its_last_look_settles_nothing() {
    // Both cost 2 on average, but one has an SD of 14.
    let study = Study::new(&TESTS.replace("= 0.9,", "= 0.999,").replace("cost = 10", "cost = 0.1"));
    assert_eq!(stopping(&study, "run"), (4000, "open".to_owned()));
    assert_mentions(
        &study.command("run").stdout,
        &["stopped after 4,000", "set `runs` to 16000", "widened"],
    );
}

#[test]
fn equal_policies_are_told_apart_no_more_than_one_time_in_twenty() {
    let is_misled = |seed: &u32| {
        let results = Study::new(TESTS).set(&format!("seed={seed}; report.extra_days=0")).run();
        !results.policy("exact").unwrap().versus_baseline("cost").unwrap().is_within_noise()
    };
    // At 5%, 19 would be three SDs out. Five looks at plain 95% intervals would give about 30.
    let misled = (0..200).filter(is_misled).count();
    assert!(misled < 19, "{misled}");
}

/// To do nothing costs five times as much, because of the one outbreak in 28 that takes off.
const RARE_OUTBREAK: &str = "
days = 150
runs = 'auto'
population = { size = 12_500, initial_infectious = 1 }
disease = { r0 = 1.5, dispersion = 0.05, latent_days = 2, infectious_days = 5 }
contacts.all = { kind = 'random', per_day = 30 }
costs = { infection = 500, lockdown_day = 0.5 }
policies = { nothing = {}, distance.lockdown.level = '60%' }";

/// To isolate is cheaper, because of a death in one run in 200.
const RARE_DEATH: &str = "
days = 60
runs = 'auto'
population = { size = 300, initial_infectious = 2 }
disease = { r0 = 0.7, latent_days = 2, infectious_days = 5, symptomatic = 1, fatality = 0.0008 }
contacts.all = { kind = 'random', per_day = 6 }
costs = { infection = 100, confined_day = 100, death = 2e6 }
policies = { nothing = {}, isolate = { self_report = { share = 0.9, delay_days = 1 }, isolation.days = 7 } }";

/// The drug is cheaper, because of deaths alone: it prevents no infection.
const RARE_SEVERITY: &str = "
days = 60
runs = 'auto'
population = { size = 100, initial_infectious = 2 }
disease = { r0 = 0.7, latent_days = 2, infectious_days = 5, symptomatic = 1, fatality = 0.001 }
contacts.all = { kind = 'random', per_day = 6 }
costs = { infection = 10, death = 2e6 }
treatments.drug = { against_severity = 0.9, cost = 20, days = 90 }
policies.nothing = {}
[policies.drug]
self_report = { share = 1, delay_days = 0 }
isolation.days = 0
response = { window_days = 60, action = 'treat', treatment = 'drug' }";

/// Most sets of 50 runs have no case at all, but one import in two infects nearly everyone.
const RARE_IMPORT: &str = "
days = 120
runs = 'auto'
population = { size = 2000, initial_infectious = 0, imports.per_day = 0.0002 }
disease = { r0 = 2.5, latent_days = 2, infectious_days = 5 }
contacts.all = { kind = 'random', per_day = 10 }
costs = { infection = 2000, lockdown_day = 0.02 }
policies = { nothing = {}, distance.lockdown.level = '70%' }";

#[test]
fn each_point_of_a_sweep_waits_for_rare_things_at_its_own_prices() {
    let study = Study::new(&RARE_DEATH.replace("death = 2e6", "death = 0"));
    for seed in 1..=5 {
        let [alone, swept] = ["run --set costs.death=2e6", "sweep --vary costs.death=0,2e6"]
            .map(|command| stopping(&study, &format!("{command} --seed {seed}")).0);
        assert!(swept >= alone && alone > 50, "{swept} against {alone}");
    }
}

#[test]
fn what_has_yet_to_come_up_does_not_settle_it_for_the_wrong_policy() {
    for scenario in [RARE_OUTBREAK, RARE_DEATH, RARE_SEVERITY, RARE_IMPORT] {
        let is_misled = |seed: &u32| {
            let json = Study::new(scenario).command(&format!("run --seed {seed} --json")).json();
            json["finding"]["best"] == "nothing" && json["finding"]["automatic_runs"] != "open"
        };
        // The first 50 runs alone would mislead from 5 to 24 times.
        let misled = (1..=30).filter(is_misled).count();
        assert!(misled <= 1, "{misled}");
    }
}

#[test]
fn costly_runs_end_sooner_and_runs_that_were_cut_short_say_how_they_stand() {
    let study = Study::new(RARE_OUTBREAK);
    let long = "run --set days=20000 --policy nothing --set report.extra_days=0";
    assert_eq!(stopping(&study, long), (450, "open".to_owned()));
    let text = study.command("run --policy nothing --set stop_at_infected=500").stdout;
    assert_mentions(&text, &["Ringfence stopped after"]);
}

#[test]
fn its_runs_are_those_of_the_same_number_given_outright_on_any_threads() {
    let study = Study::new(OUTBREAK);
    let (runs, _) = stopping(&study, "run --transmissions --threads 1 --out one");
    assert!(runs > 50, "only several rounds show how they are joined");
    stopping(&study, "run --transmissions --threads 5 --out five");
    stopping(&study, &format!("run --transmissions --runs {runs} --out given"));
    let read = |folder: &str, file: &str| study.read(&format!("{folder}/{file}"));
    for file in [
        "runs.csv",
        "longer_runs.csv",
        "summary.csv",
        "daily.csv",
        "groups.csv",
        "transmissions.csv",
    ] {
        assert!(
            read("one", file) == read("five", file) && read("one", file) == read("given", file),
            "{file}"
        );
    }
    assert!(read("one", "report.html") == read("five", "report.html"));
}

#[test]
fn its_margins_are_those_of_a_99_percent_interval() {
    let study = Study::new(&TESTS.replace("exact.cost = 10", "exact.cost = 30"));
    let se = figure(&study.command("run --json").json(), "/results/1/versus_baseline/cost/se");
    for (arguments, t) in [("run", 2.6800), ("run --runs 50", 2.0096)] {
        let text = study.command(arguments).stdout;
        let said = text.split("give or take ").nth(1).and_then(|rest| rest.split(',').next());
        let margin: f64 = said.unwrap().parse().unwrap();
        assert!((margin / (t * se) - 1.0).abs() < 0.02, "{margin} against {t} x {se}");
    }
}

#[test]
fn a_sweep_goes_on_until_each_situation_is_settled() {
    let study = Study::new(TESTS);
    assert_eq!(
        stopping(&study, "sweep --vary costs.confined_day=10,300"),
        (50, "settled".to_owned())
    );
    assert!(stopping(&study, "sweep --vary costs.confined_day=10,100").0 >= 1350);
    study.command("sweep --vary runs=5,auto").assert_refused(&["--runs auto"]);
}

#[test]
fn equations_and_searches_take_it_but_shards_and_other_words_do_not() {
    let equations = Study::example("seir-tti");
    assert_eq!(stopping(&equations, "run --engine ode --runs auto"), (1, String::new()));
    let search = "optimize --vary policies.cheap.isolation.days=0,1 --minimize cost --json";
    let study = Study::new(TESTS);
    assert_eq!(
        study.command(search).json()["best"],
        study.command(&format!("{search} --runs 100")).json()["best"]
    );
    study.command("run --shard 1/2 --out part").assert_refused(&["shards", "--runs 1000"]);
    study.command("run --runs many").assert_refused(&["many", "\"auto\""]);
}
