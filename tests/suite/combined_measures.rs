//! Small cases in which one measure, group or id must not disturb another. Their scenarios are in
//! `tests/data/combined/`, where the twin runs them too.

use crate::support::*;

fn case(name: &str, runs: u32) -> Study {
    let read =
        |file| std::fs::read_to_string(format!("{ROOT}/tests/data/combined/{file}")).unwrap();
    Study::new(&read(format!("{name}.toml")))
        .with_file("people.csv", read("people.csv".into()))
        .with_file("square.csv", read("square.csv".into()))
        .set(&format!("runs={runs}"))
}

// Values that have no closed form come from an independent simulator; the slack is their own error.

#[test]
fn an_app_that_is_ignored_leaves_the_tracers_orders_in_place() {
    let results = case("app-ignored", 600).run();
    let infected = |policy| runs(&results, policy, "infected");
    assert_eq!(infected("manual"), infected("plus-app-ignored"));
    assert_mean_near(&infected("manual"), 106.0, 3.0);
    assert_mean_near(&infected("plus-app-heeded-30"), 88.0, 3.0);
}

#[test]
fn app_and_rings_count_each_classmate_once() {
    let results = case("app-and-second-ring", 100).run();
    assert_all(&runs(&results, "p", "traced"), 9.0);
    let with_board = case("app-and-second-ring", 100).set("policies.p.bulletin={}").run();
    assert_all(&runs(&with_board, "p", "traced"), 9.0);
}

#[test]
fn the_apps_own_order_does_not_make_a_contact_already_confined() {
    let results = case("app-and-skip-confined", 1000).run();
    assert_eq!(runs(&results, "manual", "traced"), runs(&results, "with-app", "traced"));
    // Five contacts and five more of each, less the few who are met twice.
    assert_mean_near(&runs(&results, "with-app", "traced"), 30.0, 0.5);
}

#[test]
fn someone_who_falls_ill_is_tested_while_awaiting_a_routine_result() {
    let results = case("ill-while-awaiting-a-result", 400).run();
    assert_mean_near(&runs(&results, "plus-weekly-lab", "infected"), 67.0, 2.0);
    assert_mean_near(&runs(&results, "plus-lab-every-3-days", "infected"), 46.0, 2.0);
}

/// A class of ten, with one case who is found on day 2.
const CLASS: &str = "
days = 6
runs = 20
population = { size = 10, initial_infectious = 1 }
disease = { transmission = 0, latent_days = 0, infectious_days = 9, symptomatic = 1, presymptomatic_days = 1 }
contacts.class = { kind = 'fixed-groups', size = 10 }
test_types = { slow = { delay_days = 30 }, rapid = {}, blind = { sensitivity = 0 } }
policies.p = { self_report = {}, routine_tests.all = { every_days = 1, test = 'slow' } }";

#[test]
fn slow_screening_holds_up_no_other_test() {
    let extra_tests = |settings: &str| {
        let results = Study::new(CLASS).set(&settings.replace("p.", "policies.p.")).run();
        mean(&results, "p", "tests") - 10.0
    };
    assert_eq!(extra_tests(""), 0.0);
    for test in ["slow", "rapid"] {
        assert_eq!(extra_tests(&format!("p.tracing={{action='test', test='{test}'}}")), 9.0);
        assert_eq!(extra_tests(&format!("p.self_report={{needs_test=true, test='{test}'}}")), 1.0);
        let release = format!("p.tracing={{}}; p.quarantine={{release_test_day=2, test='{test}'}}");
        assert_eq!(extra_tests(&release), 9.0);
    }
    assert_eq!(extra_tests("p.tracing={}; p.quarantine={daily_tests=true, test='rapid'}"), 45.0);
    // All ten on day 1, and then all but the case.
    assert_eq!(extra_tests("p.routine_tests.more={every_days=1, test='blind'}"), 55.0);
}

#[test]
fn a_pool_holds_up_other_pools_but_no_test_of_one_person() {
    let tests = |pool_size: u32| {
        let results = Study::new(CLASS)
            .set("policies.p.routine_tests.all.pool_size=5; policies.p.self_report.share=0")
            .set(&format!(
                "policies.p.screening={{per_day='100%', test='slow', pool_size={pool_size}}}"
            ))
            .run();
        mean(&results, "p", "tests")
    };
    assert_eq!([tests(1), tests(2)], [12.0, 2.0]);
}

#[test]
fn pools_add_to_screening_with_the_same_test() {
    let results = case("pools-beside-screening", 200).run();
    assert!(mean(&results, "plus-pools", "infected") < mean(&results, "screening", "infected"));
}

#[test]
fn two_types_of_test_on_one_day_are_two_chances() {
    // In a pool, the case needs two positives.
    for (pool_size, each) in [(1, 0.5), (5, 0.25)] {
        let routine =
            |test| format!("{test}={{every_days=1, test='{test}', pool_size={pool_size}}}");
        let results = Study::new(CLASS)
            .set("days=1; runs=4000; test_types={a.sensitivity=0.5, b.sensitivity=0.5}")
            .set(&format!("policies.p.routine_tests={{{}, {}}}", routine("a"), routine("b")))
            .run();
        assert_mean_near(&runs(&results, "p", "confirmed"), each * (2.0 - each), 0.0);
    }
}

#[test]
fn a_very_susceptible_stranger_does_not_change_spread_among_the_rest() {
    let results = case("one-frail-stranger", 2000).run();
    assert_mean_near(&runs(&results, "none", "transmissions"), 77.5, 0.5);
}

#[test]
fn nor_does_one_change_what_a_long_meeting_transmits() {
    let results = Study::new(
        "days = 1
        runs = 6000
        population = { people = 'people.csv', group_by = 'kind', initial_infectious = 1 }
        groups = { frail = { susceptibility = 4 }, rest = {} }
        disease = { transmission = 0.2, latent_days = 0, infectious_days = 1 }
        contacts.c = { kind = 'file', path = 'c.csv', time_unit = 'days', contact_minutes = 15 }
        policies.none = {}",
    )
    .with_file("people.csv", "id,kind\nana,rest\nben,rest\ncem,frail\n")
    .with_file("c.csv", "time,a,b,minutes\n0,ana,ben,60\n")
    .run();
    let expected = 2.0 / 3.0 * (1.0 - 0.8f64.powi(4));
    assert_mean_near(&runs(&results, "none", "transmissions"), expected, 0.0);
}

#[test]
fn a_small_group_gets_its_share_of_a_few_doses() {
    let results = case("doses-for-a-small-group", 400).run();
    assert_mean_near(&runs(&results, "jabs", "deaths"), 78.5, 0.5);
}

#[test]
fn a_daily_share_that_rounding_distorts_is_announced() {
    let warnings =
        |settings| case("doses-for-a-small-group", 1).set(settings).run().warnings().join("\n");
    assert_mentions(
        &warnings(
            "policies.jabs.screening={per_day='0.4%', groups='old'}; policies.jabs.vaccination.per_day=0.15%",
        ),
        &[
            "screening.per_day comes to 0.40 a day, which is rounded to 0",
            "1.50 a day, which is rounded to 2",
        ],
    );
    assert_mentions(
        &warnings("test_types.a.capacity=0.04%; policies.jabs.screening={per_day=5, test='a'}"),
        &["test_types.a.capacity comes to 0.40 a day, which is rounded to 0"],
    );
    assert!(!warnings("policies.jabs.vaccination.per_day=1.04%").contains("rounded"));
}

#[test]
fn the_dead_take_no_dose() {
    assert_all(&runs(&case("nothing-for-the-dead", 5).run(), "vaccinate", "vaccinated"), 40.0);
}

#[test]
fn deaths_are_counted_on_their_day_and_known_the_next_morning() {
    let saved = case("trigger-on-deaths", 2).save();
    assert_eq!(saved.days_with("p", "lockdown"), [4, 5, 6]);
    assert_eq!(saved.daily("p", "dead"), [0.0, 0.0, 0.0, 10.0, 10.0, 10.0, 10.0]);
    let cut_short = case("trigger-on-deaths", 2).set("days=3").save();
    assert_eq!(cut_short.daily("p", "dead")[3], mean(&cut_short.results, "p", "deaths"));
}

#[test]
fn who_gets_a_scarce_test_does_not_depend_on_their_id() {
    let json = case("scarce-tests", 0).command("run --runs 200 --json").json();
    for result in json["results"].as_array().unwrap() {
        let days =
            |group: usize| result["groups"][group]["confined_days"]["mean"].as_f64().unwrap();
        // A run's SD is about 9 days.
        assert!((days(0) - days(1)).abs() < 6.0 && (days(0) - 350.0).abs() < 5.0, "{result}");
    }
}

#[test]
fn a_place_on_a_lattice_does_not_depend_on_id_or_group() {
    let results = case("halves-on-a-lattice", 1000).run();
    assert_mean_near(&runs(&results, "none", "transmissions"), 3.6 * 50.0 / 99.0, 0.0);
}
